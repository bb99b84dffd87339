"""What one run of `verify` is asked to do, from the command line or from a `[[verify]]` entry."""

import os
import shlex
import subprocess
from typing import Annotated

import msgspec

from driftgate.profiles import Profile
from driftgate.verify.http.credentials import public


class Options(msgspec.Struct, forbid_unknown_fields=True, frozen=True):
    contracts: list[str] = []
    target: str = "reference"
    cases: list[str] = []
    seed: int = 0
    profile: Profile = Profile.DEFAULT
    timeout: Annotated[float, msgspec.Meta(gt=0)] = 20.0
    headers: list[str] = []
    jobs: Annotated[int, msgspec.Meta(ge=1)] | None = None

    def rerun(self, contract: str, case: str) -> str:
        """The command line that repeats one check of this run, less the credentials."""
        words = ["driftgate", "verify", contract, "--case", case]
        if self.target != "reference":
            words += ["--target", public(self.target)]
        words += ["--seed", str(self.seed)]
        if self.profile is not Profile.DEFAULT:
            words += ["--profile", self.profile]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
