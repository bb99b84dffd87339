"""What is mutated. A module is, unless it is named here, so a new one cannot be forgotten."""

from pathlib import Path, PurePosixPath

REFERENCE = Path(__file__).resolve().parents[2] / "reference_impl"

# Paths under reference_impl/. One that ends in a slash is a whole folder.
RULE_MODULES = {
    "documents": ["documents/"],
    "events": ["events/"],
    "ledger": ["ledger/"],
    "memory": ["memory/", "stable_json.py"],
    "reminders": ["reminders/"],
}
LEFT_OUT = {
    "storage plumbing": [
        "documents/store.py",
        "events/backend.py",
        "events/storage/store.py",
        "ledger/addresses.py",
        "ledger/context.py",
        "ledger/database.py",
        "ledger/layout.py",
        "memory/store.py",
        "reminders/storage.py",
        "tables.py",
    ],
    "transport": [
        "__init__.py",
        "events/scratch.py",
        "events/sync/remote.py",
        "events/sync/simulated.py",
        "ledger/cli/*",
        "ledger/scm/sources.py",
        "ledger/settings.py",
        "ledger/user_files.py",
        "operations.py",
        "operations/*",
        "sandbox.py",
    ],
    "opens connections or deletes files": [
        "events/sync/client.py",
        "ledger/artifacts/folder.py",
        "ledger/artifacts/s3.py",
        "ledger/scm/gitlab.py",
        "ledger/scm/svn.py",
        "ledger/services.py",
        "reminders/backend.py",
    ],
    "output that the contract leaves open": [
        "documents/markdown.py",
        "documents/markdown_inline.py",
        "documents/search.py",
        "events/embeddings/embedder.py",
        "events/manners/miner.py",
        "events/rules/terms.py",
        "events/summaries/summarizer.py",
        "memory/vectors.py",
    ],
}
# Under this folder, `delete` removes a file, and a function that calls it is never mutated.
DELETES_FILES = "ledger/"
# The calls that take the wording of an error or of a log line, and where among their arguments.
WORDING = {
    **dict.fromkeys(("ValueError", "_malformed", "_outside", "invalid", "missing", "taken"), slice(None)),
    **dict.fromkeys(("exception", "getLogger", "info", "warning"), slice(None)),
    **dict.fromkeys(("BatchFailure", "Refusal", "RemoteError"), slice(1, 2)),
    **dict.fromkeys(("_require", "parse_instant", "parse_optional", "require"), slice(1, 2)),
    **dict.fromkeys(("pass_over", "require_storable", "required"), slice(1)),
}
# The variables whose phrases end up in such a call.
WORDING_NAMES = {"_FIELDS", "_KINDS", "_RULES", "message"}


def rule_modules(contract: str) -> list[str]:
    every = sorted(path.relative_to(REFERENCE).as_posix() for path in REFERENCE.rglob("*.py"))
    return [
        path
        for path in every
        if path.startswith(tuple(RULE_MODULES[contract]))
        and not any(PurePosixPath(path).match(name) for names in LEFT_OUT.values() for name in names)
    ]
