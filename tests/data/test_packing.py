"""Compressed exports and archives."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pytest

from tests.data.exports import dexie, dumps, event, lines, snapshot, timer

LEGACY = [event("host"), timer()]
PHOTO = bytes(range(256))


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = b"exported"
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        assert archive.comment == b"exported"
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(("suffix", "library"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_a_compressed_export_and_its_siblings_stay_compressed(suffix, library, gate, apply, write, tmp_path):
    path = write(f"a.jsonl.{suffix}", library.compress(lines(LEGACY).encode()))
    original = snapshot(tmp_path)
    assert (gate("audit", path).status, apply(path).status, gate("audit", path).status) == (1, 0, 0)
    assert library.decompress(path.read_bytes()).decode() == lines(LEGACY[:1])
    activity = json.loads(library.decompress((tmp_path / f"a.activities.jsonl.{suffix}").read_bytes()))
    assert activity["hostEventId"] == "host"
    assert (gate("undo", path).status, snapshot(tmp_path)) == (0, original)


def test_a_sibling_that_is_not_compressed_is_found(gate, apply, write):
    path = write("a.json", dumps(LEGACY))
    apply(path)
    run = gate("audit", write("a.json.gz", gzip.compress(path.read_bytes())), "--format", "json")
    assert run.json["summary"]["tables"] == {"events": 1, "activities": 1}


@pytest.mark.parametrize(
    ("name", "export", "added"),
    [
        ("导出/events.json", LEGACY, ["导出/activities.json"]),
        ("backup.2026.json", LEGACY, ["backup.2026.activities.json"]),
        ("data.json", {"events": LEGACY}, []),
        ("db.json", dexie(events=LEGACY), []),
    ],
)
def test_an_archive_keeps_its_other_members(name, export, added, gate, apply, write, tmp_path):
    others = {"photo.png": PHOTO, "manifest.json": b'{"version": 1}', f"__MACOSX/._{name}": PHOTO}
    path = write("a.zip", zipped({name: dumps(export)} | others))
    original = snapshot(tmp_path)
    assert apply(path).status == 0
    members = unzipped(path)
    assert list(members) == [name, *others, *added] and members.items() >= others.items()
    assert gate("audit", path, "--format", "json").json["summary"]["tables"] == {"events": 1, "activities": 1}
    assert (gate("undo", path).status, snapshot(tmp_path)) == (0, original)

    apply(path)
    write("a.zip", zipped(members | {"notes.txt": b"later"}))
    assert gate("undo", path, "--merge").status == 0
    members = unzipped(path)
    assert (list(members), json.loads(members[name])) == ([name, *others, "notes.txt"], export)


def test_an_event_that_another_member_names_is_not_removed(apply, write):
    path = write("a.zip", zipped({"events.json": dumps(LEGACY), "pins.json": '{"pinned": "t"}'}))
    assert apply(path).json["summary"]["removed"] == 0


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (gzip.compress(dumps(LEGACY).encode())[:-20], "cut short"),
        (zipped({"a.json": dumps(LEGACY)})[:-30], "cut short"),
        (zipped({"a.png": PHOTO, "b.png": PHOTO}), "holds no .json"),
        (zipped({"a.json": "[{]"}), "a.zip/a.json:1:3"),
        (zipped({"a.json": dumps(LEGACY), "b.json": dumps(LEGACY)}), "--table events=a"),
        (
            zipped({"a.json": dumps(LEGACY), "??.png": PHOTO}).replace(b"??.png", "相.png".encode("gbk")),
            "code page",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_unpacked_or_packed_is_refused(content, said, apply, write, tmp_path):
    run = apply(write("a.zip", content))
    assert run.status == 2 and said in run.err
    assert snapshot(tmp_path) == {"a.zip": content}
