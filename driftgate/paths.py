"""How a path is shown in findings."""

from pathlib import Path


def shown(path: Path) -> str:
    """Relative to the working folder when inside it, and with forward slashes on every system."""
    absolute = path.absolute()
    try:
        return absolute.relative_to(Path.cwd()).as_posix()
    except ValueError:
        return absolute.as_posix()
