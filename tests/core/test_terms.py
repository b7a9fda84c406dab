import ast
from collections import Counter
from pathlib import Path

import xlvpa
from xlvpa.core import terms


def spelt_out():
    for path in Path(xlvpa.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("Text", "saying")):
                words = tuple(getattr(argument, "value", None) for argument in node.args)
                if len(words) == 2 and all(isinstance(w, str) and w.strip() for w in words):
                    yield words


def test_words_that_recur_are_written_once():
    repeated = [words for words, count in Counter(spelt_out()).items() if count > 1]
    assert repeated == [], f"name them once, in {terms.__name__} if several modules use them"
