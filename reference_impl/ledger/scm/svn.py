"""Reads a repository through the svn program."""

import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

from reference_impl.errors import Refusal
from reference_impl.ledger.credentials import login_of, redacted, without_credentials
from reference_impl.ledger.scm.sources import NoLocation, Revision
from reference_impl.ledger.values import invalid, parse_instant

_LARGEST_LIMIT = 2**31 - 1
_NO_LOCATION = "E195012"


class SvnProgram:
    def __init__(self, url: str, username: str | None, password: str | None, timeout: int) -> None:
        self._url = without_credentials(url)
        if not re.match(r"(file|https?|svn(\+\w+)?)://", self._url):
            raise invalid("svn_url is not a repository's URL; begin it with https://, svn:// or file://")
        user_in_url, password_in_url = login_of(url)
        self._username = user_in_url or username
        self._password = password_in_url or password
        self._timeout = timeout

    def head(self) -> int:
        return int(self._run("info", "--show-item", "revision"))

    def log(self, first: int, last: int, limit: int) -> list[Revision]:
        text = self._run("log", "--xml", "-v", "-r", f"{first}:{last}", "-l", str(min(limit, _LARGEST_LIMIT)))
        try:
            # svn passes on bytes and control characters of old log messages that XML does not allow.
            xml = re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text.decode(errors="replace"))
            return [_revision(entry) for entry in ElementTree.fromstring(xml).iter("logentry")]
        except ElementTree.ParseError as error:
            raise Refusal("FETCH_ERROR", f"the log of {self._url} is not XML: {error}") from error

    def diff(self, rev: int) -> bytes:
        return self._run("diff", "--internal-diff", "-c", str(rev))

    def _run(self, command: str, *options: str) -> bytes:
        if not (program := shutil.which("svn")):
            raise Refusal("FETCH_ERROR", "the svn program is not on the PATH; install Subversion")
        login = ["--username", self._username] if self._username else []
        # Other users can read a process's arguments.
        login += ["--password-from-stdin"] if self._password else []
        # The peg revision keeps an @ in the URL from being taken for one.
        target = f"{self._url}@HEAD"
        try:
            done = subprocess.run(
                [program, command, *options, "--non-interactive", "--no-auth-cache", *login, "--", target],
                input=os.fsencode(f"{self._password}\n") if self._password else b"",
                capture_output=True,
                timeout=self._timeout,
                # A diff's headers are translated, and its hash must not depend on the user's language.
                env=os.environ | {"LC_ALL": "C.UTF-8", "LANGUAGE": "en"},
            )
        except subprocess.TimeoutExpired as error:
            message = f"svn {command} took more than {self._timeout} s; raise timeout under [svn]"
            raise Refusal("FETCH_ERROR", message) from error
        except (OSError, ValueError) as error:
            raise Refusal("FETCH_ERROR", f"cannot run svn: {error}") from error
        if done.returncode:
            cause = " ".join(done.stderr.decode(errors="replace").split())
            kind = NoLocation if _NO_LOCATION in cause else Refusal
            raise kind("FETCH_ERROR", redacted(f"svn {command} failed: {cause}", [self._password]))
        return done.stdout


def _revision(entry: ElementTree.Element) -> Revision:
    date = entry.findtext("date")
    paths = [{"path": path.text or "", **path.attrib} for path in entry.iter("path")]
    return Revision(
        rev=int(entry.attrib["revision"]),
        author=entry.findtext("author"),
        date=parse_instant(date) if date else None,
        message=entry.findtext("msg"),
        changed_paths=sorted(paths, key=lambda path: path["path"]),
    )
