"""The text of a patch and of its summaries. Each is deterministic, since it is stored by its hash."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from msgspec.structs import asdict

from reference_impl.ledger.scm.sources import FileDiff, Stats
from reference_impl.ledger.values import JsonObject

LARGEST_PATCH = 10 * 2**20
BULK_PATHS = 100
BULK_LINES = 1000


@dataclass(frozen=True)
class Patch:
    content: bytes
    # What the server left out, as keys for the blob's meta_json.
    gaps: JsonObject = field(default_factory=dict)


def bulk_reason(size: int, limit: int) -> str | None:
    return f"large_changeset:{size}" if size > limit else None


def assemble(files: Iterable[FileDiff], stats: Stats | None = None) -> Patch:
    """GitLab gives bare hunks for each file. With git's headers they make a patch that `git apply` takes."""
    files = list(files)
    text = "".join(f"{line}\n" for file in files for line in _file_lines(file))
    return Patch(text.encode(errors="replace"), _gaps(files, stats or Stats()))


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


def _gaps(files: list[FileDiff], stats: Stats) -> JsonObject:
    """A diff that stops at GitLab's file limit looks whole. Only the commit's own counts tell."""
    hunks = "".join((file.diff or "").partition("@@")[2] for file in files)
    lacking = Stats(
        max(stats.additions - hunks.count("\n+"), 0), max(stats.deletions - hunks.count("\n-"), 0)
    )
    gaps: JsonObject = {}
    if omitted := [file.new_path for file in files if _is_omitted(file, lacking)]:
        gaps["omitted_files"] = omitted
    if lacking != Stats():
        gaps["omitted_lines"] = asdict(lacking)
    return gaps and gaps | {"incomplete": True}


def _is_omitted(file: FileDiff, lacking: Stats) -> bool:
    """Before 18.4 nothing flags an oversized file, so a new one looks empty. Missing lines betray it."""
    if file.too_large or file.collapsed or file.diff:
        return bool(file.too_large or file.collapsed)
    if file.new_file or file.deleted_file:
        return (lacking.additions if file.new_file else lacking.deletions) > 0
    return lacking != Stats() or not (file.renamed_file or file.a_mode != file.b_mode)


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
