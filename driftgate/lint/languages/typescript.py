"""Lowers TypeScript, TSX and JavaScript, as tree-sitter parses them."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path

import tree_sitter_javascript
import tree_sitter_typescript
from tree_sitter import Language, Parser
from tree_sitter import Node as Native

from driftgate.lint.syntax import Flaw, Form, Kind, Parsed, Part, Role

_GRAMMARS = {
    "ts": tree_sitter_typescript.language_typescript,
    "tsx": tree_sitter_typescript.language_tsx,
    "js": tree_sitter_javascript.language,
}
# Valid code that the grammar lacks, and that means nothing to a rule: `import("m").Type`, `export type *`,
# and an ampersand in JSX text.
_GAPS = re.compile(
    rb"""(\bimport\(["'][^\n()]*\))(?=\.[A-Z])|(?<=export )type(?= \*)"""
    rb"|(?<=[\w\x80-\xff] )&(?= [\w\x80-\xff][^\n=;(){}]*</)"
)
_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.))", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "\n": ""}
Lowering = Callable[[Native], Form]
_LOWERINGS: dict[str, Lowering] = {}


def parse(data: bytes, path: Path) -> Parsed:
    suffix = path.suffix.lower()
    grammar = "tsx" if suffix == ".tsx" else "js" if "js" in suffix else "ts"
    root = _parser(grammar).parse(data).root_node
    if root.has_error:
        # The annotations of Flow, in JavaScript, are mostly TypeScript's.
        plainer = _GAPS.sub(lambda gap: (b"_" if gap[1] else b" ") * len(gap[0]), data)
        if grammar == "js" or plainer != data:
            retried = _parser(grammar.replace("js", "tsx")).parse(plainer).root_node
            root = root if retried.has_error else retried
    return Parsed(Form("module", 0, len(data), "", _all(root, "statement")), lower, _flaw(root))


@cache
def _parser(grammar: str) -> Parser:
    return Parser(Language(_GRAMMARS[grammar]()))


def _flaw(root: Native) -> Flaw | None:
    """The grammar recovers from an error, and also lacks a little valid syntax: the rest is still read."""
    if not root.has_error:
        return None
    errors, pending = [], [root]
    while pending:
        node = pending.pop()
        broken = [] if node.is_error else [child for child in node.children if child.has_error]
        pending += reversed(broken)
        if not broken:
            errors.append(node)
    # What stands whole inside an error is still read; its loose tokens are not.
    loose = [token for error in errors for token in error.children or [error] if not token.child_count]
    lost = {token.start_point.row for token in loose if token.type != "comment"}
    lines = root.end_point.row - root.start_point.row + bool(root.end_point.column)
    return Flaw(errors[0].start_byte, "invalid syntax", len(lost) > lines / 2)


def lower(node: Native) -> Form:
    return _LOWERINGS.get(node.type, _other)(node)


def _lowers(types: str) -> Callable[[Lowering], Lowering]:
    def register(lowering: Lowering) -> Lowering:
        _LOWERINGS.update(dict.fromkeys(types.split(), lowering))
        return lowering

    return register


def _form(kind: Kind, node: Native, name: str = "", parts: Sequence[Part] = ()) -> Form:
    return Form(kind, node.start_byte, node.end_byte, name, parts)


def _text(node: Native | None) -> str:
    return (node.text or b"").decode() if node else ""


def _named(node: Native | None) -> list[Native]:
    return [child for child in node.named_children if child.type != "comment"] if node else []


def _all(node: Native | None, role: Role) -> list[Part]:
    return [(role, child) for child in _named(node)]


def _other(node: Native) -> Form:
    return _form("other", node, "", _all(node, "part"))


def _with_fields(kind: Kind, name: str = "", /, **roles: Role) -> Lowering:
    return lambda node: _form(
        kind, node, name, [(role, node.child_by_field_name(field)) for field, role in roles.items()]
    )


def _with_children(kind: Kind, role: Role) -> Lowering:
    return lambda node: _form(kind, node, "", _all(node, role))


_lowers("statement_block switch_case switch_default")(_with_children("block", "statement"))
_lowers("lexical_declaration variable_declaration ambient_declaration ERROR")(
    _with_children("group", "statement")
)
_lowers("return_statement")(_with_children("return", "value"))
_lowers("while_statement do_statement for_statement")(_with_children("loop", "statement"))
_lowers("array")(_with_children("list", "item"))
_lowers("array_pattern")(_with_children("list", "target"))
_lowers("spread_element")(_with_children("spread", "value"))
_lowers("rest_pattern")(_with_children("spread", "target"))
_lowers("object")(_with_children("record", "item"))
_lowers("object_type")(_with_children("class", "statement"))
_lowers("for_in_statement")(_with_fields("loop", left="target", right="value", body="body"))
_lowers("if_statement")(_with_fields("branch", condition="test", consequence="then", alternative="else"))
_lowers("ternary_expression")(
    _with_fields("choice", condition="test", consequence="then", alternative="else")
)
_lowers("variable_declarator")(_with_fields("assign", "declare", name="target", type="type", value="value"))
_lowers("assignment_expression")(_with_fields("assign", "=", left="target", right="value"))
_lowers("required_parameter optional_parameter")(
    _with_fields("parameter", pattern="target", type="type", value="value")
)


@_lowers("expression_statement parenthesized_expression await_expression non_null_expression else_clause")
@_lowers("type_annotation jsx_expression template_substitution literal_type computed_property_name")
def _wrapper(node: Native) -> Form:
    inner = _named(node)
    while len(inner) == 1 and inner[0].type == "parenthesized_expression":
        inner = _named(inner[0])
    return lower(inner[0]) if len(inner) == 1 else _other(node)


@_lowers("identifier type_identifier this")
def _name(node: Native) -> Form:
    return _form("name", node, _text(node))


@_lowers("true false null undefined number regex")
def _constant(node: Native) -> Form:
    return _form("constant", node, "null" if node.type == "undefined" else _text(node))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda m: chr(int(m[1], 16)) if m[1] else _ESCAPED.get(m[2], m[2]), text)


@_lowers("string")
def _string(node: Native) -> Form:
    return _form("text", node, _unescaped(_text(node)[1:-1]))


@_lowers("template_string")
def _template(node: Native) -> Form:
    holes = [child for child in node.named_children if child.type == "template_substitution"]
    if not holes:
        return _string(node)
    parts: list[Part] = []
    data, start = node.text or b"", node.start_byte + 1
    for hole in [*holes, None]:
        end = hole.start_byte if hole else node.end_byte - 1
        if end > start:
            text = data[start - node.start_byte : end - node.start_byte].decode()
            parts.append(("part", Form("text", start, end, _unescaped(text))))
        parts.append(("part", hole))
        start = hole.end_byte if hole else end
    return _form("template", node, "", parts)


def _key(node: Native | None) -> Form | None:
    """A key that is written out, as a word or as a string."""
    if node is None:
        return None
    if node.type.endswith("property_identifier"):
        return _form("key", node, _text(node))
    form = lower(node)
    return form._replace(kind="key") if form.kind == "text" else None


def _access(node: Native, holder: Native | None, index: Native | None) -> Form:
    if key := _key(index):
        return _form("member", node, key.name, [("object", holder), ("key", key)])
    return _form("index", node, "", [("object", holder), ("value", index)])


@_lowers("member_expression subscript_expression")
def _member(node: Native) -> Form:
    field = node.child_by_field_name
    return _access(node, field("object"), field("property") or field("index"))


@_lowers("lookup_type")
def _member_type(node: Native) -> Form:
    return _access(node, _named(node)[0], _named(node)[-1])


@_lowers("nested_type_identifier")
def _qualified_type(node: Native) -> Form:
    name = _text(node.child_by_field_name("name"))
    return _form("member", node, name, [("object", node.child_by_field_name("module"))])


@_lowers("call_expression new_expression")
def _call(node: Native) -> Form:
    field = node.child_by_field_name
    callee, given = field("function") or field("constructor"), field("arguments")
    while callee and callee.type in ("await_expression", "non_null_expression"):
        callee = _named(callee)[0]
    name = _text(
        callee
        if callee and callee.type == "identifier"
        else callee and callee.child_by_field_name("property")
    )
    tagged = given is not None and given.type == "template_string"
    arguments: list[Part] = [("argument", given)] if tagged else _all(given, "argument")
    if name in ("require", "") and _text(callee) in ("require", "import") and len(arguments) == 1:
        return _form("import", node, "", [("module", arguments[0][1])])
    return _form("call", node, name, [("callee", callee), ("type", field("type_arguments")), *arguments])


@_lowers("pair")
def _pair(node: Native) -> Form:
    written = node.child_by_field_name("key")
    key = _key(written)
    parts: list[Part] = [("key", key or written), ("value", node.child_by_field_name("value"))]
    return _form("entry", node, key.name if key else "", parts)


@_lowers("shorthand_property_identifier")
def _shorthand(node: Native) -> Form:
    return _form("entry", node, _text(node), [("value", _name(node))])


@_lowers("object_pattern")
def _record_pattern(node: Native) -> Form:
    return _form("record", node, "", [("target", _pattern_entry(child)) for child in _named(node)])


def _pattern_entry(node: Native) -> Form:
    if node.type == "rest_pattern":
        return lower(node)
    key = _key(node.child_by_field_name("key"))
    target, default = node.child_by_field_name("value") or node, None
    if target.type.endswith("assignment_pattern"):
        target, default = _named(target)[0], target.child_by_field_name("right")
    bound = _name(target) if target.type.startswith("shorthand") else lower(target)
    parts: list[Part] = [("key", key), ("target", bound), ("value", default)]
    return _form("entry", node, key.name if key else bound.name, parts)


@_lowers("assignment_pattern")
def _defaulted(node: Native) -> Form:
    return _with_fields("parameter", left="target", right="value")(node)


@_lowers("augmented_assignment_expression")
def _augmented(node: Native) -> Form:
    adds = _text(node.child_by_field_name("operator")) == "+="
    return _with_fields("assign", "+=" if adds else "or=", left="target", right="value")(node)


@_lowers("binary_expression")
def _binary(node: Native) -> Form:
    field = node.child_by_field_name
    left, operator, right = field("left"), _text(field("operator")), field("right")
    if operator in ("||", "??"):
        return _form("choice", node, "or", [("option", left), ("option", right)])
    if operator == "&&":
        return _form("choice", node, "and", [("test", left), ("then", right)])
    if operator == "in" and left and left.type == "string":
        return _access(node, right, left)
    return _form(
        "template" if operator == "+" else "other", node, operator, [("part", left), ("part", right)]
    )


@_lowers("unary_expression")
def _unary(node: Native) -> Form:
    operator = _text(node.child_by_field_name("operator"))
    kind: Kind = "delete" if operator == "delete" else "other"
    return _form(kind, node, "not" if operator == "!" else operator, _all(node, "part"))


@_lowers("as_expression satisfies_expression type_assertion")
def _cast(node: Native) -> Form:
    roles: tuple[Role, Role] = ("type", "value") if node.type == "type_assertion" else ("value", "type")
    return _form("cast", node, "", list(zip(roles, _named(node), strict=False)))


@_lowers("function_declaration function_expression arrow_function method_definition")
@_lowers("generator_function generator_function_declaration")
def _function(node: Native) -> Form:
    field = node.child_by_field_name
    single, body = field("parameter"), field("body")
    parts: list[Part] = [
        (
            "parameter",
            given if given.type.endswith(("_parameter", "assignment_pattern")) else _parameter(given),
        )
        for given in ([single] if single else _named(field("parameters")))
    ]
    parts.append(("type", field("return_type")))
    is_expression = body is not None and body.type != "statement_block"
    parts.append(("body", _form("return", body, "", [("value", body)]) if body and is_expression else body))
    return _form("function", node, _text(field("name")), parts)


def _parameter(node: Native) -> Form:
    return _form("parameter", node, "", [("target", node)])


@_lowers("class_declaration abstract_class_declaration class interface_declaration type_alias_declaration")
def _class(node: Native) -> Form:
    field = node.child_by_field_name
    body, alias = field("body"), field("value")
    if alias and alias.type == "object_type":
        body, alias = alias, None
    bases = [
        child for child in node.named_children if child.type in ("class_heritage", "extends_type_clause")
    ]
    parts: list[Part] = [("type", base) for base in (*bases, alias)]
    return _form("class", node, _text(field("name")), parts + _all(body, "statement"))


@_lowers("property_signature public_field_definition field_definition")
def _declaration(node: Native) -> Form:
    field = node.child_by_field_name
    key = _key(field("name") or field("property"))
    parts: list[Part] = [("key", key), ("type", field("type")), ("value", field("value"))]
    return _form("declaration", node, key.name if key else "", parts)


@_lowers("jsx_attribute")
def _attribute(node: Native) -> Form:
    name, *value = _named(node)
    return _form("attribute", node, _text(name), [("value", child) for child in value])


@_lowers("import_statement")
def _import(node: Native) -> Form:
    return _form("group", node, "import", list(_imported(node, node.child_by_field_name("source"))))


def _imported(clause: Native, module: Native | None) -> Iterator[Part]:
    """One import for each name that is bound. Its key is the name over there; a whole module has none."""
    for node in _named(clause):
        if node.type in ("import_clause", "named_imports", "export_clause"):
            yield from _imported(node, module)
        elif node.type in ("namespace_import", "namespace_export"):
            yield "statement", _form("import", node, _text(_named(node)[0]), [("module", module)])
        elif node.type in ("identifier", "import_specifier", "export_specifier"):
            original = node.child_by_field_name("name")
            local = _text(node.child_by_field_name("alias") or original or node)
            key = Form("key", node.start_byte, node.start_byte, _text(original) or "default")
            yield "statement", _form("import", node, local, [("key", key), ("module", module)])


@_lowers("export_statement")
def _export(node: Native) -> Form:
    field = node.child_by_field_name
    if module := field("source"):
        everything: list[Part] = [("statement", _form("import", node, "*", [("module", module)]))]
        return _form("group", node, "", list(_imported(node, module)) or everything)
    declared = field("declaration")
    parts: list[Part] = [("statement", declared)]
    if any(child.type == "default" for child in node.children):
        parts.append(_alias("default", declared.child_by_field_name("name") if declared else field("value")))
    for clause in node.named_children:
        for specifier in _named(clause) if clause.type == "export_clause" else ():
            if alias := specifier.child_by_field_name("alias"):
                parts.append(_alias(_text(alias), specifier.child_by_field_name("name")))
    return _form("group", node, "", parts)


def _alias(name: str, value: Native | None) -> Part:
    if value is None:
        return "statement", None
    target = Form("name", value.start_byte, value.start_byte, name)
    return "statement", _form("assign", value, "declare", [("target", target), ("value", value)])
