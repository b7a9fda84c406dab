"""The buttons that keep a workbook in order: Add year, Check input and Repair formulas."""

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.buttons.steps import open_book, require_consent, stock_book, with_warnings
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.formulas import repaired
from xlvpa.assessment.checking import checked_job
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import address


def add_year(host: Host) -> Text:
    from xlvpa.assessment.next_year import next_year

    book = stock_book(host)
    added = next_year(book)
    question = Text(
        f"Add {added.year} to every input table? This changes the open workbook, and cannot be "
        "undone. To keep this year's as it is, first save a copy under another name.",
        f"すべての入力表に {added.year}年を追加しますか？ 開いているブックを変更し、元には"
        "戻せません。今年のブックをそのまま残すには、先に別の名前で保存してください。",
    )
    require_consent(host, Text.join([question, *added.notes], "\n\n", "\n\n"))
    first = added.pages[0]
    place(host, book, added.pages, first.name, address(*first.cursor or (1, 1)))
    filled = (page for page in added.pages if any(b.style.role == "flagged" for b in page.blocks))
    sheets = Text.join(f"'{page.name}'" for page in filled)
    return Text(
        f"A year was added. Fill in or check the orange cells of {sheets.en}, then press Run "
        "assessment.",
        f"{added.year}年の欄を追加しました。シート {sheets.ja} のオレンジ色のセルを入力・確認して、"
        "「資源評価を実行」を押してください。",
    )


def check(host: Host) -> Text:
    warnings: list[Text] = []
    job = checked_job(stock_book(host), {}, warnings.extend)
    years, ages, indices = job.stock.years, job.stock.ages, len(job.stock.indices)
    words = Text(
        f"No errors. Years {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}, indices {indices}.",
        f"エラーはありません。{years[0]}〜{years[-1]}年、{ages[0]}〜{ages[-1]}歳、"
        f"指標値 {indices} 系列。",
    )
    return with_warnings(words, warnings)


def repair(host: Host) -> Text:
    found = [
        (sheet, address(*cell), text)
        for sheet in open_book(host).names
        for cell, formula in host.formulas(sheet).items()
        if (text := repaired(formula, FUNCTIONS))
    ]
    locked = list(filter(host.locked, dict.fromkeys(sheet for sheet, _, _ in found)))
    found = [entry for entry in found if entry[0] not in locked]
    for entry in found:
        host.enter(*entry)
    words = Text(
        f"xlvpa formulas were entered again in {len(found)} cells.",
        f"{len(found)} 個のセルで xlvpa の数式を入力し直しました。",
    )
    left = (
        Text(
            f"'{s}' is protected, and was left as it is.",
            f"'{s}' は保護されているため、そのままです。",
        )
        for s in locked
    )
    return with_warnings(words, left)
