"""The artifact store against a dictionary, on each back end and by each form of address."""

from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

from driftgate.verify import ANYTHING, Machine, Reply, Target, blames, expect, has, holds, one_of

from ._scenes import (
    BACKENDS,
    STORE_SET_UP,
    Options,
    address_of,
    backends_of,
    covering,
    expect_status,
    given,
    sha256_of,
    use_backend,
)

WRITE, READ = "ledger.artifact_write", "ledger.artifact_read"
WRITE_FILE = "ledger.artifact_write_file"
_FROM_A_FILE = ("ledger.write_file", WRITE_FILE)
EXISTS, DELETE = "ledger.artifact_exists", "ledger.artifact_delete"
ALIKE, CREATE_ONLY, CHECKSUM = (
    "ledger.artifact-backends",
    "ledger.artifact-create-only",
    "ledger.artifact-checksum",
)
CLAUSES = (ALIKE, CREATE_ONLY, CHECKSUM, "ledger.error-codes")
MAY_USE = (*STORE_SET_UP, "ledger.exit_status")
KEYS = ["scm/1/r1.diff", "scm/1/r1.diffstat", "Attachments/构建 100%20+#1.log"]
CONTENTS = ["", "\ufeff é\r\n\0😀\n", "line\n" * 20_000]
FORMS = ["path", "key", "artifact", "physical"]
# The hash that a call is given: none, the content's own, or one that differs only in its last digit.
HASHES = [None, "right", "wrong"]


class Store:
    """Makes each call, checks its reply, and keeps what the store must then hold."""

    def __init__(self, target: Target, backend: str) -> None:
        self.target, self.backend = target, backend
        self.contents: dict[str, str] = {}
        use_backend(target, backend)

    def write(self, key: str, content: str, sha256: str | None = None, **options: object) -> None:
        options["expected_sha256"] = _hash(content, sha256)
        reply = self.target.attempt(WRITE, path=key, content=content, **given(options))
        is_taken = key in self.contents and not options.get("overwrite")
        if is_taken and sha256 == "wrong":
            self.target.expect_code(reply, one_of("FILE_EXISTS", "CHECKSUM_MISMATCH"), clause=CREATE_ONLY)
        elif is_taken:
            self.target.expect_code(reply, "FILE_EXISTS", clause=CREATE_ONLY)
        elif sha256 == "wrong":
            self.target.expect_code(reply, "CHECKSUM_MISMATCH", clause=CHECKSUM)
        else:
            self._expect_described(reply, content, path=key, uri=key, created=key not in self.contents)
            self.contents[key] = content
        expect_status(self.target, reply, {"FILE_EXISTS": 12, "CHECKSUM_MISMATCH": 12})

    def read(self, key: str, form: str = "path", sha256: str | None = None) -> None:
        options = {"verify_sha256": _hash(self.contents.get(key, ""), sha256)}
        reply = self.target.attempt(READ, **self._address(key, form), **given(options))
        if key not in self.contents:
            self.target.expect_code(reply, "NOT_FOUND", clause=ALIKE)
        elif sha256 == "wrong":
            self.target.expect_code(reply, "CHECKSUM_MISMATCH", clause=CHECKSUM)
        else:
            self._expect_described(reply, self.contents[key], form, content=self.contents[key])
        expect_status(self.target, reply, {"NOT_FOUND": 11, "CHECKSUM_MISMATCH": 12})

    def look(self, key: str, form: str = "path") -> None:
        reply = self.target.attempt(EXISTS, **self._address(key, form))
        self.target.expect_code(reply, None, clause=ALIKE)
        size = {"size_bytes": len(self.contents[key].encode())} if key in self.contents else {}
        expect(reply.result, has(size, ok=True, exists=key in self.contents), clause=ALIKE, about=key)
        expect(reply.result, has(self._place(form)), clause=ALIKE)

    def delete(self, key: str, form: str, force: bool | None) -> None:
        reply = self.target.attempt(DELETE, **self._address(key, form), **given({"force": force}))
        was_there = self.contents.pop(key, None) is not None
        self.target.expect_code(reply, None if was_there or force else "NOT_FOUND", clause=ALIKE)
        if reply.ok:
            expect(reply.result, has(self._place(form), ok=True, deleted=was_there), clause=ALIKE)
        expect_status(self.target, reply, {"NOT_FOUND": 11})

    def _address(self, key: str, form: str) -> Options:
        return {"path": key} if form == "path" else {"uri": address_of(self.target, key, form)}

    def _place(self, form: str) -> Options:
        """What every reply names. A physical URI may be served by the back end of its scheme."""
        return {"path": ANYTHING, "backend": ANYTHING if form == "physical" else self.backend}

    def _expect_described(self, reply: Reply, text: str, form: str = "path", /, **more: object) -> None:
        self.target.expect_code(reply, None, clause=ALIKE)
        described = has(self._place(form), ok=True, size_bytes=len(text.encode()), **more)
        expect(reply.result, described, clause=ALIKE)
        expect(reply.result, has(sha256=sha256_of(text)), clause=CHECKSUM)


def _hash(content: str, kind: str | None) -> str | None:
    right = sha256_of(content)
    return kind and (right if kind == "right" else right[:-1] + ("0" if right[-1] != "0" else "1"))


@holds(*CLAUSES, uses=[WRITE, READ], may_use=MAY_USE)
def a_write_does_what_its_options_say(target: Target) -> None:
    scenes = covering(
        3, backend=backends_of(target), before=(None, "same", "other"), overwrite=(None, True), sha256=HASHES
    )
    for number, scene in enumerate(scenes):
        target.reset()
        store, key, content = Store(target, scene["backend"]), KEYS[number % 2 * 2], CONTENTS[number // 2 % 3]
        if scene["before"]:
            store.write(key, content if scene["before"] == "same" else f"{content}and more")
        meta = {"kind": "log"} if number % 5 < 2 else None
        store.write(key, content, scene["sha256"], overwrite=scene["overwrite"], meta_json=meta)
        store.read(key)


@holds(*CLAUSES, uses=[WRITE, READ], may_use=[*MAY_USE, EXISTS, DELETE])
def each_form_of_address_reaches_one_artifact(target: Target) -> None:
    for scene in covering(backend=backends_of(target), form=FORMS, key=KEYS[::2], force=(None, True)):
        target.reset()
        store, key, form = Store(target, scene["backend"]), scene["key"], scene["form"]
        for each, content in zip(KEYS, CONTENTS, strict=True):
            store.write(each, content[:9])
        for _ in ("there", "deleted"):
            for sha256 in HASHES:
                store.read(key, form, sha256)
            if target.offers(EXISTS):
                store.look(key, form)
            if target.offers(DELETE):
                store.delete(key, form, scene["force"])
        for each in KEYS:
            store.read(each)


@holds(
    "ledger.artifact-limits", uses=["ledger.configure", READ], may_use=_FROM_A_FILE, only_with=_FROM_A_FILE
)
def a_write_from_a_file_keeps_the_stores_limits(target: Target) -> None:
    for scene in covering(backend=BACKENDS[:2], overwrite=(None, True), sha256=HASHES[:2]):
        target.reset()
        target.given(
            "ledger.configure", backend=scene["backend"], allowed_prefixes=["scm/"], max_size_bytes=5
        )
        for key, content, code in (
            ("logs/a", "hello", "PREFIX_NOT_ALLOWED"),
            ("scm2/a", "hello", "PREFIX_NOT_ALLOWED"),
            ("scm/a", "héllo", "QUOTA_EXCEEDED"),
            ("scm/a", "hello", None),
        ):
            target.given("ledger.write_file", path="upload", content=content)
            options = {"overwrite": scene["overwrite"], "expected_sha256": _hash(content, scene["sha256"])}
            target.expect_code(target.attempt(WRITE_FILE, path=key, file="upload", **given(options)), code)
            expect(target.attempt(READ, path=key).ok, code is None, about=f"whether {key} can be read")


keys, forms, hashes = st.sampled_from(KEYS), st.sampled_from(FORMS), st.sampled_from(HASHES)
contents = st.lists(st.sampled_from(["a", " ", "\r\n", "\0", "é", "😀"]), max_size=4).map("".join)


class StoreMatchesModel(Machine):
    clauses = CLAUSES
    uses = (WRITE, READ)
    may_use = MAY_USE
    examples = 4
    steps = 12

    @initialize(backend=st.sampled_from(BACKENDS))
    def start(self, backend: str) -> None:
        self.store = Store(self.target, backend if backend in backends_of(self.target) else "local")

    @rule(key=keys, content=contents, sha256=hashes, overwrite=st.booleans())
    def write(self, key: str, content: str, sha256: str | None, overwrite: bool) -> None:
        self.store.write(key, content, sha256, overwrite=overwrite)

    @rule(key=keys, form=forms)
    @blames(ALIKE, uses=[EXISTS])
    def look(self, key: str, form: str) -> None:
        self.store.look(key, form)

    @rule(key=keys, form=forms, force=st.booleans())
    @blames(ALIKE, uses=[DELETE])
    def delete(self, key: str, form: str, force: bool) -> None:
        self.store.delete(key, form, force)

    @invariant()
    def holds_what_was_written(self) -> None:
        for key in KEYS:
            self.store.read(key)
