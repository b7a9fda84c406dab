"""The built add-in, read back by tools other than the one that wrote it."""

import re
import shlex
import subprocess
import sys
import warnings
import zipfile

import pytest
from lxml import etree
from pyopenvba.apps.excel import ExcelApplication

from tests.addin.excel_model import Control, modules_of
from xlvpa.addin.buttons.catalogue import ACTIONS
from xlvpa.addin.excel import vba, xlam
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking

PYTHON = r"C:\Users\山田 O'Neil\R&D\python.exe"
# What the analyser finds in the part that is xlwings' own.
IN_XLWINGS = ["option-explicit-missing", "unused-variable"]
RIBBON = "{http://schemas.microsoft.com/office/2009/07/customui}"


@pytest.fixture(scope="module")
def japanese(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "xlvpa.xlam"
    with speaking("ja"):
        xlam.build(path, PYTHON)
    return path


@pytest.fixture(scope="module")
def modules(japanese):
    with warnings.catch_warnings(action="ignore"):
        from oletools.olevba import VBA_Parser

    parser = VBA_Parser(str(japanese))
    found = {name.rpartition(".")[0]: code for _, _, name, code in parser.extract_macros()}
    parser.close()
    return found


def ribbon(path):
    with zipfile.ZipFile(path) as package:
        assert b"2007/relationships/ui/extensibility" in package.read("_rels/.rels")
        return etree.fromstring(package.read("customUI/customUI.xml"))


def test_it_has_a_wrapper_for_every_function(modules):
    assert re.findall(r"Public Function (\w+)", modules["XlvpaFunctions"]) == list(FUNCTIONS)


def analysis(path):
    command = [sys.executable, "-m", "pyvbaanalysis", "--format", "text", path]
    report = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    return re.findall(r"\d+:\d+ \w+ ([\w-]+)", report)


def test_it_passes_vba_analysis(japanese):
    assert analysis(japanese) == IN_XLWINGS


def test_the_source_is_within_the_limits_of_the_compiler(modules):
    for name, source in modules.items():
        assert source.isascii() and "????" not in source, name
        assert max(map(len, source.splitlines())) <= 1023, name
        assert not re.search(r"( _\r\n.*){25}", source), name
        # The analyser misses an unclosed block. This parser does not, but lacks some syntax.
        ExcelApplication().add_module(re.sub("WithEvents |#Const App.*", "", source), name=name)


def test_every_ribbon_button_has_its_callback_and_its_action(japanese, made_once, modules):
    buttons = list(ribbon(japanese).iter(f"{RIBBON}button"))
    assert [ACTIONS[int(button.get("tag"))].label.ja for button in buttons] == [
        button.get("label") for button in buttons
    ]
    assert len({button.get("id") for button in buttons}) == len(ACTIONS)
    for button in buttons:
        assert (
            f"Public Sub {button.get('onAction')}(control As IRibbonControl)"
            in modules["XlvpaButtons"]
        )
    assert "Run tuning" in ribbon(made_once / "xlvpa.xlam").xpath("//@label")


def test_the_command_line_is_constant_and_names_this_interpreter(modules):
    model = ExcelApplication()
    model.add_workbook()
    model.sheet(1).sheet.vba_set("Name", "xlvpa.conf")
    model.sheet(1).set_value("A1", "INTERPRETER_WIN")
    model.sheet(1).set_value("B1", "other.exe")
    own = modules["xlwings"].partition("' What follows is xlvpa's")[2].partition("\r\n")[2]
    model.add_module(own, name="xlwings")
    model.add_module(modules["XlvpaCalls"], name="XlvpaCalls")
    assert model.run("XLPyCommand") == (
        f'"{PYTHON}" -E -P -c "from xlvpa.addin.excel.entry import serve; serve(\'$(CLSID)\')"'
    )


def test_a_windows_build_has_no_shell_no_mac_code_and_nothing_that_writes_a_file(modules):
    with warnings.catch_warnings(action="ignore"):
        from oletools.mraptor import MacroRaptor

    code = "\n".join(modules.values())
    assert not re.search(r"cmd\.exe|Shell|#If Mac|AppleScript|libc|Environ", code)
    (scanner := MacroRaptor(code)).scan()
    assert not scanner.write


def test_on_a_mac_a_button_goes_through_the_script_and_a_cell_says_why_not(tmp_path):
    with speaking("ja"):
        xlam.build(tmp_path / "mac.xlam", PYTHON, mac=True)
    # The script's answer is not needed, and it is xlwings that runs CleanUp.
    assert analysis(tmp_path / "mac.xlam") == [
        *IN_XLWINGS,
        "variable-never-read",
        "unused-procedure",
    ]
    modules = modules_of(tmp_path / "mac.xlam")
    model = ExcelApplication()
    model.add_workbook()
    own = modules["xlwings"].partition("Private Function LogFile")[2]
    own = own.partition("' xlwings runs this")[0].replace('Environ("HOME")', '"/home"')
    script = "Function AppleScriptTask(a, b, c)\nDebug.Print a & c\nEnd Function\n"
    model.add_module(
        f"{script}Private Function LogFile{own}".replace("Application.Path", '"/Excel.app"')
    )
    for name in ("XlvpaCalls", "XlvpaButtons"):
        model.add_module(modules[name], name=name)
    model.interpreter.run("XlvpaPress", [Control("3")])
    start, launcher, command, book, program, log = model.console[0].split("|")
    assert shlex.split(launcher) == [PYTHON, "-E", "-P"]
    assert command.endswith(f"; press_on_mac('{ACTIONS[3].key}', 'ja')")
    assert (start, book, program, log) == (
        "xlvpa.applescriptfalse;",
        "xlvpa.xlam",
        "/Excel",
        "/home/xlvpa.log",
    )
    assert "Mac 版 Excel ではセル関数を使えません" in model.run("XlvpaCall", "VPA_STATUS", 0)


def test_nothing_of_a_workbook_can_reach_the_interpreter_or_a_shell(modules):
    code = "\n".join(line for line in modules["xlwings"].splitlines() if line.lstrip()[:1] != "'")
    for word in ("Workbook", "Sheet", ".conf", "WScript", "Shell", "MacScript", ".Exec"):
        assert word not in code
    assert not re.search(r"(?m)^\s*(Public )?Declare", code)
    assert re.findall(r"(?m)^(?:Public )?(?:Sub|Function) (.*)", code) == [
        "XLPy()",
        "ParentFolder(ByVal Folder)",
    ]


def test_japanese_help_survives(modules):
    model = ExcelApplication()
    model.add_module(modules["XlvpaCalls"], name="XlvpaCalls")
    words = FUNCTIONS["VPA_MOHN_RHO"].help.ja
    assert vba.literal(words).replace("\n", "\r\n") in modules["XlvpaHelp"]
    model.add_module(f"Function Words()\nWords = {vba.literal(words * 9)}\nEnd Function")
    assert model.run("Words") == words * 9


@pytest.mark.parametrize(
    "gone", ["Function XLPy()", "$(CLSID)", 'PROJECT_NAME As String = "myaddin"']
)
def test_a_changed_xlwings_fails_loudly(gone):
    stock = (vba.xlwings_folder() / "xlwings_custom_addin.bas").read_text("latin-1")
    assert vba.modules(stock, PYTHON)
    with pytest.raises(InputError, match="differs from the versions"):
        vba.modules(stock.replace(gone, "changed"), PYTHON)


def test_a_path_that_the_dll_would_expand_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"has \$\( in it"):
        xlam.build(tmp_path / "xlvpa.xlam", r"C:\$(x)\python.exe")
    assert not list(tmp_path.iterdir())
