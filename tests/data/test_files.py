"""Reading exports as people save them, and writing back only what changed."""

import json

import pytest

from driftgate.stores.files import rows, text
from tests.data.exports import SAMPLE, SHAPES, STAMP, dexie, dumps, event, lines, read_tables, snapshot, timer

CLEAN = dumps(event())
HOST = event("host")


def record_with(members):
    return f"{CLEAN[:-1]}, {members}}}"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            '"big": 123456789012345678901234567890, "isNote": 1, "x": [0.10000000000000000001, 1.0, 1E3, -0]',
            '"big": 123456789012345678901234567890, "x": [0.10000000000000000001, 1.0, 1E3, -0]',
        ),
        (r'"isNote": 1, "half": "\uD83D \/ \u00e9 é", "n": NaN', r'"half": "\uD83D \/ \u00e9 é", "n": NaN'),
        ('"x": 1, "isNote": 1, "x": 2, "is\\u004eote": 0', '"x": 1, "x": 2'),
        ('"endTime": "old", "endTime": "2025/1/1 8:00"', f'"endTime": "{STAMP}"'),
        ('"timeSpec" : { "n":1.50,"end":"2025/1/1 8:00" }', f'"timeSpec" : {{ "n":1.50,"end":"{STAMP}" }}'),
        ('"tags": [ "", 1.50, "\\u0061" ]', '"tags": [ 1.50, "\\u0061" ]'),
    ],
)
def test_only_the_changed_value_is_rewritten(before, after, apply, write):
    odd = ' {"id":"odd" ,"source":"local:sky","n":1.10,\t' + CLEAN.partition('plan",')[2]
    path = write("a.json", f"[{odd} ,\n\n{record_with(before)}\t]  \n")
    assert apply(path).json["summary"]["changed"] == 1
    assert path.read_bytes().decode() == f"[{odd} ,\n\n{record_with(after)}\t]  \n"


@pytest.mark.parametrize("layout", [{"indent": 2}, {"indent": "\t"}, {"separators": (",", ":")}, {}])
@pytest.mark.parametrize("is_ascii", [False, True])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "wrap", [lambda records: {"events": records, "z": 1}, lambda records: dexie(events=records)]
)
def test_new_values_and_tables_follow_the_layout(layout, is_ascii, newline, wrap, apply, write):
    def written(document):
        return dumps(document, ensure_ascii=is_ascii, **layout).replace("\n", newline).encode()

    path = write("a.json", written(wrap([event("旧", hasDoubt=True, title="问", n=1e100), *SAMPLE])))
    apply(path)
    assert path.read_bytes() == written(json.loads(path.read_bytes()))


@pytest.mark.parametrize(
    ("encoding", "mark", "options"),
    [
        *((name, "\ufeff", []) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")),
        ("utf-16-le", "", []),
        ("gbk", "", ["--encoding", "GBK"]),
        ("cp1252", "", ["--encoding", "windows-1252"]),
    ],
)
def test_the_encoding_is_kept_also_in_siblings(encoding, mark, options, gate, apply, write, tmp_path):
    # The second byte of 淺 in GBK is a backslash.
    title = "淺色" if encoding == "gbk" else "Café"
    old = lines([event(title={"simpleTitle": f"{title}😀"}, hasDoubt=True)]).replace("😀", "\\ud83d\\ude00")
    path = write("a.jsonl", (mark + old).encode(encoding))
    assert apply(path, *options).status == 0
    assert path.read_bytes() == (mark + old.replace(', "hasDoubt": true', "")).encode(encoding)
    sibling = (tmp_path / "a.signals.jsonl").read_bytes().decode(encoding)
    assert sibling.startswith(mark + "{") and json.loads(sibling.lstrip(mark))["content"] == f"{title}😀"
    assert gate("undo", path).status == 0
    assert snapshot(tmp_path) == {"a.jsonl": (mark + old).encode(encoding)}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "no record to check"),
        (b"[]", "no record to check"),
        (b'{"events": [], "themes": [{"id": 1}]}', "no record to check"),
        (b'[{"sku": 1}]', "--contract"),
        (b"id,title\n1,a\n", "a.json:1:1: this is neither"),
        (f"[{CLEAN},\n{CLEAN}".encode(), "ends too early"),
        (f"[{CLEAN},\n {{'id': 1}}]".encode(), "a.json:2:3: this is not JSON"),
        (f"[{CLEAN},\n]".encode(), "a.json:2:1: this is not JSON"),
        (f"[{CLEAN}]\n[]".encode(), "a.json:2:1: this is not JSON"),
        (f'{CLEAN}\n\n{{"id": "写写" 1}}\n{CLEAN}'.encode(), "a.json:3:13: this is not JSON"),
        (f'{{"events": [{CLEAN}],\n"events": [{CLEAN}]}}'.encode(), "a.json:2:1: events is given twice"),
        (dumps({"events": f"[{CLEAN},"}).encode(), "of the JSON in 'events'"),
        (dumps({"a-events": [event()], "b-events": [event()]}).encode(), "--table events=a-events"),
        (dumps({"events": [event(hasDoubt=1)], "signals": {}}).encode(), "signals is not a list"),
        (f"[\n{dumps(event(title='写周报和开会'))}]".encode("gbk"), "--encoding gbk"),
        (f"[\n{dumps(event(title='Café'))}]".encode("cp1252"), "a.json:2: the byte at offset"),
        (("[" + record_with('"n": ' + "9" * 5000) + "]").encode(), "thousands of digits"),
        (dumps(dexie(events=[event(x=1) | {"$types": {"x": "money"}}])).encode(), "unknown type money"),
        (dumps([event(title="写周报和开会?")]).encode().replace(b"?", b"\xe9"), "mend that byte"),
        (dumps(dexie(events=[event()]) | {"formatVersion": 2}).encode(), "export format 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_cause(content, said, apply, write, tmp_path):
    run = apply(write("a.json", content))
    assert (run.status, run.out) == (2, "") and said in run.err
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]
    assert snapshot(tmp_path) == {"a.json": content}


@pytest.mark.parametrize("store", ["missing.json", "."])
@pytest.mark.parametrize("command", [["audit"], ["migrate", "--apply"], ["undo"]])
def test_a_path_that_is_no_file_is_refused(store, command, gate):
    run = gate(*command, store)
    assert run.status == 2 and "cannot read" in run.err


@pytest.mark.parametrize("form", ["[{}]", f"{CLEAN}\n".replace("{", "{{").replace("}", "}}") + "{}"])
def test_the_limits_on_nesting_and_size(form, apply, write, monkeypatch):
    def nested(levels):
        value = "[" * (levels - 1) + "]" * (levels - 1)
        return apply(write("a.json", form.format(record_with(f'"isNote": 1, "bestSnapshot": {value}'))))

    assert nested(200).json["summary"]["changed"] == 1
    assert all("deeper than the limit of 200" in nested(levels).err for levels in (201, 100_000))
    for module in (rows, text):
        monkeypatch.setattr(module, "MAX_RECORD_BYTES", 2**18)
    assert "larger than the limit" in apply(write("a.json", form.format(dumps(event(x="x" * 2**19))))).err


@pytest.mark.parametrize("name", SHAPES)
def test_removals_anywhere_leave_valid_json(name, apply, write, monkeypatch):
    monkeypatch.setattr(rows, "CHUNK_BYTES", 400)
    decoy = event("decoy", attendees=[{"id": n} for n in range(60)], description='"}, {"id": [')
    timers = [timer(f"t{n}") for n in range(12)]
    path = write(name, SHAPES[name]([*timers[:5], HOST, *timers[5:8], decoy, *timers[8:]]))
    assert apply(path).status == 0
    tables = read_tables(path)
    assert (tables["events"], len(tables["activities"])) == ([HOST, decoy], 12)


@pytest.mark.parametrize("existing", ["", "[]", "[\n]\n", "[ROW]", "ROW", "ROW\n"])
def test_an_existing_sibling_is_added_to_and_restored(existing, gate, apply, write, tmp_path):
    old = event("old", source=..., hostEventId="host", type="manual", startTime=STAMP)
    path = write("a.json", dumps([HOST, timer()]))
    write("a.activities.json", existing.replace("ROW", dumps(old)))
    before = snapshot(tmp_path)
    assert apply(path).status == 0
    counts = gate("audit", path, "--format", "json").json["summary"]["tables"]
    assert counts == {"events": 1, "activities": 1 + existing.count("ROW")}
    assert (gate("undo", path).status, snapshot(tmp_path)) == (0, before)


def test_a_quoted_list_keeps_its_other_escapes(apply, write):
    inner = dumps([event("é/😀"), event("b", isNote=True)])
    odd = json.dumps(inner)[1:-1].replace('\\"', "\\u0022").replace("/", "\\/")
    path = write("a.json", f'{{"events": "{odd}"}}')
    apply(path)
    kept = odd[: odd.index("}, {") + 3]
    assert path.read_text("utf-8").startswith(f'{{"events": "{kept}')
    assert json.loads(json.loads(path.read_bytes())["events"]) == [event("é/😀"), event("b")]


def test_snake_case_keys_stay_snake_case(apply, write):
    row = {"id": "e", "is_task": 1, "created_at": "2025/1/1 8:00", "updated_at": STAMP, "source": "local:sky"}
    path = write("a.json", dumps([row]))
    assert apply(path).status == 0
    del row["is_task"]
    assert json.loads(path.read_bytes()) == [row | {"created_at": STAMP, "check_type": "once"}]


def test_dexie_types_are_read_and_kept_true(apply, write):
    types = {"reminder": "undef", "deletedAt": "undef", "checkType": "undef", "a~1b": "date", "file": "blob2"}
    types |= {"createdAt": "date", "updatedAt": "#", "checked": "arrayNonindexKeys", "checked.0": "date"}
    own = {"reminder": 0, "deletedAt": 0, "a.b": 5, "file": {"type": "x", "data": "AA=="}}
    instant = 1735689600000
    row = event(createdAt=instant, updatedAt="#createdAt", checkType=0, isTask=True, checked=[instant], **own)
    invalid = event("nan", endTime="NaN") | {"$types": {"endTime": "date"}}
    wrapped = {"$": event("w", isNote=True) | {"$types": "mine"}, "$types": True}
    path = write("a.json", dumps(dexie(events=[row | {"$types": types}, invalid, wrapped])))
    errors = [finding for finding in apply(path).findings if finding["severity"] == "error"]
    assert [(error["record"], error["value"]) for error in errors] == [("nan", "Invalid Date")]
    kept = {path: types[path] for path in ("reminder", "deletedAt", "a~1b", "file", "checked")}
    assert json.loads(path.read_bytes()) == dexie(
        events=[
            event(checkType="once", checked=[STAMP], **own) | {"$types": kept},
            invalid,
            {"$": event("w") | {"$types": "mine"}, "$types": True},
        ]
    )


def test_dexie_types_stay_true_beside_an_empty_key_and_in_a_list_that_changes(apply, write):
    mapping = {"calendarId": "a", "remoteEventId": "1", "seen": 5}
    types = {"tags": "set", "externalMappings.0.seen": "date"}
    plan = {"calendarId": "b", "remoteEventId": "2"}
    row = event(createdAt=1735689600000, tags=[" x"], externalMappings=[mapping], syncedPlanCalendars=[plan])
    path = write("a.json", dumps(dexie(events=[row | {"": 1, "$types": types | {"createdAt": "date"}}])))
    assert apply(path).status == 0
    migrated = event(tags=["x"], externalMappings=[mapping, plan | {"scope": "plan"}])
    assert json.loads(path.read_bytes()) == dexie(events=[migrated | {"": 1, "$types": types}])


def test_dexie_outbound_rows_and_row_counts(apply, write):
    row = {"$": ["host", event(id=..., createdAt=1735689600000)], "$types": {"$": {"1.createdAt": "date"}}}
    export = dexie(False, events=[row, ["t", timer()]], activities=[])
    export["data"]["tables"][0]["rowCount"] = 9
    path = write("a.json", dumps(export, sort_keys=True))
    assert apply(path).status == 0
    data = json.loads(path.read_bytes())["data"]
    events, [[key, activity]] = (table["rows"] for table in data["data"])
    assert (events, activity["id"]) == ([["host", event(id=...)]], key)
    assert [table["rowCount"] for table in data["tables"]] == [8, 1]


@pytest.mark.parametrize("name", ["lines.jsonl", "storage.json"])
def test_a_second_process_gives_the_same_result(
    name, gate, apply, write, tmp_path, monkeypatch, wait_for_partner
):
    def outcome():
        path = write(name, SHAPES[name](SAMPLE))
        seen = gate("audit", path).out, apply(path).out, snapshot(tmp_path)
        gate("undo", path)
        return seen

    monkeypatch.setattr(rows, "CHUNK_BYTES", 600)
    alone, results = outcome(), wait_for_partner()
    assert outcome() == alone
    folders = {result.parent for result in results}
    assert len(folders) == 2 and not any(folder.exists() for folder in folders)


def test_the_journal_keeps_every_digit(apply, write, tmp_path):
    numbers = "[0.12345678901234567890123, 1e400,\r\n NaN]"
    records = [HOST, timer(own="?"), event(isNote=True, own="?")]
    summary = apply(write("a.json", dumps(records).replace('"?"', numbers))).json["summary"]
    _, removed, _, changed = (
        json.loads(line, parse_float=str, parse_constant=str)
        for line in (tmp_path / summary["journal"]).read_text("utf-8").splitlines()
    )
    exact = ["0.12345678901234567890123", "1e400", "NaN"]
    assert removed["before"]["own"] == changed["before"]["own"] == changed["after"]["own"] == exact
