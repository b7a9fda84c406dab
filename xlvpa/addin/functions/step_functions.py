"""Cell functions for one step of the arithmetic. Each takes numbers or ranges of them."""

from collections.abc import Callable

import numpy as np

from xlvpa.addin.functions.declaration import Argument, Arguments, Caller, Function, Shown
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError, Problems
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.tables.labelled import MORTALITY, NOT_NEGATIVE, Rule, read_cells
from xlvpa.vpa.catch_equations import baranov_f, pope_step

_STEPS = Text("Single steps", "個別の計算")
_POSITIVE = Rule(
    lambda value: value > 0, Text("Give a number above 0.", "正の数値を入力してください。")
)
_CATCH = Argument(
    "catch", "Catch in numbers during the year.", "その年の漁獲尾数。", takes_zero=True
)
_M = Argument("M", "Natural mortality.", "自然死亡係数。", takes_zero=True)
_N = Argument("N", "Numbers at the start of the year.", "年初の資源尾数。")
_SURVIVORS = Argument(
    "survivors",
    "N of the same cohort a year later.",
    "同じ年級の翌年初めの資源尾数。",
    takes_zero=True,
)
_TIMING = Argument(
    "timing",
    "Moment of the catch from 0 to 1 (0.5), or the start and end of a season.",
    "漁獲の時点（0〜1。省略時は 0.5）、または漁期の始めと終わり。",
    takes_zero=True,
)
_LIFESPAN = Argument("lifespan", "Lifespan in years.", "寿命（年）。")


def _read(arguments: Arguments, **rules: Rule) -> list[Floats]:
    problems, tables = Problems(), []
    for name, rule in rules.items():
        if (given := arguments.get(name)) is None:
            problems.say(f"Give the argument {name}.", f"引数 {name} を指定してください。")
            continue
        cells = list(given.area.cells())
        tables.append(read_cells(given.grid(), cells, rule, problems).reshape(-1, given.area.width))
    problems.raise_any()
    shapes = [table.shape for table in tables]
    height, width = max(shapes)
    if any(down not in (1, height) or across not in (1, width) for down, across in shapes):
        raise InputError.saying(
            f"The ranges have the shapes {shapes}. Give single numbers or ranges of one shape.",
            f"範囲の形が {shapes} です。1つの数値か、同じ形の範囲を指定してください。",
        )
    return tables


def _pope(arguments: Arguments) -> Floats:
    tables = _read(arguments, survivors=NOT_NEGATIVE, catch=NOT_NEGATIVE, M=MORTALITY)
    given = arguments.get("timing")
    timing = option_for("catch_timing").parse(given and given.setting)
    return pope_step(tables[0], tables[1], tables[2], timing)


def _baranov(arguments: Arguments) -> Floats:
    mortality = baranov_f(*_read(arguments, catch=NOT_NEGATIVE, N=_POSITIVE, M=MORTALITY))
    if np.isnan(mortality).any():
        raise EstimationError.saying(
            "No F gives this catch, since it is not less than N.",
            "漁獲尾数が資源尾数 N 以上なので、該当する F はありません。",
        )
    return mortality


def _from_lifespan(arguments: Arguments) -> Floats:
    from xlvpa.methods.models.catch_curve import m_from_lifespan

    return m_from_lifespan(*_read(arguments, lifespan=_POSITIVE))


def _step(
    name: str,
    arguments: tuple[Argument, ...],
    step: Callable[[Arguments], Floats],
    en: str,
    ja: str,
) -> Function:
    def compute(given: Arguments, caller: Caller) -> Shown:
        return Shown(step(given).tolist())

    return Function(name, Text(en, ja), _STEPS, arguments, compute, may_read_sheets=False)


STEP_FUNCTIONS = (
    _step(
        "VPA_POPE", (_SURVIVORS, _CATCH, _M, _TIMING), _pope,
        "One step back along a cohort by Pope's approximation: N at the start of the year.",
        "Pope の近似式でコホートを1年さかのぼり、年初の資源尾数を求めます。",
    ),
    _step(
        "VPA_BARANOV_F", (_CATCH, _N, _M), _baranov,
        "The F that takes this catch from N fish, by Baranov's catch equation.",
        "Baranov の漁獲方程式を解き、資源尾数 N と漁獲尾数から F を求めます。",
    ),
    _step(
        "VPA_M_FROM_LIFESPAN", (_LIFESPAN,), _from_lifespan,
        "Natural mortality by Tanaka's rule, 2.5 over the lifespan.",
        "田内・田中の式（2.5 / 寿命）による自然死亡係数 M。",
    ),
)  # fmt: skip
