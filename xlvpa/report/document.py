"""The report as one HTML page that needs no other file and no network."""

import base64
import hashlib
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from xlvpa.assessment.findings import Findings
from xlvpa.assessment.summary import VERDICTS
from xlvpa.core import terms
from xlvpa.core.text import Text, language
from xlvpa.report import advice_sections, appendix, charts, stock_sections, tables
from xlvpa.report.first_page import first_page
from xlvpa.report.parts import Outline
from xlvpa.report.previous import Revision
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.results.fishery import fishery
from xlvpa.workbook.results.previous import kept_estimates, stored_estimates

_JAPANESE_FONTS = "'Yu Gothic Medium', 'Yu Gothic', Meiryo, 'Hiragino Sans', 'Noto Sans CJK JP'"
_FONTS = Text("'Segoe UI', Arial, ", "") + _JAPANESE_FONTS + ", IPAPGothic, sans-serif"
_WORDS = {
    "space": Text(" ", ""),
    "continued": Text(" (continued)", "（続き）"),
    "checks": terms.CHECKS,
    **VERDICTS,
}
_BUTTONS = {
    "png": Text("Save PNG", "PNG で保存"),
    "svg": Text("Save SVG", "SVG で保存"),
    "copy": Text("Copy table", "表をコピー"),
    "copied": Text("Copied", "コピーしました"),
    "failed": Text("The browser refused", "ブラウザーに拒否されました"),
}


def render(found: Findings, *, previous: Book | None = None, title: str = "") -> str:
    """`previous` is an earlier result workbook, to be used in place of any estimates kept in this.

    `title` serves if the stock has no name.
    """
    fit, report = found.fit, Outline()
    old = stored_estimates(previous, fit.years) if previous else kept_estimates(found.job.book)
    figures = found.projection.figures if found.projection else ()
    revision = old and Revision(fit, old, {one.key: one.value for one in figures})
    yearly = fishery(fit, found.recruitment.pairs if found.recruitment else None)
    page = first_page(report, found, title, revision.summary() if revision else None)
    stock_sections.fishing(report, fit, yearly)
    stock_sections.stock(report, found, yearly)
    stock_sections.indices(report, fit)
    stock_sections.retrospective(report, found)
    if revision:
        revision.section(report)
    advice_sections.per_recruit(report, found)
    advice_sections.recruitment(report, found)
    advice_sections.projection(report, found)
    appendix.tables(report, found, yearly)
    appendix.settings(report, found)

    environment = Environment(
        loader=PackageLoader("xlvpa", "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "words": _WORDS,
        "fonts": _FONTS,
        "picture": charts.picture,
        "pieces": tables.pieces,
        "for_pasting": tables.for_pasting,
    }
    folder = files("xlvpa.report")
    style, script = (folder.joinpath(f"report.{end}").read_text("utf-8") for end in ("css", "js"))
    return environment.get_template("report.html").render(
        language=language(),
        page=page,
        sections=report.sections,
        buttons=_BUTTONS,
        style=style,
        script=script,
        # The browser then runs this script and no other.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
