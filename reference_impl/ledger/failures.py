"""The tools' error codes, and the exit status of each."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from reference_impl.errors import Refusal
from reference_impl.ledger.values import JsonObject

_EXIT_STATUSES = {
    2: ("PATH_TRAVERSAL", "PREFIX_NOT_ALLOWED"),
    3: ("DATABASE_ERROR", "UNSUPPORTED_FORMAT"),
    6: ("VALIDATION_ERROR", "CONFIG_ERROR"),
    11: ("NOT_FOUND",),
    12: (
        "CHECKSUM_MISMATCH",
        "FETCH_ERROR",
        "FILE_EXISTS",
        "MATERIALIZE_ERROR",
        "PAYLOAD_TOO_LARGE",
        "QUOTA_EXCEEDED",
        "STORAGE_ERROR",
        "URI_NOT_RESOLVABLE",
    ),
    13: ("PERMISSION_DENIED",),
    130: ("INTERRUPTED",),
}
_FILE_ERRORS = {
    errno.EACCES: "PERMISSION_DENIED",
    errno.EPERM: "PERMISSION_DENIED",
    errno.EROFS: "PERMISSION_DENIED",
    errno.ENOENT: "NOT_FOUND",
    errno.ENOSPC: "QUOTA_EXCEEDED",
    errno.EDQUOT: "QUOTA_EXCEEDED",
}


def exit_status(code: str) -> int:
    return next((status for status, codes in _EXIT_STATUSES.items() if code in codes), 1)


class BatchFailure(Refusal):
    """A batch that failed. Unlike other refusals it may have done some work, which `reply` counts."""

    def __init__(self, code: str, message: str, reply: JsonObject) -> None:
        super().__init__(code, message)
        self.reply = reply


@contextmanager
def file_errors(subject: object) -> Iterator[None]:
    """Gives the file system's errors their codes."""
    try:
        yield
    except OSError as error:
        code = _FILE_ERRORS.get(error.errno or 0, "STORAGE_ERROR")
        raise Refusal(code, f"{subject}: {error.strerror or error}") from error
