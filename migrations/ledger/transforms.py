"""The clean-up of a stored ledger. Logbook events are append-only, so nothing that they cite is rewritten."""

from typing import NamedTuple

from driftgate.audit import Index, Store
from driftgate.migrate import Draft, Migration, Options, Transform

from .artifact_keys import ARTIFACT_ROOT, KEYS, mend_uri, root_of
from .changes import BACKFILLS, fill, repeated_keys
from .evidence import FORMAT, STORED, mend_citation, mend_own_citation, older_spellings


class Facts(NamedTuple):
    root: str | None
    repeated: set[str]
    repo_types: dict[str, str]
    older: Index[None]


def survey(store: Store, options: Options) -> Facts:
    root = root_of(options.chosen[ARTIFACT_ROOT]) if ARTIFACT_ROOT in options.chosen else None
    types = {str(repo.get("repo_id")): str(repo.get("repo_type")) for repo in store.records("scm.repos")}
    return Facts(root, repeated_keys(store), types, older_spellings(store))


def clean_change(draft: Draft, facts: Facts) -> None:
    fill(draft, facts.repeated)


def clean_pointer(draft: Draft, facts: Facts) -> None:
    mend_citation(draft, facts.repo_types, facts.older)
    mend_uri(draft, facts.root)


def clean_blob(draft: Draft, facts: Facts) -> None:
    clean_pointer(draft, facts)
    mend_own_citation(draft)


MIGRATION = Migration(
    survey=survey,
    transforms=[
        *(Transform(table, clean_change) for table in BACKFILLS),
        Transform("scm.patch_blobs", clean_blob),
        Transform("logbook.attachments", clean_pointer),
    ],
    options={ARTIFACT_ROOT: "the folder or s3:// prefix of the artifact store, under which URIs become keys"},
    clauses=[*(backfill.clause for backfill in BACKFILLS.values()), STORED, FORMAT, KEYS],
    declared_steps=False,
)
