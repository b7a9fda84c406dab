"""A stock in the Lowestoft format of ICES working groups: one file for each quantity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings, said
from xlvpa.core.text import Text
from xlvpa.exchange import data_set
from xlvpa.exchange.data_set import DataSet
from xlvpa.exchange.lowestoft_choice import Choice, choose
from xlvpa.exchange.lowestoft_file import Quantity
from xlvpa.exchange.lowestoft_kinds import Kind
from xlvpa.exchange.lowestoft_listing import data_files_in, is_index_file, listed_files
from xlvpa.exchange.lowestoft_tuning import ANY_NUMBER, Fleet, as_indices, read_fleets
from xlvpa.tables import labelled, matching

_TABLES = {
    Kind.NUMBERS: ("catch", labelled.NOT_NEGATIVE),
    Kind.CATCH_WEIGHT: ("catch_weight", labelled.NOT_NEGATIVE),
    Kind.STOCK_WEIGHT: ("weight", labelled.NOT_NEGATIVE),
    Kind.M: ("M", labelled.MORTALITY),
    Kind.MATURITY: ("maturity", labelled.PROPORTION),
}
_SHARES = {Kind.F_BEFORE_SPAWNING: "f_before_spawning", Kind.M_BEFORE_SPAWNING: "m_before_spawning"}


@dataclass(frozen=True, eq=False, kw_only=True)
class LowestoftSet(DataSet):
    #: The tuning data as the files have them. `indices` has one for each fleet and age.
    fleets: Sequence[Fleet]


def sets_in(folder: Path) -> list[Path]:
    """The index files of a folder or, if it has data and no index, the folder itself."""
    indexes = list(filter(is_index_file, data_set.files_in(folder)))
    return indexes or [folder] * _may_be_set(data_files_in(folder))


def _may_be_set(paths: Sequence[Path]) -> bool:
    """Results or tuning files alone are none. A fault is told when the set is read."""
    try:
        return bool(choose(paths).files)
    except InputError:
        return True


def read(path: Path, settings: Settings) -> LowestoftSet:
    """The set of an index file or a folder."""
    choice, absent = _choice(path)
    warnings = [*absent, *choice.warnings]
    files = {kind: file.quantity for kind, file in choice.files.items()}
    if Kind.NUMBERS not in files:
        raise InputError(*warnings, _lacks(path, Kind.NUMBERS))
    ages, years, problems = files[Kind.NUMBERS].ages, files[Kind.NUMBERS].years, Problems()
    fleets: list[Fleet] = []
    for records, count in choice.tuning:
        with problems.collecting():
            found, notes = read_fleets(records, count, settings, problems)
            fleets, warnings = fleets + found, warnings + notes
    indices, notes = as_indices(fleets, ages, years, settings)
    longer = any(len(index.values) > len(years) for index in indices)
    tables: dict[str, Floats] = {}
    missing: dict[str, list[int]] = {}
    for kind in (kind for kind in _TABLES if kind in files):
        name, faults = files[kind].records.grid.name, Problems()
        span = range(years.start, years.stop + (longer and kind is not Kind.NUMBERS))
        table = _table(kind, files[kind], files[Kind.NUMBERS], span, settings, faults)
        gaps = data_set.years_with_gaps(table, years, settings)
        if kind is Kind.M and settings.M is not None and (gaps or faults.found):
            warnings.append(data_set.m_replaced(name))
            continue
        problems.extend(faults.found)
        tables[_TABLES[kind][0]] = table
        missing |= {name: gaps} if gaps else {}
    for kind, key in _SHARES.items():
        if kind in files and getattr(settings, key) is None:
            shares = files[kind].table(ages, years, settings, ANY_NUMBER, problems)
            notes += _unused_shares(files[kind].records.grid.name, key, shares)
    problems.raise_any()
    return LowestoftSet(
        catch=tables.pop("catch"),
        first_year=years[0],
        first_age=ages[0],
        tables=tables,
        indices=indices,
        missing=missing,
        warnings=[*warnings, *notes, *_cautions(files)],
        how_to_give_m=Text.join([*absent, _lacks(path, Kind.M)], " ", ""),
        fleets=fleets,
    )


def _choice(path: Path) -> tuple[Choice, list[Text]]:
    """The files to use, and a warning for each that is listed and absent."""
    sources = sets_in(path) if path.is_dir() else [path]
    listings = [(data_files_in(s), []) if s.is_dir() else listed_files(s) for s in sources]
    # Several index files are no choice to make if they list the same data.
    choice, *others = (choose(paths) for paths, _ in listings)
    if any(other.paths != choice.paths for other in others):
        raise InputError(data_set.several_sets(path, sources))
    paths, absent = listings[0]
    beside = data_set.files_in(path if path.is_dir() else path.parent)
    unused = {*paths, *beside} - choice.paths - {*sources}
    choice.warnings += data_set.not_used(unused)
    return choice, absent


def _table(
    kind: Kind, given: Quantity, catch: Quantity, span: range, settings: Settings, faults: Problems
) -> Floats:
    name, years = given.records.grid.name, list(filter(settings.uses_year, catch.years))
    stated = years if given.constant else given.years
    faults.extend(matching.mismatch(name, matching.AGES, given.ages, catch.ages, given.ages))
    faults.extend(matching.mismatch(name, matching.YEARS, stated, years, stated))
    return given.table(catch.ages, span, settings, _TABLES[kind][1], faults)


def _cautions(quantities: dict[Kind, Quantity]) -> Iterator[Text]:
    for kind, quantity in quantities.items():
        name = quantity.records.grid.name
        if kind not in _SHARES and quantity.has_surplus:
            yield Text(
                f"{name} has more values than the years and ages in its header call for. "
                "The extra ones are not used: check the header.",
                f"{name} には、冒頭に書かれた年と年齢の範囲より多くの値があります。"
                "余分な値は使いません。範囲を確認してください。",
            )


def _unused_shares(name: str, key: str, shares: Floats) -> Iterator[Text]:
    """The warning holds the file's values, so that it serves a converted workbook too."""
    known = shares[:, ((shares >= 0) & (shares <= 1)).all(axis=0)]
    if not known.any():
        return
    by_age = tuple(known.mean(axis=1).round(6).tolist())
    setting = said(key, by_age if len(set(by_age)) > 1 else by_age[0])
    words = Text(
        f"{name} puts some mortality before spawning. xlvpa does not use it unless asked: for "
        f"spawning biomass at spawning time, set {setting.en}.",
        f"{name} には産卵前の死亡の割合が入っていますが、指定がないと使いません。産卵期の親魚量を"
        f"求めるには{setting.ja}としてください。",
    )
    averaged = Text(
        " That is the mean over the years, as xlvpa takes the same share in all of them.",
        "xlvpa では全年に同じ割合を使うため、これは各年の平均です。",
    )
    yield words + averaged if np.ptp(known, axis=1).any() else words


def _lacks(path: Path, kind: Kind) -> Text:
    name, what = path.resolve().name, kind.words
    remedy = Text("Add one.", "追加してください。")
    if kind is Kind.M:
        remedy = Text(
            "Add one, or give M as a setting, such as --set M=0.2",
            "追加するか、--set M=0.2 のように設定で指定してください。",
        )
    absent = Text(
        f"{name} has no file of {what.en} (code {kind.value} on its second line). ",
        f"{name} に{what.ja}のファイル（2行目のコードが {kind.value}）がありません。",
    )
    return absent + remedy
