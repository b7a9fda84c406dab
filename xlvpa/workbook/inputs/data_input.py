"""Reading the `data input` sheet by address alone."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import number, whole
from xlvpa.core.stock import FEWEST_YEARS, Index, Stock
from xlvpa.core.stock_checks import FEWEST_AGES, ages_beyond_plus_group
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book, Grid, address
from xlvpa.tables.typed import to_age, to_year
from xlvpa.vpa.results import Fit
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs.numbers import (
    VARIANCE_REMEDY,
    Numbers,
    empty_area,
    read_cell,
    read_numbers,
)
from xlvpa.workbook.inputs.stated_sizes import (
    check_sizes,
    label_warnings,
    looks_unlogged,
    unused_cpue_warnings,
)
from xlvpa.workbook.layout import SHEET, Layout

CPUE_LABEL = Text("ln CPUE (natural log)", "ln CPUE（自然対数）")


@dataclass(frozen=True)
class Frame:
    """The years, ages and sizes that the top of the sheet states."""

    first_year: int
    first_age: int
    layout: Layout

    @property
    def years(self) -> Integers:
        return self.first_year + np.arange(self.layout.years)

    @property
    def next_year(self) -> int:
        return self.first_year + self.layout.years

    @property
    def ages(self) -> Integers:
        return self.first_age + np.arange(self.layout.ages)


def read_frame(grid: Grid) -> Frame:
    problems, found = Problems(), []
    year, age = to_year(grid[at.FIRST_YEAR]), to_age(grid[at.FIRST_AGE])
    for cell, kind, meaning, labelled in (
        (at.FIRST_YEAR, whole(0, 9999), Text("the first year", "開始年"), year),
        (at.FIRST_AGE, whole(0, 900), Text("the youngest age", "最若齢"), age[0] if age else None),
    ):
        with problems.collecting():
            found.append(int(read_cell(grid, cell, kind, meaning, labelled)))
    with problems.collecting():
        layout = read_layout(grid)
    problems.raise_any()
    return Frame(found[0], found[1], layout)


def read_layout(grid: Grid) -> Layout:
    problems, sizes = Problems(), {}
    for cell, kind, meaning in (
        (at.AGES, whole(FEWEST_AGES, limits.AGES), Text("the number of ages", "年齢の数")),
        (at.YEARS, whole(FEWEST_YEARS, limits.YEARS), Text("the number of years", "年数")),
        (at.FLEETS, whole(1, limits.FLEETS), Text("the number of fleets", "漁業の数")),
    ):
        with problems.collecting():
            sizes[cell] = int(read_cell(grid, cell, kind, meaning))
    with problems.collecting():
        kind = whole(0, sizes.get(at.FLEETS, limits.FLEETS))
        meaning = Text("the number of fleets with a CPUE", "CPUE のある漁業の数")
        sizes[at.CPUE_FLEETS] = int(read_cell(grid, at.CPUE_FLEETS, kind, meaning))
    problems.raise_any()
    layout = Layout(*sizes.values())
    return replace(layout, cpue_fleets=0) if _has_untouched_cpue(grid, layout) else layout


def _has_untouched_cpue(grid: Grid, layout: Layout) -> bool:
    """A new workbook offers one CPUE row. Whoever leaves it blank need not find C8 too."""
    row = layout.cpue(1)
    is_ours = grid[row.top, 1] in (CPUE_LABEL.en, CPUE_LABEL.ja)
    return layout.cpue_fleets == 1 and is_ours and {*grid.within(row)[0]} == {None}


def layout_for(book: Book | None, stock: Stock) -> Layout:
    """That of the workbook that the stock came from, or else of one that would hold it."""
    grid = None if book is None else book.find(SHEET)
    if grid is None:
        return Layout.of(stock)
    frame = read_frame(grid)
    return replace(frame.layout, skipped_years=stock.first_year - frame.first_year)


def among_all_years(values: Floats, layout: Layout, used: slice) -> Floats:
    """Values of the years in use, with NaN for the sheet's other years."""
    wide = np.full((*values.shape[:-1], layout.years), np.nan)
    wide[..., used] = values
    return wide


def read_m(grid: Grid) -> float:
    return read_cell(grid, at.M, number(0, 10), Text("the natural mortality M", "自然死亡係数 M "))


def fleet_names(grid: Grid, layout: Layout) -> list[str]:
    cells = (grid[layout.name(fleet)] for fleet in layout.every_fleet)
    return [name if isinstance(name, str) else "" for name in cells]


def unlogged_by_fit(grid: Grid, fit: Fit) -> Iterator[Text]:
    """A small CPUE passes for a log, until it fits badly and its own log fits far better."""
    layout = read_layout(grid)
    for row in range(layout.cpue_fleets):
        used = np.isfinite(fit.residuals[row])
        values, fitted = fit.log_observed[row, used], fit.log_fitted[row, used]
        if len(values) < 4 or values.min() <= 0 or looks_unlogged(values):
            continue
        logs, misfit = np.log(values), np.std(values - fitted)
        if misfit > max(0.4, 2 * np.std(logs - fitted)) and np.std(logs) > 0.2:
            yield _not_logged(grid, layout.cpue(row + 1), values)


def _not_logged(grid: Grid, area: Area, values: Floats) -> Text:
    where, low, high = grid.place(area), np.nanmin(values), np.nanmax(values)
    return Text(
        f"{where} runs from {low:g} to {high:g} and looks as if it was not logged. This row takes "
        "the natural log of the CPUE: use =LN().",
        f"{where} の値は {low:g}〜{high:g} で、対数をとっていないようです。"
        "この行には CPUE の自然対数（=LN()）を入力してください。",
    )


class MacroTables:
    """The weights, catches and CPUE of the sheet."""

    def __init__(self, grid: Grid, layout: Layout, used: slice = slice(None)) -> None:
        self.grid, self.layout = grid, layout
        #: The positions of the years from `from_year` to `to_year`. The others may hold anything.
        self.used = used
        self._weights = read_numbers(grid, layout.weight)
        self._cpue = {fleet: self._in_use(layout.cpue(fleet)) for fleet in layout.with_cpue}
        self.has_weight = not self._weights.missing.all()
        #: The numbers in the catch tables, by fleet, age and year, unchecked.
        self.catch_cells = np.array(
            [read_numbers(grid, layout.catch(fleet)).values for fleet in layout.every_fleet]
        )

    def _in_use(self, area: Area) -> Numbers:
        columns = area.columns[self.used]
        return read_numbers(self.grid, replace(area, left=columns[0], right=columns[-1]))

    def warnings(self) -> Iterator[Text]:
        yield from label_warnings(self.grid, self.layout)
        yield from unused_cpue_warnings(self.grid, self.layout)
        for fleet, cpue in self._cpue.items():
            if looks_unlogged(cpue.values):
                yield _not_logged(self.grid, self.layout.cpue(fleet), cpue.values)

    def weight(self) -> Floats:
        remedy = Text(
            "Give the mean weight of one fish at each age in the count in D6, or at none.",
            "D6 の年齢の数だけ 1 尾あたりの平均体重を入力するか、すべて空欄にしてください。",
        )
        if faults := self._weights.faults(~(self._weights.values >= 0), remedy):
            raise InputError(*faults)
        return self._weights.values[:, 0]

    def catch(self, indices: Iterable[Index]) -> Floats:
        """By fleet, age and year. A last year may be blank if it has a CPUE or one of `indices`."""
        grid, layout, problems = self.grid, self.layout, Problems()
        blocks = [self._in_use(layout.catch(fleet)) for fleet in layout.every_fleet]
        check_sizes(grid, layout, self.catch_cells, problems)

        has_index = any(not cpue.missing[0, -1] for cpue in self._cpue.values())
        has_index |= any(not np.isnan(index.values[self.used][-1]) for index in indices)
        missing = np.logical_and.reduce([block.missing for block in blocks])
        blank = np.logical_and.reduce([block.blank for block in blocks])
        allowed = np.zeros_like(missing)
        if missing[:, -1].all() and (has_index or not blank[:, -1].any()):
            allowed[:, -1] = True
        with_catch = missing.shape[1] - int(missing[:, -1].all())
        allowed[:, :with_catch] = ages_beyond_plus_group(missing[:, :with_catch])
        # An age that is blank in every year is far more likely to be a wrong D6.
        allowed[blank.all(axis=1)] = False
        for block in blocks:
            _check_catch(block, allowed, problems)
        if (lacking := _trailing(missing.all(axis=0)[::-1])) and not missing.all():
            problems.extend(_later_start(grid, range(layout.years)[self.used][lacking]))
        problems.raise_any()
        return among_all_years(np.array([block.values for block in blocks]), layout, self.used)

    def cpue(self, fleet: int, *, weighted: bool) -> Index:
        """A fleet's CPUE. Its variance row must be sound only if it is to be `weighted` by it."""
        grid, layout, problems = self.grid, self.layout, Problems()
        cpue, variance = self._cpue[fleet], self._in_use(layout.variance(fleet))
        if read_numbers(grid, layout.cpue(fleet)).missing.all():
            remedy = Text(
                "Give the natural log of the CPUE there, or lower the count of such fleets in C8.",
                "CPUE の自然対数を入力するか、C8（CPUE のある漁業の数）を減らしてください。",
            )
            empty_area(grid, cpue.area, remedy, problems)
        remedy = Text(
            "Give the natural log of the CPUE, or leave the cell blank for a missing year.",
            "CPUE の自然対数を入力してください。欠測の年は空欄にします。",
        )
        problems.extend(cpue.faults(cpue.unreadable, remedy))
        if weighted and variance.blank.all() and not cpue.missing.all():
            empty_area(grid, variance.area, VARIANCE_REMEDY, problems)
        elif weighted:
            problems.extend(
                variance.faults(~cpue.missing & ~(variance.values > 0), VARIANCE_REMEDY)
            )
        problems.raise_any()
        usable = not (variance.missing.all() or (variance.unreadable.any() and not weighted))
        return Index(
            among_all_years(cpue.values, layout, self.used),
            name=fleet_names(grid, layout)[fleet - 1],
            logged=True,
            variance=among_all_years(variance.values, layout, self.used) if usable else None,
            fleet=fleet,
        )


def _later_start(grid: Grid, position: int) -> Iterator[Text]:
    if first_year := to_year(grid[at.FIRST_YEAR]):
        year = first_year + position
        yield Text(
            f"To leave out the years before {year}, which have no catch, set from_year = {year}.",
            f"漁獲尾数のない {year}年より前の年を除くには、「使う最初の年（from_year）= {year}」と"
            "指定します。",
        )


def _check_catch(block: Numbers, allowed: Flags, problems: Problems) -> None:
    grid, area = block.grid, block.area
    if block.blank.all():
        remedy = _fill_or_correct(at.FLEETS, "fleets", "漁業の数")
        empty_area(grid, area, remedy, problems)
        return
    if not (bad := ~(block.values >= 0) & ~allowed).any():
        return
    unexpected = block.blank & ~allowed
    if years := _trailing(np.all(block.blank, axis=0) & np.any(unexpected, axis=0)):
        empty = Area(area.top, area.right - years + 1, area.bottom, area.right)
        empty_area(grid, empty, _fill_or_correct(at.YEARS, "years", "年数"), problems)
        bad[:, -years:] = False
    # A wrong D6 shifts the table either way, and an inserted row parts it.
    empty_ages = np.all(block.blank, axis=1) & np.any(unexpected, axis=1)
    edges = np.flatnonzero(np.diff(empty_ages, prepend=0, append=0))
    for top, end in edges.reshape(-1, 2).tolist():
        empty = Area(area.top + top, area.left, area.top + end - 1, area.right)
        empty_area(grid, empty, _fill_or_correct(at.AGES, "ages", "年齢の数"), problems)
        bad[top:end] = False
    remedy = Text(
        "Give the catch in numbers: 0 or more, and 0 if none were caught.",
        "漁獲尾数を 0 以上の数値で入力してください（漁獲がなければ 0）。",
    )
    problems.extend(block.faults(bad, remedy))


def _trailing(flags: Flags) -> int:
    return int(np.logical_and.accumulate(flags[::-1]).sum())


def _fill_or_correct(cell: tuple[int, int], en: str, ja: str) -> Text:
    return Text(
        f"The catch in numbers belongs there. Fill it in, correct the number of {en} in "
        f"{address(*cell)}, or remove any rows or columns that were inserted.",
        f"ここは漁獲尾数の位置です。入力するか、{address(*cell)} の{ja}を直すか、"
        "挿入した行や列を削除してください。",
    )
