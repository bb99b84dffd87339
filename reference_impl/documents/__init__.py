"""The documents contract: TipTap JSON as the one source of truth, with derived text and a history."""

from typing import TYPE_CHECKING

from reference_impl.documents.derivation import Derived, derive
from reference_impl.documents.records import SelectionRange, SelectionRef
from reference_impl.documents.text import plain_text, text_hash
from reference_impl.lazy import lazy_exports

if TYPE_CHECKING:
    from reference_impl.documents.service import Documents

__all__ = ["Derived", "Documents", "SelectionRange", "SelectionRef", "derive", "plain_text", "text_hash"]
__getattr__ = lazy_exports(__name__, Documents="service")
