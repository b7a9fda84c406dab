"""The sheets of a whole assessment."""

from pathlib import Path

from xlvpa.assessment.findings import Findings
from xlvpa.assessment.saving import save
from xlvpa.core.text import Text


def save_findings(
    found: Findings, source: Path, target: Path, *, audit: bool = False
) -> list[Text]:
    return save(found.job, found.assessment, source, target, audit=audit)
