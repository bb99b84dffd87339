"""Lowers Python's expressions."""

import ast
import re
from collections.abc import Iterable, Sequence
from typing import Any

from driftgate.lint.syntax import Form, Kind, Part, Role, line_starts

_CONSTANTS = {"None": "null", "True": "true", "False": "false"}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.In: "in", ast.NotIn: "in"}
_PERCENT_FIELD = re.compile(r"%[-0-9.]*[sdr]")
_BRACE_FIELD = re.compile(r"\{[^{}%]*\}")


def in_role(nodes: Iterable[Any], role: Role) -> list[Part]:
    return [(role, node) for node in nodes]


def string_of(node: ast.AST | None) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


class ExpressionLowering:
    """Has one method for each class of `ast` that means something to the analysis, named after it."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.lines = line_starts(data)

    def lower(self, node: ast.AST) -> Form:
        form: Form = getattr(self, f"_{type(node).__name__.lower()}", self._other)(node)
        return form

    def _start(self, node: Any) -> int:
        return int(self.lines[node.lineno - 1] + node.col_offset)

    def _end(self, node: Any) -> int:
        return int(self.lines[node.end_lineno - 1] + node.end_col_offset)

    def _form(
        self, kind: Kind, node: Any, name: str = "", parts: Sequence[Part] = (), last: Any = None
    ) -> Form:
        last, lines = last or node, self.lines
        start, end = (
            lines[node.lineno - 1] + node.col_offset,
            lines[last.end_lineno - 1] + last.end_col_offset,
        )
        return Form(kind, start, end, name, parts)

    def _other(self, node: ast.AST) -> Form:
        parts, pending = [], list(ast.iter_child_nodes(node))
        while pending:
            child = pending.pop(0)
            if hasattr(child, "lineno"):
                parts.append(child)
            else:
                pending[:0] = ast.iter_child_nodes(child)
        if isinstance(node, ast.stmt):
            return self._form("group", node, "", in_role(parts, "statement"))
        return self._form(
            "other",
            node,
            "not" if isinstance(getattr(node, "op", None), ast.Not) else "",
            in_role(parts, "part"),
        )

    def _expr(self, node: ast.Expr | ast.Await) -> Form:
        if isinstance(call := node.value, ast.Call) and getattr(call.func, "attr", "") == "pop":
            # With its result thrown away, `pop("key")` only deletes.
            bare = ast.copy_location(ast.Call(call.func, call.args[:1], []), call)
            if member := self._keyed_call(bare, "pop"):
                return self._form("delete", node, "", [("part", member)])
        return self.lower(node.value)

    _await = _expr

    def _name(self, node: ast.Name) -> Form:
        return self._form("name", node, node.id)

    def _constant(self, node: ast.Constant) -> Form:
        if isinstance(node.value, str):
            return self._form("text", node, node.value)
        return self._form("constant", node, _CONSTANTS.get(written := ascii(node.value), written))

    def _joinedstr(self, node: Any) -> Form:
        # Before Python 3.12 the pieces of text have no positions of their own.
        parts, offset = [], self._start(node)
        for piece in node.values:
            if not isinstance(piece, ast.Constant):
                form = self.lower(piece.value)
                if isinstance(piece.format_spec, ast.JoinedStr):
                    spec = "".join(string_of(value) or "" for value in piece.format_spec.values)
                    arguments = in_role([form, Form("text", form.end, form.end, spec)], "argument")
                    form = Form("call", form.start, form.end, "format", arguments)
            else:
                form = Form("text", offset, offset, string_of(piece) or "")
            parts.append(form)
            offset = form.end
        return self._form("template", node, "", in_role(parts, "part"))

    _templatestr = _joinedstr

    def _filled(self, node: ast.expr, texts: list[str], values: list[ast.expr]) -> Form | None:
        """`"a%sb" % x` and `"a{}b".format(x)`, as the template that they mean."""
        if len(texts) != len(values) + 1:
            return None
        parts: list[Any] = []
        for text, value in zip(texts, [*values, None], strict=True):
            offset = self._start(value) if value else self._end(node)
            parts += [Form("text", offset, offset, text) if text else None, value]
        return self._form("template", node, "", in_role(parts, "part"))

    def _binop(self, node: ast.BinOp) -> Form:
        if isinstance(node.op, ast.Add):
            return self._form("template", node, "+", in_role([node.left, node.right], "part"))
        if isinstance(node.op, ast.BitOr):
            merged = [self._spread(node.left), self._spread(node.right)]
            return self._form("record", node, "|", in_role(merged, "item"))
        if isinstance(node.op, ast.Mod) and (text := string_of(node.left)):
            values = node.right.elts if isinstance(node.right, ast.Tuple) else [node.right]
            return self._filled(node, _PERCENT_FIELD.split(text), values) or self._other(node)
        return self._other(node)

    def _boolop(self, node: ast.BoolOp) -> Form:
        if isinstance(node.op, ast.Or):
            return self._form("choice", node, "or", in_role(node.values, "option"))
        return self._form(
            "choice", node, "and", [*in_role(node.values[:-1], "test"), ("then", node.values[-1])]
        )

    def _ifexp(self, node: ast.IfExp) -> Form:
        return self._form(
            "choice", node, "", [("then", node.body), ("test", node.test), ("else", node.orelse)]
        )

    def _compare(self, node: ast.Compare) -> Form:
        if string_of(node.left) is not None and isinstance(node.ops[0], ast.In | ast.NotIn):
            test = self._access(node, node.comparators[0], node.left)
            return (
                self._form("other", node, "not", [("part", test)])
                if isinstance(node.ops[0], ast.NotIn)
                else test
            )
        form = self._other(node)
        form.name = _COMPARISONS.get(type(node.ops[0]), "")
        return form

    def _attribute(self, node: ast.Attribute) -> Form:
        end = self._end(node)
        key = Form("key", end - len(node.attr.encode()), end, node.attr)
        return self._form("member", node, node.attr, [("object", node.value), ("key", key)])

    def _subscript(self, node: ast.Subscript) -> Form:
        return self._access(node, node.value, node.slice)

    def _access(self, node: ast.expr, holder: ast.expr, key: ast.expr, last: ast.expr | None = None) -> Form:
        if (name := string_of(key)) is None:
            return self._form("index", node, "", [("object", holder), ("value", key)], last)
        return self._form(
            "member", node, name, [("object", holder), ("key", self._form("key", key, name))], last
        )

    def _call(self, node: ast.Call) -> Form:
        callee = node.func
        name = getattr(callee, "id", None) or getattr(callee, "attr", "")
        if special := self._keyed_call(node, name) or self._builtin_call(node, name):
            return special
        parts: list[Part] = [("callee", callee), *in_role(node.args, "argument")]
        if keywords := node.keywords:
            parts.append(
                (
                    "argument",
                    self._form("record", keywords[0], "keywords", in_role(keywords, "item"), keywords[-1]),
                )
            )
        return self._form("call", node, name, parts)

    def _keyed_call(self, node: ast.Call, name: str) -> Form | None:
        """The calls that read or write a field by its name."""
        if isinstance(node.func, ast.Attribute) and name in ("get", "pop", "setdefault"):
            given = [node.func.value, *node.args]
        elif isinstance(node.func, ast.Name) and name in ("getattr", "hasattr", "setattr", "delattr"):
            given = node.args
        else:
            return None
        if node.keywords or len(given) not in (2, 3) or string_of(given[1]) is None:
            return None
        member = self._access(node, given[0], given[1], given[1] if given[2:] else None)
        if name == "delattr":
            return self._form("delete", node, "", [("part", member)])
        if not given[2:]:
            return member
        if name in ("setattr", "setdefault"):
            return self._form(
                "assign", node, "=" if name == "setattr" else "or=", [("target", member), ("value", given[2])]
            )
        return self._form("choice", node, "get", in_role([member, given[2]], "option"))

    def _builtin_call(self, node: ast.Call, name: str) -> Form | None:
        if name == "dict" and isinstance(node.func, ast.Name):
            return self._form(
                "record", node, "", in_role([*map(self._spread, node.args), *node.keywords], "item")
            )
        if name == "cast" and len(node.args) == 2 and not node.keywords:
            return self._form("cast", node, "", [("type", self._type(node.args[0])), ("value", node.args[1])])
        if name == "format" and (text := string_of(getattr(node.func, "value", None))):
            values = [*node.args, *(keyword.value for keyword in node.keywords)]
            return self._filled(node, _BRACE_FIELD.split(text), values)
        return None

    def _keyword(self, node: ast.keyword) -> Form:
        if node.arg is None:
            return self._spread(node.value)
        start = self._start(node)
        key = Form("key", start, start + len(node.arg.encode()), node.arg)
        return self._form("entry", node, node.arg, [("key", key), ("value", node.value)])

    def _spread(self, value: ast.expr) -> Form:
        return self._form("spread", value, "", [("value", value)])

    def _starred(self, node: ast.Starred) -> Form:
        return self._form(
            "spread", node, "", [("target" if isinstance(node.ctx, ast.Store) else "value", node.value)]
        )

    def _dict(self, node: ast.Dict) -> Form:
        entries = [
            self._entry(key, value) if key else self._spread(value)
            for key, value in zip(node.keys, node.values, strict=True)
        ]
        return self._form("record", node, "", in_role(entries, "item"))

    def _entry(self, key: ast.expr, value: ast.expr | ast.pattern) -> Form:
        name = string_of(key) or ""
        parts: list[Part] = [("key", self._form("key", key, name) if name else key), ("value", value)]
        return self._form("entry", key, name, parts, value)

    def _list(self, node: ast.List | ast.Tuple | ast.Set) -> Form:
        stored = isinstance(getattr(node, "ctx", None), ast.Store)
        return self._form("list", node, "", in_role(node.elts, "target" if stored else "item"))

    _tuple = _set = _list

    def _listcomp(self, node: ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp) -> Form:
        parts: list[Part] = [
            ("item", self._entry(node.key, node.value) if isinstance(node, ast.DictComp) else node.elt)
        ]
        for clause in node.generators:
            steps: list[Part] = [
                ("target", clause.target),
                ("value", clause.iter),
                *in_role(clause.ifs, "test"),
            ]
            parts.append(("statement", self._form("loop", clause.target, "", steps, steps[-1][1])))
        return self._form(
            "record" if isinstance(node, ast.DictComp) else "list", node, "comprehension", parts
        )

    _setcomp = _generatorexp = _dictcomp = _listcomp

    def _type(self, node: ast.expr | None) -> Form | ast.expr | None:
        """A quoted annotation becomes the innermost class that it names."""
        names = re.findall(r"\b(?!None\b)[A-Z]\w*", string_of(node) or "")
        return self._form("name", node, names[-1]) if names else node
