"""The command line's main job, for Python programs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.open_workbooks import Input, as_file
from xlvpa.assessment.opening import open_job
from xlvpa.assessment.saving import default_target, save
from xlvpa.core.errors import InputError
from xlvpa.core.setting_keys import flat_keys
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.spreadsheet.safe_files import refuse_overwrite
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.inputs.job import Job
from xlvpa.workbook.inputs.typed_keys import full_key

if TYPE_CHECKING:
    from openpyxl import Workbook
    from xlwings import Book

    from xlvpa.assessment.findings import Findings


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
        job = open_job(given.path, _keys(settings))
    for warning in (*given.warnings, *job.warnings):
        warn(str(warning), stacklevel=2)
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
        job, target = _ready(given, output, settings)
        assessment = job.assess()
        lost = save(job, assessment, given.path, target)
    return replace(assessment, file_warnings=(*job.warnings, *given.losses, *lost))


def run_assessment(
    source: "Path | str | Workbook | Book",
    output: Path | str | None = None,
    *,
    report: Path | str | None = None,
    options: Mapping[str, Any] | None = None,
    **settings: Any,
) -> "Findings":
    """Do what `xlvpa assess` does: the whole assessment, from the VPA to the ABC, and its workbook.

    It fits and checks the VPA. If that is tuned, it adds a bootstrap (1,000 replicates) and a
    retrospective (4 years). With weights and maturity it goes on to the stock-recruit curve, the
    reference points and the projection. With no `seed` it uses 1, so every call gives the same.

    Args:
        source: As for `read`. It is never changed.
        output: The .xlsx to write, as for `run`. Assessing it again gives the same numbers.
        report: An .html file to write the report to, if one is wanted.
        options: Those of the analyses by dotted key, such as {"project.beta": 0.7}.
        settings: Any keywords of `Settings`. `replicates=0` and `peels=0` leave those steps out.

    Returns:
        The `Findings`: `fit`, `bootstrap`, `retrospective`, `recruitment`, `advice` (whose `abc` is
        in the unit of the biomass) and `checks`. A step that could not be done is None, and
        `absent` says why under its name. Read `cautions`: nothing is printed.

    Raises:
        InputError: If the input or an output will not do.
        EstimationError: If the VPA itself has no estimate to trust. Nothing is written then.

    Example:
        >>> found = xlvpa.run_assessment(
        ...     "workbooks/takabe.xlsx", "takabe.result.xlsx", options={"project.beta": 0.7}
        ... )
        >>> found.bootstrap.replicates, found.advice.plan.beta, found.checks[0].status
        (1000, 0.7, 'pass')
    """
    from xlvpa.assessment.findings import find
    from xlvpa.assessment.sheets import save_findings
    from xlvpa.report.saving import ReportFile

    with as_file(source) as given:
        job, target = _ready(given, output, {**(options or {}), **settings})
        file = report and ReportFile(job, given.home or given.path, Path(report), None, target)
        found = find(job)
        found.file_warnings = (*given.losses, *save_findings(found, given.path, target))
    if file:
        file.write(found)
    return found


def _ready(given: Input, output: Path | str | None, keys: Mapping[str, Any]) -> tuple[Job, Path]:
    target = output or (given.home and default_target(given.home))
    if not target:
        raise InputError.saying(
            "This workbook has no file to put the result beside. Give `output`.",
            "このブックにはファイルの場所がありません。output を指定してください。",
        )
    refuse_overwrite(target, given.home)
    job = checked_job(given.path, _keys(keys))
    return replace(job, warnings=(*given.warnings, *job.warnings)), Path(target)


def _keys(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """As after `--set`: by key or by name, and those of the advice with no prefix."""
    return {full_key(key, "project"): value for key, value in flat_keys(keywords).items()}
