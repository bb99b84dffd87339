"""The rules, as pure functions over plain records. Nothing here reads a clock or a database."""
