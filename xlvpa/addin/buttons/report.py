"""The Report button."""

import re
from functools import partial
from pathlib import Path

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.steps import progress_on, stock_book
from xlvpa.assessment.checking import checked_job
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.safe_files import replacing, unused_name

_NOT_IN_A_NAME, _LONGEST_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]'), 70
_UNSAVED = Text(
    "The workbook is not saved on this computer. Once it is, reports go in the same folder.",
    "ブックがこのパソコンに保存されていません。保存すると、レポートは同じフォルダーにできます。",
)


def report(host: Host) -> Text:
    from xlvpa.assessment.findings import find
    from xlvpa.report.document import render

    found = find(checked_job(stock_book(host), {}), partial(progress_on, host))
    host.status(str(Text("xlvpa: drawing the report", "xlvpa: レポートを作成しています")))
    source = host.location() or Path("xlvpa")
    html = render(found, title=source.stem)
    on_disk, documents = source.is_absolute(), Path.home() / "Documents"
    # An unsaved workbook is called Book1, or the like.
    stem = source.stem if on_disk else _NOT_IN_A_NAME.sub("_", found.settings.name or source.stem)
    name = f"{stem[:_LONGEST_NAME]}.report.html"
    elsewhere = (documents if documents.is_dir() else Path.home()) / name
    try:
        target = _save(source.with_name(name) if on_disk else elsewhere, html)
    except InputError:
        target = _save(elsewhere, html)
    host.show(target)
    words = Text(f"The report is in {target}", f"レポートを {target} に保存しました。")
    return words if on_disk else words + "\n\n" + _UNSAVED


def _save(wanted: Path, html: str) -> Path:
    target = unused_name(wanted)
    with replacing(target) as temporary:
        temporary.write_text(html, encoding="utf-8", errors="replace")
    return target
