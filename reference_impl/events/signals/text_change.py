"""How much marked text has changed."""

from typing import Literal

from rapidfuzz.distance import Levenshtein

TextChange = Literal["none", "minor", "moderate", "major"]


def classify(before: str, after: str) -> TextChange:
    """Whole numbers keep exactly 10% and exactly 50% from rounding to either side."""
    distance = Levenshtein.distance(before, after)
    length = max(len(before), len(after))
    if distance == 0:
        return "none"
    if distance * 10 < length:
        return "minor"
    return "moderate" if distance * 2 <= length else "major"
