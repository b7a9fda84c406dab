"""The result of one check."""

from dataclasses import dataclass
from typing import Literal

from xlvpa.core.text import Text


@dataclass(frozen=True)
class Check:
    key: str
    status: Literal["pass", "caution", "not_run"]
    #: The figure that was judged; None if there is none.
    value: float | None
    #: Whole sentences, which name the check and make sense alone, as a caution must beside an ABC.
    message: Text
