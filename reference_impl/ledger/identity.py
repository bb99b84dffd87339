"""Users, the names under which they commit, and their roles."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from msgspec.structs import asdict, replace

from reference_impl.ledger.context import Ledger
from reference_impl.ledger.settings import User
from reference_impl.ledger.values import JsonObject, invalid, required

if TYPE_CHECKING:
    from reference_impl.ledger.database import Transaction

_SUMMARY_LABELS = {"users": "用户", "accounts": "账户", "role_profiles": "角色配置"}


def sync_identity(ledger: Ledger, *, users: Sequence[User], local_users: Sequence[User] = ()) -> JsonObject:
    """Write the users, with their local overrides applied. Nothing is ever deleted."""
    merged = overlaid(users, local_users)
    owners = _account_owners(merged)
    counts: Counter[tuple[str, str]] = Counter()
    with ledger.transaction("identity") as rows:

        def write(table: str, key: JsonObject, **values: object) -> None:
            counts[table, rows.upsert(f"identity.{table}", key, values)] += 1

        for user in merged:
            key = {"user_id": user.user_id}
            is_active = user.is_active is not False
            write("users", key, display_name=user.display_name, email=user.email, is_active=is_active)
            if user.roles is not None or user.profile is not None:
                write("role_profiles", key, roles_json=user.roles or [], profile=user.profile)
        for (account_type, name), user_id in owners.items():
            write("accounts", {"account_type": account_type, "account_name": name}, user_id=user_id)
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
    """The owner of the first of these names that is a known account."""
    for name in filter(None, names):
        if account := rows.find("identity.accounts", account_type=account_types, account_name=name):
            return str(account["user_id"])
    return None


def _account_owners(users: Iterable[User]) -> dict[tuple[str, str], str]:
    owners: dict[tuple[str, str], str] = {}
    for user in users:
        for account_type, names in user.accounts.items():
            for name in [names] if isinstance(names, str) else names:
                owner = owners.setdefault((account_type, required("an account's name", name)), user.user_id)
                if owner != user.user_id:
                    raise invalid(f"{owner} and {user.user_id} both claim the {account_type} name {name}")
    return owners
