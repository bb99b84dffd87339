"""Lowers Python's statements and definitions."""

import ast
from collections.abc import Iterator, Sequence
from itertools import chain

from driftgate.lint.languages.python.expressions import ExpressionLowering, in_role
from driftgate.lint.syntax import Form, Part


class Lowering(ExpressionLowering):
    def _block(self, body: Sequence[ast.stmt]) -> Form | None:
        if not body:
            return None
        return Form("block", self._first_offset(body[0]), self._end(body[-1]), "", in_role(body, "statement"))

    def _first_offset(self, node: ast.stmt) -> int:
        return self._start([*getattr(node, "decorator_list", ()), node][0])

    def _assign(self, node: ast.Assign) -> Form:
        return self._form("assign", node, "=", [*in_role(node.targets, "target"), ("value", node.value)])

    def _annassign(self, node: ast.AnnAssign) -> Form:
        parts: list[Part] = [
            ("target", node.target),
            ("type", self._type(node.annotation)),
            ("value", node.value),
        ]
        return self._form("assign", node, "=", parts)

    def _augassign(self, node: ast.AugAssign | ast.NamedExpr) -> Form:
        operator = "=" if isinstance(node, ast.NamedExpr) else "+="
        return self._form("assign", node, operator, [("target", node.target), ("value", node.value)])

    _namedexpr = _augassign

    def _return(self, node: ast.Return | ast.Yield) -> Form:
        return self._form("return", node, type(node).__name__.lower(), [("value", node.value)])

    _yield = _return

    def _delete(self, node: ast.Delete) -> Form:
        return self._form("delete", node, "", in_role(node.targets, "part"))

    def _if(self, node: ast.If) -> Form:
        return self._form(
            "branch",
            node,
            "",
            [("test", node.test), ("then", self._block(node.body)), ("else", self._block(node.orelse))],
        )

    def _for(self, node: ast.For | ast.AsyncFor | ast.While) -> Form:
        head: list[Part] = (
            [("test", node.test)]
            if isinstance(node, ast.While)
            else [("target", node.target), ("value", node.iter)]
        )
        return self._form(
            "loop", node, "", [*head, ("body", self._block(node.body)), ("body", self._block(node.orelse))]
        )

    _asyncfor = _while = _for

    def _try(self, node: ast.Try | ast.TryStar) -> Form:
        bodies = [node.body, *(handler.body for handler in node.handlers), node.orelse, node.finalbody]
        return self._form("group", node, "", in_role(map(self._block, bodies), "statement"))

    _trystar = _try

    def _match(self, node: ast.Match) -> Form:
        cases = [part for case in node.cases for part in (case.pattern, case.guard, self._block(case.body))]
        return self._form("group", node, "switch", in_role([node.subject, *cases], "statement"))

    def _matchmapping(self, node: ast.MatchMapping) -> Form:
        entries = map(self._entry, node.keys, node.patterns)
        return self._form("record", node, "", in_role(entries, "target"))

    def _matchclass(self, node: ast.MatchClass) -> Form:
        entries = []
        for name, pattern in zip(node.kwd_attrs, node.kwd_patterns, strict=True):
            start = self.data.rfind(name.encode(), 0, self._start(pattern))
            key = Form("key", start, start + len(name.encode()), name)
            entries.append(Form("entry", start, self._end(pattern), name, [("key", key), ("value", pattern)]))
        return self._form(
            "record",
            node,
            "",
            [("type", node.cls), *in_role(node.patterns, "part"), *in_role(entries, "target")],
        )

    def _functiondef(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> Form:
        return Form(
            "function", self._first_offset(node), self._end(node), node.name, self._function_parts(node)
        )

    _asyncfunctiondef = _functiondef

    def _function_parts(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> Iterator[Part]:
        yield from in_role(node.decorator_list, "part")
        yield from self._parameters(node.args)
        yield "type", self._type(node.returns)
        yield "body", self._block(node.body)

    def _lambda(self, node: ast.Lambda) -> Form:
        body = self._form("return", node.body, "", [("value", node.body)])
        return self._form("function", node, "", [*self._parameters(node.args), ("body", body)])

    def _parameters(self, given: ast.arguments) -> list[Part]:
        positional = [*given.posonlyargs, *given.args]
        defaults = [
            *[None] * (len(positional) - len(given.defaults)),
            *given.defaults,
            None,
            *given.kw_defaults,
            None,
        ]
        parts: list[Part] = []
        for name, default in zip(
            [*positional, given.vararg, *given.kwonlyargs, given.kwarg], defaults, strict=True
        ):
            if name:
                start = self._start(name)
                target = Form("name", start, start + len(name.arg.encode()), name.arg)
                if name in (given.vararg, given.kwarg):
                    target = Form("spread", start, target.end, "", [("target", target)])
                inner: list[Part] = [
                    ("target", target),
                    ("type", self._type(name.annotation)),
                    ("value", default),
                ]
                parts.append(("parameter", self._form("parameter", name, "", inner, default)))
        return parts

    def _classdef(self, node: ast.ClassDef) -> Form:
        parts = in_role(node.decorator_list, "part") + in_role(node.bases, "type")
        members: Iterator[Part] = (("statement", self._class_member(member)) for member in node.body)
        return Form("class", self._first_offset(node), self._end(node), node.name, chain(parts, members))

    def _class_member(self, node: ast.stmt) -> Form | ast.stmt:
        if isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            if isinstance(target, ast.Name):
                annotation = self._type(getattr(node, "annotation", None))
                parts: list[Part] = [
                    ("key", self._form("key", target, target.id)),
                    ("type", annotation),
                    ("value", node.value),
                ]
                return self._form("declaration", node, target.id, parts)
        return node

    def _import(self, node: ast.Import | ast.ImportFrom) -> Form:
        imports, start = [], self._start(node)
        for alias in node.names:
            key, local = None, alias.asname or alias.name.partition(".")[0]
            if isinstance(node, ast.Import):
                module = alias.name if alias.asname else local
            else:
                module, key = "." * node.level + (node.module or ""), Form("key", start, start, alias.name)
            imports.append(
                self._form(
                    "import", alias, local, [("key", key), ("module", Form("text", start, start, module))]
                )
            )
        return self._form("group", node, "import", in_role(imports, "statement"))

    _importfrom = _import
