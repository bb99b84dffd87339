"""Users, the names under which they commit, and their roles."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from msgspec import to_builtins
from msgspec.structs import asdict, replace

from reference_impl.ledger.context import Ledger
from reference_impl.ledger.settings import Account, User
from reference_impl.ledger.values import JsonObject, invalid, require_storable, required

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

_SUMMARY_LABELS = {"users": "用户", "accounts": "账户", "role_profiles": "角色配置"}


def sync_identity(ledger: Ledger, *, users: Sequence[User], local_users: Sequence[User] = ()) -> JsonObject:
    """Write the users, with their local overrides applied. Nothing is ever deleted."""
    merged = overlaid(users, local_users)
    _require_one_owner(merged)
    require_storable("a user", to_builtins(merged))
    counts: Counter[tuple[str, str]] = Counter()
    with ledger.transaction("identity") as rows:
        for user in merged:
            for table, key, values in _rows_of(user, rows):
                counts[table, rows.upsert(f"identity.{table}", key, values)] += 1
    return {
        "ok": True,
        "stats": {
            f"{table}_{outcome}": counts[table, outcome]
            for table in _SUMMARY_LABELS
            for outcome in ("inserted", "updated")
        },
        "summary": ", ".join(
            f"{label}: +{counts[table, 'inserted']} ~{counts[table, 'updated']}"
            for table, label in _SUMMARY_LABELS.items()
        ),
    }


def overlaid(*layers: Iterable[User]) -> list[User]:
    """A later layer replaces the fields that it sets, and the names of each account type that it lists."""
    merged: dict[str, User] = {}
    for layer in map(list, layers):
        if repeated := [user_id for user_id, n in Counter(user.user_id for user in layer).items() if n > 1]:
            raise invalid(f"the user {repeated[0]} is listed twice in one place; merge the entries")
        for user in layer:
            base = merged.get(required("user_id", user.user_id), user)
            given = {name: value for name, value in asdict(user).items() if value is not None}
            merged[user.user_id] = replace(base, **given | {"accounts": base.accounts | user.accounts})
    return list(merged.values())


def user_behind(rows: "Transaction", account_types: list[str], *names: str | None) -> str | None:
    """The owner of the first of these names that is an account's, or else one user's alias or address."""

    def accounts_with(**where: str) -> list[JsonObject]:
        # Not a condition of the query, which fails if the column is an enum without one of these types.
        return [
            each for each in rows.rows("identity.accounts", **where) if each["account_type"] in account_types
        ]

    known = list(filter(None, names))
    for name in known:
        if named := accounts_with(account_name=name):
            return str(named[0]["user_id"])
    accounts = accounts_with() if known else []
    for name in known:
        if len(owners := {each["user_id"] for each in accounts if _also_goes_by(each, name)}) == 1:
            return str(owners.pop())
    return None


def _also_goes_by(account: JsonObject, name: str) -> bool:
    aliases = account.get("aliases_json")
    return name.lower() == (account.get("email") or "").lower() or (type(aliases) is list and name in aliases)


def _rows_of(user: User, rows: "Transaction") -> Iterator[tuple[str, JsonObject, JsonObject]]:
    """Tables, keys and values. What a team's scripts may have recorded is replaced only when it is given."""
    key = {"user_id": user.user_id}
    details = {"email": user.email, "is_active": user.is_active is not False}
    yield "users", key, details | _given(display_name=user.display_name, roles_json=user.roles)
    holds_roles = user.roles is not None and rows.has("identity.role_profiles", "roles_json")
    if holds_roles or user.profile is not None:
        digest = user.profile and hashlib.sha256(user.profile.encode(errors="replace")).hexdigest()
        profile = _given(profile_md=user.profile, profile_sha=digest)
        yield "role_profiles", key, {"roles_json": user.roles or [], "profile": user.profile} | profile
    for account_type, account in _accounts(user):
        # Where aliases have no column, each is an account.
        aliases = [] if rows.has("identity.accounts", "aliases_json") else account.aliases or []
        for name in [account.username, *aliases]:
            values = key | _given(email=account.email, aliases_json=account.aliases)
            yield "accounts", {"account_type": account_type, "account_name": name}, values


def _given(**values: object) -> JsonObject:
    return {name: value for name, value in values.items() if value is not None}


def _accounts(user: User) -> Iterator[tuple[str, Account]]:
    for account_type, given in user.accounts.items():
        for each in given if isinstance(given, list) else [given]:
            account = Account(each) if isinstance(each, str) else each
            name = required(
                f"the name of {user.user_id}'s {account_type} account", account.username or account.email
            )
            yield account_type, replace(account, username=name)


def _require_one_owner(users: Iterable[User]) -> None:
    owners: dict[tuple[str, str | None], str] = {}
    for user in users:
        for account_type, account in _accounts(user):
            for name in [account.username, *(account.aliases or [])]:
                if (owner := owners.setdefault((account_type, name), user.user_id)) != user.user_id:
                    raise invalid(f"{owner} and {user.user_id} both claim the {account_type} name {name}")
