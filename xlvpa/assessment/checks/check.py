"""The result of one check."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from xlvpa.core import terms
from xlvpa.core.text import Text

TITLES = {
    "convergence": Text("Convergence", "収束"),
    "residual_runs": Text("Runs test", "残差の連の検定"),
    "mohn_rho": Text("Mohn's rho", "Mohn's rho"),
    "hindcast": Text("Hindcast (MASE)", "予測力（MASE）"),
    "ridge_influence": Text("Influence of the ridge", "リッジ罰則の影響"),
    "m_influence": Text("Influence of M", "M の影響"),
    "index_influence": Text("Influence of one index", "個々の指標値の影響"),
    "exploitation": terms.EXPLOITATION_RATE,
    "replicates": Text("Failed replicates", "失敗した反復"),
    "catch_error": Text("Error in the catch", "漁獲尾数の誤差"),
}


@dataclass(frozen=True)
class Check:
    key: str
    status: Literal["pass", "caution", "not_run"]
    #: The figure that was judged; None if there is none.
    value: float | None
    #: Whole sentences, which name the check and make sense alone, as a caution must beside an ABC.
    message: Text
    #: Whether the fit or its bootstrap has a warning of its own that says the same.
    warned: bool = False

    @property
    def title(self) -> Text:
        return TITLES[self.key]

    def as_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("key", "status", "value", "message")}


def passed(key: str, value: float, message: Text) -> Check:
    return Check(key, "pass", _figure(value), message)


def caution(key: str, value: float, message: Text, *, warned: bool = False) -> Check:
    return Check(key, "caution", _figure(value), message, warned)


def not_run(key: str, why: Text) -> Check:
    return Check(key, "not_run", None, TITLES[key] + ": " + why)


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
