"""The tables of the matrix model, matched to one another by their ages and years."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.by_age import by_year, read_by_age, table_or_catch
from xlvpa.analyses.declaration import Request
from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable
from xlvpa.tables.records import Records

_WEIGHT = Column("weight", terms.BODY_WEIGHT, ("mean weight", "平均体重"), required=False)
CATCH = InputTable(
    "salmon_catch",
    Text("Catch in numbers by age and year", "年別・年齢別の漁獲尾数"),
    (
        YEAR,
        sample.optional(AGE),
        Column("catch", Text("Catch", "漁獲尾数"), ("漁獲個体数", "尾数"), False),
    ),
    required=False,
)
LIFE = InputTable(
    "life_history",
    Text("Death rate and fecundity by age", "年齢別の自然死亡率と出産係数"),
    (
        AGE,
        Column("D", Text("Death rate D", "自然死亡率 D"), ("death rate", "自然死亡率", "死亡率")),
        Column("v", Text("Fecundity v", "出産係数 v"), ("fecundity", "出産係数")),
        _WEIGHT,
        Column("recruited", Text("Share open to fishing", "資源加入率"), ("加入率",), False),
        Column("next_N", Text("Numbers after the last catch", "最終年の翌年の資源尾数"), (), False),
    ),
)
WEIGHTS = InputTable(
    "salmon_weight",
    Text("Weight by age and year", "年別・年齢別の体重"),
    (YEAR, sample.optional(AGE), _WEIGHT),
    required=False,
)
BIOMASS = InputTable(
    "salmon_biomass",
    Text("Known biomass by year", "既知の年別現存量"),
    (
        sample.required(YEAR),
        Column("biomass", terms.STANDING_BIOMASS, ("資源量", "資源重量")),
    ),
    required=False,
)


class MatrixInputs:
    """`years` are those of the catch, and the year after. What is not given is NaN."""

    def __init__(self, request: Request) -> None:
        self.ages, years, self.catch = _catch(request)
        self.years = np.r_[years, years[-1] + 1]
        #: The columns of the life history, by key.
        self.life = _life(request, self.ages)
        self.weight = np.repeat(self.life["weight"][:, None], len(self.years), axis=1)
        if request.has(WEIGHTS):
            table = read_by_age(request.records(WEIGHTS), "weight", gaps=True)
            given = table.at(self.ages, self.years)
            given[:, -1] = np.where(np.isnan(given[:, -1]), given[:, -2], given[:, -1])
            self.weight = np.where(np.isnan(given), self.weight, given)
        self.biomass = np.full(len(self.years), np.nan)
        if request.has(BIOMASS):
            self.biomass = by_year(request.records(BIOMASS), "biomass", self.years)


def _catch(request: Request) -> tuple[Integers, Integers, Floats]:
    table = table_or_catch(request, CATCH, "catch", gaps=False)
    ages, years = (np.arange(axis[0], axis[-1] + 1) for axis in table.axes())
    catch = table.at(ages, years)
    if np.isnan(catch).any():
        age, year = np.argwhere(np.isnan(catch))[0] + (ages[0], years[0])
        raise table.fault(
            f"has no catch of age {age} in {year}. Give every age and year, with 0 for none.",
            f"に {year}年 {age}歳の漁獲尾数がありません。漁獲がなければ 0 を入力してください。",
        )
    return ages, years, catch


def _life(request: Request, ages: Integers) -> dict[str, Floats]:
    records = request.records(LIFE)
    own = records.whole_numbers("age")
    records.refuse_repeats("age", own.tolist())
    if sorted(own) != ages.tolist():
        name = records.grid.name
        text = Text(
            f"'{name}' has the ages {some(own)}, and the catch has {some(ages)}. Make them "
            "the same, with a catch of 0 for an age that is not fished.",
            f"'{name}' の年齢は {some(own)} ですが、漁獲尾数の年齢は {some(ages)} です。"
            "同じにしてください（漁獲されない年齢の漁獲尾数は 0 とします）。",
        )
        raise InputError(Problem(text, name, "A1"))

    def by_age(records: Records, key: str) -> Floats:
        high = 1 if key in ("D", "recruited") else np.inf
        return records.numbers(key, low=0, high=high, gaps=key == "next_N")[np.argsort(own)]

    life = sample.read_columns(records, **{column.key: by_age for column in LIFE.columns[1:]})
    return {key: np.full(len(ages), np.nan) if v is None else v for key, v in life.items()}
