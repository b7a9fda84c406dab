import pytest

from xlvpa.core.errors import InputError
from xlvpa.exchange.settings_file import read_keys

TOML = """# 設定
last_year = "all"
catch_timing = [0.25, 0.5]
[[index]]
[[index]]
ages = [1, 3]
[recruit]
model = "ricker"
"""
KEYS = {"last_year": "all", "catch_timing": [0.25, 0.5], "index.2.ages": [1, 3]}


def keys_of(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "設定.toml"
    path.write_bytes(text.encode(encoding))
    return read_keys(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_keys_are_flat_however_the_file_was_saved(tmp_path, encoding):
    keys = keys_of(tmp_path, TOML.replace("\n", "\r\n"), encoding)
    assert keys == KEYS | {"recruit.model": "ricker"}


def test_wide_marks_and_curled_quotes_are_understood(tmp_path):
    assert keys_of(tmp_path, "peels\u3000＝\u3000３\nobjective = “ml”") == {
        "peels": 3,
        "objective": "ml",
    }


def test_one_index_table_is_the_first_index_and_an_empty_file_sets_nothing(tmp_path):
    assert keys_of(tmp_path, "[index]\nweight = 2") == {"index.1.weight": 2}
    assert keys_of(tmp_path, "") == {}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("last_year = all", "not valid TOML.*line 1"),
        ("pels = 2\nalpha = -1", "(?s)設定.toml: There is no setting called 'pels'.*alpha cannot"),
        ("[[index]]\nages = [1, 2]\nseed = 1", "no setting called 'seed'"),
        ("peels = 2001-01-01", "peels cannot be"),
        ("xlvpa_format = 3\nnew_key = 1", "^[^\n]*Update xlvpa.$"),
    ],
)
def test_faults_name_the_file_and_the_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        keys_of(tmp_path, text)
