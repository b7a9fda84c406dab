"""An input workbook from the files of frasyr or Lowestoft."""

from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.assessment.opening import job_of
from xlvpa.convert.from_sheet import fill_in, trial
from xlvpa.convert.outcome import CatchTable, Outcome
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.exchange.data_set import DataSet
from xlvpa.exchange.sources import read_data_set
from xlvpa.tables.matching import spans
from xlvpa.workbook.inputs.pages import Draft, draft_pages, input_pages


def convert_data_set(source: Path, target: Path, outcome: Outcome) -> None:
    """Missing years and an absent M are left empty and shaded."""
    data = read_data_set(source)
    settings = Settings.from_keys(data.keys)
    note = Text(f"From {source.resolve().name}.", f"{source.resolve().name} から。")
    needed = [terms.M] * data.lacks_m(settings) + [
        Text(f"{spans(years)} of {name}", f"{name} の {spans(years)}年")
        for name, years in data.missing.items()
    ]
    if needed:
        pages, state = draft_pages(_draft(data, settings, note)), fill_in(needed)
        outcome.warnings += data.warnings
    else:
        job = job_of(data)
        pages = input_pages(job.given, job.settings, note=note)
        _, state = trial(pages)
        outcome.warnings += job.warnings
    outcome.write(target, pages)
    (caught,) = np.nonzero(~np.isnan(data.catch).all(axis=0))
    catch = data.catch[:, : caught.max(initial=0) + 1]
    years = data.years[: catch.shape[1]]
    ages = range(data.first_age, data.first_age + len(catch))
    outcome.catch_tables.append(CatchTable(None, None, years, ages, catch))
    outcome.status = "converted"
    outcome.remarks.append(state)


def _draft(data: DataSet, settings: Settings, note: Text) -> Draft:
    years = len(data.years) + data.has_later_index

    def padded(table: Floats) -> Floats:
        return np.pad(table, ((0, 0), (0, years - table.shape[1])), constant_values=np.nan)

    known: dict[str, Any] = {name: padded(table) for name, table in data.tables.items()}
    known |= {"first_year": data.first_year, "first_age": data.first_age, "indices": data.indices}
    return Draft(catch=padded(data.catch), settings=settings, note=note, **known)
