"""Installs the linters that lint is compared with, their rules, and the packages that all of them read."""

import re
import shutil
import subprocess
import sys
import tarfile
from functools import partial
from pathlib import Path

NODE_TOOLS = ["eslint@10.17.0", "@typescript-eslint/parser@8.76.0", "typescript@5.9", "@ast-grep/cli@0.51.3"]
FIXIT = "fixit==2.2.1"
TYPESCRIPT_PACKAGE = "tldraw@5.1.1"
# Its one class of more than 10,000 lines stands for an app's largest component.
LARGE_PACKAGE, LARGE_FILE = "@tldraw/editor@5.1.1", "package/src/lib/editor/Editor.ts"
# Calendar and scheduling libraries, in which the contract's field names are common.
PYTHON_PACKAGES = [
    "O365==2.1.10",
    "apscheduler==3.11.3",
    "caldav==3.7.0",
    "django-scheduler==0.12.0",
    "exchangelib==5.6.0",
    "gcsa==2.7.0",
    "khal==0.14.1",
]
# Renaming these makes the TypeScript package as full of the contract's names as an app under it is.
RENAMED = {
    "shape": "event",
    "rotation": "startTime",
    "scale": "endTime",
    "opacity": "updatedAt",
    "parentId": "createdAt",
    "isLocked": "isTask",
    "isPrecise": "isPlan",
    "meta": "tags",
    "toFixed": "toISOString",
}
FLAGS = "^is(Plan|Task|TimeCalendar|Timer|TimeLog|OutsideApp|Deadline|Note)$"
ESLINT = f"""
import parser from "@typescript-eslint/parser";
export default [{{
  files: ["**/*.ts", "**/*.tsx"],
  languageOptions: {{ parser }},
  rules: {{
    "no-restricted-properties": ["error", {{ property: "toISOString" }}],
    "no-restricted-syntax": ["error", "MemberExpression[property.name=/{FLAGS}/]"],
  }},
}}];
"""
FIXIT_RULE = """
from fixit import LintRule

class NoIsoformat(LintRule):
    def visit_Attribute(self, node):
        if node.attr.value == "isoformat":
            self.report(node, "isoformat")
"""
AST_GREP = "\n---\n".join(
    f"{{id: {name}-{language}, language: {language}, rule: {{kind: {kind}, regex: '{pattern}'}}}}"
    for language, kind in [
        ("tsx", "property_identifier"),
        ("typescript", "property_identifier"),
        ("python", "identifier"),
    ]
    for name, pattern in [("iso", "^(toISOString|isoformat)$"), ("flag", FLAGS)]
)
# The owners are in other files than those that are linted, so that the rules about owners run too.
DRIFTGATE = """
[lint]
owners = { sync = ["/one.ts"], events = ["/one.ts"], signals = ["/one.ts"], time = ["/one.ts"] }
"""
FILES = {
    "package.json": "{}",
    "eslint.config.mjs": ESLINT,
    "fixit.toml": '[tool.fixit]\nroot = true\ndisable = ["fixit.rules"]\nenable = [".fixit_rule"]\n',
    "fixit_rule.py": FIXIT_RULE,
    "sgconfig.yml": "ruleDirs: [ast-grep]\n",
    "ast-grep/names.yml": AST_GREP,
    "driftgate.toml": DRIFTGATE,
    "one.ts": "event.endTime = end.toISOString();\n",
    "one.py": "event.end_time = end.isoformat()\n",
}


def prepare(scratch: Path) -> None:
    for name, text in FILES.items():
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).write_text(text, "utf-8")
    if not (scratch / "ready").exists():
        install(scratch)
    if not (scratch / "dense/Editor.ts").exists():
        shutil.copytree(scratch / "typescript", scratch / "dense", dirs_exist_ok=True)
        with packed(LARGE_PACKAGE, scratch) as archive:
            (scratch / "dense/Editor.ts").write_bytes(archive.extractfile(LARGE_FILE).read())
        for path in (scratch / "dense").rglob("*.ts*"):
            text = re.sub(r"\w+", lambda word: RENAMED.get(word[0], word[0]), path.read_text("utf-8"))
            path.write_text(text, "utf-8")


def packed(package: str, scratch: Path) -> tarfile.TarFile:
    return tarfile.open(scratch / output(scratch, "npm", "pack", "--silent", package).strip())


def output(folder: Path, *command: object) -> str:
    return subprocess.run(
        list(map(str, command)), cwd=folder, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def install(scratch: Path) -> None:
    run = partial(output, scratch)
    run("npm", "install", "--silent", "--no-audit", "--no-fund", *NODE_TOOLS)
    run(sys.executable, "-m", "venv", "venv")
    pip = [scratch / "venv/bin/pip", "install", "--quiet"]
    run(*pip, FIXIT)
    run(*pip, "--no-deps", "--no-compile", "--target", "packages", *PYTHON_PACKAGES)
    with packed(TYPESCRIPT_PACKAGE, scratch) as archive:
        archive.extractall(scratch, filter="data")
    copy_source(scratch / "packages", scratch / "python", {".py"})
    copy_source(scratch / "package/src", scratch / "typescript", {".ts", ".tsx"})
    (scratch / "ready").touch()


def copy_source(folder: Path, corpus: Path, suffixes: set[str]) -> None:
    for path in folder.rglob("*"):
        if path.suffix in suffixes and path.is_file():
            target = corpus / path.relative_to(folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
