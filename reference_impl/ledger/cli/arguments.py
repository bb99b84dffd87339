"""Builds a tool's flags from its function's signature: the parameter `svn_url` is `--svn-url`."""

import inspect
import json
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, NoReturn, Union, get_args, get_origin

from reference_impl.ledger.values import JsonObject, invalid

_SHORT_FLAGS = {"owner_user_id": "--owner", "value_json": "--value", "verbose": "-v"}
_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class ToolParser(ArgumentParser):
    def __init__(self, prog: str, *functions: Callable[..., Any]) -> None:
        """Offers the keyword-only parameters of all the functions. The first one describes the tool."""
        description = inspect.getdoc(functions[0])
        super().__init__(
            prog, None, description, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False
        )
        self._valued_flags: set[str] = set()
        parameters = {name: each for function in functions for name, each in keywords(function).items()}
        for parameter in parameters.values():
            self._add(parameter)

    def read(self, words: Sequence[str]) -> JsonObject:
        """The arguments that were given. A flag's value may begin with a dash, as a title or a patch can."""
        joined, rest = [], iter(words)
        for word in rest:
            value = next(rest, None) if word in self._valued_flags else None
            if value in self._option_string_actions:
                self.error(f"{word} needs a value; if that is {value}, write {word}={value}")
            joined.append(word if value is None else f"{word}={value}")
            if joined[-1].partition("=")[2] == "--":  # argparse would silently drop it.
                self.error(f"{word} cannot take -- as its value")
        given, unknown = self.parse_known_args(joined)
        if unknown:
            # Values are not repeated, since one may be a token.
            flags = [word.partition("=")[0] for word in unknown if word.startswith("--")]
            self.error(f"there is no flag {flags[0]}" if flags else "a value was given without its flag")
        return vars(given)

    def error(self, message: str) -> NoReturn:
        raise invalid(f"{message}; see {self.prog} --help")

    def _add(self, parameter: inspect.Parameter) -> None:
        name, default, kind = parameter.name, parameter.default, _plain(parameter.annotation)
        flag = name.replace("_", "-")
        flags = [*filter(None, [_SHORT_FLAGS.get(name)]), f"--{flag}"]
        is_required = default is parameter.empty
        hint = None if is_required or default in (None, False) else f"default: {default}"
        options: JsonObject = {"dest": name, "default": SUPPRESS, "required": is_required, "help": hint}
        if kind is bool:
            self.add_argument(*flags, nargs="?", const=True, type=_boolean, metavar="BOOL", **options)
            self.add_argument(
                f"--no-{flag}", dest=name, action="store_false", default=SUPPRESS, help=SUPPRESS
            )
            return
        self._valued_flags.update(flags)
        if get_origin(kind) is Literal:
            self.add_argument(*flags, choices=get_args(kind), **options)
        else:
            convert, metavar = _CONVERTERS[kind]
            self.add_argument(*flags, type=convert, metavar=metavar, **options)


def keywords(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: each for name, each in parameters.items() if each.kind is each.KEYWORD_ONLY}


def _plain(annotation: Any) -> Any:
    """`int | None` is an int, and `str | int` a str."""
    is_union = get_origin(annotation) in (Union, UnionType)
    return next(each for each in get_args(annotation) if each is not NoneType) if is_union else annotation


def _boolean(text: str) -> bool:
    if text.lower() not in _BOOLEANS:
        raise ArgumentTypeError("give true or false, or no value")
    return _BOOLEANS[text.lower()]


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ArgumentTypeError(f"this is not JSON ({error}); a text needs its double quotes") from error


def _json_object(text: str) -> JsonObject:
    if not isinstance(value := _json(text), dict):
        raise ArgumentTypeError("give a JSON object")
    return value


def _names(text: str) -> list[str]:
    if not (names := [name.strip() for name in text.split(",") if name.strip()]):
        raise ArgumentTypeError("give one or more, with commas between them")
    return names


_CONVERTERS: dict[Any, tuple[Callable[[str], Any], str]] = {
    str: (str, "TEXT"),
    int: (int, "N"),
    Path: (Path, "PATH"),
    Any: (_json, "JSON"),
    JsonObject: (_json_object, "JSON"),
    list[str]: (_names, "A,B"),
}
