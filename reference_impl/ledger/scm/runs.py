"""One run of a sync: its mode, its counts, its failures and its cursor."""

import json
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from reference_impl.errors import Refusal
from reference_impl.ledger import cursors
from reference_impl.ledger.context import Ledger, log
from reference_impl.ledger.failures import file_errors
from reference_impl.ledger.scm.repos import Repo
from reference_impl.ledger.values import JsonObject, invalid, iso

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

Mode = Literal["strict", "best_effort"]
_ID_NAMES = {"svn": "rev", "gitlab": "sha", "gitlab_mr": "iid", "gitlab_review": "source_event_id"}


class Run:
    """Writes nothing until a record is stored, so a dry run or a wrong URL leaves no repository behind."""

    def __init__(
        self, ledger: Ledger, kind: cursors.CursorKind, repo: Repo, mode: Mode, error_log: Path | None
    ) -> None:
        self.ledger = ledger
        self.outcomes: Counter[str] = Counter()
        self.tallies: Counter[str] = Counter()
        self.errors: list[JsonObject] = []
        self._kind, self._repo, self._mode, self._error_log = kind, repo, mode, error_log
        self._stored: set[Any] = set()
        self.cursor: JsonObject | None
        with ledger.transaction() as rows:
            found = repo.find(rows)
            self.known_id: int | None = found["repo_id"] if found else None
            self.cursor, self.failed = self._progress(rows, self.known_id) if self.known_id else (None, [])

    @cached_property
    def repo(self) -> JsonObject:
        return self._repo.ensure(self.ledger)[0]

    @property
    def watermark(self) -> Any:
        return cursors.watermark(self._kind, self.cursor)

    def stored(self, table: str, *columns: str) -> list[JsonObject]:
        """Some columns of the repository's rows."""
        with self.ledger.transaction() as rows:
            return rows.rows(table, columns, repo_id=self.known_id)

    def attempt(self, record_id: Any, store: Callable[[], str]) -> bool:
        """Store one record. In strict mode a failure ends the run, before the cursor is written."""
        name = _ID_NAMES[self._kind]
        try:
            self.outcomes[store()] += 1
        except Refusal as refusal:
            self.errors.append({name: record_id, "code": refusal.code, "error": refusal.message})
            if self._mode == "strict":
                self._log_errors()
                raise Refusal(refusal.code, f"the sync stopped at {name} {record_id}: {refusal}") from refusal
            log.warning("%s %s is left for the next run: %s", name, record_id, refusal)
            return False
        self._stored.add(record_id)
        return True

    def finish(self, position: Any, amend: Callable[[JsonObject], JsonObject] = dict) -> JsonObject:
        """Move the watermark up to `position`, if there is one. Returns the keys that all replies share."""
        repo_id = self.repo["repo_id"]
        with self.ledger.transaction("kv") as rows:
            # Read again, since another run may have finished meanwhile.
            self.cursor, failed = self._progress(rows, repo_id)
            failures = [error[_ID_NAMES[self._kind]] for error in self.errors]
            self.failed = [each for each in dict.fromkeys(failed + failures) if each not in self._stored]
            if self.failed != failed:
                place = cursors.failures_place(self._kind, repo_id)
                rows.upsert("logbook.kv", place, {"value_json": self.failed})
            if position is not None:
                moved = amend(cursors.advanced(self._kind, self.cursor, position))
                if moved != self.cursor:
                    self.cursor = moved | self._stamp(moved.get("run_id"))
                    place = cursors.cursor_place(self._kind, repo_id)
                    rows.upsert("logbook.kv", place, {"value_json": self.cursor})
        self._log_errors()
        return self._reply(repo_id)

    def finish_backfill(self, span: JsonObject, total: int, position: Any, dry_run: bool) -> JsonObject:
        return (self._reply(self.known_id) if dry_run else self.finish(position)) | {
            "mode": "backfill",
            "dry_run": dry_run,
            "range": span,
            "total_in_range": total,
            "synced_count": self.outcomes.total(),
            "upserted": self.outcomes["inserted"] + self.outcomes["updated"],
            "unchanged": self.outcomes["unchanged"],
            "bulk_count": self.tallies["bulk_count"],
            "diff_count": self.tallies["diff_count"],
            "incomplete_count": self.tallies["incomplete_count"],
            "backfill_completed": not dry_run and not self.errors,
        }

    def _reply(self, repo_id: int | None) -> JsonObject:
        errors = {"error_count": len(self.errors), "errors": self.errors}
        return {"ok": True, "repo_id": repo_id, "mode": self._mode, **errors}

    def _stamp(self, previous_run: object) -> JsonObject:
        now = self.ledger.clock.now()
        run_id = cursors.next_run_id(previous_run, now)
        return {"run_id": run_id, "synced_at": iso(now), "synced_count": self.outcomes.total()}

    def _progress(self, rows: "Transaction", repo_id: int) -> tuple[Any, list[Any]]:
        cursor = rows.find("logbook.kv", **cursors.cursor_place(self._kind, repo_id))
        place = cursors.failures_place(self._kind, repo_id)
        failed = (rows.find("logbook.kv", **place) or {}).get("value_json", [])
        id_type = int if self._kind in ("svn", "gitlab_mr") else str
        if not isinstance(failed, list) or any(type(each) is not id_type for each in failed):
            raise invalid(f"{place['namespace']} {place['key']} is not a list of ids; mend it with set_kv")
        return cursor and cursor["value_json"], failed

    def _log_errors(self) -> None:
        if self._error_log:
            path = self.ledger.folder / self._error_log
            with file_errors(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(json.dumps(self.errors, indent=2) + "\n", encoding="utf-8")
