"""Repeated syncs of generated histories, with any batch size and any points of failure."""

from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st

from driftgate.verify import Target, expect, has, holds, satisfying, unordered

from ._scenes import GITLAB, TIMES

SVN = {"svn_url": "https://svn.example.com/a", "project_key": "proj_a", "fetch_diffs": True}
CLAUSES = ("ledger.sync-exactly-once", "ledger.best-effort-mode")
_RECORDS = 7


@dataclass(frozen=True)
class Period:
    """While the history has grown by so many records, and those at these positions cannot be fetched."""

    growth: int
    failing: list[int]
    batch_size: int
    overlap: int
    mode: str


periods = st.lists(
    st.builds(
        Period,
        st.integers(1, 4),
        st.lists(st.integers(0, _RECORDS - 1), max_size=2),
        st.integers(1, 3),
        st.integers(0, 2),
        st.sampled_from(["strict", "best_effort"]),
    ),
    min_size=1,
    max_size=3,
)
# Few days, so that records share a time, and in any order, as on machines whose clocks disagree.
days = st.integers(1, 4).map("2025-01-0{}T00:00:00Z".format)


@dataclass(frozen=True)
class Sync:
    op: str
    arguments: dict[str, Any]
    table: str
    column: str

    def through(self, target: Target, period: Period, visible: list[Any], failing: list[Any]) -> None:
        """Sync until there is no more, or a failure stops it, and see that nothing has gone missing."""
        options = {"batch_size": period.batch_size, "overlap": period.overlap, "mode": period.mode}
        listed = set()
        for _ in range(4 * _RECORDS):
            if period.mode == "strict" and failing:
                reply = target.attempt(self.op, **self.arguments, **options)
                if not reply.ok:
                    return
                result = reply.result
            else:
                result = target.call(self.op, **self.arguments, **options)
            listed |= {
                each for each in failing for error in result.get("errors", []) if each in error.values()
            }
            if not result["has_more"]:
                break
        expect(result["has_more"], False, about="has_more, after far more runs than there are records")
        stored = [row[self.column] for row in target.call("ledger.rows", table=self.table)]
        if failing and period.mode == "best_effort":
            stored += listed.difference(stored)
            expect(stored, unordered(visible), clause=CLAUSES[1], about="stored or listed as failed")
        else:
            expect(stored, unordered(visible), about=f"{self.column} in {self.table}")


def _ending_well(drawn: list[Period]) -> list[tuple[int, Period]]:
    """Each period with the size of its history, and then one in which everything is there and works."""
    every = [*drawn, Period(_RECORDS, [], drawn[-1].batch_size, 0, drawn[-1].mode)]
    return [(sum(each.growth for each in every[: index + 1]), period) for index, period in enumerate(every)]


@holds(
    *CLAUSES,
    uses=["ledger.script_svn", "ledger.sync_svn_revisions", "ledger.rows"],
    examples=10,
    elsewhere=st.lists(st.booleans(), min_size=_RECORDS, max_size=_RECORDS),
    drawn=periods,
)
def every_revision_arrives_once(target: Target, elsewhere: list[bool], drawn: list[Period]) -> None:
    sync = Sync("ledger.sync_svn_revisions", SVN, "scm.svn_revisions", "rev_num")
    for size, period in _ending_well(drawn):
        visible = [rev for rev, is_elsewhere in enumerate(elsewhere[:size], 1) if not is_elsewhere]
        failing = [rev for rev in visible if rev - 1 in period.failing]
        revisions, head = [{"rev": rev} for rev in visible], min(size, _RECORDS)
        target.given("ledger.script_svn", url=SVN["svn_url"], revisions=revisions, head=head, failing=failing)
        sync.through(target, period, visible, failing)


@holds(
    *CLAUSES,
    uses=["ledger.script_gitlab", "ledger.sync_gitlab_commits", "ledger.rows"],
    examples=12,
    shape=st.lists(
        st.tuples(days, st.sets(st.integers(1, 4), min_size=1, max_size=2)), min_size=4, max_size=_RECORDS
    ),
    drawn=periods,
)
def every_commit_arrives_once(target: Target, shape: list[tuple[str, set[int]]], drawn: list[Period]) -> None:
    """Each commit has one or two earlier ones as parents, so branches are merged late, or pushed away."""
    names = [f"abcdef{index}" for index in range(len(shape))]
    commits = {
        names[index]: {
            "id": names[index],
            "committed_date": day,
            "parent_ids": sorted({names[max(index - step, 0)] for step in steps}) if index else [],
        }
        for index, (day, steps) in enumerate(shape)
    }
    # The last commit merges every branch, so that in the end all of them must be there.
    commits["ffffff0"] = {"id": "ffffff0", "committed_date": "2025-01-02T00:00:00Z", "parent_ids": names}
    sync = Sync("ledger.sync_gitlab_commits", GITLAB | {"project_key": "a"}, "scm.git_commits", "commit_sha")
    for size, period in _ending_well(drawn):
        listing = _git_log(commits, list(commits)[:size][-1])
        failing = [name for name in listing if name in names and names.index(name) in period.failing]
        before = [row["commit_sha"] for row in target.call("ledger.rows", table=sync.table)]
        history = [commits[name] for name in listing]
        target.given(
            "ledger.script_gitlab", project_id=GITLAB["project_id"], commits=history, failing=failing
        )
        sync.through(target, period, sorted({*before, *listing}), failing)


def _git_log(commits: dict[str, dict[str, Any]], tip: str) -> list[str]:
    """Git's default order: always the latest of the commits that have been reached."""
    listing: list[str] = []
    reached = [tip]
    while reached:
        listing.append(max(reached, key=lambda name: commits[name]["committed_date"]))
        reached = [
            name
            for name in dict.fromkeys(reached + commits[listing[-1]]["parent_ids"])
            if name not in listing
        ]
    return listing


@holds(
    CLAUSES[0],
    uses=["ledger.script_gitlab", "ledger.sync_gitlab_mrs", "ledger.rows"],
    examples=10,
    updated=st.lists(days, min_size=1, max_size=5),
    batch_size=st.integers(1, 2),
)
def every_merge_request_arrives_once(target: Target, updated: list[str], batch_size: int) -> None:
    requests = [{"iid": iid, "state": "opened", "updated_at": day} for iid, day in enumerate(updated, 1)]
    target.given("ledger.script_gitlab", project_id=GITLAB["project_id"], merge_requests=requests)
    replies = [target.call("ledger.sync_gitlab_mrs", **GITLAB, batch_size=batch_size) for _ in requests]
    expect(
        [reply["inserted"] for reply in replies],
        satisfying("batches", lambda counts: max(counts) <= batch_size),
    )
    stored = [row["mr_id"] for row in target.call("ledger.rows", table="scm.mrs")]
    expect(stored, unordered([f"{replies[0]['repo_id']}:{each['iid']}" for each in requests]))


@holds(
    "ledger.sync-batches",
    uses=["ledger.script_gitlab", "ledger.sync_gitlab_commits", "ledger.sync_gitlab_mrs"],
)
def a_gitlab_batch_is_a_hundred_by_default(target: Target) -> None:
    times = {number: f"{1800 + number}-01-01T00:00:00Z" for number in range(201, 100, -1)}
    commits = [
        {"id": f"abcd{number}", "committed_date": time, "parent_ids": [f"abcd{number - 1}"] * (number > 101)}
        for number, time in times.items()
    ]
    requests = [{"iid": number, "state": "opened", "updated_at": time} for number, time in times.items()]
    target.given(
        "ledger.script_gitlab", project_id=GITLAB["project_id"], commits=commits, merge_requests=requests
    )
    arguments = GITLAB | {"project_key": "a", "fetch_diffs": False}
    expect(target.call("ledger.sync_gitlab_commits", **arguments), has(synced_count=100, has_more=True))
    # More than GitLab's largest page.
    target.given("ledger.script_gitlab", project_id=2, commits=commits)
    synced = target.call("ledger.sync_gitlab_commits", **arguments | {"project_id": 2, "batch_size": 150})
    expect(synced, has(synced_count=101, has_more=False))
    expect(target.call("ledger.sync_gitlab_mrs", **GITLAB), has(inserted=100, has_more=True))


@holds(
    "ledger.sync-batches",
    "ledger.backfill-range",
    "ledger.overlap",
    uses=["ledger.script_svn", "ledger.sync_svn_revisions"],
)
def an_svn_batch_is_a_hundred_by_default(target: Target) -> None:
    target.given("ledger.script_svn", url=SVN["svn_url"], revisions=[{"rev": rev} for rev in range(1, 103)])
    arguments = {"svn_url": SVN["svn_url"], "project_key": "a"}
    expect(
        target.call("ledger.sync_svn_revisions", **arguments),
        has(synced_count=100, last_rev=100, has_more=True),
    )
    whole = target.call("ledger.sync_svn_revisions", **arguments, backfill=True, start_rev=2)
    expect(whole, has(synced_count=101, upserted=2), clause="ledger.backfill-range")
    again = target.call("ledger.sync_svn_revisions", **arguments, overlap=30)
    expect(again, has(start_rev=71, synced_count=32, last_rev=102), clause="ledger.overlap")


@holds(
    "ledger.review-events",
    uses=["ledger.script_gitlab", "ledger.sync_gitlab_mrs", "ledger.sync_gitlab_review_events"],
)
def a_long_review_is_read_to_its_end(target: Target) -> None:
    time = "2025-01-01T00:00:00Z"
    notes = [{"id": number, "body": "Fine", "created_at": time} for number in range(101)]
    request = {"iid": 1, "state": "opened", "updated_at": time, "notes": notes}
    target.given("ledger.script_gitlab", project_id=GITLAB["project_id"], merge_requests=[request])
    target.given("ledger.sync_gitlab_mrs", **GITLAB)
    expect(target.call("ledger.sync_gitlab_review_events", **GITLAB, mr_iid=1), has(inserted=101))


@holds(
    "ledger.sync-batches",
    uses=["ledger.script_gitlab", "ledger.sync_gitlab_mrs"],
    option=st.sampled_from(
        [{"mode": "strict"}, {"mode": "best_effort"}, {"state": "opened"}, {"updated_after": TIMES[0]}]
    ),
)
def no_option_lifts_the_batch_size_of_merge_requests(target: Target, option: dict[str, str]) -> None:
    requests = [{"iid": iid, "state": "opened", "updated_at": TIMES[iid]} for iid in range(1, 6)]
    target.given("ledger.script_gitlab", project_id=GITLAB["project_id"], merge_requests=requests)
    synced = target.call("ledger.sync_gitlab_mrs", **GITLAB, **option, batch_size=2)
    expect(synced, has(inserted=2, has_more=True))
