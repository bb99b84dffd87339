"""Short hashes that tell whether a file has changed."""

from hashlib import sha256


def digest(data: bytes) -> str:
    return sha256(data).hexdigest()[:32]


class Digests(dict[str, str]):
    """The digest of each path that is looked up; an empty one for a file that cannot be read."""

    def __missing__(self, path: str) -> str:
        try:
            with open(path, "rb", buffering=0) as file:  # noqa: PTH123 - making a Path costs more than a miss
                self[path] = digest(file.read())
        except (OSError, ValueError):
            self[path] = ""
        return self[path]
