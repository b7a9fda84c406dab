"""The banner that a result sheet raises when the inputs are no longer those of its run.

Each banner holds the fingerprints of its inputs, and compares them with those that the hidden sheet
works out. So sheets from different runs can stand side by side, and each knows its own age.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, takewhile
from typing import NamedTuple

from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book, Grid, address, loose, position
from xlvpa.spreadsheet.page import BANNER, HEADER, NOTE, WARNING, Formula, Page
from xlvpa.spreadsheet.write.looks import NARROWEST, column_widths, text_width
from xlvpa.workbook.headline import NO_WARNINGS, SNAPSHOT_SHEET
from xlvpa.workbook.results.snapshot import fingerprint, watch

OUT_OF_DATE = Text(
    "OUT OF DATE: the inputs have changed. Run it again.",
    "入力が変更されたため、この結果は古くなっています。再実行してください。",
)
_UNKNOWN_AGE = Text("[Earlier run: may be out of date] ", "【以前の結果・要再計算】")
_PURPOSE = Text(
    "The inputs of the last run, by which result sheets know that they are out of date.",
    "最後に計算したときの入力の控えです。結果のシートが古くなったかどうかの判定に使います。",
)
#: The hidden sheet lists the inputs in A:B and the results in D:G, from this row.
_FIRST_ROW, _RESULTS_COLUMN = 3, 4


class _Result(NamedTuple):
    """A result sheet, as the hidden sheet lists it."""

    sheet: str
    #: The addresses of its banner and of each "no warnings".
    cells: str
    #: The places of its inputs in their list, and their fingerprints at the time.
    reads: str
    stamp: str

    def matches(self, marks: Sequence[str]) -> bool:
        places = self.reads.split()
        return "".join(mark for n, mark in enumerate(marks) if str(n) in places) == self.stamp


def with_banners(
    book: Book | None,
    inputs: Sequence[Page],
    results: Sequence[Page],
    reads: Iterable[str],
    *,
    earlier: Iterable[str] = (),
    live: bool = False,
) -> list[Page]:
    """What is to be written after `inputs`: `results`, which depend on the sheets in `reads`.

    Sheets in `earlier` that have no banner, being older than banners, are marked as of unknown age.
    `live` is for an open workbook, which needs no saved values.
    """
    book, reads = book or Book({}), list(dict.fromkeys(reads))
    watched = _watched(book)
    watched += [name for name in reads if loose(name) not in map(loose, watched)]
    grids = [_after(book, name, inputs) for name in watched]
    marks = list(map(fingerprint, grids))
    rows = [n for n, name in enumerate(watched) if loose(name) in map(loose, reads)]
    stamp = "".join(marks[n] for n in rows)
    now = "&".join(f"{SNAPSHOT_SHEET}!$B${_FIRST_ROW + n}" for n in rows)
    is_current = f'IFERROR({now}="{stamp}",FALSE)'

    written = {loose(page.name) for page in results}
    kept = [one for one in _results(book) if loose(one.sheet) not in written]
    listed = [
        _Result(page.name, _raise_on(page, is_current), " ".join(map(str, rows)), stamp)
        for page in results
    ]
    hidden = _snapshot(book, watched, grids, [*kept, *listed])
    known = written | {loose(one.sheet) for one in kept}
    marked = list(_of_unknown_age(book, (name for name in earlier if loose(name) not in known)))
    if not live:
        marked += [_saved_value(one, marks) for one in kept]
    # An open workbook must have the hidden sheet before a formula can name it.
    return [*[hidden] * live, *results, *marked, *[hidden] * (not live)]


def is_current(book: Book, sheet: str) -> bool:
    """Whether a result sheet is there, and was made from the inputs as they now stand."""
    marks = [fingerprint(book.or_empty(name)) for name in _watched(book)]
    return any(one.sheet == sheet and one.matches(marks) for one in _results(book))


def saved_banners(book: Book, edits: Sequence[Page]) -> list[Page]:
    """The banners' saved values after these edits to a file, for readers that never calculate."""
    marks = [fingerprint(_after(book, name, edits)) for name in _watched(book)]
    return [_saved_value(one, marks) for one in _results(book)]


def _listed(book: Book, column: int, width: int) -> list[list[str]]:
    grid = book.or_empty(SNAPSHOT_SHEET)
    rows = takewhile(lambda row: grid[row, column] is not None, count(_FIRST_ROW))
    return [[str(grid[row, column + n]) for n in range(width)] for row in rows]


def _watched(book: Book) -> list[str]:
    return [name for (name,) in _listed(book, 1, 1)]


def _results(book: Book) -> list[_Result]:
    """Those that the workbook still has."""
    return [_Result(*row) for row in _listed(book, _RESULTS_COLUMN, 4) if book.actual_name(row[0])]


def _saved_value(result: _Result, marks: Sequence[str]) -> Page:
    page, (banner, *all_clear) = Page(result.sheet, edit=True), result.cells.split()
    current = result.matches(marks)
    page.put(*position(banner), Formula("", "" if current else str(OUT_OF_DATE)), BANNER)
    for cell in all_clear:
        page.put(*position(cell), Formula("", str(NO_WARNINGS) if current else ""), NOTE)
    return page


def _after(book: Book, name: str, pages: Sequence[Page]) -> Grid:
    """A sheet's values once the pages are written."""
    grid = book.or_empty(name)
    for page in (page for page in pages if loose(page.name) == loose(name)):
        whole = Page.of(grid.name, grid) if page.edit else Page(grid.name)
        for area in page.clear if page.edit else ():
            whole.table(area.top, area.left, area.blank())
        whole.blocks += page.blocks
        grid = whole.grid()
    return grid


def _snapshot(
    book: Book, watched: Sequence[str], grids: Sequence[Grid], results: Sequence[_Result]
) -> Page:
    page = Page(SNAPSHOT_SHEET, hidden=None if book.actual_name(SNAPSHOT_SHEET) else True)
    page.put(1, 1, _PURPOSE, NOTE)
    page.across(2, 1, ("input", "state", None, "result", "banner", "reads", "fingerprint"), HEADER)
    page.table(_FIRST_ROW, _RESULTS_COLUMN, results)
    top = _FIRST_ROW + max(len(watched), len(results)) + 1
    for row, (name, grid) in enumerate(zip(watched, grids, strict=True), start=_FIRST_ROW):
        page.across(row, 1, (name, watch(page, top, name, grid)))
        top = max(top, page.size[0] + 1)
    page.widths = dict.fromkeys(range(1, page.size[1] + 1), 12)
    return page


def _raise_on(page: Page, is_current: str) -> str:
    """Give the page its banner, and take back "no warnings" with it. Gives their addresses."""
    area = page.banners[0] if page.banners else _beside_the_title(page)
    page.blocks = [block for block in page.blocks if block.style.role != "banner"]
    rows = area.blank()
    rows[0][0] = Formula(f'=IF({is_current},"","{OUT_OF_DATE}")', "")
    page.table(area.top, area.left, rows, BANNER)
    page.merged += [area] * (area not in page.merged and area.right > area.left)
    page.freeze = (page.freeze[0] or area.bottom, page.freeze[1])
    cells, all_clear = [address(area.top, area.left)], str(NO_WARNINGS)
    for n, block in enumerate(page.blocks):
        if block.rows == [[all_clear]]:
            formula = Formula(f'=IF({is_current},"{all_clear}","")', all_clear)
            page.blocks[n] = block._replace(rows=[[formula]])
            cells.append(address(block.row, block.column))
    return " ".join(cells)


def _beside_the_title(page: Page) -> Area:
    """Row 1 is the one place that is free on every sheet, whatever its fixed addresses."""
    widths, title = column_widths(page), next(b.rows[0][0] for b in page.blocks if b.row == 1)

    def reach(first: int, width: float) -> int:
        while (width := width - widths.get(first, NARROWEST)) > 0:
            first += 1
        return first

    left = reach(1, 1.2 * text_width(str(title))) + 1
    return Area(1, left, 1, reach(left, text_width(str(OUT_OF_DATE))))


def _of_unknown_age(book: Book, names: Iterable[str]) -> Iterator[Page]:
    for grid in map(book.or_empty, names):
        title, marks = grid[1, 1] or "", (_UNKNOWN_AGE.en, _UNKNOWN_AGE.ja)
        if grid.height > 1 and isinstance(title, str) and not title.startswith(marks):
            page = Page(grid.name, edit=True)
            page.put(1, 1, _UNKNOWN_AGE + title, WARNING)
            yield page
