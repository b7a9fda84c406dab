"""Results kept by a digest of their input, so that cells over the same input share the work."""

import hashlib
import io
import pickle
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from xlvpa.core.errors import remembered
from xlvpa.spreadsheet.grid import Book

T = TypeVar("T")
_MOST_KEPT = 128
_kept: OrderedDict[bytes, Any] = OrderedDict()


def digest(*parts: Any, book: Book | None = None) -> bytes:
    """Pickled bytes tell TRUE from 1, where equality would not. Nothing is ever unpickled."""
    sheets = None if book is None else [(grid.name, grid.rows) for grid in book]
    pickled = io.BytesIO()
    pickler = pickle.Pickler(pickled)
    # Otherwise equal values would differ by which of them are the same object.
    pickler.fast = True
    pickler.dump((parts, sheets))
    return hashlib.blake2b(pickled.getvalue()).digest()


def cached(key: bytes, compute: Callable[[], T]) -> T:
    """A failure is kept too, since a hundred cells may ask for it."""
    if key in _kept:
        _kept.move_to_end(key)
    elif len(_kept) >= _MOST_KEPT:
        _kept.popitem(last=False)
    return remembered(_kept, key, compute)


def forget() -> None:
    _kept.clear()
