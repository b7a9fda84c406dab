"""What another program's files hold, before it is known to be enough for a VPA."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.settings import Settings
from xlvpa.core.stock import FEWEST_YEARS, Index, Stock
from xlvpa.core.text import Text, first_few
from xlvpa.exchange.text_files import holds_numbers, is_spoilt
from xlvpa.spreadsheet.grid import Value
from xlvpa.tables.matching import spans
from xlvpa.tables.typed import is_missing

#: What stands for a missing value in a table that cannot be negative.
_MISSING_CODES = (-1, -9, -99, -999, -9999)
_MOST_FILES_NAMED = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class DataSet:
    """Tables by age and year. NaN fills the years that are missing or that settings leave out."""

    catch: Floats
    first_year: int
    first_age: int
    #: Those of `M`, `weight`, `catch_weight` and `maturity` that the files give.
    tables: Mapping[str, Floats]
    indices: Sequence[Index] = ()
    #: Shaped like the catch, which it splits into two fleets.
    first_fleet_share: Floats | None = None
    #: By the name of a file, the years in use that it marks as missing.
    missing: Mapping[str, Sequence[int]] = field(default_factory=dict)
    #: The settings that come with the data.
    keys: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[Text] = ()
    #: What to tell a user who gives no M, if the files have none.
    how_to_give_m: Text

    def lacks_m(self, settings: Settings) -> bool:
        return "M" not in self.tables and settings.M is None

    def stock(self, settings: Settings) -> Stock:
        """The years that the settings use. Raises InputError if they lack something."""
        problems = [Problem(self.how_to_give_m)] * self.lacks_m(settings)
        problems += [
            Problem(_missing(name, years) + self._without_gaps(settings), name)
            for name, years in self.missing.items()
        ]
        if problems:
            raise InputError(*problems)
        arguments: dict[str, Any] = {"indices": self.indices, **self.tables}
        arguments |= {"from_year": settings.from_year, "to_year": settings.to_year}
        catch, share = self.catch, self.first_fleet_share
        if share is not None:
            catch = np.array([catch * share, catch - catch * share])
        return Stock(catch, first_year=self.first_year, first_age=self.first_age, **arguments)

    def _without_gaps(self, settings: Settings) -> Text:
        """The settings that keep the latest run of whole years that is long enough to fit."""
        gaps = {year for years in self.missing.values() for year in years}
        years = range(self.first_year, self.first_year + self.catch.shape[1])
        used = [year for year in years if settings.uses_year(year)]
        runs = [list(run) for is_gap, run in groupby(used, gaps.__contains__) if not is_gap]
        enough = settings.back_years + 1
        run = max(reversed(runs), key=lambda run: min(len(run), enough), default=[])
        if len(run) < FEWEST_YEARS:
            return Text("Fill in the values.", "値を入力してください。")
        ends = {"from_year": run[0]} if run[0] > used[0] else {}
        ends |= {"to_year": run[-1]} if run[-1] < used[-1] else {}
        flags = " ".join(f"--set {key}={year}" for key, year in ends.items())
        return Text(
            f"Fill in the values, or use {spans(run)} alone with {flags}",
            f"値を入力するか、{flags} で {spans(run)}年だけを使ってください。",
        )


def _missing(name: str, years: Iterable[int]) -> Text:
    return Text(
        f"{name} marks values of {spans(years)} as missing (-1 or NA), and a VPA cannot skip a "
        "year. ",
        f"{name} の {spans(years)}年に欠測（-1 または NA）があります。VPA は年を飛ばせません。",
    )


def is_marked_missing(value: Value) -> bool:
    return is_missing(value) or value in _MISSING_CODES


def years_with_gaps(table: Floats, years: Sequence[int], settings: Settings) -> list[int]:
    gaps = map(any, np.isnan(table).T)
    return [
        year for year, gap in zip(years, gaps, strict=False) if gap and settings.uses_year(year)
    ]


def files_in(folder: Path) -> list[Path]:
    """The files of a folder, without hidden ones and Excel's locks."""
    try:
        paths = sorted(folder.iterdir())
        return [path for path in paths if path.is_file() and not path.name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError.saying(
            f"The folder {folder} cannot be read ({error.strerror}).",
            f"フォルダー {folder} を読み込めません（{error.strerror}）。",
        ) from None


def names_of(files: Iterable[Path]) -> str:
    return first_few(sorted({file.name for file in files}), _MOST_FILES_NAMED)


def not_used(files: Collection[Path]) -> Iterator[Text]:
    """Warnings for those of these files that could be data."""
    if names := names_of(filter(holds_numbers, files)):
        yield Text(
            f"These files hold numbers but are not used: {names}.",
            f"次のファイルには数値がありますが、使いません: {names}。",
        )
    if names := names_of(filter(is_spoilt, files)):
        yield Text(
            f"These files are empty, too large or not text, and are not used: {names}.",
            f"次のファイルは、空か、大きすぎるか、テキストではないため、使いません: {names}。",
        )


def m_replaced(name: str) -> Text:
    return Text(
        f"{name} has gaps or faults. The setting M is used in its place.",
        f"{name} には欠測か誤りがあります。代わりに設定の M を使います。",
    )


def several_sets(folder: Path, sources: Sequence[Path]) -> Text:
    names = names_of(sources)
    return Text(
        f"{folder} holds more than one set of data ({names}). Give the one to use in place of "
        f"the folder, such as {sources[0]}",
        f"{folder} には複数のデータの組があります（{names}）。フォルダーの代わりに、使うファイル"
        f"（{sources[0]} など）を指定してください。",
    )
