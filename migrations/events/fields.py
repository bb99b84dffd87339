"""The shape of an event's own fields: empty values, lists, booleans, the location and the title."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from driftgate.audit import Record
from driftgate.migrate import Draft
from driftgate.values import encode
from reference_impl.errors import Refusal
from reference_impl.events.rules.eventlog import normalize_eventlog
from reference_impl.events.rules.titles import LAYERS, normalize_title

from .declared import BOOLEANS, OPTIONAL_FIELDS, STRUCTURES, TEXT_LISTS, TIME_LISTS, clause_of
from .flags import EMPTY, is_set
from .serialized import unwrapped

_LISTS = (*TEXT_LISTS, *TIME_LISTS)
# A title or an eventlog may be the user's own text that happens to be JSON, so each has its own rule.
_NEVER_PROSE = STRUCTURES.keys() - {"title", "eventlog"}
# Text that may be several items: with a comma, or the start of broken JSON or of PostgreSQL's array.
_MAYBE_SEVERAL = re.compile(r"[,，、]|^\s*[\[{]")


def _clean_list(value: Any) -> Any:
    """An item that is not text stays, for someone to look at."""
    inner = unwrapped(value)
    if type(inner) not in (str, list) or (isinstance(inner, str) and _MAYBE_SEVERAL.search(inner)):
        return None if inner is None else value
    value = inner
    items = map(_trimmed, [value] if isinstance(value, str) else value)
    return [item for item in items if item not in (None, "")]


def _is_clean_list(value: Any) -> bool:
    try:
        return bool(list(map(str.strip, value)) == value and all(value))
    except TypeError:
        return False


def _trimmed(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else value


def _boolean(value: Any) -> Any:
    return is_set(value) if is_set(value) or value in (False, "false", "0") else value


def _location(value: Any) -> Any:
    return value.strip() and {"displayName": value.strip()} if isinstance(value, str) else value


def _unquoted(text: str, forms: Iterable[str]) -> Record | None:
    """An object with one of these keys that was serialized once too often. It is not the user's text."""
    value = unwrapped(text)
    if isinstance(value, dict) and any(form in value for form in forms):
        return value
    return None


def _eventlog(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # The normalizer knows a Slate document as JSON text, but only when it was serialized once.
    if value.startswith('"') and isinstance(blocks := unwrapped(value), list):
        value = encode(blocks).decode()
    return _unquoted(value, ["slateJson", "html", "plainText"]) or normalize_eventlog(value)


def _sub_event_config(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    shapes = {"calendarIds": _clean_list, "syncMode": _trimmed}
    shaped = {key: shapes[key](item) if key in shapes else item for key, item in value.items()}
    return {key: item for key, item in shaped.items() if key not in shapes or item not in EMPTY}


# Each returns the value as it is when it cannot mend it.
_SHAPES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    **dict.fromkeys(_LISTS, ("events.clean-lists", _clean_list)),
    **dict.fromkeys(BOOLEANS, ("events.field-types", _boolean)),
    "syncMode": ("events.clean-lists", _trimmed),
    "subEventConfig": ("events.clean-lists", _sub_event_config),
    "externalId": ("events.canonical-external-id", _trimmed),
    "location": ("events.structured-location", _location),
    "eventlog": ("events.structured-eventlog", _eventlog),
}


def mend_shapes(draft: Draft) -> None:
    for field, value in draft.original.items():
        if (
            type(value) is str
            and field in _NEVER_PROSE
            and type(inner := unwrapped(value)) is STRUCTURES[field]
        ):
            draft.set(clause_of(field), field, inner)
            value = draft.record[field]
        if not value and value in EMPTY:
            if field in OPTIONAL_FIELDS and (field, value) != ("deletedAt", None):
                draft.unset("events.no-empty-defaults", field)
        elif field in _SHAPES and not (field in _LISTS and _is_clean_list(value)):
            clause, shaped = _SHAPES[field]
            if (value := shaped(value)) in EMPTY:
                draft.unset(clause, field)
            else:
                draft.set(clause, field, value)
                if clause == "events.clean-lists":
                    _report_doubts(draft, (field,), value)


def _report_doubts(draft: Draft, path: tuple[str, ...], value: Any) -> None:
    items = value if isinstance(value, list) else [value]
    if path == ("subEventConfig",):
        for key in filter(value.get, ("calendarIds", "syncMode")) if isinstance(value, dict) else ():
            _report_doubts(draft, (*path, key), value[key])
    elif isinstance(value, str) and path[-1] in _LISTS:
        draft.leave("events.clean-lists", "this may be one item or several, so it is left", path, value)
    elif path[0] not in TIME_LISTS and not all(isinstance(item, str) for item in items):
        draft.leave("events.clean-lists", "what is not text is left", path, value)


def _layered(title: str) -> Record | None:
    return _unquoted(title, LAYERS) or normalize_title(title)


def mend_title(draft: Draft) -> None:
    title, content = draft.record.get("title"), draft.record.get("content")
    if title and isinstance(title, str):
        draft.set("events.layered-title", "title", title := _layered(title))
        if title and not all(isinstance(title.get(layer, ""), str) for layer in LAYERS):
            draft.leave("events.layered-title", "a layer that is not text is left", "title", title)
    if "content" not in draft.record:
        return
    texts = [title.get(layer) for layer in LAYERS] if isinstance(title, dict) else [title]
    if content and isinstance(content, str) and all(text in EMPTY for text in texts):
        draft.set("events.no-legacy-fields", "title", (title or {}) | (normalize_title(content) or {}))
    elif content not in (*EMPTY, *texts, title_text(draft.record)):
        draft.leave(
            "events.no-legacy-fields", "this differs from the title, so both are kept", "content", content
        )
        return
    draft.unset("events.no-legacy-fields", "content")


def title_text(event: Record) -> str:
    """The title as plain text, before or after the event is mended; empty when there is none."""
    title = event.get("title")
    if isinstance(title, str):
        title = _layered(title)
    if isinstance(title, dict) and title.get("simpleTitle") not in EMPTY:
        return str(title["simpleTitle"])
    try:
        layers = normalize_title(title or "") or {}
    except Refusal:
        return str(title)
    content = event.get("content")
    return layers.get("simpleTitle", "") if layers or not isinstance(content, str) else content
