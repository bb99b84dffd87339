"""Finds and imports content: the `contracts`, `lint_rules` and `migrations` folders under a root.

Each root is imported as a private package, so its files can import one another relatively and never
collide with a `migrations` package of the user's own.
"""

import importlib
import sys
import zlib
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

from driftgate.errors import GateError


@dataclass(frozen=True)
class ContentRoot:
    """Can be pickled, so a worker process loads the same content for itself."""

    folder: Path

    def load(self, path: Path) -> ModuleType:
        """Import one Python file or package under this root."""
        name = ".".join([self.package(), *path.relative_to(self.folder).with_suffix("").parts])
        try:
            return importlib.import_module(name)
        except GateError:
            raise
        except Exception as error:
            cause = f"{self.origin(error) or path}: {type(error).__name__}: {error}"
            raise GateError(cause, "mend that file, which driftgate imports") from error

    def load_all(self, path: Path) -> list[ModuleType]:
        """Import `<path>.py`, or every file in the folder `<path>`, or nothing when neither exists."""
        files = [path.with_suffix(".py"), *sorted(path.rglob("*.py"))]
        return [self.load(file) for file in files if file.is_file() and not file.name.startswith("_")]

    def origin(self, error: BaseException) -> str | None:
        """The innermost file and line of this content that an exception passed through."""
        from traceback import walk_tb

        # By module and not by path, since the folder may hold a virtual environment too.
        places = [
            f"{frame.f_code.co_filename}:{line}"
            for frame, line in walk_tb(error.__traceback__)
            if frame.f_globals.get("__name__", "").startswith(self.package())
        ]
        return places[-1] if places else None

    def package(self) -> str:
        """The name of the private package, which exists from the first call on."""
        name = f"_driftgate_content_{zlib.crc32(bytes(self.folder)):08x}"
        if name not in sys.modules:
            spec = ModuleSpec(name, loader=None, is_package=True)
            spec.submodule_search_locations = [str(self.folder)]
            sys.modules[name] = module_from_spec(spec)
            IMPORTED_ROOTS.append(self)
        return name


# Another process needs the packages of these before it can unpickle what their files define.
IMPORTED_ROOTS: list[ContentRoot] = []
_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the content inside the package; a checkout has it beside the package.
BUNDLED = ContentRoot(_PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent)
