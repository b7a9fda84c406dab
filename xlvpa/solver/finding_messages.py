"""A search's finding in words."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlvpa.core.text import Text
from xlvpa.solver.cells.sheet_problem import SheetProblem
from xlvpa.solver.messages import listed, shown
from xlvpa.solver.search.exact import MOST_COMBINATIONS
from xlvpa.solver.search.false_optima import Finding

_FIXED = {
    "unsettled": Text(
        "The search did not settle on an optimum that could be verified. "
        "Give better starting values, or add bounds.",
        "確かな最適解に収束しませんでした。初期値を見直すか、変数に上限・下限を設けてください。",
    ),
    "flat": Text(
        "The changing cells make no difference to the model, so it has no best values. "
        "Check the formulas and the starting values.",
        "変数セルを変えても結果が変わらないため、最適な値が決まりません。"
        "数式と初期値を確認してください。",
    ),
    "unsupported": Text(
        "Integer, binary and all-different constraints are supported only in a linear model, or "
        f"where all changing cells are whole numbers with at most {MOST_COMBINATIONS:,} "
        "combinations between their bounds.",
        "整数・バイナリ・AllDifferent の制約に対応しているのは、線形のモデルか、変数セルがすべて"
        f"整数で上下限内の組み合わせが {MOST_COMBINATIONS:,} 通り以下の場合だけです。",
    ),
    "elsewhere": Text(
        "The saved values lead to a poorer local optimum; this better one came from another start.",
        "保存されていた初期値からは劣る局所解に達するため、別の初期値から得た良い方の解を示します。",
    ),
    "local": Text(
        "It is only a local optimum: far from it the objective gets better without settling.",
        "これは局所解です。遠く離れたところでは、目的セルの値が収束しないまま良くなっていきます。",
    ),
}


def explained(sheet: SheetProblem, finding: Finding) -> list[Text]:
    is_solved = finding.verdict == "solved"
    return list(_solution(sheet, finding)) if is_solved else [_failure(sheet, finding)]


def _failure(sheet: SheetProblem, finding: Finding) -> Text:
    if finding.verdict in _FIXED:
        return _FIXED[finding.verdict]
    if finding.verdict == "undefined":
        cell, value = sheet.cells.first_error(finding.point)
        return Text(
            f'{cell} gives "{shown(value)}", and no values of the changing cells were found at '
            "which the model gives numbers. Correct that cell, or give better starting values.",
            f"{cell} が「{shown(value)}」になり、モデルを計算できる変数セルの値が見つかりません。"
            "このセルを直すか、初期値を見直してください。",
        )
    if finding.verdict == "infeasible":
        return _infeasible(sheet, finding)
    names = _names(sheet, finding.variables)
    if finding.verdict == "zero":
        return Text(
            f"The search ends with {names.en} falling to 0, where the formulas break down. That is "
            "no solution (in an untuned VPA it is the false root at F = 0), and no real one was "
            "found.",
            f"{names.ja} が 0 に近づいていきますが、0 では数式が成り立たないため解ではありません"
            "（チューニングなしの VPA では F = 0 の見かけの解）。ほかに解は見つかりませんでした。",
        )
    names = names if names.en else Text("a changing cell", "変数セル")
    return Text(
        "There is no finite solution. Running away without limit, with a result that stays as "
        f"good or gets better: {names.en}. Add a bound, or check the model and the data.",
        f"有限の解がありません。{names.ja} の絶対値が限りなく大きくなっても、結果が悪くなりません。"
        "上限・下限を設けるか、モデルとデータを見直してください。",
    )


def _names(sheet: SheetProblem, variables: Iterable[int]) -> Text:
    return listed([sheet.cells.inputs[index].seen_from(sheet.model.sheet) for index in variables])


def _solution(sheet: SheetProblem, finding: Finding) -> Iterator[Text]:
    model, cells, point = sheet.model, sheet.cells, finding.point
    if sheet.optimises:
        yield Text("The optimum was found and verified.", "最適解を求め、検証しました。")
    elif model.objective:
        yield Text("The target value was reached.", "目標値に達しました。")
    if model.constraints:
        yield Text("All constraints hold.", "すべての制約条件を満たしています。")
    if finding.remark:
        yield _FIXED[finding.remark]
    at_bound = np.isclose(point, [sheet.lower, sheet.upper], rtol=1e-9, atol=1e-12).any(axis=0)
    if (at_bound := at_bound & (sheet.lower < sheet.upper) & ~sheet.whole).any():
        names = _names(sheet, np.flatnonzero(at_bound))
        yield Text(f"On a bound: {names.en}.", f"{names.ja} は上限または下限に達しています。")
    if finding.variables:
        names = _names(sheet, finding.variables)
        yield Text(
            f"The solution is not unique: other values of {names.en} do just as well.",
            f"解は一意ではありません。{names.ja} は別の値でも同じ結果になります。",
        )
    equations = sum(relation == "=" for _, relation, _ in sheet.comparisons)
    if not sheet.optimises and equations < np.count_nonzero(sheet.lower < sheet.upper):
        yield Text(
            "There are more changing cells than equations, so other values may do as well.",
            "変数セルが等式より多いため、ほかにも解がある可能性があります。",
        )
    if unused := [c.seen_from(model.sheet) for c in model.cells if c not in cells.inputs]:
        names = listed(unused)
        yield Text(
            f"Nothing in the model depends on {names.en}, left as saved.",
            f"{names.ja} はモデルのどこからも参照されていないため、元の値のままです。",
        )
    if replaced := [c.seen_from(model.sheet) for c in cells.inputs if cells.book.formula(c)]:
        names = listed(replaced)
        yield Text(
            f"As in Solver, the formula in the changing cell {names.en} gives way to its value.",
            f"ソルバーと同様に、変数セル {names.ja} の数式は値に置き換わります。",
        )


def _infeasible(sheet: SheetProblem, finding: Finding) -> Text:
    words = Text(
        "No values were found that meet all the constraints.",
        "すべての制約条件を満たす値が見つかりません。",
    )
    if sheet.model.goal == "reach" and sheet.model.objective:
        words = Text(
            "No values were found that reach the target.", "目標値に達する値が見つかりません。"
        )
    broken = [
        (abs(value - limit) / max(abs(value), abs(limit)), cell, value, relation, limit)
        for cell, value, relation, limit in sheet.sides(finding.point)
        if (value < limit and relation != "<=") or (value > limit and relation != ">=")
    ]
    if not broken or sheet.whole.any():
        return words
    _, cell, value, relation, limit = max(broken)
    name, rule = cell.seen_from(sheet.model.sheet), f"{relation} {limit:.10g}"
    return words + Text(
        f" The search came nearest with {name} = {value:.10g}, where {rule} is needed.",
        f"最も近づいたときの {name} は {value:.10g} です（条件は {rule}）。",
    )
