"""The one way to say that a command could not run."""

from collections.abc import Iterable


class GateError(Exception):
    """Ends a command with status 2. `cause` says what is wrong and `hint` what to do next."""

    def __init__(self, cause: str, hint: str) -> None:
        super().__init__(cause, hint)
        self.cause = cause
        self.hint = hint

    def __str__(self) -> str:
        return self.cause


def suggestion(name: str, known: Iterable[str], otherwise: str) -> str:
    """A hint for a name that may be a typing mistake."""
    from difflib import get_close_matches

    close = get_close_matches(name, list(known), n=1)
    return f"did you mean {close[0]}?" if close else otherwise
