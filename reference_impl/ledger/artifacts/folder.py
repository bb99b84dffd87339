"""The local and file back ends: a folder, on this machine or on a mounted share."""

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from reference_impl.errors import Refusal
from reference_impl.ledger.artifacts.store import Digest, Entry, Store, chunks_of, digest, missing, taken
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.keys import file_paths, is_altered_by_windows, uri_kind
from reference_impl.ledger.values import JsonObject, invalid


class FolderStore(Store):
    is_local = True
    # Whether a write waits until the disk has it.
    is_durable = True

    def __init__(self, root: Path) -> None:
        self._root = _real(root)

    def put(self, key: str, content: IO[bytes], measured: Digest, overwrite: bool, meta: JsonObject) -> None:
        path = self._path(key)
        path.parent.mkdir(parents=True, exist_ok=True)
        # Named so that gc collects it if this process is killed.
        unfinished = path.with_name(f".tmp.{os.urandom(8).hex()}")
        try:
            with unfinished.open("xb+") as file:
                file.writelines(chunks_of(content))
                file.flush()
                if self.is_durable:
                    os.fsync(file.fileno())
                file.seek(0)
                digest(chunks_of(file)).require(measured.sha256, f"what was written to {key}")
            if overwrite:
                unfinished.replace(path)
            else:
                _create(unfinished, path)
        except FileExistsError as error:
            raise taken(key) from error
        finally:
            unfinished.unlink(missing_ok=True)

    def read(self, key: str) -> Iterator[bytes]:
        if not self.stat(key):
            raise missing(key)
        with file_errors(key), self._path(key).open("rb") as file:
            yield from chunks_of(file)

    def stat(self, key: str) -> Entry | None:
        with file_errors(key):
            try:
                found = self._path(key).stat()
            except (FileNotFoundError, NotADirectoryError):
                return None
        return _entry(key, found)

    def delete(self, key: str) -> None:
        with file_errors(key):
            self._path(key).unlink(missing_ok=True)

    def entries(self, prefix: str = "") -> Iterator[Entry]:
        """Symbolic links below the prefix are neither listed nor followed."""
        path = self._path(prefix)
        with file_errors(path):
            if path.is_dir():
                yield from _walk(_real(path), prefix and f"{prefix}/")
            elif entry := self.stat(prefix):
                yield entry

    def uri(self, key: str) -> str:
        return (self._root / key).as_uri()

    def keys_at(self, uri: str) -> list[str]:
        """Through a symbolic link, that is the link's key and then its target's."""
        paths = sorted(
            file_paths(uri) if uri_kind(uri) == "file" else [], key=lambda at: not os.path.lexists(at)
        )
        places = [place for path in paths for place in (_real(path.parent) / path.name, _real(path))]
        inside = [place for place in places if self._root in place.parents and place.name != ".."]
        return list(dict.fromkeys(place.relative_to(self._root).as_posix() for place in inside))

    def _path(self, key: str) -> Path:
        if os.name == "nt" and is_altered_by_windows(key):
            raise invalid(f"Windows would take {key} for another file or a device; choose another name")
        path = self._root / key
        # The parent too, or a link out there that leads back in could be replaced or deleted.
        if key and not all(_real(place).is_relative_to(self._root) for place in (path.parent, path)):
            raise Refusal("PATH_TRAVERSAL", f"{key} leads out of the store through a symbolic link")
        return path


def _walk(folder: Path, prefix: str) -> Iterator[Entry]:
    for child in sorted(folder.iterdir()):
        with suppress(FileNotFoundError):  # Such as another writer's temporary file.
            found = child.lstat()
            if entry := _entry(prefix + child.name, found):
                yield entry
            elif stat.S_ISDIR(found.st_mode) and _real(child) == child:  # A junction passes for a folder.
                yield from _walk(child, f"{prefix}{child.name}/")


def _entry(key: str, found: os.stat_result) -> Entry | None:
    is_file = stat.S_ISREG(found.st_mode)
    return Entry(key, found.st_size, datetime.fromtimestamp(found.st_mtime, UTC)) if is_file else None


def _real(path: Path) -> Path:
    """Unlike `resolve`, this does not raise on a loop of links."""
    return Path(os.path.realpath(path))


def _create(finished: Path, path: Path) -> None:
    try:
        os.link(finished, path)
    except FileExistsError:
        raise
    except OSError:  # FAT and many network shares have no hard links: reserve the name, then fill it.
        path.touch(exist_ok=False)
        finished.replace(path)
