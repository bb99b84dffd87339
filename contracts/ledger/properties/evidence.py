"""Evidence URIs of both forms, and the near misses that are neither."""

from hypothesis import strategies as st

from driftgate.verify import ANYTHING, Target, expect, has, holds

PARSE = "ledger.parse_evidence_uri"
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


@holds("ledger.evidence-uri-parsing", uses=[PARSE], repo_id=repo_ids, change=changes, sha256=hashes)
def a_canonical_uri_gives_its_parts(
    target: Target, repo_id: int, change: tuple[str, str], sha256: str
) -> None:
    source_type, version = change
    parsed = target.call(PARSE, uri=f"{PREFIX}{source_type}/{repo_id}:{version}/{sha256}")
    expect(parsed, has(sourceType=source_type, sourceId=f"{repo_id}:{version}", sha256=sha256))


@holds("ledger.evidence-uri-legacy", uses=[PARSE], repo_id=repo_ids, change=changes, sha256=hashes)
def an_old_uri_names_the_same_blob(
    target: Target, repo_id: int, change: tuple[str, str], sha256: str
) -> None:
    source_type, version = change
    parsed = target.call(PARSE, uri=f"{PREFIX}{repo_id}/{version}/{sha256}")
    expect(parsed, has(sourceType=source_type, sourceId=f"{repo_id}:{version}", sha256=sha256))


@holds("ledger.evidence-uri-parsing", uses=[PARSE])
def a_near_miss_is_refused(target: Target) -> None:
    prefixes = [
        "",
        "patch_blobs/",
        "file://patch_blobs/",
        "memory://attachments/",
        f"x{PREFIX}",
        f"{PREFIX}/",
    ]
    middles = [
        "hg/1:r1",
        "svnx/1:r1",
        "svn/r1",
        "svn/1",
        "svn/:r1",
        "svn/1:",
        "svn/1:r",
        "svn/a:r1",
        "svn/1:rx",
    ]
    middles += ["svn/1:r1:2", "svn/1:r-1", "svn/١:r1", "svn/1:r١", "git/1:", "git/1:xyzxyzx", "git/abc123def"]
    middles += ["svn", "svn/", "/1:r1", "svn/1/r1", "svn/1:r1/x"]
    for uri in (
        "",
        PREFIX,
        *(f"{prefix}svn/1:r1/{SHA256}" for prefix in prefixes),
        *(f"{PREFIX}{middle}/{SHA256}" for middle in middles),
        *(f"{PREFIX}{start}{end}" for start in ("svn/1:r1", "git/1:abc123def") for end in _bad_endings()),
    ):
        target.reset()
        target.refuses(ANYTHING, PARSE, uri=uri)


@holds("ledger.evidence-uri-legacy", uses=[PARSE])
def a_near_miss_of_the_old_form_is_refused(target: Target) -> None:
    for rest in (
        *(
            f"{middle}/{SHA256}"
            for middle in ("1", "1/", "1a/r1", "-1/r1", "١/r1", "1/r", "1/trunk", "1/r1/x")
        ),
        *(f"1/r1{end}" for end in _bad_endings()),
    ):
        target.reset()
        target.refuses(ANYTHING, PARSE, uri=PREFIX + rest)


def _bad_endings() -> list[str]:
    return ["", "/", f"/{SHA256[:63]}", f"/{SHA256}0", f"/{SHA256[:63]}g", f"/{SHA256}/x", f"/{SHA256}.diff"]
