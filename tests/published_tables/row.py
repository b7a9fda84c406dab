from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Row:
    """A published figure or table beside ours.

    Give `relative` or `absolute` where the two must agree. Give neither where they are known to
    differ, say why in `note`, and pin the gap in known_gaps.toml.
    NaN in `published` is a cell that the source leaves out.
    """

    source: str
    what: str
    published: Any
    ours: Any
    relative: float | None = None
    absolute: float | None = None
    note: str = ""
