import sys
from types import SimpleNamespace

import pytest

from tests.faults.harmless import ChoosyReference, choices


@pytest.mark.parametrize(("contract", "group"), choices())
@pytest.mark.thorough
def test_harmless_choices_give_no_error(gate, monkeypatch, contract, group):
    target = ChoosyReference(*choices()[contract, group])
    monkeypatch.setitem(sys.modules, "choosy", SimpleNamespace(target=target))

    run = gate("verify", contract, "--target", "python:choosy:target", "--format", "json")

    assert [finding for finding in run.findings if finding["severity"] == "error"] == []
    assert run.json["summary"]["passed"] > run.json["summary"]["skipped_checks"]
