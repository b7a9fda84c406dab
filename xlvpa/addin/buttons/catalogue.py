"""The one table of buttons, and a press of any of them in either host."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from xlvpa.addin.buttons import running, starting, upkeep
from xlvpa.addin.buttons.analysis_action import analyse
from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.report import report
from xlvpa.addin.buttons.self_test import self_test
from xlvpa.addin.buttons.steps import Cancelled
from xlvpa.analyses.topics import TOPIC_TITLES, TOPICS, declaration
from xlvpa.core import terms
from xlvpa.core.errors import XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import Text

_ROUTINE, _INPUT = Text("Assessment", "資源評価"), Text("Input", "入力")
#: The group that is shown as a menu for each topic.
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
    #: The menu that it is in, if it is an analysis.
    topic: Text | None = None


def _show_help(host: Host) -> None:
    from xlvpa.addin.help.page import saved_help

    host.show(saved_help(RIBBON))


#: In the order of the ribbon. Installed add-ins name a button by its key, so keys never change.
ACTIONS = (
    Action(
        "from_table", _ROUTINE, "TableInsertExcel", starting.from_table,
        Text("From this table", "この表から作成"),
        Text(
            "Makes a new xlvpa workbook from the catch at age, biology and indices on the open "
            "sheet, which it leaves as it is.",
            "表示中のシートの年齢別漁獲尾数・生物特性・指標値を写して、計算用のブックを新しく"
            "作ります。元のシートは変更しません。",
        ),
    ),
    Action(
        "assess", _ROUTINE, "CalculateNow", running.assess,
        Text("Run assessment", "資源評価を実行"),
        Text(
            "Does all that the data allow, from the VPA to the ABC, and opens the overview.",
            "VPA から ABC まで、データから可能な計算をすべて行い、概要のシートを開きます。",
        ),
    ),
    Action(
        "report", _ROUTINE, "FilePrintPreview", report,
        terms.REPORT,
        Text(
            "Saves an HTML report beside the workbook (in Documents, if that is unsaved), and "
            "opens it.",
            "HTML のレポートをブックと同じフォルダー（未保存のブックならドキュメント）に保存して"
            "開きます。",
        ),
    ),
    Action(
        "add_year", _ROUTINE, "TableColumnsInsertRight", upkeep.add_year,
        Text("Add year", "年を追加"),
        Text(
            "Keeps this year's estimates for the next report, and extends every input table of "
            "the open workbook by one year.",
            "今回の推定値を次回の比較用に残し、開いているブックのすべての入力表を1年分延ばします。",
        ),
    ),
    Action(
        "new", _INPUT, "FileNew", starting.new_workbook,
        Text("New workbook", "新規ブック"),
        Text(
            "Asks for the years, ages, fleets, name and units, and opens a workbook to fill in.",
            "年・年齢・漁業の数・資源の名前・単位を指定して、入力用のブックを新しく開きます。",
        ),
    ),
    Action(
        "check", _INPUT, "AcceptInvitation", upkeep.check,
        Text("Check input", "入力チェック"),
        Text(
            "Lists every problem with the input, and selects the first. Writes nothing.",
            "入力の問題をすべて挙げ、最初のセルを選択します。何も書き込みません。",
        ),
    ),
    Action(
        "tune", terms.VPA, "MacroPlay", running.tune,
        Text("Run tuning", "チューニング実行"),
        Text(
            "Does what B22 of 'model_info' says, and writes the result sheets.",
            "'model_info' の B22 のモードで計算し、結果のシートを書き込みます。",
        ),
    ),
    Action(
        "bootstrap", terms.VPA, "Repeat", running.bootstrap,
        terms.BOOTSTRAP,
        Text(
            "Run tuning, with the bootstrap of Run assessment whatever the mode.",
            "モードにかかわらず、資源評価の実行と同じブートストラップも行います。",
        ),
    ),
    Action(
        "retrospective", terms.VPA, "Undo", running.retrospective,
        terms.RETROSPECTIVE,
        Text(
            "Run tuning, with a retrospective of 4 years (or peels) whatever the mode.",
            "モードにかかわらず、レトロスペクティブ解析（省略時は 4 年）も行います。",
        ),
    ),
    *(
        Action(one.command, MENU, "", partial(analyse, one), one.title, one.help, title)
        for topic, title in TOPIC_TITLES.items()
        for one in map(declaration, TOPICS[topic])
    ),
    Action(
        "repair", _TOOLS, "Refresh", upkeep.repair,
        Text("Repair formulas", "数式の修復"),
        Text(
            "Enters xlvpa's formulas again, for a workbook from another computer.",
            "ほかのパソコンで作ったブックなどで、xlvpa の数式を入力し直します。",
        ),
    ),
    Action(
        "self_test", _TOOLS, "ReviewAcceptChange", self_test,
        Text("Self-test", "動作確認"),
        Text(
            "Tries the formulas and the tuning on a published example, in a scratch workbook, and "
            "writes a report to paste into a bug report.",
            "確認用のブックを新しく作って、公表されている例題で数式とチューニングを試し、不具合の"
            "報告に貼り付けられる結果を書き出します。",
        ),
    ),
    Action(
        "help", _TOOLS, "Help", _show_help,
        Text("Help", "ヘルプ"),
        Text("Opens the list of buttons and functions.", "ボタンと関数の説明を開きます。"),
    ),
)  # fmt: skip


def _by(field: str) -> dict[Text, list[Action]]:
    grouped: dict[Text, list[Action]] = {}
    for action in ACTIONS:
        if heading := getattr(action, field):
            grouped.setdefault(heading, []).append(action)
    return grouped


#: The buttons, as the templates of both hosts and of the help name them.
RIBBON: dict[str, Any] = {
    "actions": ACTIONS,
    "groups": _by("group"),
    "menu": MENU,
    "topics": _by("topic"),
}


def press(key: str, host: Host) -> None:
    """Run a button, and end with one message. A failure selects the first cell at fault."""
    failed, fault = True, None
    try:
        action = {action.key: action for action in ACTIONS}[key]
        host.status(f"xlvpa: {action.label}")
        words, failed = str(action.run(host) or ""), False
    except Cancelled:
        words = ""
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
        host.tell(_for_a_dialog(words), failed)


def _for_a_dialog(words: str) -> str:
    """A dialog does not scroll, and its button must stay on the screen."""
    paragraphs = words.split("\n\n")
    if (more := len(paragraphs) - _MOST_PARAGRAPHS) <= 0:
        return words
    rest = Text(f"... and {more} more.", f"ほかに {more} 件あります。")
    return "\n\n".join([*paragraphs[:_MOST_PARAGRAPHS], str(rest)])
