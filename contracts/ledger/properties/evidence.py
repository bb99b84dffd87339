"""Evidence URIs of both forms, and the near misses that are neither."""

from hypothesis import strategies as st

from driftgate.verify import ANYTHING, Target, expect, has, holds, one_of

PARSE, BUILD = "ledger.parse_evidence_uri", "ledger.build_evidence_uri"
PREFIX = "memory://patch_blobs/"
SHA256 = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"

hashes = st.binary(min_size=32, max_size=32).map(bytes.hex)
repo_ids = st.integers(1, 12) | st.integers(1, 2**53)
revisions = st.tuples(st.just("svn"), (st.integers(0, 12) | st.integers(0, 2**31)).map("r{}".format))
# With a letter in it, since in the old form digits alone could be a revision.
shas = st.builds(
    lambda digits, letter, at, length: (digits[:at] + letter + digits[at:])[:length],
    hashes,
    st.sampled_from("abcdef"),
    st.integers(0, 6),
    st.sampled_from([7, 8, 9, 12, 40, 64]),
)
changes = revisions | st.tuples(st.just("git"), shas)
digits = st.just(("git", "0123456"))


@holds(
    "ledger.evidence-uri-parsing", uses=[PARSE], examples=40, repo_id=repo_ids, change=changes, sha256=hashes
)
def a_canonical_uri_gives_its_parts(
    target: Target, repo_id: int, change: tuple[str, str], sha256: str
) -> None:
    source_type, version = change
    parsed = target.call(PARSE, uri=f"{PREFIX}{source_type}/{repo_id}:{version}/{sha256}")
    expect(parsed, has(sourceType=source_type, sourceId=f"{repo_id}:{version}", sha256=sha256))


@holds(
    "ledger.evidence-uri-format",
    uses=[BUILD],
    examples=25,
    repo_id=repo_ids,
    change=changes | digits,
    sha256=hashes,
)
def a_uri_is_built_from_its_parts(target: Target, repo_id: int, change: tuple[str, str], sha256: str) -> None:
    source_type, source_id = change[0], f"{repo_id}:{change[1]}"
    built = target.call(BUILD, source_type=source_type, source_id=source_id, sha256=sha256)
    expect(built, f"{PREFIX}{source_type}/{source_id}/{sha256}")


@holds(
    "ledger.evidence-uri-legacy", uses=[PARSE], examples=25, repo_id=repo_ids, change=revisions, sha256=hashes
)
def an_old_uri_names_the_same_blob(
    target: Target, repo_id: int, change: tuple[str, str], sha256: str
) -> None:
    source_type, version = change
    parsed = target.call(PARSE, uri=f"{PREFIX}{repo_id}/{version}/{sha256}")
    expect(parsed, has(sourceType=source_type, sourceId=f"{repo_id}:{version}", sha256=sha256))


@holds("ledger.evidence-uri-legacy", uses=[PARSE], sha=shas, examples=15)
def an_old_uri_with_a_sha_is_git_or_refused(target: Target, sha: str) -> None:
    reply = target.attempt(PARSE, uri=f"{PREFIX}2/{sha}/{SHA256}")
    if reply.ok:
        expect(reply.result, has(sourceType="git", sourceId=f"2:{sha}", sha256=SHA256))


@holds("ledger.evidence-uri-legacy", uses=[PARSE])
def an_old_uri_with_a_short_number_is_svn_or_refused(target: Target) -> None:
    reply = target.attempt(PARSE, uri=f"{PREFIX}12/100/{SHA256}")
    if reply.ok:
        expect(reply.result, has(sourceType="svn", sourceId=one_of("12:r100", "12:100"), sha256=SHA256))


@holds("ledger.evidence-uri-parsing", uses=[PARSE])
def a_uri_of_neither_form_is_refused(target: Target) -> None:
    prefixes = ("", "patch_blobs/", "file://patch_blobs/", "memory://attachments/", f"x{PREFIX}")
    _refuses_each(
        target,
        "",
        *(f"{prefix}svn/1:r1/{SHA256}" for prefix in prefixes),
        *(f"{PREFIX}{middle}/{SHA256}" for middle in ("hg/1:r1", "svnx/1:r1", "1a/r1", "svn", "1")),
        *(PREFIX + rest for rest in ("", "svn/1:r1", "1/r1")),
    )


@holds("ledger.evidence-uri-strict", uses=[PARSE])
def a_malformed_id_is_refused(target: Target) -> None:
    svn = ("", "r1", "1", ":r1", "1:", "1:r", "a:r1", "1:rx", "1:r1:2", "1:r-1", "١:r1", "1:r١", "1/r1")
    middles = (
        *(f"svn/{source_id}" for source_id in svn),
        *(
            "git/1:",
            "git/1:xyzxyzx",
            "git/abc123def",
            "git/1:r100",
            "svn/1:abc123def",
            "svn/1a:r1",
            "/1:r1",
            "/svn/1:r1",
            "svn/1:r1/x",
        ),
        *("1/", "-1/r1", "١/r1", "1/r", "1/trunk", "1/r1/x"),
    )
    _refuses_each(target, *(f"{PREFIX}{middle}/{SHA256}" for middle in middles))


@holds("ledger.evidence-uri-strict", uses=[PARSE])
def a_malformed_hash_is_refused(target: Target) -> None:
    endings = (
        "",
        SHA256[:63],
        f"{SHA256}0",
        f"{SHA256[:63]}g",
        f"{SHA256}.diff",
        f"{SHA256}\n",
        f"{SHA256}/x",
    )
    for start in ("svn/1:r1", "git/1:abc123def", "1/r1"):
        _refuses_each(target, *(f"{PREFIX}{start}/{ending}" for ending in endings))


def _refuses_each(target: Target, *uris: str) -> None:
    for uri in uris:
        target.reset()
        target.refuses(ANYTHING, PARSE, uri=uri)
