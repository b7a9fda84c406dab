"""Every message and label that is written out in the package."""

import ast
from functools import cache
from itertools import pairwise
from pathlib import Path

import xlvpa

ROOT = Path(xlvpa.__file__).parent
#: Stands for what an f-string fills in.
FILLED = "\ufffc"


def _words(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(
            getattr(x, "value", "") if isinstance(x, ast.Constant) else FILLED for x in node.values
        )
    if isinstance(node, ast.BinOp):
        return (_words(node.left) or FILLED) + (_words(node.right) or FILLED)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


@cache
def messages():
    """The file, line, English and Japanese of each, whichever call takes the two wordings."""
    found = []
    for path in sorted(ROOT.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            parts = node.args if isinstance(node, ast.Call) else getattr(node, "elts", [])
            words = [_words(part) or "" for part in parts]
            for en, ja in pairwise(words):
                if " " in en and _is_japanese(ja) and not _is_japanese(en):
                    found.append((path.relative_to(ROOT).as_posix(), node.lineno, en, ja))
    return found


def _is_japanese(words):
    return sum("\u3040" <= letter <= "\u9fff" for letter in words) > len(words) / 10
