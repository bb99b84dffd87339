"""The names that embeddings are kept under."""

from typing import Literal

Entity = Literal["signal", "event"]
Version = Literal["v1", "v2", "v3", "legacy"]

FIRST_VERSION: Version = "v1"
