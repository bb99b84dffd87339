import json


class Export:
    """A JSON file that is audited and migrated with no contract named."""

    def __init__(self, gate, path):
        self.gate, self.path = gate, path

    def run(self, verb, *options):
        run = self.gate(verb, self.path, "--format", "json", "--all", *options)
        assert run.status < 2, run.err
        return run

    def breaches(self):
        return breaches(self.run("audit"))

    def migrated(self, *options):
        """The data afterwards. A second run must change nothing, and an undo must give back the bytes."""
        before = self.path.read_bytes()
        predicted, self.report = self.run("migrate", *options), self.run("migrate", "--apply", *options)
        assert predicted.findings == self.report.findings
        after = self.path.read_bytes()
        assert self.run("migrate", "--apply", *options).json["summary"]["changed"] == 0
        if after != before:
            assert self.gate("undo", self.path).status == 0
        assert self.path.read_bytes() == before
        return json.loads(after)


def breaches(run):
    return [(finding["clause"].partition(".")[2], finding.get("field")) for finding in run.findings]
