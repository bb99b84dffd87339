"""Full-text matching for scripts with spaces between words, and for those without.

The index only narrows down the documents to read. `occurrences` decides which of them match.
"""

import re
import unicodedata
from collections import Counter
from functools import cache
from itertools import pairwise

# Thai, Hangul, kana and Han: here a word can begin at any character.
_UNSPACED = (
    r"\u0e00-\u0e7f\u3005-\u3007\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff"
)
_LAO_MYANMAR_KHMER = r"\u0e80-\u0eff\u1000-\u1049\u1050-\u109f\u1780-\u17d3"
_TERMS = re.compile(rf"([{_UNSPACED}]+)|([^\W_{_UNSPACED}]+)")
# The index divides these scripts' words at their marks, where a query may not. Hebrew and Arabic come first.
_UNINDEXED = re.compile(rf"[\u0590-\u06ff{_LAO_MYANMAR_KHMER}]")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
# What writers mostly leave out: the vowel points of Hebrew and Arabic, and variation selectors.
_OPTIONAL_MARKS = re.compile(r"[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u064b-\u0652\u0670\ufe00-\ufe0f]")
_SENTENCE = re.compile(r"[^\n.!?。！？।]{1,200}[.!?。！？।]?")
_LONGEST_TERM = 100


def index_terms(text: str) -> set[str]:
    """Runs of letters, and each character and pair of characters in an unspaced run. Stores hold these."""
    terms = set()
    for unspaced, letters in _TERMS.findall(_folded(text)):
        terms |= {letters[:_LONGEST_TERM]} if letters else {*unspaced, *map("".join, pairwise(unspaced))}
    return terms


def required_terms(query: str) -> set[str]:
    """The terms that the index has for every document that matches."""
    return {term for term in index_terms(query) if not _UNINDEXED.search(term)}


def occurrences(text: str, query: str) -> int:
    """How often the query's words occur, or 0 unless all do."""
    counts = _counts(text, _words(query))
    return sum(counts) if all(counts) else 0


def snippet(text: str, query: str) -> str:
    """The sentence that has most of the query."""
    wanted = _words(query)
    sentences: list[str] = _SENTENCE.findall(text)
    return max(sentences, key=lambda each: sum(map(bool, _counts(each, wanted))), default="").strip()


def _counts(text: str, wanted: list[tuple[str, str]]) -> list[int]:
    found = _words(text)
    words, runs = Counter(word for _, word in found), " ".join(run for run, _ in found)
    return [words[word] if word else runs.count(run) for run, word in wanted]


def _words(text: str) -> list[tuple[str, str]]:
    """Each as an unspaced run or as a word, beside an empty text."""
    return _word_pattern().findall(_OPTIONAL_MARKS.sub("", _folded(text)))


@cache
def _word_pattern() -> re.Pattern[str]:
    # To `re`, a vowel sign such as Devanagari's is no part of a word.
    signs = "".join(each for each in map(chr, range(0x20000)) if unicodedata.category(each) in ("Mn", "Mc"))
    unspaced = _UNSPACED + _LAO_MYANMAR_KHMER
    letter = rf"[^\W_{unspaced}]"
    return re.compile(rf"([{unspaced}]+)|({letter}+(?:(?![\x00-\u02ff{unspaced}])[{signs}]{letter}*)*)")


def _folded(text: str) -> str:
    """Case, accents and full-width forms make no difference."""
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text))).casefold()
