"""Applies the rewrites that rules offer."""

import difflib
import os
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from driftgate.lint.analysis.functions import label
from driftgate.lint.analysis.scopes import variable
from driftgate.lint.checking import Checker
from driftgate.lint.decoding import Decoded, decode
from driftgate.lint.jobs import Job
from driftgate.lint.names import spellings, vocabulary
from driftgate.lint.rule import Rewrite, Rule
from driftgate.lint.source import Source
from driftgate.lint.suppressions import suppressions
from driftgate.paths import shown
from driftgate.textfiles import replace_file

_MODULE_WORDS = vocabulary("import export require exports")
# One rewrite may lie inside another, and then waits for the next pass.
_MOST_PASSES = 5


class Edit(NamedTuple):
    path: Path
    before: Decoded
    after: str
    rewrites: int

    def diff(self) -> str:
        name = shown(self.path)
        mark = "\ufeff" if self.before.mark else ""
        sides = [
            [f"{line}\n" for line in (mark + text).split("\n")] for text in (self.before.text, self.after)
        ]
        for lines in sides:
            last = lines.pop()
            lines += [f"{last}\\ No newline at end of file\n"] if last != "\n" else []
        return "".join(difflib.unified_diff(sides[0], sides[1], f"a/{name}", f"b/{name}"))

    def write(self) -> None:
        replace_file(self.path, [self.before.encode(self.after)])


def edit_for(job: Job, checker: Checker, only_at: tuple[int, int] | None = None) -> Edit | None:
    """`only_at` is the line and column of the one finding to mend."""
    data = checker.project.content(job.path)
    before = decode(data)
    text, count = before.text, 0
    source = Source(job.path, text, checker.project)
    # A file that does not parse, or whose encoding would not give the same bytes again, is left alone.
    if source.parse_error or before.encode(text) != data:
        return None
    writer = import_module(f"driftgate.lint.fixes.{source.language}")
    for _ in range(1 if only_at else _MOST_PASSES):
        rewrites, imports = _plan(source, job, checker, only_at)
        after = writer.rewritten(source, text, rewrites, imports) if rewrites else text
        if after == text or (source := Source(job.path, after, checker.project)).parse_error:
            break
        text, count = after, count + len(rewrites)
    return Edit(job.path, before, text, count) if count else None


def _plan(
    source: Source, job: Job, checker: Checker, only_at: tuple[int, int] | None
) -> tuple[list[Rewrite], dict[str, str]]:
    accepted = {
        (rule, each.line)
        for each in suppressions(source)
        for name in each.rules
        for rule in checker.rules_named(name)
    }
    rewrites: list[Rewrite] = []
    imports: dict[str, str] = {}
    for rule, breach in checker.breaches(source, job):
        fix = breach.fix
        if fix is None or fix.node.source is not source or (rule.name, breach.node.line) in accepted:
            continue
        if only_at and source.position(breach.node.start) != only_at:
            continue
        if any(fix.node.contains(other.node) or other.node.contains(fix.node) for other in rewrites):
            continue
        if not fix.in_helper:
            rewrites.append(fix)
        elif name := _helper(rule, fix, job, imports):
            rewrites.append(Rewrite(fix.node, f"{name}({fix.code})"))
    return rewrites, imports


def _helper(rule: type[Rule], fix: Rewrite, job: Job, imports: dict[str, str]) -> str | None:
    """The name to call, if there is one that means the helper here. Notes the import that it needs."""
    configured = job.policy.section.helpers.get(rule.name, {}).get(fix.node.source.language)
    names = [configured.name] if configured else spellings(rule.helper or "")
    if any(node.kind == "function" and label(node) in names for node in fix.node.ancestors()):
        return None
    for found in (variable(fix.node, name) for name in names):
        if found.declarations:
            return (
                found.name if found.scope.kind == "module" or found.declarations[0].kind == "import" else None
            )
    # An import would stop a plain script from loading in a page or a console.
    is_script = job.path.suffix == ".js" and not fix.node.source.has_any(_MODULE_WORDS)
    if configured is None or is_script:
        return None
    name = configured.name
    imports[name] = configured.module
    if configured.module.startswith(("./", "../")):
        relative = Path(os.path.relpath(job.policy.folder / configured.module, job.path.parent)).as_posix()
        imports[name] = relative if relative.startswith("../") else f"./{relative}"
    return name
