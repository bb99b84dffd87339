"""Keeps the passwords and tokens of a target out of every report and message."""

import json
import re
from collections.abc import Iterable
from urllib.parse import quote, unquote

# Anything shorter occurs by chance inside ordinary words, so it is hidden only where it stands alone.
_DISTINCTIVE_LENGTH = 6
_NAME = r"[\w.-]*(?:password|passwd|pwd|secret|token|api[_-]?key|access[_-]?key)"
_QUOTED = r"""(?:"([^"]+)"|'([^']+)'|"""
_IN_COMMAND = [
    # People paste passwords that hold @ or / as they are, so one runs to the last @.
    re.compile(r"://[^\s:/]*:(\S+)@"),
    re.compile(rf"""(?<=[?&]){_NAME}=([^\s&"']+)""", re.IGNORECASE),
    re.compile(rf"""(?<![?&\w.-]){_NAME}\s*=\s*{_QUOTED}([^\s"']+))""", re.IGNORECASE),
    re.compile(rf"""(?<![\w-])--?{_NAME}\s+{_QUOTED}([^\s"'-][^\s"']*))""", re.IGNORECASE),
]


class Secrets:
    def __init__(self, secrets: Iterable[str]) -> None:
        spellings = {form for each in secrets for form in (each, quote(each, ""), json.dumps(each)[1:-1])}
        self._patterns = [_pattern(form) for form in sorted(spellings, key=lambda form: (-len(form), form))]

    def conceal(self, text: str) -> str:
        """A target may quote its secrets back, as error pages and failed connections do."""
        return re.sub("|".join(self._patterns), "[hidden]", text) if self._patterns else text


def secrets_in(command_line: str) -> Secrets:
    """The password of a URL, and the value of an option or a setting that is named like a secret."""
    found = [
        secret
        for pattern in _IN_COMMAND
        for match in pattern.finditer(command_line)
        for secret in filter(None, match.groups())
    ]
    return Secrets([*found, *map(unquote, found)])


def _pattern(secret: str) -> str:
    escaped = re.escape(secret)
    return escaped if len(secret) >= _DISTINCTIVE_LENGTH else rf"(?<![\w.-]){escaped}(?![\w-])"
