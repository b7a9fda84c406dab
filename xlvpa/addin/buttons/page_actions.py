"""The buttons that write an HTML page and open it."""

import tempfile
from functools import partial
from pathlib import Path

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.workbook_actions import open_book, progress_on
from xlvpa.assessment.checking import checked_job
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.safe_files import replacing


def report(host: Host) -> Text:
    from xlvpa.assessment.findings import find
    from xlvpa.report.document import render

    found = find(checked_job(open_book(host), {}), partial(progress_on, host))
    host.status(str(Text("xlvpa: drawing the report", "xlvpa: レポートを作成しています")))
    source = host.location() or Path("xlvpa")
    html = render(found, title=source.stem)
    name = f"{source.stem}.report.html"
    documents = Path.home() / "Documents"
    elsewhere = (documents if documents.is_dir() else Path.home()) / name
    try:
        target = _save(source.with_name(name) if source.is_absolute() else elsewhere, html)
    except InputError:
        target = _save(elsewhere, html)
    host.show(target)
    return Text(f"The report is in {target}", f"レポートを {target} に保存しました。")


def show_help(host: Host, html: str) -> None:
    host.show(_save(Path(tempfile.mkdtemp(prefix="xlvpa-"), "help.html"), html))


def _save(wanted: Path, html: str) -> Path:
    """An earlier report may have been passed on, so it is kept."""
    target, number = wanted, 1
    while target.exists():
        number += 1
        target = wanted.with_stem(f"{wanted.stem}-{number}")
    with replacing(target) as temporary:
        temporary.write_text(html, encoding="utf-8", errors="replace")
    return target
