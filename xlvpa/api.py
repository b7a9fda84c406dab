"""The command line's main job, for Python programs."""

from dataclasses import replace
from pathlib import Path
from typing import Any
from warnings import warn

from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.opening import open_job
from xlvpa.assessment.saving import default_target, save
from xlvpa.core.settings import Settings, flat_keys
from xlvpa.core.stock import Stock
from xlvpa.vpa.results import Assessment


def read(source: Path | str, **settings: Any) -> tuple[Stock, Settings]:
    """The stock and settings of a workbook, a frasyr folder or a Lowestoft index file.

    Keywords override the input's settings. Doubts about the input are issued as warnings.
    """
    job = open_job(source, flat_keys(settings))
    for doubt in job.warnings:
        warn(str(doubt), stacklevel=2)
    return job.stock, job.settings


def run(source: Path | str, output: Path | str | None = None, **settings: Any) -> Assessment:
    """Do what `xlvpa run` does: assess the input and write the result workbook."""
    job = checked_job(source, flat_keys(settings))
    assessment = job.assess()
    lost = save(job, assessment, source, output or default_target(source))
    return replace(assessment, file_warnings=(*job.warnings, *lost))
