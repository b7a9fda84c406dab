"""Any kind of input, opened as a job."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from xlvpa.core.settings import Settings
from xlvpa.spreadsheet.read.any_format import WORKBOOK_SUFFIXES, read_book
from xlvpa.spreadsheet.safe_files import is_dir
from xlvpa.workbook.inputs.job import Job, completed, read_job
from xlvpa.workbook.inputs.key_values import without_defaults
from xlvpa.workbook.inputs.model_info import split_keys

if TYPE_CHECKING:
    from xlvpa.exchange.data_set import DataSet


def open_job(path: Path | str, keys: Mapping[str, Any] = MappingProxyType({})) -> Job:
    """A workbook, or the files of frasyr or Lowestoft. `keys` override its own."""
    path = Path(path)
    if path.suffix.lower() in WORKBOOK_SUFFIXES and not is_dir(path):
        return read_job(read_book(path), keys)
    from xlvpa.exchange.sources import read_data_set

    return job_of(read_data_set(path, split_keys(without_defaults(keys))[0]), keys)


def job_of(data: "DataSet", keys: Mapping[str, Any] = MappingProxyType({})) -> Job:
    """Raises InputError if years are missing, or there is no M."""
    from xlvpa.exchange.lowestoft_plus_group import PLUS_AGE, for_plus_group

    given, analysis_keys = split_keys(without_defaults(keys))
    chosen = {**data.keys, **given}
    settings = Settings.from_keys(chosen)
    stock, warnings = data.stock(settings), data.warnings
    if data.lists_every_age:
        alias = analysis_keys.pop(PLUS_AGE.key, None)
        stock, pooling, notes = for_plus_group(stock, settings, alias)
        settings, warnings = Settings.from_keys(chosen | pooling), [*notes, *warnings]
    job = Job(stock, settings, analysis_keys, warnings=tuple(warnings), overrides=dict(keys))
    return completed(job)
