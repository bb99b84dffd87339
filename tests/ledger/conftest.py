import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass

import pytest
import sqlalchemy

from driftgate.cli import main as driftgate_main
from reference_impl.database import connect
from reference_impl.ledger.cli import main
from tests.ledger.gitlab_server import TOKEN, GitLab


@dataclass
class Run:
    status: int
    out: bytes
    err: str

    @property
    def reply(self):
        return json.loads(self.out)

    @property
    def failure(self):
        assert self.reply["ok"] is False
        return self.status, self.reply["error"]["code"]


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in list(os.environ):
        if name.startswith(("AWS_", "DRIFTGATE_", "ENGRAM_", "GITLAB_", "SVN_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")


@pytest.fixture
def tool(capsysbinary, monkeypatch):
    """Runs driftgate-ledger in this process. The first argument is split at spaces."""

    def run(line, *more, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin), encoding="utf-8"))
        capsysbinary.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([*line.split(), *map(str, more)])
        out, err = capsysbinary.readouterr()
        assert b"INTERNAL_ERROR" not in out, out
        return Run(ended.value.code, out, err.decode())

    return run


@pytest.fixture
def ok(tool):
    """Runs a tool that must succeed, and gives its reply."""

    def run(*arguments, **options):
        done = tool(*arguments, **options)
        assert (done.status, done.reply["ok"]) == (0, True), done.out
        return done.reply

    return run


@pytest.fixture
def driftgate(capsysbinary):
    """Runs a driftgate command that must succeed, in this process, and gives its JSON report."""

    def run(*arguments):
        capsysbinary.readouterr()
        with pytest.raises(SystemExit) as ended:
            driftgate_main([*arguments, *([] if arguments[0] == "undo" else ["--format", "json"])])
        out, err = capsysbinary.readouterr()
        assert ended.value.code == 0, (out + err).decode()
        return out.startswith(b"{") and json.loads(out)

    return run


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, monkeypatch):
    """Makes the tools use each kind of database in turn."""
    if request.param == "postgresql":
        monkeypatch.setenv("DRIFTGATE_LEDGER_DATABASE", request.getfixturevalue("postgres_url"))
    return request.param


@pytest.fixture
def sql():
    """Runs a statement, written with PostgreSQL's table names, on the tools' database."""

    def run(statement, **values):
        engine = connect(os.environ.get("DRIFTGATE_LEDGER_DATABASE", "sqlite:///.agentx/ledger.db"))
        for schema in ("identity", "logbook", "scm") if engine.name == "sqlite" else ():
            statement = statement.replace(f" {schema}.", f" {schema}_")
        try:
            with engine.begin() as connection:
                result = connection.execute(sqlalchemy.text(statement), values)
                return [tuple(row) for row in result] if result.returns_rows else None
        finally:
            engine.dispose()

    return run


@pytest.fixture
def gitlab(write):
    with GitLab() as server:
        config = f'[project]\nproject_key = "proj_a"\n[gitlab]\nurl = "{server.url}"\n'
        write(".agentx/config.toml", f'{config}project_id = "team/sub/app"\nprivate_token = "{TOKEN}"\n')
        yield server


class Subversion:
    def __init__(self, folder, program):
        self.folder, self.url, self._program = folder, folder.as_uri(), program
        self.admin("create")

    def admin(self, command, *arguments):
        subprocess.run([self._program("svnadmin"), command, self.folder, *arguments], check=True)

    def commit(self, files, message="change", author="ann"):
        """`files` maps paths to their text, or to None for a new folder."""
        actions = []
        for number, (path, text) in enumerate(files.items()):
            source = self.folder.with_name(f"content-{number}")
            source.write_text(text or "", encoding="utf-8")
            actions += ["mkdir", path] if text is None else ["put", source, path]
        self.change(*actions, message=message, author=author)

    def change(self, *actions, message="change", author="ann"):
        self._run("svnmucc", "-U", self.url, "-m", message, "--username", author, *actions)

    def diff(self, rev):
        return self._run("svn", "diff", "-c", str(rev), self.url)

    def _run(self, name, *arguments):
        command = [self._program(name), "--non-interactive", "--no-auth-cache", *arguments]
        environment = os.environ | {"LC_ALL": "C.UTF-8"}
        return subprocess.run(command, check=True, capture_output=True, env=environment).stdout


@pytest.fixture
def svn(tmp_path, program, write):
    repository = Subversion(tmp_path / "repository", program)
    write(".agentx/config.toml", f'[project]\nproject_key = "proj_a"\n[svn]\nurl = "{repository.url}"\n')
    return repository


@pytest.fixture(scope="session")
def s3_endpoint():
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def s3(s3_endpoint, monkeypatch, isolated):
    """A client of a new bucket, which is the one that the tools' environment names."""
    import boto3

    keys = {"aws_access_key_id": "dummy-access", "aws_secret_access_key": "dummy-secret"}
    client = boto3.client("s3", endpoint_url=s3_endpoint, region_name="us-east-1", **keys)
    client.bucket = f"bucket-{os.urandom(4).hex()}"
    client.create_bucket(Bucket=client.bucket)
    names = ("ENDPOINT", "BUCKET", "ACCESS_KEY", "SECRET_KEY")
    for name, value in zip(names, (s3_endpoint, client.bucket, *keys.values()), strict=True):
        monkeypatch.setenv(f"ENGRAM_S3_{name}", value)
    return client
