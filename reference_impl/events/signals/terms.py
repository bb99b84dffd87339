"""Splits text into the terms that the offline embedder, miner and summarizer count."""

import re
import unicodedata

# Kana and Han are written without spaces, so each pair of neighbours stands in for a word.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003134f"
_RUN = re.compile(rf"([{_UNSPACED}]+)|([^\W{_UNSPACED}]+)")
_FILLERS = frozenset(
    re.findall(
        r"\w+",
        "a an and are as at be but by can do for from has have how i if in is it its my not of on or our "
        "so that the this to was we what when will with you",
    )
)


def terms(text: str) -> list[str]:
    found = []
    for unspaced, word in _RUN.findall(unicodedata.normalize("NFKC", text).casefold()):
        found += [word] if word else [unspaced[at : at + 2] for at in range(max(len(unspaced) - 1, 1))]
    return [term for term in found if term not in _FILLERS]
