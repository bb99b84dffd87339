from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from reference_impl import ledger as tools
from tests.ledger.gitlab_server import at

WORKERS = 3


def together(work):
    """Each worker has its own connections, and all start on a database that has no tables yet."""
    start = Barrier(WORKERS)

    def run(number):
        with tools.Ledger(tools.load_settings()) as ledger:
            start.wait()
            return work(ledger, number)

    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(run, range(WORKERS)))


def test_writers_lose_and_duplicate_nothing(sql, database):
    def work(ledger, number):
        tools.create_item(ledger, item_type="task", title=f"Item {number}")
        tools.sync_identity(ledger, users=[tools.User("ann", accounts={"svn": ["ann"]})])
        item_id = sql("SELECT min(item_id) FROM logbook.items")[0][0]
        for step in range(5):
            tools.add_event(ledger, item_id=item_id, event_type="move", status_to=f"{number}.{step}")
            tools.set_kv(ledger, namespace="n", key=str(step), value_json=number)
        return tools.ensure_repo(ledger, repo_type="git", url="https://example.com/a", project_key="a")[
            "created"
        ]

    assert sum(together(work)) == 1
    tables = ["logbook.items", "logbook.events", "logbook.kv", "identity.accounts", "scm.repos"]
    assert [sql(f"SELECT count(*) FROM {table}")[0][0] for table in tables] == [3, 15, 5, 1, 1]
    ((item_id, status),) = sql("SELECT item_id, status_to FROM logbook.events ORDER BY event_id DESC LIMIT 1")
    assert sql("SELECT status FROM logbook.items WHERE item_id = :id", id=item_id) == [(status,)]


def test_svn_syncs_store_each_revision_once(ok, sql, svn, database):
    for number in range(6):
        svn.commit({"a": str(number)})

    def work(ledger, number):
        while tools.sync_svn_revisions(ledger, batch_size=number + 1, fetch_diffs=True)["has_more"]:
            pass

    together(work)
    assert sql("SELECT rev_num FROM scm.svn_revisions ORDER BY 1") == [(rev,) for rev in range(1, 7)]
    assert ok("artifact_cli verify --db-table scm.patch_blobs")["valid"] == 6
    assert ok("scm_sync_svn")["start_rev"] == 7


def test_gitlab_syncs_store_each_record_once(sql, gitlab, database):
    for number in range(6):
        gitlab.commit(number)
        gitlab.merge_requests.append({"iid": number, "state": "opened", "updated_at": at(number)})
        gitlab.notes.append({"id": number, "body": "Hi", "created_at": at(number)})

    def work(ledger, number):
        while tools.sync_gitlab_commits(ledger, batch_size=number + 2)["has_more"]:
            pass
        return (
            tools.sync_gitlab_mrs(ledger)["inserted"]
            + tools.sync_gitlab_review_events(ledger, mr_iid=1)["inserted"]
        )

    assert sum(together(work)) == 12
    tables = ["git_commits", "patch_blobs", "mrs", "review_events"]
    assert [sql(f"SELECT count(*) FROM scm.{table}")[0][0] for table in tables] == [6] * 4
