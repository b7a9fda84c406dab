"""The command line's main job, for Python programs."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.open_workbooks import as_file
from xlvpa.assessment.opening import open_job
from xlvpa.assessment.saving import default_target, save
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings, flat_keys
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.safe_files import refuse_overwrite
from xlvpa.vpa.results import Assessment

if TYPE_CHECKING:
    from openpyxl import Workbook
    from xlwings import Book


def read(source: "Path | str | Workbook | Book", **settings: Any) -> tuple[Stock, Settings]:
    """Read a stock and its settings. Doubts about the input are issued as Python warnings.

    Args:
        source: The path of a workbook, of frasyr's files or of Lowestoft files; or an open
            openpyxl Workbook or xlwings Book, which is read as it stands and is not changed.
            Formulas with no saved value are calculated, or else refused.
        settings: Any keywords of `Settings`. They override the input's own.

    Returns:
        The `Stock`, with the years, plus group and M that the settings select and in the units
        that it was typed in, and the `Settings`.

    Raises:
        InputError: With every fault that was found, by sheet and cell.

    Example:
        >>> stock, settings = xlvpa.read("workbooks/takabe.xlsx", from_year=1996, plus_age=4)
        >>> stock.catch.shape, settings.last_year
        ((4, 8), 'fleet_ratio')
    """
    with as_file(source) as given:
        job = open_job(given.path, flat_keys(settings))
    for doubt in (*given.doubts, *job.warnings):
        warn(str(doubt), stacklevel=2)
    return job.stock, job.settings


def run(
    source: "Path | str | Workbook | Book", output: Path | str | None = None, **settings: Any
) -> Assessment:
    """Do what `xlvpa run` does: assess the input and write the result workbook.

    Args:
        source: As for `read`. It is never changed.
        output: The .xlsx to write; NAME.result.xlsx beside the input if none is given. An open
            workbook whose file is not known needs one.
        settings: Any keywords of `Settings`. They override the input's own, and are written into
            the result, so that running it again gives the same numbers.

    Returns:
        An `Assessment`. Read its `warnings`: nothing is printed.

    Raises:
        InputError: If the input or the output will not do.
        EstimationError: If there is no estimate to trust. Nothing is written in either case.

    Example:
        >>> result = xlvpa.run("workbooks/takabe.xlsx", "takabe.result.xlsx", peels=4)
        >>> round(result.retrospective.rho["biomass"], 2)
        -0.11
    """
    with as_file(source) as given:
        target = output or (given.home and default_target(given.home))
        if not target:
            raise InputError(
                Text(
                    "This workbook has no file to put the result beside. Give `output`.",
                    "このブックにはファイルの場所がありません。output を指定してください。",
                )
            )
        refuse_overwrite(target, given.home)
        job = checked_job(given.path, flat_keys(settings))
        job = replace(job, warnings=(*given.doubts, *job.warnings))
        assessment = job.assess()
        lost = save(job, assessment, given.path, target)
    return replace(assessment, file_warnings=(*job.warnings, *given.losses, *lost))
