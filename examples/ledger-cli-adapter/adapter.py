"""Lets `driftgate verify` judge a ledger's logbook and artifact tools by running their command lines.

The arguments are the command that starts a tool, with {} for the tool's name:

    python adapter.py driftgate-ledger {}
    python adapter.py python /opt/ledger/{}.py
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from datetime import datetime
from functools import partial
from pathlib import Path

LOGBOOK = ("create_item", "add_event", "attach", "set_kv", "render_views")
ARTIFACTS = ("exists", "delete", "verify", "gc")
FLAGS = {"owner_user_id": "--owner", "value_json": "--value"}


class Refused(Exception):
    """Carries the protocol's error object."""


class Tools:
    """One ledger, in a scratch folder, as the protocol's operations."""

    def __init__(self, command, folder):
        self.command = command
        self.folder = folder
        self.status = 0
        self.operations = {
            "reset": self.reset,
            "clock.set": self.set_clock,
            "ledger.configure": self.configure,
            "ledger.exit_status": lambda: self.status,
            "ledger.physical_uri": lambda path: (self.roots[self.backend] / path).as_uri(),
            "ledger.read_view": lambda name: (folder / ".agentx/logbook/views" / name).read_bytes().decode(),
            "ledger.write_file": self.write_file,
            "ledger.read_file": self.read_file,
            "ledger.artifact_write": self.write,
            "ledger.artifact_write_file": partial(self.run, "artifact_cli", "write"),
            "ledger.artifact_read_to_file": partial(self.run, "artifact_cli", "read"),
            "ledger.render_views_to": partial(self.run, "logbook_cli", "render_views"),
            "ledger.artifact_read": self.read,
            "ledger.artifact_migrate": self.migrate,
            **{f"ledger.{name}": partial(self.run, "logbook_cli", name) for name in LOGBOOK},
            **{f"ledger.artifact_{name}": partial(self.run, "artifact_cli", name) for name in ARTIFACTS},
        }
        self.roots = {"local": folder / "artifacts", "file": folder / "share"}

    def reset(self, now, tz):
        shutil.rmtree(self.folder, ignore_errors=True)
        (self.folder / ".agentx").mkdir(parents=True)
        self.now = datetime.fromisoformat(now)
        self.configure()

    def set_clock(self, now):
        """The tools read the real clock, so time passes by making the artifacts older."""
        earlier, self.now = self.now, datetime.fromisoformat(now)
        for path in (path for root in self.roots.values() for path in root.rglob("*")):
            os.utime(path, (path.stat().st_mtime - (self.now - earlier).total_seconds(),) * 2)

    def configure(self, backend="local", **limits):
        self.backend = backend
        settings = {"backend": backend, "root": self.root(backend), **limits}
        lines = ["[artifacts]", *(f"{key} = {json.dumps(value)}" for key, value in settings.items())]
        (self.folder / ".agentx/config.toml").write_text("\n".join(lines), encoding="utf-8")

    def root(self, backend):
        return self.roots[backend].as_uri() if backend == "file" else str(self.roots[backend])

    def read_file(self, path):
        if not (self.folder / path).is_file():
            raise Refused({"code": "NOT_FOUND", "message": f"there is no file {path}"})
        return (self.folder / path).read_bytes().decode()

    def write_file(self, path, content):
        file = self.folder / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode())
        return file.as_uri()

    def write(self, content, **args):
        return self.run("artifact_cli", "write", content.encode(), stdin=True, **args)

    def read(self, **args):
        output = self.folder / "read.out"
        reply = self.run("artifact_cli", "read", output=output, **args)
        return reply | {"content": output.read_bytes().decode()}

    def migrate(self, **args):
        for side in ("source", "target"):
            backend = args[f"{side}_backend"]
            args[f"{side}_uri" if backend == "file" else f"{side}_root"] = self.root(backend)
        return self.run("artifact_cli", "migrate", **args)

    def run(self, tool, subcommand, standard_input=b"", /, **args):
        command = [word.replace("{}", tool) for word in self.command]
        flags = [flag(name, value) for name, value in args.items()]
        done = subprocess.run(
            [*command, subcommand, *flags], input=standard_input, stdout=subprocess.PIPE, cwd=self.folder
        )
        self.status, reply = done.returncode, json.loads(done.stdout)
        if not reply["ok"]:
            raise Refused(reply["error"])
        return reply


def flag(name, value):
    dashed = name.replace("_", "-")
    if name.endswith("_json"):
        value = json.dumps(value)
    elif isinstance(value, bool):
        return f"--{dashed}" if value else f"--no-{dashed}"
    elif isinstance(value, list):
        value = ",".join(value)
    return f"{FLAGS.get(name, f'--{dashed}')}={value}"


def answer(tools, request):
    if request["op"] == "hello":
        hello = {"protocol": 1, "name": "the ledger's command lines", "ops": list(tools.operations)}
        return {"ok": True, "result": hello}
    try:
        return {"ok": True, "result": tools.operations[request["op"]](**request["args"])}
    except Refused as refusal:
        return {"ok": False, "error": refusal.args[0]}
    except Exception as error:
        return {"ok": False, "error": {"code": "UNCAUGHT", "message": f"{type(error).__name__}: {error}"}}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        tools = Tools(sys.argv[1:] or ["driftgate-ledger", "{}"], Path(scratch).resolve() / "project")
        for request in map(json.loads, sys.stdin.buffer):
            print(json.dumps({"id": request["id"], **answer(tools, request)}), flush=True)


if __name__ == "__main__":
    main()
