"""Takes out of a workbook what an .xlsx may not hold."""

from xlvpa.core.text import Text
from xlvpa.spreadsheet.formulas.tokens import tokens
from xlvpa.spreadsheet.graft.draft import Draft
from xlvpa.spreadsheet.graft.elements import remove
from xlvpa.spreadsheet.package import Element, relation_id
from xlvpa.spreadsheet.read.xlsx import is_on

_MACRO_SHEETS = ("xlMacrosheet", "xlIntlMacrosheet", "dialogsheet")
_CODE = ("vbaProject", "attachedToolbars", "keyMapCustomizations")
_NAMES_OF_CODE = ("function", "vbProcedure", "xlm")


def drop(draft: Draft, workbook: str) -> list[Text]:
    draft.set_type(workbook, "workbook")
    dropped = draft.unlink(workbook, lambda link: link.kind in _CODE + _MACRO_SHEETS)
    if not dropped:
        return []
    # A custom ribbon would call the code that has gone.
    draft.unlink("", lambda link: link.kind == "extensibility")
    root, ids = draft.tree(workbook), {link.id for link in dropped}
    gone = [sheet for sheet in root.find("{*}sheets") if relation_id(sheet) in ids]
    for sheet in gone:
        _remove_sheet(root, sheet)
    for name in root.findall("{*}definedNames/{*}definedName"):
        if any(is_on(name.get(flag)) for flag in _NAMES_OF_CODE):
            remove(name)
    listed = ", ".join(f"'{sheet.get('name')}'" for sheet in gone)
    sheets = Text(f" and macro sheets ({listed})", f"とマクロシート（{listed}）") if gone else ""
    what = Text("macros", "マクロ") + sheets
    source = draft.base.path.name
    return [
        Text(
            f"The {what.en} of {source} were not carried over, since an .xlsx cannot hold them.",
            f"{source} の{what.ja}は、.xlsx に保存できないため引き継いでいません。",
        )
    ]


def _remove_sheet(root: Element, sheet: Element) -> None:
    number, title = root.find("{*}sheets").findall("{*}sheet").index(sheet), sheet.get("name")
    remove(sheet)
    for name in root.findall("{*}definedNames/{*}definedName"):
        scope = int(name.get("localSheetId", -1))
        if scope == number or any(word.sheet == title for word in tokens(name.text or "")):
            remove(name)
        elif scope > number:
            name.set("localSheetId", str(scope - 1))
    for view in root.iterfind("{*}bookViews/{*}workbookView"):
        for key in ("activeTab", "firstSheet"):
            if int(view.get(key, 0)) >= max(number, 1):
                view.set(key, str(int(view.get(key)) - 1))
    for view in root.findall("{*}customWorkbookViews/{*}customWorkbookView"):
        if view.get("activeSheetId") == sheet.get("sheetId"):
            view.set("activeSheetId", next(root.iter("{*}sheet"), sheet).get("sheetId"))
