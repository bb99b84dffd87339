"""Turns many texts into a short one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from reference_impl.events.rules.terms import terms

_SENTENCE_END = re.compile(r"\n|(?<=[。！？])|(?<=[.!?])\s")


class Summarizer(Protocol):
    def summarize(self, scope: str, texts: Sequence[str]) -> str:
        """`texts` are in order of time: signals' contents, shorter summaries, or questions and answers."""


@dataclass(frozen=True)
class ExtractiveSummarizer:
    """Picks the sentences that cover the commonest terms, one a line, in their order."""

    sentences: int = 7

    def summarize(self, scope: str, texts: Sequence[str]) -> str:
        pieces = [piece.strip() for text in texts for piece in _SENTENCE_END.split(text)]
        left = {piece: set(terms(piece)) for piece in pieces if piece}
        order = list(left)
        uncovered = Counter(term for piece in pieces if piece for term in left[piece])
        for _ in range(min(self.sentences, len(order))):
            richest = max(left, key=lambda piece: sum(uncovered[term] for term in left[piece]))
            for term in left.pop(richest):
                del uncovered[term]
        return "\n".join(piece for piece in order if piece not in left)
