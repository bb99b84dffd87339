"""The templates, and writing them out."""

from collections.abc import Iterator
from pathlib import Path

from driftgate.errors import GateError
from driftgate.paths import shown

_TEMPLATES = Path(__file__).with_name("templates")
# Where a team's adapter and contracts go. It is not called driftgate, which Python would try to import.
GATE_FOLDER = "gate"


def templates(kind: str, destination: Path) -> Iterator[tuple[Path, str]]:
    for path in sorted((_TEMPLATES / kind).rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            yield destination / path.relative_to(_TEMPLATES / kind), path.read_text("utf-8")


def write_new(files: dict[Path, str]) -> list[str]:
    for path in files:
        if path.exists():
            raise GateError(f"{shown(path)} exists, and nothing was written", "move it away first")
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return [f"wrote {shown(path)}" for path in files]
