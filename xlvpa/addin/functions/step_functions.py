"""Cell functions for one step of the arithmetic. Each takes numbers or ranges of them."""

import numpy as np

from xlvpa.addin.functions.declaration import Argument, Arguments, Function, Shown
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError, Problems
from xlvpa.core.settings import option_for
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.tables.labelled import MORTALITY, NOT_NEGATIVE, Rule, read_cells
from xlvpa.vpa.catch_equations import baranov_f, pope_step

_STEPS = Text("Single steps", "個別の計算")
_POSITIVE = Rule(
    lambda value: value > 0, Text("Give a number above 0.", "正の数値を入力してください。")
)
_CATCH = Argument("catch", Text("Catch in numbers during the year.", "その年の漁獲尾数。"), True)
_M = Argument("M", Text("Natural mortality.", "自然死亡係数。"), True)


def _read(arguments: Arguments, **rules: Rule) -> list[Floats]:
    problems, tables = Problems(), []
    for name, rule in rules.items():
        if (given := arguments.get(name)) is None:
            problems.say(f"Give the argument {name}.", f"引数 {name} を指定してください。")
            continue
        area = given.area
        columns = range(area.left, area.right + 1)
        cells = [(row, column) for row in range(area.top, area.bottom + 1) for column in columns]
        tables.append(read_cells(given.grid(), cells, rule, problems).reshape(-1, len(columns)))
    problems.raise_any()
    shapes = [table.shape for table in tables]
    height, width = max(shapes)
    if any(down not in (1, height) or across not in (1, width) for down, across in shapes):
        raise InputError.saying(
            f"The ranges have the shapes {shapes}. Give single numbers or ranges of one shape.",
            f"範囲の形が {shapes} です。1つの数値か、同じ形の範囲を指定してください。",
        )
    return tables


def _pope(arguments: Arguments, book: Book) -> Shown:
    tables = _read(arguments, survivors=NOT_NEGATIVE, catch=NOT_NEGATIVE, M=MORTALITY)
    given = arguments.get("timing")
    moments = None if given is None else [value for row in given.rows for value in row]
    timing = option_for("catch_timing").parse(given.value if given and given.single else moments)
    return Shown(pope_step(tables[0], tables[1], tables[2], timing).tolist())


def _baranov(arguments: Arguments, book: Book) -> Shown:
    mortality = baranov_f(*_read(arguments, catch=NOT_NEGATIVE, N=_POSITIVE, M=MORTALITY))
    if np.isnan(mortality).any():
        raise EstimationError.saying(
            "No F gives this catch, since it is not less than N.",
            "漁獲尾数が資源尾数 N 以上なので、該当する F はありません。",
        )
    return Shown(mortality.tolist())


def _from_lifespan(arguments: Arguments, book: Book) -> Shown:
    from xlvpa.methods.models.catch_curve import m_from_lifespan

    return Shown(m_from_lifespan(*_read(arguments, lifespan=_POSITIVE)).tolist())


STEP_FUNCTIONS = (
    Function(
        name="VPA_POPE",
        help=Text(
            "One step back along a cohort by Pope's approximation: N at the start of the year.",
            "Pope の近似式でコホートを1年さかのぼり、年初の資源尾数を求めます。",
        ),
        family=_STEPS,
        arguments=(
            Argument(
                "survivors",
                Text("N of the same cohort a year later.", "同じ年級の翌年初めの資源尾数。"),
                True,
            ),
            _CATCH,
            _M,
            Argument(
                "timing",
                Text(
                    "Moment of the catch from 0 to 1 (0.5), or the start and end of a season.",
                    "漁獲の時点（0〜1。省略時は 0.5）、または漁期の始めと終わり。",
                ),
                True,
            ),
        ),
        compute=_pope,
    ),
    Function(
        name="VPA_BARANOV_F",
        help=Text(
            "The F that takes this catch from N fish, by Baranov's catch equation.",
            "Baranov の漁獲方程式を解き、資源尾数 N と漁獲尾数から F を求めます。",
        ),
        family=_STEPS,
        arguments=(
            _CATCH,
            Argument("N", Text("Numbers at the start of the year.", "年初の資源尾数。")),
            _M,
        ),
        compute=_baranov,
    ),
    Function(
        name="VPA_M_FROM_LIFESPAN",
        help=Text(
            "Natural mortality by Tanaka's rule, 2.5 over the lifespan.",
            "田内・田中の式（2.5 / 寿命）による自然死亡係数 M。",
        ),
        family=_STEPS,
        arguments=(Argument("lifespan", Text("Lifespan in years.", "寿命（年）。")),),
        compute=_from_lifespan,
    ),
)
