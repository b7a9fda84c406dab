"""A stock in the Lowestoft format of ICES working groups: one file for each quantity."""

from collections.abc import Iterator, Mapping
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.exchange import text_files
from xlvpa.exchange.data_set import DataSet
from xlvpa.exchange.lowestoft_choice import Choice, choose
from xlvpa.exchange.lowestoft_file import DataFile
from xlvpa.exchange.lowestoft_kinds import Kind
from xlvpa.exchange.lowestoft_listing import is_index_file, listed_files
from xlvpa.exchange.lowestoft_tuning import ANY_NUMBER, read_indices
from xlvpa.tables import labelled, matching

_TABLES = {
    Kind.CATCH_WEIGHT: ("catch_weight", labelled.NOT_NEGATIVE),
    Kind.STOCK_WEIGHT: ("weight", labelled.NOT_NEGATIVE),
    Kind.M: ("M", labelled.MORTALITY),
    Kind.MATURITY: ("maturity", labelled.PROPORTION),
}
_SHARES = {Kind.F_BEFORE_SPAWNING: "f_before_spawning", Kind.M_BEFORE_SPAWNING: "m_before_spawning"}
_SURPLUS = Text(
    " has more values than the years and ages in its header call for. "
    "The extra ones are not used: check the header.",
    " には、冒頭に書かれた年と年齢の範囲より多くの値があります。"
    "余分な値は使いません。範囲を確認してください。",
)


def sets_in(folder: Path) -> list[Path]:
    """The index files of a folder or, if it has data and no index, the folder itself."""
    if indexes := list(filter(is_index_file, text_files.files_in(folder))):
        return indexes
    try:
        # Results or tuning files alone are no set.
        return [folder] if choose(listed_files(folder)[0]).files else []
    except InputError:
        return [folder]  # The fault is told when the set is read.


def read(path: Path, given: Mapping[str, Any]) -> DataSet:
    """The set of an index file or a folder."""
    settings, problems = Settings.from_keys(given), Problems()
    choice, absent = _choice(path)
    files, warnings = choice.files, absent + choice.warnings
    if Kind.NUMBERS not in files:
        raise InputError(*warnings, _lacks(path, Kind.NUMBERS))
    numbers = files[Kind.NUMBERS]
    ages, years = numbers.ages, numbers.years
    indices, notes = read_indices(choice.tuning, ages, years, settings, problems)
    catch = numbers.table(ages, years, settings, labelled.NOT_NEGATIVE, problems)
    no_m = Text.join([*absent, _lacks(path, Kind.M)], " ", "")
    data = DataSet(catch, years[0], ages[0], no_m, indices=indices, warnings=warnings)
    data.mark_missing(numbers.name, _gaps(catch, years, settings))
    span = range(years.start, years.stop + data.has_later_index)
    for kind in (kind for kind in _TABLES if kind in files):
        file, (key, rule) = files[kind], _TABLES[kind]
        faults = _mismatch(file, numbers, settings)
        data.tables[key] = file.table(ages, span, settings, rule, faults)
        gaps = _gaps(data.tables[key], years, settings)
        if kind is Kind.M and settings.M is not None and (gaps or faults.found):
            data.replace_m(file.name)
        else:
            problems.extend(faults.found)
            data.mark_missing(file.name, gaps)
    for kind, key in _SHARES.items():
        if kind in files and getattr(settings, key) is None:
            shares = files[kind].table(ages, years, settings, ANY_NUMBER, problems)
            notes += _unused_shares(files[kind].name, key, shares)
    problems.raise_any()
    too_long = [file for kind, file in files.items() if file.has_surplus and kind not in _SHARES]
    data.warnings += [*notes, *(file.name + _SURPLUS for file in too_long)]
    data.lists_every_age = True
    return data


def _choice(path: Path) -> tuple[Choice, list[Text]]:
    """The files to use, and a warning for each that is listed and absent."""
    sources = sets_in(path) if path.is_dir() else [path]
    listings = list(map(listed_files, sources))
    # Several index files are no choice to make if they list the same data.
    choice, *others = (choose(paths) for paths, _ in listings)
    if any(other.paths != choice.paths for other in others):
        raise text_files.several_sets(path, sources)
    paths, absent = listings[0]
    beside = text_files.files_in(path if path.is_dir() else path.parent)
    choice.warnings += text_files.not_used({*paths, *beside} - choice.paths - {*sources})
    return choice, absent


def _mismatch(file: DataFile, catch: DataFile, settings: Settings) -> Problems:
    faults, years = Problems(), list(filter(settings.uses_year, catch.years))
    stated = years if file.constant else file.years
    faults.extend(matching.mismatch(file.name, matching.AGES, file.ages, catch.ages, file.ages))
    faults.extend(matching.mismatch(file.name, matching.YEARS, stated, years, stated))
    return faults


def _gaps(table: Floats, years: range, settings: Settings) -> list[int]:
    has_gap = map(any, np.isnan(table).T)
    return [year for year in compress(years, has_gap) if settings.uses_year(year)]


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
        f"{name} has no file of {what.en} (code {kind.code} on its second line). ",
        f"{name} に{what.ja}のファイル（2行目のコードが {kind.code}）がありません。",
    )
    return absent + remedy
