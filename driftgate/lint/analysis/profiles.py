"""What code calls a declared table's records, and which keys give one away."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from driftgate.fields.model import Table
from driftgate.lint.analysis.shapes import key_name
from driftgate.lint.analysis.stores import PLUMBING
from driftgate.lint.names import camel, singular_words, subject, vocabulary, words
from driftgate.lint.source import Node, Source

# Any record may have these, so they speak neither for a table nor against it.
UNIVERSAL = vocabulary("id type name createdAt updatedAt deletedAt")
# Words around a noun that leave it the same thing, as in `NewOrder`, `orderRows` and `OrderCreateInput`.
AFFIXES = vocabulary(
    "i new create update insert partial base stored storage db local unchecked many data obj object dict "
    "list array map ref row record copy draft patch change input in out field column model entity table "
    "json dto schema impl"
)
# Words that make a name that of something shown, as in `orderForm` and `displayOrder`.
VIEWS = vocabulary("form view display preview render virtual prop option opt state")
# Nouns that JavaScript and Python use for objects of their own.
_PLATFORM_NOUNS = vocabulary(
    "event signal document node element comment file request response notification message location range "
    "item"
)


def is_distinctive(field: str) -> bool:
    """Whether a field's name is unlikely to be met on other objects."""
    return len(words(field)) > 1 and camel(field) not in UNIVERSAL


class Profile:
    def __init__(self, table: Table, needs_marks: bool) -> None:
        self.table = table
        # A contract that gives marks has said which keys tell its records.
        self._needs_marks = needs_marks
        own_name = table.name.rpartition(".")[2]
        self.nouns = set(map(subject, table.types or [own_name]))
        self.has_platform_noun = any(noun[-1] in _PLATFORM_NOUNS for noun in self.nouns if noun)
        # Otherwise a record may have any number of keys that the contract does not mention.
        self.minds_foreign_keys = needs_marks or self.has_platform_noun or table.rule("closed") is not None
        self.stored_names = set(map(subject, (own_name, *table.aliases)))
        self.fields = {camel(name) for name in (*table.declared, *table.fields, *table.key, *table.spellings)}
        self.retired = {camel(name) for name, field in table.declared.items() if field.retired}
        self.required = {camel(name) for name, field in table.declared.items() if field.required}
        # The path of each field, nested ones included.
        self.paths = [tuple(field.path.replace("[]", "").split(".")) for field in table.walk()]
        self._by_camel_path = {tuple(map(camel, path)): path for path in self.paths}
        self.key = {"id", *map(camel, table.key)}
        # The keys with which other objects point to a record, such as `orderId`.
        self.references = {camel("_".join((*noun, "id"))) for noun in self.nouns} - self.fields
        # A mark of common words tells one stored table from another, but not one object from all others.
        self.marks = [
            set(map(camel, mark)) for mark in table.marks if len(mark) == 1 or any(map(is_distinctive, mark))
        ]
        self.marks += [{name} for name in sorted(self.retired) if needs_marks and len(words(name)) > 2]
        self.mark_keys = frozenset(key for mark in self.marks for key in mark)
        # The words of each of its names, as far as the singular and the plural agree.
        self.stems = [
            {word.removesuffix("y").encode() for word in noun} for noun in self.nouns | self.stored_names
        ]
        self._own_fields = self.fields - UNIVERSAL

    def is_view(self, name: str) -> bool:
        return not VIEWS.isdisjoint(set(subject(name)).difference(*self.nouns))

    def is_named_in(self, name: str) -> bool:
        """Whether one of its nouns is part of a name, as in `OrderPayload` and `orderUtils`."""
        return any(map(singular_words(name).issuperset, self.nouns))

    def fits(self, keys: set[str]) -> bool:
        """Whether these keys alone make an object look like a record."""
        known, unknown = self.balance(keys)
        return (
            known > unknown
            and keys.isdisjoint(self.references)
            and (self.has_mark(keys) or self.has_pair(keys) or not self._needs_marks)
        )

    def path_of(self, *names: str) -> tuple[str, ...]:
        """A field's path as it is declared, however these names are spelled."""
        wanted = tuple(map(camel, names))
        return self._by_camel_path.get(wanted, names)

    def balance(self, keys: set[str]) -> tuple[int, int]:
        """How many keys are the table's, and how many count against it.

        A table need not declare all its fields, so no more count against it than it has fields unmatched.
        """
        known = len(keys & self._own_fields)
        return known, min(len(keys) - len(keys & UNIVERSAL), len(self._own_fields)) - known

    def allows(self, keys: set[str]) -> bool:
        """Whether an object with these keys can be a record, if its type, store or name says so."""
        known, unknown = self.balance(keys)
        return 2 * known >= unknown or not self.minds_foreign_keys

    def rules_out(self, field: str, holder: Node) -> bool:
        """A quick test that spares the many uses of a common word, such as `type`, the full judgment.

        It is sound enough only in a contract with marks, whose tables list nearly all their fields.
        """
        if not self._needs_marks or holder.kind != "record" or len(words(field)) > 1:
            return False
        is_nested = holder.parent.kind == "entry" and camel(holder.parent.name) in self.fields
        if is_nested or any(item.kind == "spread" for item in holder.children):
            return False
        known, unknown = self.balance(set(map(key_name, holder.children)) - {camel(field)})
        return unknown > 0 and not known

    def has_mark(self, keys: set[str]) -> bool:
        return any(mark <= keys for mark in self.marks)

    def has_pair(self, keys: set[str]) -> bool:
        """Whether a distinctive field stands beside the key or, unless marks say more, another field."""
        own = (keys & self._own_fields) - self.key
        has_second = len(own) > 1 and (not self._needs_marks or not own.isdisjoint(self.retired))
        return any(map(is_distinctive, own)) and (has_second or not keys.isdisjoint(self.key))


class Profiles:
    """A contract's tables, looked up by the names in code."""

    def __init__(self, tables: Collection[Table]) -> None:
        self._has_marks = any(each.marks for each in tables)
        self.all = [Profile(table, self._has_marks) for table in tables]
        self.named = {each.table.name: each for each in self.all}
        self._stems = {stem for each in self.all for noun in each.stems for stem in noun}
        # The first table to be declared wins a noun.
        self._by_noun = {noun: each for each in reversed(self.all) for noun in each.nouns}
        self._by_stored_name = {
            noun: each for each in reversed(self.all) for noun in each.stored_names
        } | self._by_noun
        # For the name of each nested field, the fields that it may be nested in.
        self.parents: dict[str, dict[str, None]] = {}
        for *outer, name in (path for each in self.all for path in each.paths if path[1:]):
            self.parents.setdefault(camel(name), {})[outer[-1]] = None
        self.of_type = lru_cache(1 << 12)(self._of_type)
        self.of_name = lru_cache(1 << 12)(self._of_name)
        self.of_store = lru_cache(1 << 12)(self._of_store)

    def in_sight(self, source: Source) -> frozenset[str]:
        """The tables that a file may be about. In a contract with marks, it must name any but the first."""
        if not self._has_marks:
            return frozenset(self.named)
        text = b" ".join(source.words).lower()
        stems = {stem for stem in self._stems if stem in text}
        return frozenset(
            each.table.name
            for each in self.all
            if each is self.all[0] or any(map(stems.issuperset, each.stems)) or source.has_any(each.mark_keys)
        )

    def of_table(self, name: str) -> Profile | None:
        """For a table's name in SQL."""
        return self._by_stored_name.get(subject(name.rpartition(".")[2]))

    def _of_type(self, name: str) -> Profile | None:
        """`OrderRow` and `NewOrder` are orders; `SortOrder` is not."""
        return next(filter(None, map(self._by_noun.get, cores(subject(name), AFFIXES))), None)

    def _of_store(self, name: str) -> Profile | None:
        """`orders`, `orderRepo` and `OrderService` hold orders."""
        found = map(self._by_stored_name.get, cores(subject(name), AFFIXES | PLUMBING))
        return next(filter(None, found), None)

    def _of_name(self, name: str) -> Profile | None:
        """A variable or a function is about its last noun: `paidOrders`, `orderData`, `saveOrder`."""
        parts = subject(name)
        for end in range(len(parts), 0, -1):
            for start in range(end):
                if found := self._by_noun.get(parts[start:end]):
                    return found
            if parts[end - 1] not in AFFIXES and parts[end - 1] not in ("batch", "async"):
                break
        return None


def cores(parts: tuple[str, ...], affixes: Collection[str]) -> Iterator[tuple[str, ...]]:
    """A name without any number of the affixes at its ends."""
    for end in range(len(parts), 0, -1):
        for start in range(end):
            yield parts[start:end]
            if parts[start] not in affixes:
                break
        if parts[end - 1] not in affixes:
            break
