"""Writes the views, which can be rebuilt from the database at any time."""

from pathlib import Path

from reference_impl.ledger.context import Ledger
from reference_impl.ledger.logbook import add_event, require_item
from reference_impl.ledger.values import JsonObject, invalid, iso, require_at_least
from reference_impl.ledger.view_formats import index_markdown, manifest_csv

DEFAULT_FOLDER = Path(".agentx/logbook/views")


def render_views(
    ledger: Ledger,
    *,
    out_dir: Path = DEFAULT_FOLDER,
    limit: int = 50,
    item_type: str | None = None,
    status: str | None = None,
    log_event: bool = False,
    item_id: int | None = None,
) -> JsonObject:
    """Write manifest.csv with every item that passes the filters, and index.md with the latest `limit`."""
    require_at_least(0, limit=limit)
    if log_event and item_id is None:
        raise invalid("log_event needs the item_id that the event belongs to")
    logged_on = item_id if log_event else None
    filters = {name: value for name, value in (("item_type", item_type), ("status", status)) if value}
    with ledger.transaction() as rows:
        if logged_on is not None:
            require_item(rows, logged_on)
        items = rows.rows("logbook.items", **filters)
    folder = (ledger.folder / out_dir).resolve()
    store, files = ledger.services.folder(folder), {}
    for view, name, text in (
        ("manifest", "manifest.csv", manifest_csv(items)),
        ("index", "index.md", index_markdown(items[::-1][:limit])),
    ):
        written = store.write(name, [text.encode()], overwrite=True)
        files[view] = {"path": str(folder / name), "size": written.size, "sha256": written.sha256}
    rendered = {
        "out_dir": str(folder),
        "items_count": len(items),
        "files": files,
        "rendered_at": iso(ledger.clock.now().replace(microsecond=0)),
    }
    if logged_on is not None:
        add_event(ledger, item_id=logged_on, event_type="render_views", payload_json=rendered)
    return {"ok": True, **rendered}
