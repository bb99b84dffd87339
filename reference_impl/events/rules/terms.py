"""Splits text into the terms that the offline embedder, miner and summarizer count."""

import re
import unicodedata

# Kana and Han are written without spaces, so each pair of neighbours stands in for a word.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003134f"
_LETTER = rf"[^\W{_UNSPACED}]"
_FILLERS = frozenset(
    re.findall(
        r"\w+",
        "a an and are as at be but by can do for from has have how i if in is it its my not of on or our "
        "so that the this to was we what when will with you",
    )
)


def terms(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text).casefold()
    # \w leaves out combining marks, which are the vowels of Devanagari, Thai and others.
    marks = "".join(sorted(each for each in set(text) if unicodedata.category(each) in ("Mn", "Mc")))
    found = []
    for unspaced, word in re.findall(rf"([{_UNSPACED}]+)|({_LETTER}(?:{_LETTER}|[_{marks}])*)", text):
        found += [word] if word else [unspaced[at : at + 2] for at in range(max(len(unspaced) - 1, 1))]
    return [term for term in found if term not in _FILLERS]
