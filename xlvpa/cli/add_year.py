"""`xlvpa add-year`: a copy of a workbook with room for next year's data."""

import re
from pathlib import Path

from xlvpa.assessment.next_year import next_year
from xlvpa.cli.console import print_lines, print_warnings
from xlvpa.cli.job_options import BOOK, output_flag
from xlvpa.core.text import Text
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.safe_files import refuse_existing, refuse_overwrite
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.results.banners import saved_banners

HELP = Text(
    "Copy BOOK with every input table one year longer. BOOK is never changed. If it has "
    "current results, they are kept for the next report to compare with.",
    "すべての入力表を1年分延ばした BOOK のコピーを作ります。BOOK は変更しません。"
    "最新の計算結果があれば、次回のレポートでの比較用に残します。",
)
PARAMETERS = (
    BOOK,
    output_flag(
        "The workbook to write (NAME.YEAR.xlsx beside BOOK).",
        "書き出すブック（省略時は BOOK と同じ場所の 名前.年.xlsx）。",
    ),
)


def command(source: Path, output: Path | None) -> None:
    book = read_book(source)
    added = next_year(book)
    year, pages = added.year, [*added.pages, *saved_banners(book, added.pages)]
    name = re.sub(rf"(\.{year - 1})?(\.result)*$", "", source.stem)
    target = output or source.with_name(f"{name}.{year}.xlsx")
    refuse_overwrite(target, source)
    refuse_existing(target)
    print_warnings(write_workbook(target, pages, base=source))
    done = Text(
        f"Wrote {target}. Fill in the orange cells of {year}, then run it.",
        f"{target} に書き出しました。{year}年のオレンジ色のセルに入力してから計算してください。",
    )
    print_lines([done, *added.notes])
