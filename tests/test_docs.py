"""The commands and programs in the READMEs and the manual run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from lxml import html

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])
# These change the user's Office, and tests/addin runs them on profiles of its own.
ELSEWHERE = ("addin install", "addin uninstall", "doctor")
STEP = re.compile(
    r"^```sh\n(?P<commands>.*?)^```|<!-- typed into: (?P<place>[^>]*) -->\n+(?P<typed>.*?)\n\n",
    re.M | re.S,
)
QUOTED = re.compile(r"<!-- quoted from: (\S+) -->\n((?:>.*\n)+)")


def blocks(page, language):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```", page.read_text("utf-8"), re.M | re.S)


def steps(page):
    """The page's commands, and what it tells the reader to type into a workbook, in order."""
    for found in STEP.finditer(page.read_text("utf-8")):
        if found["place"]:
            yield found["place"].split(", "), found["typed"]
            continue
        for line in map(str.strip, found["commands"].splitlines()):
            if line.startswith("xlvpa ") and not line.removeprefix("xlvpa ").startswith(ELSEWHERE):
                yield shlex.split(line, comments=True)[1:], None


def type_into(file, sheet, corner=None, *, typed):
    book = openpyxl.load_workbook(file)
    cells = book[sheet]
    entries = [(cells[cell], value) for cell, value in re.findall(r"\| `(\w+)` \| `(.+?)`", typed)]
    for row, line in enumerate(typed.splitlines()[1:-1] if corner else ()):
        values = enumerate(line.split("\t"))
        entries += [(cells[corner].offset(row, column), value) for column, value in values]
    for cell, value in entries:
        cell.value = value if value.startswith("=") else float(value)
    book.save(file)


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=named)
def test_commands_run(page, xlvpa, scratch):
    for arguments, typed in steps(page):
        if typed:
            type_into(*arguments, typed=typed)
            continue
        ran = xlvpa(*arguments, *["--lang", "ja"] * (".ja." in page.name))
        assert ran.status == 0, (arguments, ran.err)
    for file, quoted in QUOTED.findall(page.read_text("utf-8")):
        words = "".join(html.parse(file).getroot().text_content().split())
        for line in quoted.splitlines():
            assert "".join(line.lstrip(">").split()) in re.sub("（[図表][^）]*）", "", words)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=named)
def test_programs_print_what_their_comments_say(page, scratch, capsys):
    program = "\n".join(blocks(page, "python"))
    exec(program, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", program, re.M)
    assert capsys.readouterr().out.splitlines() == promised


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_leads_to_every_page():
    indexes = (ROOT / "README.md", ROOT / "docs" / "analyses" / "README.md")
    linked = {
        (index.parent / path).resolve()
        for index in indexes
        for path in re.findall(r"\]\(([\w/.-]+)", index.read_text("utf-8"))
    }
    assert [named(page) for page in ROOT.glob("docs/**/*.md") if page.resolve() not in linked] == []


def test_ci_ends_with_the_readmes_test_command():
    last = (ROOT / ".ci" / "run").read_text("utf-8").splitlines()[-1]
    assert last in (ROOT / "README.md").read_text("utf-8")
