"""A `cmd:` target: a child process that reads and writes one JSON object a line."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections import deque
from contextlib import suppress
from threading import Thread
from typing import IO, cast

from driftgate.errors import GateError
from driftgate.verify.secrets import secrets_in
from driftgate.verify.targets.connection import Connection

_LONGEST_REPLY = 256 * 2**20
_GRACE_SECONDS = 2


class CommandConnection(Connection):
    def __init__(self, name: str, timeout: float, command_line: str) -> None:
        words, secrets = split_command(command_line), secrets_in(command_line)
        try:
            self._process = subprocess.Popen(
                # Looking the program up finds Windows' npx.cmd and the like without a shell.
                [shutil.which(words[0]) or words[0], *words[1:]],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            hint = "check the command; it runs without a shell"
            raise GateError(secrets.conceal(f"cannot start {words[0]}: {error.strerror}"), hint) from error
        super().__init__(name, timeout, secrets)
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._errors: deque[bytes] = deque(maxlen=100)
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _exchange(self, request: str) -> bytes:
        with suppress(OSError):  # A process that has ended is reported below, with its last words.
            self._input.write(f"{request}\n".encode())
            self._input.flush()
        while line := self._output.readline(_LONGEST_REPLY):
            if line.strip():
                return line
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        status = self._process.returncode
        ended = "closed its standard output" if status is None else f"exited with status {status}"
        hint = "mend what stopped it" if status else "keep reading requests until standard input ends"
        raise self._broken(ended, hint)

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stderr) as stream:
            while line := stream.readline(4096):
                self._errors.append(line)

    def _diagnostics(self) -> str:
        self._listener.join(0.2)
        return b"".join(self._errors.copy()).decode("utf-8", "replace")

    def close(self) -> None:
        # Closing blocks while a write is stuck, so it must not hold up the kill below.
        Thread(target=self._hang_up, daemon=True).start()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        # Launchers such as npx leave the real target running as a grandchild.
        if sys.platform == "win32":
            if self._process.poll() is None:
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._process.pid)], capture_output=True)
        else:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self.watchdog.later(self._output.close)
        super().close()

    def _hang_up(self) -> None:
        with suppress(OSError):
            self._input.close()


def split_command(command_line: str, windows: bool = os.name == "nt") -> list[str]:
    lexer = shlex.shlex(command_line, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if windows:  # There a backslash separates folders.
        lexer.escape = ""
    try:
        words = list(lexer)
    except ValueError as error:
        # Without the command, since a secret in it cannot be told from the rest.
        raise GateError(f"cannot read the command of the target: {error}", "balance its quotes") from error
    if not words:
        raise GateError("the cmd: target names no command", 'write it like --target "cmd:node adapter.mjs"')
    return words
