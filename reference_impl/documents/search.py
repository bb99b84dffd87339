"""Full-text matching for scripts with spaces between words, and for those without."""

import re
import unicodedata
from collections import Counter
from itertools import pairwise

# Thai, Hangul, kana and Han: here a word can begin at any character.
_UNSPACED = (
    r"\u0e00-\u0e7f\u3005-\u3007\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff"
)
_WORDS = re.compile(rf"([{_UNSPACED}]+)|([^\W_{_UNSPACED}]+)")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
_SENTENCE = re.compile(r"[^\n.!?。！？]{1,200}[.!?。！？]?")
_LONGEST_TERM = 100


def index_terms(text: str) -> set[str]:
    """Whole words, and each character and pair of characters in an unspaced run."""
    terms = set()
    for unspaced, word in _WORDS.findall(_folded(text)):
        terms |= {word[:_LONGEST_TERM]} if word else {*unspaced, *map("".join, pairwise(unspaced))}
    return terms


def occurrences(text: str, query: str) -> int:
    """How often the query's words occur, or 0 unless all do. The index's pairs do not prove a phrase."""
    folded = _folded(text)
    words = Counter(word for _, word in _WORDS.findall(folded))
    counts = [words[word] if word else folded.count(run) for run, word in _WORDS.findall(_folded(query))]
    return sum(counts) if all(counts) else 0


def snippet(text: str, query: str) -> str:
    """The sentence that has most of the query."""
    wanted = index_terms(query)
    sentences: list[str] = _SENTENCE.findall(text)
    return max(sentences, key=lambda sentence: len(wanted & index_terms(sentence)), default="").strip()


def _folded(text: str) -> str:
    """Case, accents and full-width forms make no difference."""
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text))).casefold()
