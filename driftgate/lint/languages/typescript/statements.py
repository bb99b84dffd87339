"""Lowers TypeScript's statements, definitions, imports and exports."""

from collections.abc import Iterator
from itertools import chain

from tree_sitter import Node as Native

from driftgate.lint.languages.typescript.forms import (
    children_of,
    form_of,
    in_role,
    key_of,
    lowers,
    text_of,
    with_children,
    with_fields,
)
from driftgate.lint.syntax import Form, Part

lowers("statement_block switch_case switch_default")(with_children("block", "statement"))
lowers("ambient_declaration ERROR")(with_children("group", "statement"))
lowers("return_statement")(with_children("return", "value"))
lowers("while_statement do_statement for_statement")(with_children("loop", "statement"))
lowers("object_type")(with_children("class", "statement"))
lowers("intersection_type")(with_children("class", "type"))
lowers("union_type")(with_children("choice", "option"))
lowers("switch_statement")(with_children("other", "part", "switch"))
lowers("for_in_statement")(with_fields("loop", left="target", right="value", body="body"))
lowers("if_statement")(with_fields("branch", condition="test", consequence="then", alternative="else"))
lowers("variable_declarator")(with_fields("assign", "declare", name="target", type="type", value="value"))
lowers("required_parameter optional_parameter")(
    with_fields("parameter", pattern="target", type="type", value="value")
)


@lowers("variable_declaration lexical_declaration")
def _variables(node: Native) -> Form:
    """It is named after its keyword."""
    keyword = node.child(0)
    return form_of("group", node, keyword.type if keyword else "", in_role(node, "statement"))


@lowers("function_declaration function_expression arrow_function method_definition")
@lowers("generator_function generator_function_declaration")
@lowers("function_signature method_signature abstract_method_signature function_type")
def _function(node: Native) -> Form:
    return form_of("function", node, text_of(node.child_by_field_name("name")), _function_parts(node))


def _function_parts(node: Native) -> Iterator[Part]:
    field = node.child_by_field_name
    single, body = field("parameter"), field("body")
    for given in [single] if single else children_of(field("parameters")):
        is_whole = given.type.endswith(("_parameter", "assignment_pattern"))
        yield "parameter", given if is_whole else form_of("parameter", given, "", [("target", given)])
    yield "type", field("return_type")
    is_expression = body is not None and body.type != "statement_block"
    yield "body", form_of("return", body, "", [("value", body)]) if body and is_expression else body


@lowers("class_declaration abstract_class_declaration class interface_declaration type_alias_declaration")
@lowers("enum_declaration")
def _class(node: Native) -> Form:
    field = node.child_by_field_name
    body, alias = field("body"), field("value")
    if alias and alias.type == "object_type":
        body, alias = alias, None
    bases = [
        child for child in node.named_children if child.type in ("class_heritage", "extends_type_clause")
    ]
    parts: list[Part] = [("type", base) for base in (*bases, alias)]
    return form_of("class", node, text_of(field("name")), chain(parts, in_role(body, "statement")))


@lowers("generic_type")
def _generic(node: Native) -> Form:
    """`Name<A, B>`, as Python's `Name[A, B]` is."""
    field = node.child_by_field_name
    return form_of(
        "index", node, "", chain([("object", field("name"))], in_role(field("type_arguments"), "value"))
    )


@lowers("property_signature public_field_definition field_definition enum_assignment")
def _declaration(node: Native) -> Form:
    field = node.child_by_field_name
    key = key_of(field("name") or field("property"))
    parts: list[Part] = [("key", key), ("type", field("type")), ("value", field("value"))]
    return form_of("declaration", node, key.name if key else "", parts)


@lowers("import_statement")
def _import(node: Native) -> Form:
    return form_of("group", node, "import", _imported(node, node.child_by_field_name("source")))


def _imported(clause: Native, module: Native | None) -> Iterator[Part]:
    """One import for each name that is bound. Its key is the name over there; a whole module has none."""
    for node in children_of(clause):
        if node.type in ("import_clause", "named_imports", "export_clause"):
            yield from _imported(node, module)
        elif node.type in ("namespace_import", "namespace_export"):
            yield "statement", form_of("import", node, text_of(children_of(node)[0]), [("module", module)])
        elif node.type in ("identifier", "import_specifier", "export_specifier"):
            original = node.child_by_field_name("name")
            local = text_of(node.child_by_field_name("alias") or original or node)
            key = Form("key", node.start_byte, node.start_byte, text_of(original) or "default")
            yield "statement", form_of("import", node, local, [("key", key), ("module", module)])


@lowers("export_statement")
def _export(node: Native) -> Form:
    field = node.child_by_field_name
    if module := field("source"):
        everything: list[Part] = [("statement", form_of("import", node, "*", [("module", module)]))]
        return form_of("group", node, "", list(_imported(node, module)) or everything)
    declared = field("declaration")
    parts: list[Part] = [("statement", declared)]
    if any(child.type == "default" for child in node.children):
        parts.append(_alias("default", declared.child_by_field_name("name") if declared else field("value")))
    for clause in node.named_children:
        for specifier in children_of(clause) if clause.type == "export_clause" else ():
            if alias := specifier.child_by_field_name("alias"):
                parts.append(_alias(text_of(alias), specifier.child_by_field_name("name")))
    return form_of("group", node, "", parts)


def _alias(name: str, value: Native | None) -> Part:
    if value is None:
        return "statement", None
    target = Form("name", value.start_byte, value.start_byte, name)
    return "statement", form_of("assign", value, "declare", [("target", target), ("value", value)])
