"""The report as one HTML page that needs no other file, no network and no script."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from xlvpa.assessment import summary
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.text import Text, language
from xlvpa.core.version import __version__
from xlvpa.report import advice_sections, appendix, charts, stock_sections
from xlvpa.report.previous import comparison, read_previous
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.headline import headline
from xlvpa.workbook.inputs import data_input

_ON_THE_VPA = (
    stock_sections.stock,
    stock_sections.fishing,
    stock_sections.indices,
    stock_sections.retrospective,
)
_AFTER = (
    advice_sections.per_recruit,
    advice_sections.recruitment,
    advice_sections.kobe,
    advice_sections.projection,
    appendix.tables,
    appendix.settings,
)
_WORDS = {
    "report": Text("Stock assessment", "資源評価レポート"),
    "warnings": terms.WARNINGS,
    "status": Text("Status of the stock", "資源の状態"),
    "continued": Text(" (continued)", "（続き）"),
    "units": Text(
        "Weights are the input's numbers × its weight at age, in whatever unit that makes.",
        "重量の単位は、入力した 尾数 × 体重 の単位です。",
    ),
}


def render(
    found: Findings,
    *,
    previous: Book | None = None,
    title: str = "",
) -> str:
    """`previous` is an earlier result workbook."""
    job = found.job
    old = None if previous is None else read_previous(previous, job.stock.years)
    said = (summary.size, summary.status, summary.abc, summary.abc_caution, summary.abc_basis)
    status = [*filter(None, (say(found) for say in said)), *found.scope]
    sections = [make(found) for make in _ON_THE_VPA]
    if old is not None:
        sections.append(comparison(found.fit, old))
        status.append(sections[-1].notes[0])
    # The line under the title of `data input` says where the data are from.
    note = job.book and job.book.sheet(data_input.SHEET)[2, 1]
    environment = Environment(
        loader=PackageLoader("xlvpa", "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        language=language(),
        title=title,
        about=headline(found.assessment),
        note=note if isinstance(note, str) else "",
        version=__version__,
        words=_WORDS,
        warnings=found.cautions,
        status=status,
        has_weights=job.stock.weight is not None,
        sections=[*sections, *(make(found) for make in _AFTER)],
        picture=charts.picture,
        zip=zip,
    )
