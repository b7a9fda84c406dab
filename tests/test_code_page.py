"""Japanese Windows writes piped output and CSV files in code page 932, which lacks ², – and ·."""

import ast
from pathlib import Path

import xlvpa

PACKAGE = Path(xlvpa.__file__).parent
# Such calls recognise characters in the user's input, or keep them out of a file.
RECOGNISING = {"compile", "fullmatch", "match", "search", "split", "sub", "maketrans", "replace"}
RECOGNISING |= {"strip", "lstrip", "rstrip", "removeprefix", "startswith"}
# What these files recognise in some other way.
READ_ONLY = {"typed.py": "–—≤", "settings_file.py": "\xa0"}


def shown(node):
    """The strings under a node, but for docstrings and the patterns of readers."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node
    elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in RECOGNISING:
        yield from shown(node.func)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from shown(child)


def unwritable(source):
    if "\\" not in source and len(source.encode("cp932", "ignore").decode("cp932")) == len(source):
        return []
    return [
        (node.lineno, letter)
        for node in shown(ast.parse(source))
        if not node.value.isascii()
        for letter in node.value
        if not letter.encode("cp932", "ignore")
    ]


def test_every_string_that_may_be_shown_can_be_written():
    found = [
        f"{path.relative_to(PACKAGE)}:{line}: {letter}"
        for path in PACKAGE.rglob("*.py")
        for line, letter in unwritable(path.read_text("utf-8"))
        if letter not in READ_ONLY.get(path.name, "")
    ]
    assert found == []


def test_the_search_sees_labels_and_formatted_messages():
    source = 'Field("R²")\nsay(f"{a}–{b}".strip(), "①")\nre.compile("≤")'
    assert unwritable(source) == [(1, "²"), (2, "–")]
