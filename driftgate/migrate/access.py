"""Gives a new file the owner and the permissions of the file whose data it holds."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path


def copy_access(source: Path, target: Path) -> None:
    if sys.platform != "win32":
        # Only root may give a file away, but anyone may choose among their own groups.
        for owner, group in ((-1, source.stat().st_gid), (source.stat().st_uid, -1)):
            with suppress(PermissionError):
                os.chown(target, owner, group)
    # For the mode and extended attributes. The time is then set anew, or sync tools would miss the change.
    shutil.copystat(source, target)
    os.utime(target)
