"""The text of a patch and of its summaries. Each is deterministic, since it is stored by its hash."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from reference_impl.ledger.scm.sources import FileDiff

LARGEST_PATCH = 10 * 2**20
BULK_PATHS = 100
BULK_LINES = 1000


@dataclass(frozen=True)
class Patch:
    content: bytes
    # Files whose changes the server left out.
    omitted: list[str] = field(default_factory=list)


def bulk_reason(size: int, limit: int) -> str | None:
    return f"large_changeset:{size}" if size > limit else None


def assemble(files: Iterable[FileDiff]) -> Patch:
    """GitLab gives bare hunks for each file. With git's headers they make a patch that `git apply` takes."""
    files = list(files)
    text = "".join(f"{line}\n" for file in files for line in _file_lines(file))
    return Patch(text.encode(errors="replace"), [file.new_path for file in files if _is_omitted(file)])


def in_path_order(printed: bytes) -> bytes:
    """svn lists the files of a deleted folder in a new order each time. This is its order for all others."""

    def place(section: bytes) -> list[bytes]:
        header = re.match(rb"Index: ([^\r\n]*)", section)
        # No UTF-8 name holds this byte, so a folder comes after its content.
        return [*(part for part in header[1].split(b"/") if part != b"."), b"\xff"] if header else []

    return b"".join(sorted(re.split(rb"(?m)^(?=Index: )", printed), key=place))


def in_format(content: bytes, ext: str) -> bytes:
    """A whole diff, a line for each file and a total (diffstat), or the total alone (ministat)."""
    if ext == "diff":
        return content
    files = _line_counts(content)
    added, deleted = (sum(counts[side] for counts in files.values()) for side in (0, 1))
    lines = [
        b"%s | +%d -%d\n" % (name, plus, minus) for name, (plus, minus) in files.items() if ext == "diffstat"
    ]
    return b"".join(lines) + b"%d files changed, %d insertions(+), %d deletions(-)\n" % (
        len(files),
        added,
        deleted,
    )


def _file_lines(file: FileDiff) -> Iterable[str]:
    yield f"diff --git a/{file.old_path} b/{file.new_path}"
    if file.new_file:
        yield f"new file mode {file.b_mode or 100644}"
    elif file.deleted_file:
        yield f"deleted file mode {file.a_mode or 100644}"
    elif file.a_mode != file.b_mode:
        yield from (f"old mode {file.a_mode}", f"new mode {file.b_mode}")
    if file.renamed_file:
        yield from (f"rename from {file.old_path}", f"rename to {file.new_path}")
    if file.diff:
        # Very old servers send these two lines themselves, and a binary file has none.
        if file.diff.startswith("@@"):
            yield "--- /dev/null" if file.new_file else f"--- a/{file.old_path}"
            yield "+++ /dev/null" if file.deleted_file else f"+++ b/{file.new_path}"
        yield file.diff.removesuffix("\n")


def _is_omitted(file: FileDiff) -> bool:
    """Before 18.4 the only sign is a change that changes nothing."""
    explained = file.new_file or file.deleted_file or file.renamed_file or file.a_mode != file.b_mode
    return bool(file.too_large or file.collapsed or not (file.diff or explained))


def _line_counts(content: bytes) -> dict[bytes, list[int]]:
    files: dict[bytes, list[int]] = {}
    counts, in_hunk = [0, 0], False
    for line in content.split(b"\n"):
        if header := re.match(rb"(?:Index: |diff --git a/.* b/)([^\r]*)", line):
            counts, in_hunk = files.setdefault(header[1], [0, 0]), False
        elif line.startswith((b"@@", b"Property changes on: ")):
            in_hunk = line.startswith(b"@@")
        elif in_hunk and line.startswith((b"+", b"-")):
            counts[line.startswith(b"-")] += 1
    return files
