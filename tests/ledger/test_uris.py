"""Readings that the suite leaves open, and that the reference documents."""

import pytest

from reference_impl.ledger.uris import parse_evidence_uri


@pytest.mark.parametrize(
    ("version", "source"),
    [
        ("999999999", ("svn", "2:r999999999")),
        ("1000000000", ("git", "2:1000000000")),
        ("abc123def", ("git", "2:abc123def")),
    ],
)
def test_an_old_uri_without_an_r_is_read_by_its_shape(version, source):
    change, _ = parse_evidence_uri(f"memory://patch_blobs/2/{version}/{'ab' * 32}")

    assert (change.source_type, change.source_id) == source
