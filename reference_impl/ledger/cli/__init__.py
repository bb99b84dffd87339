"""`driftgate-ledger TOOL ...`: one JSON reply on standard output, and an exit status that goes with it."""

import inspect
import json
import logging
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from reference_impl.errors import Refusal
from reference_impl.ledger import BatchFailure, Ledger, load_settings
from reference_impl.ledger.cli.arguments import ToolParser, keywords
from reference_impl.ledger.cli.tools import TOOLS, Tool
from reference_impl.ledger.context import log
from reference_impl.ledger.credentials import without_credentials
from reference_impl.ledger.failures import exit_status, file_errors
from reference_impl.ledger.values import JsonObject, invalid

_SHARED_WITH_VALUE = ("--config", "--database")


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    try:
        with file_errors("the ledger"):
            _end(_run(list(sys.argv[1:] if arguments is None else arguments)), 0)
    except Refusal as refusal:
        failure = refusal
    except KeyboardInterrupt:
        failure = Refusal("INTERRUPTED", "interrupted; what was stored is kept, so run it again")
    except Exception as error:
        if os.environ.get("DRIFTGATE_DEBUG"):
            raise
        # Only the type: nobody has checked this message for secrets.
        failure = Refusal(
            "INTERNAL_ERROR", f"unexpected {type(error).__name__}; DRIFTGATE_DEBUG=1 shows where"
        )
    described = {"code": failure.code, "message": without_credentials(failure.message)}
    counts = failure.reply if isinstance(failure, BatchFailure) else {}
    _end({"ok": False, "error": described, **counts}, exit_status(failure.code))


def _end(reply: JsonObject | None, status: int) -> NoReturn:
    if reply is not None:
        try:
            print(json.dumps(reply), flush=True)
        except OSError:  # Nobody is reading. Python would fail on the same buffer as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


def _run(words: list[str]) -> JsonObject | None:
    name, tool = _choose("driftgate-ledger", TOOLS, words)
    given = ToolParser(name, tool, _session).read(words)
    own = {key: value for key, value in given.items() if key in keywords(tool)}
    if own.get("full") and not (own.get("force") or own.get("dry_run")) and sys.stdin.isatty():
        print("Read the whole history again? [y/N] ", end="", file=sys.stderr, flush=True)
        own["force"] = sys.stdin.readline().strip().lower() in ("y", "yes")
    with _session(**{key: value for key, value in given.items() if key in keywords(_session)}) as ledger:
        return tool(ledger, **own)


def _choose(name: str, choices: Mapping[str, Any], words: list[str]) -> tuple[str, Tool]:
    """Takes the tool's name, and then its sub-command, out of the words. Shared flags may come before."""
    at = 0
    while at < len(words) and words[at].startswith("-"):
        at += 2 if words[at] in _SHARED_WITH_VALUE else 1
    word = words.pop(at).removesuffix(".py") if at < len(words) else ""
    if word in choices:
        chosen = choices[word]
        return (
            _choose(f"{name} {word}", chosen, words)
            if isinstance(chosen, dict)
            else (f"{name} {word}", chosen)
        )
    if not word and {"-h", "--help"} & set(words):
        print(f"usage: {name} COMMAND [FLAGS]\n")
        for command, tool in choices.items():
            summary = ", ".join(tool) if isinstance(tool, dict) else str(inspect.getdoc(tool)).splitlines()[0]
            print(f"  {command}\n      {summary}")
        sys.exit(0)
    raise invalid(f"{name} needs one of these next: {', '.join(choices)}")


@contextmanager
def _session(
    *,
    config: Path | None = None,
    database: str | None = None,
    verbose: bool = False,
    quiet: bool = False,
    json: bool = True,
) -> Iterator[Ledger]:
    """Its parameters are the flags that every tool takes. The reply is JSON with or without --json."""
    settings = load_settings(config)
    settings.database.url = database or settings.database.url
    notes = logging.StreamHandler()
    log.addHandler(notes)
    log.setLevel(logging.ERROR if quiet else logging.INFO if verbose else logging.WARNING)
    try:
        with Ledger(settings) as ledger:
            yield ledger
    finally:
        log.removeHandler(notes)
