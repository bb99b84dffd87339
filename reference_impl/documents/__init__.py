"""The documents contract: TipTap JSON as the one source of truth, with derived text and a history."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reference_impl.documents.derivation import Derived, derive
from reference_impl.documents.records import SelectionRange, SelectionRef
from reference_impl.documents.text import plain_text, text_hash

if TYPE_CHECKING:
    from reference_impl.documents.service import Documents

__all__ = ["Derived", "Documents", "SelectionRange", "SelectionRef", "derive", "plain_text", "text_hash"]


def __getattr__(name: str) -> Any:
    """The service brings SQLAlchemy with it, so it is imported when it is first asked for."""
    if name != "Documents":
        raise AttributeError(name)
    return import_module(f"{__name__}.service").Documents
