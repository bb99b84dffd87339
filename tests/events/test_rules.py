"""Rules whose exact results are the reference's own choice, and so are not in the suite."""

from contextlib import closing, suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from driftgate.catalog import Catalog
from reference_impl import Refusal
from reference_impl.adapter import Adapter
from reference_impl.events.rules import html_text, registry
from reference_impl.events.rules.activities import ACTIVITY_FIELDS, blocks_to_refresh, may_push
from reference_impl.events.rules.eventlog import html_to_text
from reference_impl.events.rules.history import meaningful_fields
from reference_impl.events.rules.titles import normalize_title
from reference_impl.events.rules.types import Change
from tests.effort import affordable

NOW = "2026-01-10 08:00:00"
SYNCED = {"calendarIds": ["c"], "externalMappings": [{"calendarId": "c"}], "endTime": "2026-01-10 08:00:01"}


def test_the_registry_has_the_contracts_fields():
    domains = {}
    for field in Catalog().contract("events").tables["events"].declared.values():
        domains.setdefault(field.owner, set()).add(field.name)
    del domains[None]

    assert sorted(map(sorted, filter(None, registry.DOMAINS.values()))) == sorted(
        map(sorted, domains.values())
    )


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<p>a</p><p><br></p><p>b</p>", "a\n\nb"),
        ("<p>a<br></p><p>b&nbsp;c</p>", "a\nb c"),
        ("<ul><li>a<ul><li>b</li></ul></li><li><p>c</p></li></ul>", "a\nb\nc"),
        ("<table><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></table>", "a b\nc"),
        ("<pre>a\n  b</pre>", "a\n  b"),
        ("<!--[if gte mso 9]><xml>x</xml><![endif]--><p class=MsoNormal>a<o:p></o:p></p>", "a"),
        ("<p>unclosed <b>tags", "unclosed tags"),
        ("<p>\ud83d</p>", "\ufffd"),
        ("<frameset></frameset>", ""),
        pytest.param("<div>" * 1500 + "deep", "deep", id="deep"),
    ],
)
def test_html_reads_as_a_browser_shows_it(html, text):
    assert html_to_text(html) == text


def test_headings_bullets_and_links_make_the_round_trip():
    html = '<h2>Plan</h2><ul><li>see <a href="https://example.com/?a=1&amp;b=2">this</a></li></ul>'

    assert html_text.from_slate(html_text.to_slate(html)) == html


def test_no_script_gets_into_derived_html():
    link = {"type": "link", "url": "javascript:x()", "children": [{"text": "b"}]}
    blocks = [{"type": "paragraph", "children": [{"text": "a", "color": '"><script>'}, link, {"text": ""}]}]

    assert html_text.from_slate(blocks) == "<p>ab</p>"


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ('[{"type":"paragraph","children":[{"text":"Slate"}]}]', "Slate"),
        ({"fullTitle": '[{"text":"bare "},{"text":"leaves"}]'}, "bare leaves"),
        ({"colorTitle": '<span style="color:red">old</span> form'}, "old form"),
        ("[]", "[]"),
        ("<b>typed</b>", "<b>typed</b>"),
    ],
)
def test_every_form_of_title_gives_its_text(title, text):
    assert normalize_title(title)["simpleTitle"] == text


def test_a_payload_leaves_the_signature_behind():
    event = {"description": "Agenda\n\n---\n由 🔮 4DNote 创建于 2026-01-10 08:00:00"}

    with closing(Adapter()) as adapter:
        payload = adapter["events.to_graph"]({"event": event, "resource": "todo"})

    assert payload["body"]["content"] == "Agenda"


def test_history_compares_a_description_without_its_signature():
    signed = {"description": "Agenda\n\n---\n由 🔮 4DNote 创建于 2026-01-10 08:00:00"}

    assert meaningful_fields({"description": "Agenda"}, signed) == []
    assert meaningful_fields({"description": "Agenda"}, {"description": "Agenda\n---\nNotes"}) == [
        "description"
    ]


@pytest.mark.parametrize(
    ("difference", "pushed"),
    [
        ({}, True),
        ({"running": True}, False),
        ({"calendarIds": []}, False),
        ({"syncMode": "receive-only"}, False),
        ({"deletedAt": NOW}, False),
    ],
)
def test_only_a_finished_block_with_a_calendar_is_pushed(difference, pushed):
    assert may_push(SYNCED | difference, {"syncMode": "local-only"}) is pushed


def test_a_host_edit_reaches_only_synced_blocks_that_have_not_ended():
    blocks = [
        SYNCED,
        SYNCED | {"endTime": NOW},
        SYNCED | {"running": True},
        SYNCED | {"externalMappings": []},
    ]

    assert blocks_to_refresh(Change({}, {"title": {}}, "editor"), blocks, NOW) == [SYNCED]
    assert blocks_to_refresh(Change({}, {"tags": ["t"]}, "editor"), blocks, NOW) == []


KEYS = [
    *registry.FIELDS,
    *ACTIVITY_FIELDS,
    "resolved",
    "start",
    "end",
    "slateJson",
    "html",
    "fullTitle",
    "name",
]
values = st.recursive(
    st.sampled_from(
        [None, True, 0, -1.5, 10**30, "", "e", "[]", "<p>\0", "\ud83d", NOW, '[{"children":[]}]']
    ),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS[-6:]), inner, max_size=2)
    ),
    max_leaves=3,
)


@settings(max_examples=affordable(150))
@given(st.dictionaries(st.sampled_from(KEYS), values, max_size=2))
def test_any_value_is_stored_or_refused(fields):
    event = {"createdAt": NOW} | fields
    with closing(Adapter()) as adapter:
        adapter["events.create"]({"event": {"id": "e", "title": "Title", "eventlog": "Text"}})
        for op, args in {
            "create": {"event": fields | {"source": "local:plan"}, "writer": "repair"},
            "update": {"id": "e", "changes": fields, "writer": "repair"},
            "set_time": {"id": "e", "time": fields},
            "create_activity": {
                "activity": {"hostEventId": "e", "type": "manual", "startTime": NOW} | fields
            },
            "create_tag": {"tag": {"name": "Tag"} | fields},
            "history_fields": {"before": {}, "after": fields},
            "display_title": {"event": event, "view": "plan"},
            "list_calendar": {"start": NOW, "end": NOW, "local": True},
            **{op: {"event": event} for op in ("sync_title", "date_range", "sync_pickers", "views_of")},
        }.items():
            with suppress(Refusal):
                adapter[f"events.{op}"](args)
        membership = adapter["events.view_membership"]({})
        adapter["events.rebuild_indexes"]({})
        assert adapter["events.view_membership"]({}) == membership
