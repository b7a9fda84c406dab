"""The inputs that recruit, per_recruit, msy and project share: from a table, or else the VPA."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.advice.labels import RECRUITS, SPAWNERS
from xlvpa.analyses.advice.options import BY_AGE_TITLE, PAIRS_TITLE
from xlvpa.analyses.advice.releases import releases_from
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.outcome import Figure
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import Problems
from xlvpa.core.options import Option
from xlvpa.core.text import Text
from xlvpa.methods.advice.msy import Msy
from xlvpa.methods.advice.options import AVERAGE_OPTIONS, MODEL, PAIR_OPTIONS
from xlvpa.methods.advice.recruitment.choices import FIT_OPTIONS
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import Pairs, make_pairs, pairs_of
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.schedule import Schedule, make_schedule
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable
from xlvpa.tables.records import Records

PAIRS = InputTable(
    "recruit",
    PAIRS_TITLE,
    (
        Column(
            "year", terms.YEAR, (*YEAR.aliases, "年級", "加入年", "year class", "brood year"), False
        ),
        Column(
            "spawners",
            SPAWNERS,
            (
                *("spawner", "ssb", "stock", "spawning biomass", "escapement", "S", "E"),
                *("親魚尾数", "親魚", "産卵親魚量", "親魚資源量"),
            ),
        ),
        Column(
            "recruits",
            RECRUITS,
            ("recruit", "recruitment", "returns", "rec", "R", "加入尾数", "加入", "回帰尾数"),
        ),
    ),
    required=False,
)
BY_AGE = InputTable(
    "per_recruit",
    BY_AGE_TITLE,
    (
        AGE,
        Column("F", Text("Current F", "現状の F"), ("Fcurrent", "F at age", "faa", "漁獲係数")),
        Column("M", Text("M", "自然死亡係数"), ("natural mortality", "自然死亡係数 M")),
        Column("weight", terms.BODY_WEIGHT, ("W", "waa", "stock weight", "平均体重", "親魚の体重")),
        Column("maturity", terms.MATURITY, ("maa", "mat", "成熟割合"), False),
        Column("catch_weight", Text("Catch weight", "漁獲物の体重"), ("漁獲物体重",), False),
    ),
    required=False,
)


def uses(request: Request, table: InputTable, *, unasked: bool = True) -> bool:
    """Whether to read the table and not the VPA. Without `unasked`, being there is not enough."""
    source = request.options[f"{table.sheet}_source"]
    return source == "table" or (source == "auto" and unasked and request.has(table))


def chosen(values: Mapping[str, Any], options: tuple[Option, ...]) -> dict[str, Any]:
    return {option.key: values[option.key] for option in options}


def source_figure(table: InputTable, tabled: bool) -> Figure:
    source = "table" if tabled else "VPA"
    return Figure(f"{table.sheet}_source", table.title + Text(", from", "の取得元"), source)


def of_parameter(key: str, value: object, en: str = "{}", ja: str = "{}") -> Figure:
    """A figure about alpha or beta. Sheets call them a and b, since β is the control rule's."""
    name = "alpha" if key.startswith("alpha") else "beta"
    label, short = (Text(en.format(word), ja.format(word)) for word in (name, name[0]))
    return Figure(key, label, value, on_sheet=Figure(key, short, value))


def curve_figures(fit: Recruitment) -> tuple[Figure, Figure, Figure]:
    return (
        Figure("model", MODEL.label, fit.curve.model),
        of_parameter("alpha", fit.curve.alpha),
        of_parameter("beta", fit.curve.beta),
    )


def method_figure(found: Msy | None) -> Figure:
    return Figure(
        "msy_method", Text("MSY found by", "MSY の求め方"), found.method if found else None
    )


def recruitment_from(request: Request, tabled: bool = False) -> Recruitment:
    return fit_recruitment(pairs_from(request, tabled), **chosen(request.options, FIT_OPTIONS))


def pairs_from(request: Request, tabled: bool = False) -> Pairs:
    options = chosen(request.options, PAIR_OPTIONS)
    options["releases"] = releases_from(request)
    if not tabled:
        return pairs_of(request.fit(), **options)

    def recruits(records: Records, key: str) -> Floats:
        values = sample.not_negative(records, key)
        if request.options["errors"] != "normal":
            records.refuse(values == 0, key, _NO_LOGARITHM)
        return values

    found = sample.read_columns(
        request.records(PAIRS),
        spawners=sample.not_negative,
        recruits=recruits,
        year=Records.whole_numbers,
    )
    return make_pairs(*found.values(), **options)


def schedule_from(request: Request, tabled: bool = False) -> Schedule:
    if not tabled:
        return schedule_of(request.fit(), **chosen(request.options, AVERAGE_OPTIONS))
    records, problems = request.records(BY_AGE), Problems()
    columns: dict[str, Any] = {}
    for key in (column.key for column in BY_AGE.columns[1:] if records.has(column.key)):
        with problems.collecting():
            high = {"maturity": 1, "M": 10}.get(key, np.inf)
            columns[key] = records.numbers(key, low=0, high=high)
    with problems.collecting():
        ages = records.whole_numbers("age")
        order = np.argsort(ages, kind="stable")
        records.refuse(order[1:][np.diff(ages[order]) != 1].tolist(), "age", _EACH_AGE)
    problems.raise_any()
    plus_group = request.options["table_plus_group"]
    if plus_group is None:
        plus_group = records.plus_age() == int(ages.max())
    return make_schedule(
        **{key: values[order] for key, values in columns.items()},
        first_age=int(ages.min()),
        plus_group=plus_group,
        catch_equation=request.options["table_equation"] or "baranov",
    )


_NO_LOGARITHM = Text(
    "0 has no logarithm. Leave it empty, or use errors = normal.",
    "0 は対数をとれません。空欄にするか、「誤差分布（errors）= 正規」を使ってください。",
)
_EACH_AGE = Text(
    "Give each age once, with none left out between the youngest and the oldest.",
    "最若齢から最高齢まで、すべての年齢を1行ずつ入力してください。",
)
