"""Why a model cannot be taken up, and what users should know of how it was calculated."""

from collections.abc import Sequence

from xlvpa.core.text import Text
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.grid import Value

_MOST_LISTED = 6

NOTHING_SAVED = Text(
    "The workbook was saved without calculated values, so xlvpa's calculation could not be checked "
    "against Excel's. Open the workbook in Excel and compare the objective.",
    "このブックには計算結果が保存されていないため、xlvpa の計算を Excel の値と照合できません"
    "でした。Excel で開いて、目的セルの値を確かめてください。",
)
ROUNDS_AS_DISPLAYED = Text(
    'The workbook has "Set precision as displayed" turned on, which is not supported. '
    "Turn it off in Excel's options, and save.",
    "「表示桁数で計算する」が有効なブックには対応していません。"
    "Excel のオプションで無効にして保存してください。",
)
FOLLOWS_ANOTHER = Text(
    "It uses the new values that another sheet's model gave.",
    "ほかのシートのモデルで求めた新しい値を使っています。",
)


def shown(value: Value) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str("" if value is None else value)[:60]


def listed(names: Sequence[object]) -> Text:
    words = Text.join(map(str, names[:_MOST_LISTED]))
    more = len(names) - _MOST_LISTED
    return words + Text(f" and {more} more", f" ほか {more} 個") if more > 0 else words


def not_a_number(cell: Cell, value: Value) -> Text:
    return Text(
        f'The changing cell {cell} holds "{shown(value)}", which is not stored as a number. '
        "Type a starting value in it.",
        f"変数セル {cell} の値「{shown(value)}」は数値ではありません。初期値を入力してください。",
    )


def no_starting_value(cells: Sequence[Cell]) -> Text:
    names = listed(cells)
    return Text(
        f"The changing cell {names.en} held an error value, so it was started as if blank. "
        "To start elsewhere, type a number in it.",
        f"変数セル {names.ja} はエラー値だったため、空欄とみなして計算を始めました。"
        "初期値を指定するには、数値を入力してください。",
    )


def circular(cell: Cell) -> Text:
    return Text(
        f"{cell} is part of a circular reference. Iterative calculation is not supported.",
        f"{cell} は循環参照になっています。反復計算には対応していません。",
    )


def random(cell: Cell, function: str) -> Text:
    return Text(
        f"{cell} uses {function}, so the model changes at every calculation and has no fixed "
        "answer. Paste the random numbers as values, and save.",
        f"{cell} が {function} を使っているため、再計算のたびにモデルが変わり、解が定まりません。"
        "乱数を値として貼り付けてから保存してください。",
    )


def data_table(cell: Cell) -> Text:
    return Text(
        f"The model depends on the data table at {cell}. Data tables are not supported.",
        f"このモデルは {cell} のデータ テーブルを参照しています。"
        "データ テーブルには対応していません。",
    )


def out_of_reach(cell: Cell) -> Text:
    return Text(
        f"The formula in {cell} refers to another workbook, or to cells that xlvpa cannot find. "
        "Put those values in cells of their own in this workbook.",
        f"{cell} の数式は、ほかのブックか、xlvpa がたどれないセルを参照しています。"
        "その値をこのブックの別のセルに置いてください。",
    )


def not_calculable(cell: Cell, formula: str) -> Text:
    return Text(
        f"xlvpa cannot calculate ={formula[:120]} in {cell}. It uses a function or a "
        "name that is not supported, such as one from a macro or an add-in.",
        f"{cell} の数式 ={formula[:120]} を計算できません。マクロやアドインの関数など、"
        "対応していない関数か名前が使われています。",
    )


def not_reproduced(cells: Sequence[tuple[Cell, Value, Value]]) -> Text:
    """The result that differs and then, if it is another, the first cell that does."""
    words = Text("The saved values cannot be reproduced: ", "保存されている値を再現できません。")
    for (cell, saved, ours), lead in zip(cells, (Text("", ""), _FIRST), strict=False):
        words += lead + Text(
            f"{cell} was saved as {shown(saved)} but calculates to {shown(ours)}. ",
            f"{cell} は保存値が {shown(saved)}、再計算値が {shown(ours)} です。",
        )
    return words + Text(
        "Recalculate in Excel (Ctrl+Alt+F9) and save. If the difference stays, xlvpa calculates "
        "that formula differently and cannot solve this model.",
        "Excel で再計算（Ctrl+Alt+F9）して保存してください。それでも違う場合は、その数式の計算が "
        "Excel と異なるため、このモデルは解けません。",
    )


_FIRST = Text("It begins where ", "食い違いの始まりの ")


def held(cells: Sequence[Cell]) -> Text:
    names = listed(cells)
    return Text(
        f"The saved values of {names.en} were used as constants: they do not follow the changing "
        "cells, and come from the clock, another workbook or a formula that is not supported.",
        f"{names.ja} は保存されている値を定数として使いました（変数セルに依存せず、日付・ほかの"
        "ブック・未対応の数式から求められる値です）。",
    )


def crossed(cell: Cell, lower: float, upper: float) -> Text:
    return Text(
        f"The constraints cannot hold: {cell} must be at least {lower:g} and at most {upper:g}.",
        f"制約条件が矛盾しています。{cell} は {lower:g} 以上かつ {upper:g} 以下とされています。",
    )


def whole_but_not_changing(cells: Range) -> Text:
    return Text(
        f"An integer, binary or all-different constraint is set on {cells}, but only changing "
        "cells can have one.",
        f"{cells} に整数・バイナリ・AllDifferent の制約がありますが、これらは変数セルにしか"
        "指定できません。",
    )


def out_of_time(seconds: int) -> Text:
    return Text(
        f"No verified solution was found within the limit of {seconds} seconds. "
        "Give better starting values.",
        f"制限時間の {seconds} 秒以内に、確かな解が見つかりませんでした。"
        "初期値を見直してください。",
    )


def shares_cells(other: str, sheet: str) -> Text:
    return Text(
        f"Its values are not in the copy, because they would undo the solution of '{other}'. "
        f'For a copy with these, use --sheet "{sheet}".',
        f"この値はシート '{other}' の解を崩すため、コピーには入れていません。"
        f'この値のコピーを作るには --sheet "{sheet}" を指定してください。',
    )
