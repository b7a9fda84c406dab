"""Saved workbooks hold the names of keys and choices, so a name once accepted stays accepted.

`python -m tests.core.test_names` adds the present names to the list. It never takes one away.
"""

from pathlib import Path

from xlvpa.analyses.topics import COMMANDS
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import option_called
from xlvpa.core.spelling import folded
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS
from xlvpa.workbook.inputs.indices import COLUMNS
from xlvpa.workbook.inputs.setting_rows import GROUPS
from xlvpa.workbook.inputs.typed_keys import dotted_options, full_key, option_of

ACCEPTED = Path(__file__).parents[1] / "data" / "released" / "names.tsv"
PLACES = {"setting": (*OPTIONS, *XSA_OPTIONS), "index": INDEX_OPTIONS, "indices": COLUMNS}
PLACES |= {command: tuple(dotted_options(command).values()) for command in COMMANDS}


def present():
    """Place, key, choice (if it is one's name) and name."""
    for place, options in PLACES.items():
        for option in options:
            for word, name in {"": option.name, **option.kind.names}.items():
                yield from ((place, option.key, word, words) for words in (name.en, name.ja))


def means(place, key, word, name):
    if word:
        (option,) = (option for option in PLACES[place] if option.key == key)
        return option.parse(name) == option.parse(word)
    return getattr(option_called(name, PLACES[place]), "key", None) == key


def accepted():
    return [tuple(line.split("\t")) for line in ACCEPTED.read_text("utf-8").splitlines()]


def test_each_name_means_its_own_key_or_choice():
    assert [entry for entry in present() if not means(*entry)] == []


def test_no_name_is_orphaned():
    lost = [entry for entry in accepted() if not means(*entry)]
    assert lost == [], "add each former name to xlvpa.core.spelling.FORMER_NAMES"


def test_the_rows_of_a_new_workbook_keep_their_meaning():
    for key in (key for rows in GROUPS.values() for key in rows):
        name = option_of(key).name
        assert full_key(name.en) == full_key(name.ja) == key


def test_a_japanese_name_can_be_typed_with_no_english_key():
    for _, key, word, name in present():
        assert "=" not in name and not (word and "," in name), key
    names = (option.name.ja for options in PLACES.values() for option in options)
    assert [name for name in names if "_" in name or folded(name).isascii()] == []


if __name__ == "__main__":
    lines = map("\t".join, sorted({*(accepted() if ACCEPTED.exists() else ()), *present()}))
    ACCEPTED.write_text("\n".join(lines) + "\n", "utf-8", newline="\n")
