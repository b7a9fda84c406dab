"""The Add year button."""

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.buttons.workbook_actions import open_book
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import address


def add_year(host: Host) -> Text | None:
    from xlvpa.assessment.next_year import next_year

    book = open_book(host)
    added = next_year(book)
    question = Text(
        f"Add {added.year} to every input table? This changes the open workbook, and cannot be "
        "undone. To keep this year's as it is, first save a copy under another name.",
        f"すべての入力表に {added.year}年を追加しますか？ 開いているブックを変更し、元には"
        "戻せません。今年のブックをそのまま残すには、先に別の名前で保存してください。",
    )
    if not host.confirm(str(Text.join([question, *added.notes], "\n\n", "\n\n"))):
        return None
    if not place(host, book, added.pages):
        return None
    first = added.pages[0]
    host.select(first.name, address(*first.cursor or (1, 1)))
    filled = (page for page in added.pages if any(b.style.role == "flagged" for b in page.blocks))
    sheets = Text.join(f"'{page.name}'" for page in filled)
    return Text(
        f"A year was added. Fill in or check the orange cells of {sheets.en}, then press Run "
        "assessment.",
        f"{added.year}年の欄を追加しました。シート {sheets.ja} のオレンジ色のセルを入力・確認して、"
        "「資源評価を実行」を押してください。",
    )
