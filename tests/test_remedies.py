"""Whatever key a message names can be typed as it is written, in a sheet and after --set."""

import re
from functools import cache

import pytest

from tests.messages import FILLED, messages
from xlvpa.addin.functions.ranges import RANGE_OPTIONS
from xlvpa.analyses.topics import COMMANDS, TOPIC_OF
from xlvpa.cli.job_options import keys_from
from xlvpa.core.errors import Problems
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.settings import Settings
from xlvpa.core.text import speaking
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.spreadsheet.grid import Grid
from xlvpa.workbook.inputs import indices
from xlvpa.workbook.inputs.key_values import read_keys
from xlvpa.workbook.inputs.model_info_page import model_info_page
from xlvpa.workbook.inputs.typed_keys import dotted_options, full_key, option_of

OF_ANALYSES = {key: o for command in COMMANDS for key, o in dotted_options(command).items()}
KEYS = {option.key for option in OPTIONS} | {key.partition(".")[2] for key in OF_ANALYSES}
#: These are typed in a column of `indices` or in a cell function's range.
ELSEWHERE = {o.key: o for o in (*INDEX_OPTIONS, *indices.COLUMNS, *RANGE_OPTIONS)}
NOT_SETTINGS = ("data_only", "xlvpa_format")
WORD = r"(?<![-\w.'/])[a-z][a-z_]*(?:\.\d+)?(?:\.[a-z_]+)?"
PAIR = re.compile(rf"({WORD}) ?= ?([\w.%]*\w|{FILLED})", re.ASCII)
NAMED_PAIR = re.compile(r"「([^「」]+（[a-z_.\d]+）)(?:= ([^「」]+))?」")


def pairs():
    for path, line, *wordings in messages():
        for words in wordings:
            for key, value in (*PAIR.findall(words), *NAMED_PAIR.findall(words)):
                is_key = key.rpartition(".")[2] in KEYS | set(ELSEWHERE) or not key.isascii()
                is_code = len(key) == 1 or value in ("alpha", "a") or key in NOT_SETTINGS
                is_unfilled = FILLED in value or value in ("", "AGE")
                if (is_key or "_" in key) and not is_code:
                    yield f"{path}:{line}", key, None if is_unfilled else value


@cache
def sheet(language):
    """A new one in either language, or with None the bare cells of an old one."""
    with speaking(language):
        return model_info_page(Settings(), {}).grid().rows if language else [["x"]] * 25


def typed_in(language, key, value):
    rows = sheet(language)
    kept = [*rows[:25], *(row for row in rows[25:] if full_key(key) not in row)]
    problems, warnings = Problems(), []
    keys = read_keys(Grid("model_info", [*kept, [key, value]]), {}, problems, warnings)
    return keys, [*problems.found, *warnings]


def test_there_are_many_to_check():
    found = {(key, value) for _, key, value in pairs()}
    assert len(found) > 30 and ("msy_method", "stochastic") in found


def test_each_works_as_typed():
    failed = []
    for (key, value), where in {(key, value): where for where, key, value in pairs()}.items():
        column = ELSEWHERE.get(key.rstrip("）").rpartition("（")[2])
        option = option_of(full_key(key)) or column
        if option is None:
            failed.append(f"{where}: no key {key}")
        elif value is not None and column:
            column.parse(value)
        elif value is not None:
            ((given, word),) = keys_from(None, [f"{key} = {value}"]).items()
            wanted = option_of(given).parse(word)
            for language in ("ja", "en", None):
                keys, complaints = typed_in(language, key, value)
                # An old sheet may have a note called `noise`, so there it is told what to type.
                if language is None and f"type {option.key} there" in str([*map(str, complaints)]):
                    continue
                if complaints or option.parse(keys.get(option.key)) != wanted:
                    failed.append(f"{where}: {key} = {value} in a sheet ({language})")
    assert failed == []


def test_japanese_calls_a_key_what_the_sheet_calls_it():
    for where, key, value in pairs():
        if not key.isascii() and (option := option_of(full_key(key))):
            assert key.startswith(f"{option.name.ja}（"), where
            with speaking("ja"):
                assert (
                    not value
                    or not option.kind.choices
                    or option.shown(option.parse(value)) == value
                ), where


def test_a_key_in_a_message_of_an_analysis_reaches_that_analysis():
    """A bare `terminal_f` is the VPA's, so the separable model has to say separable.terminal_f."""
    failed = []
    for path, line, en, ja in messages():
        layer, topic, *_ = f"{path}/".split("/")
        own = {key.partition(".")[2] for key in OF_ANALYSES if TOPIC_OF[key.split(".")[0]] == topic}
        if layer not in ("analyses", "methods") or not en.rstrip().endswith("."):
            continue
        # What the Japanese leaves in English is a key, not a plain word.
        for word in set(re.findall(WORD, ja, re.ASCII)) & set(re.findall(WORD, en)) & own:
            reached = TOPIC_OF.get(full_key(word).partition(".")[0])
            if reached != topic and "_" in word:
                failed.append(f"{path}:{line}: {word}")
    assert failed == []


@pytest.mark.parametrize("language", ["ja", "en"])
def test_what_said_words_can_be_typed(language):
    for option in (*OPTIONS, *OF_ANALYSES.values()):
        for word in option.kind.names:
            written = getattr(option.said(word), language)
            ((key, value),) = keys_from(None, [written]).items()
            assert (key, option.parse(value)) == (option.key, option.parse(word))
