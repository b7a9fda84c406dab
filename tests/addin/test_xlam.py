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

from xlvpa.addin.buttons.catalogue import ACTIONS
from xlvpa.addin.excel import vba, xlam
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking

PYTHON = r"C:\Users\山田 O'Neil\R&D\python.exe"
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


def test_it_passes_vba_analysis(japanese):
    command = [sys.executable, "-m", "pyvbaanalysis", "--format", "text", japanese]
    report = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    # Both are in the part that is xlwings' own.
    assert re.findall(r"\d+:\d+ \w+ ([\w-]+)", report) == [
        "option-explicit-missing",
        "unused-variable",
    ]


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
    model.add_module(own.replace('Environ("SystemRoot")', r'"C:\Windows"'), name="xlwings")
    model.add_module(modules["XlvpaCalls"], name="XlvpaCalls")
    assert model.run("XLPyCommand") == (
        rf'C:\Windows\System32\cmd.exe /K ""{PYTHON}" -E -P -c '
        '"from xlvpa.addin.excel.entry import serve; serve(\'$(CLSID)\')""'
    )


def test_on_a_mac_a_button_goes_through_the_script_and_a_cell_says_why_not(modules):
    model = ExcelApplication()
    model.add_workbook()
    own = modules["xlwings"].partition("#If Mac Then\r\nPrivate Function LogFile")[2]
    own = own.partition("' xlwings runs this")[0].replace('Environ("HOME")', '"/home"')
    script = "Function AppleScriptTask(a, b, c)\nDebug.Print a & c\nEnd Function\n"
    model.add_module(
        f"{script}Private Function LogFile{own}".replace("Application.Path", '"/Excel.app"')
    )
    model.add_module(
        modules["XlvpaCalls"].replace("#If Mac Then", "#If True Then"), name="XlvpaCalls"
    )
    model.run("RunPython", 3)
    start, launcher, command, book, program, log = model.console[0].split("|")
    assert shlex.split(launcher) == [PYTHON, "-E", "-P"]
    assert command.endswith("; press_on_mac(3, 'ja')")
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
        "RunPython(ByVal action As Long)",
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


def test_a_path_that_a_shell_would_expand_is_refused(tmp_path):
    with pytest.raises(InputError, match="has % in it"):
        xlam.build(tmp_path / "xlvpa.xlam", r"C:\100%\python.exe")
    assert not list(tmp_path.iterdir())
