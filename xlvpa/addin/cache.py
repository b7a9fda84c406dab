"""Results kept by a digest of their input, so that cells over the same input share the work."""

import hashlib
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from xlvpa.cells.grid import Book
from xlvpa.errors import XlvpaError

T = TypeVar("T")
_MOST_KEPT = 128
_kept: OrderedDict[bytes, Any] = OrderedDict()


def digest(*parts: Any, book: Book | None = None) -> bytes:
    """`repr` tells TRUE from 1 and text from numbers, where equality would not."""
    sheets = None if book is None else [(grid.name, grid.rows) for grid in book]
    return hashlib.blake2b(repr((parts, sheets)).encode("utf-8", "surrogatepass")).digest()


def cached(key: bytes, compute: Callable[[], T]) -> T:
    """A failure is kept too, since a hundred cells may ask for it."""
    if key not in _kept:
        try:
            _kept[key] = compute()
        except XlvpaError as error:
            _kept[key] = type(error)(*error.problems)
        if len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)
    _kept.move_to_end(key)
    if isinstance(result := _kept[key], XlvpaError):
        raise type(result)(*result.problems)
    return result


def forget() -> None:
    _kept.clear()
