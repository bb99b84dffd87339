"""The text of AI cards: a Root is one question and its answer, and a Sprout is the summary of several."""

import re
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Literal

from reference_impl.errors import Refusal
from reference_impl.events.rules import slate
from reference_impl.events.rules.eventlog import from_blocks
from reference_impl.events.rules.types import Event

CardSource = Literal["local:ai_chat_card", "local:ai_inline"]
_LONGEST = 80


@dataclass(frozen=True)
class Turn:
    question: str
    answer: str


@dataclass(frozen=True)
class Digest:
    title: str
    text: str
    model: str


ConversationSummarizer = Callable[[Sequence[Turn]], Digest]


@dataclass(frozen=True)
class Point:
    """A place in a Slate document: the path of a text leaf, and an offset in UTF-16 units."""

    path: list[int]
    offset: int


def first_sentences(turns: Sequence[Turn]) -> Digest:
    """An offline summarizer: the first sentence of each question, and of its answer."""
    lines = [f"{_first_sentence(turn.question)} {_first_sentence(turn.answer)}" for turn in turns]
    return Digest(_first_sentence(turns[0].question), "\n".join(lines), "first-sentences")


def root_fields(turn: Turn) -> Event:
    if not turn.question.strip() or not turn.answer.strip():
        raise Refusal("INVALID_FIELD", "a Root needs a question and an answer")
    toggle = {"type": "toggle", "children": slate.from_text(turn.question) + slate.from_text(turn.answer)}
    return {
        "conversationType": "root",
        "userQuestion": turn.question,
        "aiResponse": turn.answer,
        "title": {"simpleTitle": _first_sentence(turn.question)},
        "eventlog": from_blocks([toggle]),
    }


def with_mention(blocks: list[slate.Node], sprout_id: str, at: Point | None) -> list[slate.Node]:
    mention = {"type": "aiChatMention", "eventId": sprout_id, "children": [{"text": ""}]}
    if at is None:
        return slate.with_inline(blocks, mention)
    siblings = edited = deepcopy(blocks)
    try:
        *parents, index = at.path
        for step in parents:
            siblings = siblings[step]["children"]
        leaf = siblings[index]
        units, cut = leaf["text"].encode("utf-16-le", "surrogatepass"), 2 * at.offset
    except (LookupError, ValueError, AttributeError) as error:
        raise Refusal("INVALID_ARGUMENT", f"the host's eventlog has no text at {at.path}") from error
    if min(*at.path, at.offset) < 0 or cut > len(units):
        raise Refusal("INVALID_ARGUMENT", f"the host's eventlog has no offset {at.offset} at {at.path}")
    left, right = (half.decode("utf-16-le", "surrogatepass") for half in (units[:cut], units[cut:]))
    siblings[index : index + 1] = [leaf | {"text": left}, mention, leaf | {"text": right}]
    return edited


def _first_sentence(text: str) -> str:
    sentence = re.split(r"(?<=[.?!])\s|(?<=[。？！])|\n", text.strip(), maxsplit=1)[0].strip()
    return sentence if len(sentence) <= _LONGEST else sentence[: _LONGEST - 1] + "…"
