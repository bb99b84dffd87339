"""The front ends, which lower each language to the one syntax that rules read."""

from typing import Literal

Language = Literal["python", "typescript"]
# By a file's suffix. JavaScript shares TypeScript's front end.
LANGUAGES: dict[str, Language] = {".py": "python", ".pyi": "python"}
LANGUAGES |= dict.fromkeys((".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"), "typescript")
