"""The report as a file."""

from pathlib import Path

from xlvpa.assessment.findings import Findings
from xlvpa.assessment.saving import default_target
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.report.document import render
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.workbook.inputs.job import Job
from xlvpa.workbook.results.previous import stored_estimates


class ReportFile:
    """Made before the computation, so that a wrong name or file is refused before a long wait."""

    def __init__(
        self,
        job: Job,
        source: Path,
        target: Path | None,
        previous: Path | None = None,
        *other_inputs: Path | None,
    ) -> None:
        beside = default_target(source)
        self.title = beside.stem.removesuffix(".result").removesuffix(".result")
        self.target = target = target or beside.with_name(f"{self.title}.report.html")
        safe_files.refuse_overwrite(target, source, previous, *other_inputs)
        safe_files.refuse_unwritable(target)
        if target.suffix.lower() not in (".html", ".htm"):
            raise InputError.saying(
                f"The report is a web page. Give a name that ends in .html, not {target.name}.",
                f"レポートは HTML です。{target.name} ではなく、.html で終わる名前を"
                "指定してください。",
            )
        self.previous = None if previous is None else read_book(previous)
        if self.previous is not None:
            stored_estimates(self.previous, job.stock.years)

    def write(self, found: Findings) -> None:
        found.study.steps(terms.REPORT)
        html = render(found, previous=self.previous, title=self.title)
        with safe_files.replacing(self.target) as temporary:
            temporary.write_text(html, encoding="utf-8", errors="replace")
