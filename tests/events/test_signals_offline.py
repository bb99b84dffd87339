"""The offline embedder, miner, summarizer and format scan, which the suite leaves to each implementation."""

import pytest

from reference_impl.events.embeddings import HashedTermEmbedder
from reference_impl.events.embeddings.vectors import cosine, pack
from reference_impl.events.manners import FrequencyMiner
from reference_impl.events.rules.terms import terms
from reference_impl.events.signals import Signal
from reference_impl.events.signals.promotion import suggestions
from reference_impl.events.summaries import ExtractiveSummarizer

NOTES = [
    "The budget review moves to Friday",
    "Hire a second designer",
    "下周讨论产品预算",
    "招聘一位设计师",
    "Сроки релиза сдвигаются",
]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The Q3 Budget!", ["q3", "budget"]),
        ("ＡＰＩ设计师", ["api", "设计", "计师"]),
        ("𠮷", ["𠮷"]),
        ("… 😀 \ud83d", []),
    ],
)
def test_terms_are_words_or_pairs_of_unspaced_characters(text, expected):
    assert terms(text) == expected


@pytest.mark.parametrize(
    ("query", "note"),
    [("when is the BUDGET due", 0), ("designer", 1), ("预算", 2), ("设计师", 3), ("релиза", 4)],
)
def test_a_query_is_nearest_to_the_note_that_shares_its_words(query, note):
    wanted, *vectors = HashedTermEmbedder(1536).embed([query, *NOTES])
    assert [index for index, vector in enumerate(vectors) if cosine(wanted, vector) > 0.1] == [note]


def test_a_vector_is_stored_as_a_float32_array():
    assert pack([1, -2]).hex(" ", 4) == "0000803f 000000c0"


def test_the_miner_finds_planted_habits():
    def signals(count, kind, content, hour):
        fields = {"id": "s", "eventId": "e1", "type": kind, "createdBy": "user", "status": "active"}
        return [Signal.read(fields | {"content": content, "timestamp": f"2026-01-10 {hour}:00:00"})] * count

    sample = signals(12, "question", "the budget?", 18) + signals(4, "highlight", "budget", 17)
    found = FrequencyMiner().mine(sample + signals(4, "user_copy", "rare", "09"))

    assert [(each.category, each.trigger_pattern, each.confidence) for each in found] == [
        ("search_pattern", {"term": "budget"}, 0.8),
        ("marking_pattern", {"type": "question"}, 0.6),
        ("time_pattern", {"partOfDay": "evening"}, 0.6),
    ]
    assert FrequencyMiner().mine([]) == []


def test_the_summarizer_covers_each_theme_once_and_keeps_the_order():
    texts = [
        "Hiring starts. Lunch!",
        "Budget review slips.",
        "Budget review。Hiring starts.",
        "Budget review slips.",
    ]
    assert (
        ExtractiveSummarizer(sentences=2).summarize("daily", texts) == "Hiring starts.\nBudget review slips."
    )
    assert ExtractiveSummarizer().summarize("daily", ["", " "]) == ""


def test_a_scan_joins_neighbouring_marks_and_counts_offsets_as_slate_does():
    line = [
        {"text": "😀 "},
        {"text": "Ship ", "bold": True},
        {"text": "soon", "backgroundColor": "#FFFF00"},
        {"type": "link", "children": [{"text": "here"}]},
        {"text": "何时？", "underline": True},
        {"text": " clear", "backgroundColor": "transparent", "bold": False},
        {"text": " ", "bold": True},
    ]
    blocks = [{"type": "list", "children": [{"type": "item", "children": line}]}]

    assert [
        (
            each.type,
            each.content,
            each.slate_node_path,
            each.text_range.start,
            each.text_range.end,
            each.confidence,
        )
        for each in suggestions("e1", blocks)
    ] == [
        ("ai_highlight_suggested", "Ship soon", [0, 0], 3, 12, 0.85),
        ("ai_question_detected", "何时？", [0, 0], 16, 19, 0.5),
    ]


def test_vowel_signs_are_part_of_a_word():
    assert terms("किताब, कातिब") == ["किताब", "कातिब"]
