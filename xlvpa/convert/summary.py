"""The workbook that ends a batch."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlvpa.convert.outcome import STATUS_NAMES, Outcome
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import FLAGGED, HEADER, Page

_HEADER_ROW = 4
#: The title, note and headers of each further sheet.
_LISTINGS = {
    "warnings": (
        terms.WARNINGS,
        Text("Check these before using the outputs.", "出力を使う前に確認してください。"),
        [terms.WARNINGS],
    ),
    "tables": (
        Text("Every table of ages by years", "見つかった年齢×年の表"),
        Text(
            "If the catch in numbers was not recognised, convert that file again with its --range.",
            "漁獲尾数の表が正しく判定されていなければ、"
            "その範囲を --range で指定して変換し直してください。",
        ),
        [Text("Range", "範囲"), Text("Holds", "判定"), Text("Because", "根拠")],
    ),
    "solver": (
        Text("Stored Solver models", "保存されているソルバーのモデル"),
        Text("`xlvpa solve` solves them again.", "`xlvpa solve` で解き直せます。"),
        [Text("Sheet", "シート"), terms.MODEL],
    ),
}


def tally(outcomes: Sequence[Outcome]) -> Text:
    counts = Counter(outcome.status for outcome in outcomes)
    return Text.join(
        Text(f"{counts[status]} {name.en}", f"{name.ja} {counts[status]} 件")
        for status, name in STATUS_NAMES.items()
    )


def summary_pages(outcomes: Sequence[Outcome], folder: Path) -> list[Page]:
    rows: dict[str, list[Any]] = {name: [] for name in _LISTINGS}
    for outcome in outcomes:
        source = str(outcome.source)
        rows["warnings"] += [(source, text) for text in outcome.warnings]
        for seen in outcome.seen_tables:
            rows["tables"].append((source, f"{seen.sheet}!{seen.cells}", seen.holds, seen.reason))
        for model in outcome.solver_models:
            rows["solver"].append((source, model.sheet, model.problem or model.describe()))
    further = (_listing(name, *_LISTINGS[name], found) for name, found in rows.items() if found)
    return [_files_page(outcomes, folder), *further]


def _listing(name: str, title: Text, note: Text, headers: Sequence[Text], rows: Any) -> Page:
    page = Page(name, freeze=(_HEADER_ROW, 0))
    page.head(title, note)
    page.across(_HEADER_ROW, 1, [Text("Source", "元のファイル"), *headers], HEADER)
    page.table(_HEADER_ROW + 1, 1, rows)
    return page


def _files_page(outcomes: Sequence[Outcome], folder: Path) -> Page:
    """A file takes as many rows as it has outputs or sentences."""
    headers = [Text("Outcome", "結果"), terms.WARNINGS, terms.OUTPUT, Text("Reason", "理由")]
    page = _listing("files", Text("Conversion", "変換の結果"), tally(outcomes), headers, [])
    row = _HEADER_ROW + 1
    for outcome in outcomes:
        status = STATUS_NAMES[outcome.status]
        page.across(row, 1, (str(outcome.source), status, len(outcome.warnings) or None))
        if outcome.status == "failed":
            page.put(row, 2, status, FLAGGED)
        page.down(row, 4, (str(path.relative_to(folder)) for path in outcome.outputs))
        page.down(row, 5, outcome.remarks)
        row += max(len(outcome.outputs), len(outcome.remarks), 1)
    return page
