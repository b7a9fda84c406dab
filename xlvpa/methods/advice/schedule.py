"""What happens to a fish at each age, and what one recruit yields and spawns in its life."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.vpa.catch_equations import exploitation

NEEDS_MATURITY = Text(
    "Spawning biomass needs the maturity at age, above 0 at some age. Add it to the input.",
    "親魚量の計算には年齢別成熟率（いずれかの年齢で 0 より大きい値）が必要です。"
    "入力に追加してください。",
)
_BY_AGE = ("selectivity", "M", "weight", "catch_weight", "maturity")


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule:
    """Fishing and biology by age. Wherever F is one number, it is that of the most fished age.

    Its methods, such as `ypr(F)`, `spr(F)` and `percent_spr(F)`, take an array of F too.

    Attributes:
        first_age: The youngest age.
        current_F: The current F, per year.
        selectivity: By age, F over that of the most fished age.
        M: By age, per year.
        weight: By age, the weight of one spawner or fish of the stock.
        catch_weight: By age, that of one fish caught.
        maturity: By age, the share mature; all NaN if unknown.
        plus_group: Whether the oldest age holds all older fish.
        catch_equation: "pope" or "baranov".
        catch_timing: When in the year the catch is taken, as in `Settings`.
        f_years: How many years `current_F` is the mean of.
        f_before_spawning, m_before_spawning: The shares of the year's F and M, one or by age.
        spawning_weight: By age, what an unfished fish adds to spawning biomass; see `spawning`.
    """

    first_age: int
    current_F: float
    selectivity: Floats
    M: Floats
    weight: Floats
    catch_weight: Floats
    maturity: Floats
    plus_group: bool
    catch_equation: str
    catch_timing: float | tuple[float, float]
    f_years: int = 1
    f_before_spawning: Floats | float = 0.0
    m_before_spawning: Floats | float = 0.0

    @property
    def ages(self) -> Integers:
        return self.first_age + np.arange(len(self.M))

    @property
    def spawning_weight(self) -> Floats:
        return self.weight * self.maturity * np.exp(-self.m_before_spawning * self.M)

    def spawning(self, F: ArrayLike) -> Floats:
        """The spawning biomass from each fish alive at the start of the year, by age."""
        return self.spawning_weight * np.exp(-self.f_before_spawning * self.at_age(F))

    @property
    def spawns(self) -> bool:
        return bool((self.spawning_weight > 0).any())

    def at_age(self, F: ArrayLike) -> Floats:
        # With the values of F side by side in memory, arithmetic on many of them is quicker.
        return np.multiply(np.asarray(F, dtype=float)[..., None], self.selectivity, order="F")

    def caught(self, F: ArrayLike) -> Floats:
        """The weight caught from each fish alive at the start of the year, by age."""
        share = exploitation(self.at_age(F), self.M, self.catch_equation, self.catch_timing)
        return share * self.catch_weight

    def survival(self, F: ArrayLike) -> Floats:
        return np.exp(-self.at_age(F) - self.M)

    def survivors(self, F: ArrayLike) -> Floats:
        """Fish at each age for one recruit a year."""
        survival = self.survival(F)
        alive = np.ones_like(survival)
        alive[..., 1:] = np.cumprod(survival[..., :-1], axis=-1)
        if self.plus_group:
            alive[..., -1] /= 1 - survival[..., -1]
        return alive

    def ypr(self, F: ArrayLike, from_age: int = 0) -> Floats:
        return (self.survivors(F) * self.caught(F) * (self.ages >= from_age)).sum(axis=-1)

    def spr(self, F: ArrayLike) -> Floats:
        return np.einsum("...a,...a", self.survivors(F), self.spawning(F))

    def percent_spr(self, F: ArrayLike) -> Floats:
        return 100 * self.spr(F) / (self.spr(0) if self.spawns else np.nan)

    def fished_at(self, F_at_age: Sequence[float], key: str) -> "Schedule":
        """With the selectivity of another F at age, which is the option `key`."""
        if len(F_at_age) != len(self.M) or not any(F_at_age):
            count, first, last = len(self.M), *self.ages[[0, -1]]
            raise InputError.saying(
                f"{key} has {len(F_at_age)} values. Give {count}, for ages {first} to {last}, "
                "and not all 0.",
                f"{key} の値が {len(F_at_age)} 個です。{first}〜{last}歳の {count} 個"
                "（すべて 0 は不可）を指定してください。",
            )
        return replace(self, selectivity=np.array(F_at_age) / max(F_at_age))

    def shifted(self, ages: int) -> "Schedule":
        """The same fishery on fish that are `ages` older, or younger if that is negative."""
        # A plus group is split, since only its older fish keep its selectivity.
        count = len(self.M) + (max(ages, 0) if self.plus_group else 0)
        rows = np.arange(count)
        last = len(self.M) - 1
        columns: dict[str, Any] = {
            name: np.broadcast_to(getattr(self, name), last + 1)[np.minimum(rows, last)]
            for name in (*_BY_AGE, "f_before_spawning", "m_before_spawning")
        }
        moved = self.selectivity[np.clip(rows - ages, 0, last)]
        columns["selectivity"] = np.where(rows < ages, 0.0, moved)
        return replace(self, **columns)


def make_schedule(
    F: ArrayLike,
    M: ArrayLike,
    weight: ArrayLike,
    *,
    maturity: ArrayLike | None = None,
    catch_weight: ArrayLike | None = None,
    first_age: int = 0,
    plus_group: bool = False,
    catch_equation: str = "baranov",
    catch_timing: float | tuple[float, float] = 0.5,
) -> Schedule:
    """Fishing and biology by age, for `per_recruit` and `msy`.

    Args:
        F: The current F by age, per year.
        M: One number, or a list by age. So are the next three.
        weight: Of one spawner.
        maturity: The share mature. Without it there is no spawning biomass.
        catch_weight: Of one fish caught; by default `weight`.
        first_age: The youngest age.
        plus_group: Whether the oldest age holds all older fish.
        catch_equation: "baranov" or "pope".
        catch_timing: When in the year Pope's catch is taken, as in `Settings`.
    Returns:
        A `Schedule`.
    Example:
        >>> toolbox.make_schedule([0.1, 0.4], M=0.3, weight=[1, 2]).selectivity.tolist()
        [0.25, 1.0]
    """
    given = {"F": F, "M": M, "weight": weight, "catch_weight": catch_weight, "maturity": maturity}
    columns = _checked({name: values for name, values in given.items() if values is not None})
    if plus_group and columns["M"][-1] < 1e-6:
        raise InputError.saying(
            "With M = 0 an unfished plus group grows without end. Give it an M above 0.",
            "M = 0 では漁獲がないときプラスグループが無限に増えます。正の M を与えてください。",
        )
    current = float(columns["F"].max())
    if current == 0:
        raise InputError.saying(
            "F is 0 at every age, which gives no selectivity. Use years with a catch.",
            "すべての年齢で F が 0 のため選択率が決まりません。漁獲のある年を使ってください。",
        )
    equation = Settings(catch_equation=catch_equation, catch_timing=catch_timing)
    return Schedule(
        first_age=first_age,
        current_F=current,
        selectivity=columns["F"] / current,
        M=columns["M"],
        weight=columns["weight"],
        catch_weight=columns.get("catch_weight", columns["weight"]),
        maturity=columns.get("maturity", np.full(len(columns["F"]), np.nan)),
        plus_group=plus_group,
        catch_equation=equation.catch_equation,
        catch_timing=equation.catch_timing,
    )


def _checked(given: dict[str, ArrayLike]) -> dict[str, Floats]:
    count = np.size(given["F"])
    if not 1 <= count <= limits.AGES:
        raise InputError.saying(
            f"There are {count} ages. xlvpa takes 1 to {limits.AGES}.",
            f"年齢が {count} 個あります。扱えるのは 1〜{limits.AGES} 個です。",
        )
    columns, problems = {}, Problems()
    for name, values in given.items():
        highest = {"maturity": 1, "M": 10}.get(name, np.inf)
        try:
            column = np.broadcast_to(np.asarray(values, dtype=float), count).copy()
        except (TypeError, ValueError):
            column = np.full(count, np.nan)
        if not (np.isfinite(column) & (column >= 0) & (column <= highest)).all():
            span = Text(f"from 0 to {highest}", f"0〜{highest} の")
            span = Text("of 0 or more", "0 以上の") if np.isinf(highest) else span
            problems.say(
                f"Give {name} as one number {span.en}, or one for each of the {count} ages.",
                f"{name} には{span.ja}数値を1つ、または {count} 年齢分指定してください。",
            )
        columns[name] = column
    problems.raise_any()
    return columns
