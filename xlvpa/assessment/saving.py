"""The result workbook: the input, the settings that were used, and the results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.safe_files import is_dir, refuse_overwrite
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.inputs.job import Job
from xlvpa.workbook.inputs.model_info_page import settings_edit
from xlvpa.workbook.results.pages import result_pages, stamped


def default_target(source: Path | str) -> Path:
    """`NAME.result.xlsx` beside the input."""
    path = Path(source)
    if is_dir(path):
        path = path.resolve() if path.name in ("", "..") else path
        return path.parent / f"{path.name}.result.xlsx"
    return path.parent / f"{path.stem}.result.xlsx"


def repeatable_inputs(
    job: Job, assessment: Assessment, stored: Mapping[str, int] = MappingProxyType({})
) -> list[Page]:
    """Pages with which the result workbook, run again as it is, gives this assessment.

    `stored` are further settings to state.
    """
    settings = replace(assessment.settings, **stored)  # type: ignore[arg-type]
    if job.book is None:
        from xlvpa.workbook.inputs.pages import input_pages

        # A typed 0 is not the blank that stands for the default.
        declined = {key: 0 for key in ("replicates", "peels") if job.declines(key)}
        pages = input_pages(job.given, settings, job.analysis_keys)
        sheet = next(page for page in pages if page.name == model_info.SHEET)
        return pages + ([settings_edit(sheet.grid(), settings, declined)] if declined else [])
    changed = {**job.overrides, **stored}
    if settings.seed != job.settings.seed:
        changed["seed"] = settings.seed
    # B24 starts or stops counting with the mode, so the two are written together.
    if "mode" in changed and settings.mode in model_info.BOOTSTRAP_MODES:
        changed["replicates"] = settings.replicates
    return [settings_edit(job.book.sheet(model_info.SHEET), settings, changed)]


def save(
    job: Job, assessment: Assessment, source: Path | str, target: Path | str, *, audit: bool = False
) -> list[Text]:
    """Write the result workbook. Gives warnings about what could not be carried over."""
    results = result_pages(job, assessment) + (audited(job, assessment) if audit else [])
    results[0].active = True
    pages = stamped(job, repeatable_inputs(job, assessment), results)
    return write_result(job, pages, source, target)


def audited(job: Job, assessment: Assessment) -> list[Page]:
    from xlvpa.workbook.audit.page import audit_page

    return [audit_page(assessment, job.book)]


def write_result(
    job: Job, pages: Sequence[Page], source: Path | str, target: Path | str
) -> list[Text]:
    refuse_overwrite(target, source)
    return write_workbook(Path(target), pages, base=None if job.book is None else Path(source))
