"""How hard `verify` searches."""

from enum import StrEnum


class Profile(StrEnum):
    DEFAULT = "default"
    DEEP = "deep"

    @property
    def depth(self) -> int:
        """The factor on each property's number of examples."""
        return 20 if self is Profile.DEEP else 1
