"""The contract's own suite, on real servers and through the command lines."""

import os
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import mkdtemp

import pytest

from reference_impl.ledger.artifacts.s3 import S3Store
from reference_impl.ledger.database import Database
from reference_impl.ledger.operations import operations
from reference_impl.ledger.operations.sandbox import Sandbox

# The groups of checks that are about rows rather than files.
DATABASE_GROUPS = [
    "backfill",
    "evidence",
    "general",
    "gitlab",
    "identity",
    "logbook",
    "materialize",
    "mrs",
    "reviews",
    "rows",
    "svn",
    "views",
]


def verify(gate, *options):
    done = gate("verify", "ledger", "--format", "json", *options)
    assert (done.status, done.findings) == (0, [])
    return done.json["summary"]


def cases(*names):
    return [word for name in names for word in ("--case", name)]


@pytest.mark.thorough
def test_it_passes_on_postgresql(gate, postgres_url, monkeypatch, tmp_path):
    @contextmanager
    def open_sandbox(clock):
        with database.engine.begin() as connection:
            # Far quicker than TRUNCATE. As a replica the session is not held to triggers.
            deletes = "".join(f"DELETE FROM {name};" for name in database.tables)
            connection.exec_driver_sql(f"SET LOCAL session_replication_role = replica; {deletes}")
        yield Sandbox(Path(mkdtemp(dir=tmp_path)).resolve(), clock, database)

    with closing(Database(postgres_url, tmp_path)) as database:
        database.create()
        monkeypatch.setattr(operations, "open_state", open_sandbox)
        assert verify(gate, "--strict", *cases(*DATABASE_GROUPS))["skipped"] == []


def test_its_bucket_cases_pass_on_s3(gate, s3, monkeypatch):
    def bucket(sandbox, name, prefix, region):
        own = vars(sandbox).setdefault("bucket_name", f"case-{os.urandom(4).hex()}")
        s3.create_bucket(Bucket=own)
        return S3Store(s3, own, prefix)

    monkeypatch.setattr(Sandbox, "bucket", bucket)
    names = ("artifacts/object", "artifacts/create-only-in-a-bucket", "migrate/physical-becomes-key")
    assert verify(gate, *cases(*names))["passed"] == len(names)


@pytest.mark.thorough
def test_the_example_adapter_runs_the_command_lines(gate, repository):
    adapter = repository / "examples/ledger-cli-adapter/adapter.py"
    target = f'cmd:"{sys.executable}" "{adapter}" "{sys.executable}" -m reference_impl.ledger.cli {{}}'
    names = (
        "general/exit-statuses",
        "gc/attachment-protects",
        "files/views-in-another-folder",
        "migrate/source-goes-last",
    )
    assert verify(gate, "--target", target, "--timeout", "120", *cases(*names))["passed"] == len(names)
