"""The one table of buttons, and a press of any of them in either host."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from xlvpa.addin.buttons import page_actions, workbook_actions
from xlvpa.addin.buttons.analysis_action import analyse
from xlvpa.addin.buttons.host import Host
from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.core import terms
from xlvpa.core.errors import XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import Text

_INPUT = Text("Input", "入力")
#: The group that is shown as one menu.
MENU = Text("Analyses", "その他の解析")
_TOOLS = Text("Tools", "ツール")
_MOST_PARAGRAPHS = 12


@dataclass(frozen=True)
class Action:
    key: str
    group: Text
    #: The name of a picture that Office has built in.
    icon: str
    run: Callable[[Host], Text | None]
    label: Text
    help: Text


def _show_help(host: Host) -> None:
    from xlvpa.addin.help.page import help_page

    page_actions.show_help(help_page(RIBBON))


ACTIONS = (
    Action(
        "new", _INPUT, "FileNew", workbook_actions.new_workbook,
        Text("New workbook", "新規ブック"),
        Text(
            "Asks for the years, ages and fleets, and opens a labelled workbook to fill in.",
            "年・年齢・漁業の数を指定して、入力用のブックを新しく開きます。",
        ),
    ),
    Action(
        "add_year", _INPUT, "TableColumnsInsertRight", workbook_actions.add_year,
        Text("Add year", "年を追加"),
        Text("Extends every input table by one year.", "すべての入力表を1年分延ばします。"),
    ),
    Action(
        "check", _INPUT, "AcceptInvitation", workbook_actions.check,
        Text("Check input", "入力チェック"),
        Text(
            "Lists every problem with the input, and selects the first. Writes nothing.",
            "入力の問題をすべて挙げ、最初のセルを選択します。何も書き込みません。",
        ),
    ),
    Action(
        "tune", terms.VPA, "MacroPlay", workbook_actions.tune,
        Text("Run tuning", "チューニング実行"),
        Text(
            "Does what B22 of 'model_info' says, and writes the result sheets.",
            "'model_info' の B22 のモードで計算し、結果のシートを書き込みます。",
        ),
    ),
    Action(
        "bootstrap", terms.VPA, "Repeat", workbook_actions.bootstrap,
        terms.BOOTSTRAP,
        Text(
            "Run tuning, with the replicates of B24 (1,000 if blank) whatever the mode.",
            "モードにかかわらず、B24 の回数（空欄なら 1,000 回）のブートストラップも行います。",
        ),
    ),
    Action(
        "retrospective", terms.VPA, "Undo", workbook_actions.retrospective,
        terms.RETROSPECTIVE,
        Text(
            "Run tuning, with a retrospective of 4 years (or peels) whatever the mode.",
            "モードにかかわらず、4 年（または peels）のレトロスペクティブ解析も行います。",
        ),
    ),
    *(
        Action(one.command, MENU, "", partial(analyse, one), one.title, one.help)
        for one in ANALYSES
    ),
    Action(
        "report", terms.OUTPUT, "FilePrintPreview", page_actions.report,
        terms.REPORT,
        Text(
            "Saves an HTML report beside the workbook, and opens it.",
            "HTML のレポートをブックと同じフォルダーに保存して開きます。",
        ),
    ),
    Action(
        "repair", _TOOLS, "Refresh", workbook_actions.repair,
        Text("Repair formulas", "数式の修復"),
        Text(
            "Enters xlvpa's formulas again, for a workbook from another computer.",
            "ほかのパソコンで作ったブックなどで、xlvpa の数式を入力し直します。",
        ),
    ),
    Action(
        "help", _TOOLS, "Help", _show_help,
        Text("Help", "ヘルプ"),
        Text("Opens the list of buttons and functions.", "ボタンと関数の説明を開きます。"),
    ),
)  # fmt: skip


def groups() -> dict[Text, list[Action]]:
    grouped: dict[Text, list[Action]] = {}
    for action in ACTIONS:
        grouped.setdefault(action.group, []).append(action)
    return grouped


#: The buttons, as the templates of both hosts and of the help name them.
RIBBON: dict[str, Any] = {"actions": ACTIONS, "groups": groups(), "menu": MENU}


def press(key: str, host: Host) -> None:
    """Run a button, and end with one message. A failure selects the first cell at fault."""
    failed, fault = True, None
    try:
        action = {action.key: action for action in ACTIONS}[key]
        host.status(f"xlvpa: {action.label}")
        words, failed = str(action.run(host) or ""), False
    except XlvpaError as error:
        words = "\n\n".join(map(str, error.problems))
        fault = next((problem for problem in error.problems if problem.sheet), None)
    except Exception as error:
        words = str(unexpected(error))
    host.status(None)
    book = host.book() if fault else None
    if fault and fault.sheet and book and fault.sheet in book.names:
        host.select(fault.sheet, fault.cell or "A1")
    if words:
        host.tell(_for_a_dialog(words), failed=failed)


def _for_a_dialog(words: str) -> str:
    """A dialog does not scroll, and its button must stay on the screen."""
    paragraphs = words.split("\n\n")
    if (more := len(paragraphs) - _MOST_PARAGRAPHS) <= 0:
        return words
    rest = Text(f"... and {more} more.", f"ほかに {more} 件あります。")
    return "\n\n".join([*paragraphs[:_MOST_PARAGRAPHS], str(rest)])
