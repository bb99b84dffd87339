"""Lowers TypeScript's expressions and patterns."""

import re
from collections.abc import Iterator

from tree_sitter import Node as Native

from driftgate.lint.languages.typescript.forms import (
    children_of,
    form_of,
    in_role,
    key_of,
    lower,
    lowers,
    other,
    text_of,
    with_children,
    with_fields,
    word_of,
)
from driftgate.lint.syntax import Form, Kind, Part, Role

_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.))", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "\n": ""}

lowers("array")(with_children("list", "item"))
lowers("array_pattern")(with_children("list", "target"))
lowers("spread_element")(with_children("spread", "value"))
lowers("rest_pattern")(with_children("spread", "target"))
lowers("object")(with_children("record", "item"))
lowers("ternary_expression")(with_fields("choice", condition="test", consequence="then", alternative="else"))
lowers("assignment_expression")(with_fields("assign", "=", left="target", right="value"))


@lowers("expression_statement parenthesized_expression await_expression non_null_expression else_clause")
@lowers("type_annotation jsx_expression template_substitution literal_type computed_property_name")
def _wrapper(node: Native) -> Form:
    inner = node.named_children if node.named_child_count == 1 else children_of(node)
    while len(inner) == 1 and inner[0].type == "parenthesized_expression":
        inner = children_of(inner[0])
    return lower(inner[0]) if len(inner) == 1 else other(node)


@lowers("identifier type_identifier this")
def _name(node: Native) -> Form:
    return word_of("name", node)


@lowers("true false null undefined number regex")
def _constant(node: Native) -> Form:
    return form_of("constant", node, "null" if node.type == "undefined" else text_of(node))


def _unescaped(text: str) -> str:
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda m: chr(int(m[1], 16)) if m[1] else _ESCAPED.get(m[2], m[2]), text)


@lowers("string")
def _string(node: Native) -> Form:
    return form_of("text", node, _unescaped(text_of(node)[1:-1]))


@lowers("template_string")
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
    return form_of("template", node, "", parts)


def _access(node: Native, holder: Native | None, index: Native | None) -> Form:
    if key := key_of(index):
        return form_of("member", node, key.name, [("object", holder), ("key", key)])
    return form_of("index", node, "", [("object", holder), ("value", index)])


@lowers("member_expression subscript_expression")
def _member(node: Native) -> Form:
    field = node.child_by_field_name
    return _access(node, field("object"), field("property") or field("index"))


@lowers("lookup_type")
def _member_type(node: Native) -> Form:
    return _access(node, children_of(node)[0], children_of(node)[-1])


@lowers("nested_type_identifier")
def _qualified_type(node: Native) -> Form:
    name = text_of(node.child_by_field_name("name"))
    return form_of("member", node, name, [("object", node.child_by_field_name("module"))])


@lowers("call_expression new_expression")
def _call(node: Native) -> Form:
    field = node.child_by_field_name
    callee = field("function") or field("constructor")
    while callee and callee.type in ("await_expression", "non_null_expression"):
        callee = children_of(callee)[0]
    name = text_of(
        callee
        if callee and callee.type == "identifier"
        else callee and callee.child_by_field_name("property")
    )
    if name in ("require", "") and text_of(callee) in ("require", "import"):
        modules = children_of(field("arguments"))
        if len(modules) == 1:
            return form_of("import", node, "", [("module", modules[0])])
    return form_of("call", node, name, _call_parts(node, callee))


def _call_parts(node: Native, callee: Native | None) -> Iterator[Part]:
    yield "callee", callee
    yield "type", node.child_by_field_name("type_arguments")
    given = node.child_by_field_name("arguments")
    if given and given.type == "template_string":
        yield "argument", given
    else:
        yield from in_role(given, "argument")


@lowers("pair")
def _pair(node: Native) -> Form:
    written = node.child_by_field_name("key")
    key = key_of(written)
    parts: list[Part] = [("key", key or written), ("value", node.child_by_field_name("value"))]
    return form_of("entry", node, key.name if key else "", parts)


@lowers("shorthand_property_identifier")
def _shorthand(node: Native) -> Form:
    return form_of("entry", node, text_of(node), [("value", _name(node))])


@lowers("object_pattern")
def _record_pattern(node: Native) -> Form:
    return form_of("record", node, "", [("target", _pattern_entry(child)) for child in children_of(node)])


def _pattern_entry(node: Native) -> Form:
    if node.type == "rest_pattern":
        return lower(node)
    key = key_of(node.child_by_field_name("key"))
    target, default = node.child_by_field_name("value") or node, None
    if target.type.endswith("assignment_pattern"):
        target, default = children_of(target)[0], target.child_by_field_name("right")
    bound = _name(target) if target.type.startswith("shorthand") else lower(target)
    parts: list[Part] = [("key", key), ("target", bound), ("value", default)]
    return form_of("entry", node, key.name if key else bound.name, parts)


@lowers("assignment_pattern")
def _defaulted(node: Native) -> Form:
    return with_fields("parameter", left="target", right="value")(node)


@lowers("augmented_assignment_expression")
def _augmented(node: Native) -> Form:
    adds = text_of(node.child_by_field_name("operator")) == "+="
    return with_fields("assign", "+=" if adds else "or=", left="target", right="value")(node)


@lowers("binary_expression")
def _binary(node: Native) -> Form:
    field = node.child_by_field_name
    left, operator, right = field("left"), text_of(field("operator")), field("right")
    if operator in ("||", "??"):
        return form_of("choice", node, "or", [("option", left), ("option", right)])
    if operator == "&&":
        return form_of("choice", node, "and", [("test", left), ("then", right)])
    if operator == "in" and left and left.type == "string":
        return _access(node, right, left)
    return form_of(
        "template" if operator == "+" else "other", node, operator, [("part", left), ("part", right)]
    )


@lowers("unary_expression")
def _unary(node: Native) -> Form:
    operator = text_of(node.child_by_field_name("operator"))
    kind: Kind = "delete" if operator == "delete" else "other"
    return form_of(kind, node, "not" if operator == "!" else operator, in_role(node, "part"))


@lowers("as_expression satisfies_expression type_assertion")
def _cast(node: Native) -> Form:
    roles: tuple[Role, Role] = ("type", "value") if node.type == "type_assertion" else ("value", "type")
    return form_of("cast", node, "", list(zip(roles, children_of(node), strict=False)))


@lowers("jsx_attribute")
def _attribute(node: Native) -> Form:
    name, *value = children_of(node)
    return form_of("attribute", node, text_of(name), [("value", child) for child in value])
