"""A manner is a habit of the user's, with a weight that says how far agents may act on it."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from reference_impl.events.rules.shapes import Fraction, Shape

Name = Annotated[str, Meta(min_length=1, max_length=200)]
Status = Literal["active", "disabled"]
Feedback = Literal["accept", "reject"]
Reader = Literal["chat-flow-agent", "task-manager-agent", "notes-manager-agent", "media-manager-agent"]
MannerWriter = Literal["user", "manner-agent", "manner-evaluator", Reader]


class Pattern(Shape):
    """What a miner finds."""

    name: Name
    category: Name
    trigger_pattern: str | dict[str, Any]
    confidence: Fraction


class Manner(Pattern):
    id: str
    user_id: Name
    decision_weight: float
    status: Status
    created_by: Literal["ai"]


class Application(Shape):
    """An agent acted on a manner. `applied_to` is the id of what it made or changed."""

    id: str
    manner_id: str
    applied_to: Name
    service: Name
    action: Name
    timestamp: str
    user_feedback: Feedback | None = None
    score: float | None = None
    feedback_order: int | None = None
