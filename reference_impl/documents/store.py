"""The tables, and the statements that read and write them. No rule lives here."""

import json
from collections.abc import Mapping
from typing import Any, TypeVar

import msgspec
from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    ForeignKey,
    Integer,
    MetaData,
    Select,
    Table,
    Text,
    UniqueConstraint,
    bindparam,
    func,
    select,
)

from reference_impl.database import claim_format
from reference_impl.documents.records import Document, DocumentSummary, Version, VersionSummary
from reference_impl.errors import Refusal
from reference_impl.transactions import check_storable, missing_columns

FORMAT_VERSION = 1
Record = TypeVar("Record", bound=msgspec.Struct)


def _texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


_CONTENT = ("content_json", "content_text", "content_md", "content_hash")
tables = MetaData()
documents = Table(
    "documents",
    tables,
    Column("id", Text, primary_key=True),
    Column("project_id", Text, nullable=False, index=True),
    *_texts("title", *_CONTENT),
    Column("updated_at", BigInteger, nullable=False),
)
versions = Table(
    "document_versions",
    tables,
    Column("id", Text, primary_key=True),
    Column("document_id", ForeignKey(documents.c.id), nullable=False),
    # Two versions can share a millisecond, and a clock can go back.
    Column("sequence", Integer, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    *_texts("actor", "reason", *_CONTENT, "diff_format", "diff_text"),
    UniqueConstraint("document_id", "sequence"),
)
terms = Table(
    "document_terms",
    tables,
    Column("term", Text, primary_key=True),
    Column("document_id", ForeignKey(documents.c.id), primary_key=True),
    sqlite_with_rowid=False,
)

_ROW = select(documents).where(documents.c.id == bindparam("id")).with_for_update()
_VERSION = select(versions).where(versions.c.id == bindparam("id"), versions.c.document_id == bindparam("of"))
_HISTORY = (
    select(*(versions.c[name] for name in VersionSummary.__struct_fields__))
    .where(versions.c.document_id == bindparam("of"))
    .order_by(versions.c.sequence.desc())
)
_LAST_SEQUENCE = select(func.max(versions.c.sequence)).where(versions.c.document_id == bindparam("of"))
_UPDATE = documents.update().where(documents.c.id == bindparam("which"))
_UNINDEX = terms.delete().where(terms.c.term == bindparam("term"), terms.c.document_id == bindparam("of"))


def prepare(connection: Connection) -> None:
    claim_format(connection, "documents", FORMAT_VERSION)
    if missing := missing_columns(connection, tables):
        raise Refusal(
            "UNSUPPORTED_FORMAT", f"this is another app's store, with no {missing[0]}: use a new database"
        )
    tables.create_all(connection)


def row(connection: Connection, document_id: str) -> Mapping[Any, Any]:
    """The row stays locked until the transaction ends, so what is checked against it stays true."""
    check_storable(id=document_id)
    if found := connection.execute(_ROW, {"id": document_id}).mappings().first():
        return found
    raise Refusal("NOT_FOUND", f"there is no document {document_id!r}")


def document(connection: Connection, document_id: str) -> Document:
    return record(Document, row(connection, document_id))


def summaries(connection: Connection, project_id: str) -> list[DocumentSummary]:
    listed = connection.execute(_of_project(project_id, *DocumentSummary.__struct_fields__))
    return [DocumentSummary(*found) for found in listed]


def version(connection: Connection, document_id: str, version_id: str) -> Version:
    check_storable(id=document_id, versionId=version_id)
    if found := connection.execute(_VERSION, {"id": version_id, "of": document_id}).mappings().first():
        return record(Version, found)
    raise Refusal("NOT_FOUND", f"the document {document_id!r} has no version {version_id!r}")


def history(connection: Connection, document_id: str) -> list[VersionSummary]:
    row(connection, document_id)
    return [VersionSummary(*found) for found in connection.execute(_HISTORY, {"of": document_id})]


def with_terms(connection: Connection, project_id: str, wanted: set[str]) -> list[tuple[str, str, str]]:
    """The id, title and text of each document that has all of these terms."""
    statement = _of_project(project_id, "id", "title", "content_text")
    if wanted:
        holders = select(terms.c.document_id).where(terms.c.term.in_(wanted)).group_by(terms.c.document_id)
        statement = statement.where(documents.c.id.in_(holders.having(func.count() == len(wanted))))
    return [(found.id, found.title, found.content_text) for found in connection.execute(statement)]


def put_document(connection: Connection, fields: dict[str, Any], is_new: bool) -> None:
    if is_new:
        connection.execute(documents.insert(), fields)
    else:
        connection.execute(_UPDATE, fields | {"which": fields["id"]})


def add_version(connection: Connection, fields: dict[str, Any]) -> None:
    last = connection.scalar(_LAST_SEQUENCE, {"of": fields["document_id"]})
    connection.execute(versions.insert(), fields | {"sequence": (last or 0) + 1})


def reindex(connection: Connection, document_id: str, old: set[str], new: set[str]) -> None:
    if gone := old - new:
        connection.execute(_UNINDEX, [{"term": term, "of": document_id} for term in gone])
    if come := new - old:
        connection.execute(terms.insert(), [{"term": term, "document_id": document_id} for term in come])


def record(form: type[Record], columns: Mapping[Any, Any]) -> Record:
    fields = {name: columns[name] for name in form.__struct_fields__ if name in columns}
    return form(**fields | {"content_json": json.loads(columns["content_json"])})


def _of_project(project_id: str, *names: str) -> Select[*tuple[Any, ...]]:
    check_storable(projectId=project_id)
    return (
        select(*(documents.c[name] for name in names))
        .where(documents.c.project_id == project_id)
        .order_by(documents.c.updated_at.desc(), documents.c.id)
    )
