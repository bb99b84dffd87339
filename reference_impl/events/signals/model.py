"""What a signal is."""

from typing import Annotated, Literal, NamedTuple, get_args

from msgspec import Meta

from reference_impl.events.rules.shapes import Fraction, Shape

Mark = Literal[
    "highlight", "question", "action_item", "objection", "advantage", "disadvantage", "brilliant", "confirm"
]
Action = Literal["user_question", "user_copy", "ai_insert", "user_edit", "user_star"]
Dwell = Literal["dwell_time_event", "dwell_time_paragraph", "focus_time"]
Gesture = Literal["typing_rhythm", "delete_rewrite", "mouse_hover", "scroll_behavior"]
Behavior = Literal[Action, Dwell, Gesture]
Suggestion = Literal["ai_highlight_suggested", "ai_question_detected"]
SignalType = Literal[Mark, Behavior, Suggestion]
Author = Literal["user", "ai", "system"]
Reviewer = Literal["user", "system"]
Status = Literal["active", "confirmed", "rejected", "expired"]

BEHAVIORS = get_args(Behavior)
# What a suggestion becomes when it is confirmed.
PROMOTED: dict[SignalType, SignalType] = {
    "ai_highlight_suggested": "highlight",
    "ai_question_detected": "question",
}
# Only these reach the index, search, summaries and learning.
LIVE: tuple[Status, ...] = ("active", "confirmed")
UNEXPIRED: tuple[Status, ...] = (*LIVE, "rejected")

Count = Annotated[int, Meta(ge=0, le=2**53)]
NodePath = Annotated[list[Count], Meta(min_length=1, max_length=100)]
ShortText = Annotated[str, Meta(max_length=1000)]


class TextRange(Shape):
    start: Count
    end: Count

    def __post_init__(self) -> None:
        if self.end < self.start:
            raise ValueError("a text range cannot end before it starts")


class BehaviorMeta(Shape):
    """Totals and short texts. No field can hold a list, so none can grow into a raw stream."""

    action_count: Count | None = None
    # Milliseconds. A browser's timer gives fractions.
    total_dwell_time: Count | Annotated[float, Meta(ge=0, le=2**53)] | None = None
    node_summary: ShortText | None = None
    article_summary: ShortText | None = None
    selected_text: ShortText | None = None
    related_conversation_id: ShortText | None = None
    related_session_id: ShortText | None = None
    extracted_from: Literal["format", "behavior", "ai_suggestion", "user"] | None = None


class Draft(Shape):
    """What a caller says about a new signal."""

    event_id: str
    type: SignalType
    content: str
    created_by: Author
    status: Status | None = None
    slate_node_path: NodePath | None = None
    text_range: TextRange | None = None
    behavior_meta: BehaviorMeta | None = None
    confidence: Fraction | None = None

    def __post_init__(self) -> None:
        if self.created_by != "ai" and self.confidence is not None:
            raise ValueError("only a signal made by the AI has a confidence")


class Signal(Draft, kw_only=True):
    id: str
    status: Status
    timestamp: str
    updated_at: str | None = None
    reviewed_at: str | None = None
    reviewed_by: Reviewer | None = None


class SignalChange(NamedTuple):
    """One write of a signal. `before` is None when the write created it."""

    signal: Signal
    before: Signal | None
    deletes: bool = False
