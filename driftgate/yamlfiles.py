"""YAML that holds JSON's values only.

PyYAML follows YAML 1.1, where `no` is false, `1:40` is a hundred and a stored time turns into a datetime.
In a file of expected values each of those would be a silent misread.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from driftgate.errors import GateError
from driftgate.textfiles import nested_too_deeply, read_text

_SCALARS = {
    "null": r"null|~|",
    "bool": r"true|false",
    "int": r"-?(0|[1-9][0-9]*)",
    "float": r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}
_MOST_LEVELS = 100
_MOST_VALUES_FROM_ALIASES = 200_000
_FastestLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Entry(dict[str, Any]):
    """A mapping that remembers the line on which it starts."""

    line: int


class JsonLoader(_FastestLoader):  # type: ignore[misc]
    yaml_implicit_resolvers = {  # noqa: RUF012
        None: [(f"tag:yaml.org,2002:{tag}", re.compile(rf"(?:{form})\Z")) for tag, form in _SCALARS.items()]
    }

    def construct_entry(self, node: yaml.MappingNode) -> Entry:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"{key.value} is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        entry = Entry((str(key), value) for key, value in self.construct_mapping(node, deep=True).items())
        entry.line = node.start_mark.line + 1
        return entry


JsonLoader.add_constructor("tag:yaml.org,2002:map", JsonLoader.construct_entry)


def read_yaml(path: Path, loader: type[JsonLoader] = JsonLoader) -> Any:
    try:
        text = read_text(path)
        _require_bounded(text, path)
        return yaml.load(text, loader)
    except yaml.MarkedYAMLError as error:
        place = f"{path}:{error.problem_mark.line + 1}" if error.problem_mark else path
        raise GateError(f"{place}: {error.problem}", "mend the YAML there") from error
    except yaml.YAMLError as error:
        raise GateError(f"{path}: {error}", "mend the YAML") from error


def _require_bounded(text: str, path: Path) -> None:
    """Refuse what would exhaust the stack or the memory, before anything is built from it."""
    # For each anchor, how many values it stands for and how deeply they nest.
    anchors: dict[str, tuple[int, int]] = {}
    # For each open collection, its anchor, the count of values before it, and the deepest level in it.
    opened: list[list[Any]] = []
    repeated = 0
    event: Any
    for written, event in enumerate(yaml.parse(text, _FastestLoader)):
        level = len(opened)
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append([event.anchor, written + repeated, level])
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, level = opened.pop()
            anchors[anchor] = written + repeated - before, level - len(opened)
        elif isinstance(event, yaml.AliasEvent):
            values, depth = anchors.get(event.anchor or "", (1, 0))
            repeated, level = repeated + values, level + depth
        if opened:
            opened[-1][2] = max(opened[-1][2], level)
        if level > _MOST_LEVELS:
            raise nested_too_deeply(f"{path}:{event.start_mark.line + 1}")
        if repeated > _MOST_VALUES_FROM_ALIASES:
            cause = f"{path}:{event.start_mark.line + 1}: its aliases stand for too many values to read"
            raise GateError(cause, "do not build aliases from other aliases over and over")
