"""Output formats. Each is a module with `render(reports, catalog) -> str`."""

from enum import StrEnum


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
