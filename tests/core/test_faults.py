"""A fault of ours is told as one, whichever way in, and never as damage to the user's file."""

import openpyxl
import pytest

from tests.addin.calling import call
from xlvpa import cli
from xlvpa.core import faults
from xlvpa.core.stock import Stock
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.read import xlsx


@pytest.fixture
def log(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(faults, "LOG_NAME", "xlvpa-faults.log")
    return tmp_path / "xlvpa-faults.log"


@pytest.mark.parametrize("kind", [KeyError, IndexError, ValueError, TypeError])
@pytest.mark.parametrize("command", ["run", "solve"])
def test_a_bug_in_a_reader_is_logged(tmp_path, log, monkeypatch, capsys, command, kind):
    def slip(_):
        raise kind("our slip")

    openpyxl.Workbook().save(tmp_path / "a.xlsx")
    monkeypatch.setattr(xlsx, "unescape", slip)
    assert cli.execute([command, str(tmp_path / "a.xlsx")]) == 1
    told = "".join(capsys.readouterr())
    assert str(log) in told
    assert "corrupt" not in told
    assert "Traceback" not in told
    assert "in slip" in log.read_text("utf-8")


def test_a_bug_behind_a_cell_function_is_logged(log, monkeypatch):
    monkeypatch.setattr(Stock, "__init__", lambda *_, **__: 1 / 0)
    assert str(log) in call("VPA_N", [[91, 82, 73], [64, 55, 46], [37, 28, 19]], 0.4).reason
    assert "ZeroDivisionError" in log.read_text("utf-8")


def test_a_damaged_file_leaves_no_log(tmp_path, log, xlvpa):
    (tmp_path / "a.xlsx").write_bytes(b"PK\x03\x04 cut short")
    ran = xlvpa("run", tmp_path / "a.xlsx")
    assert (ran.status, "corrupt" in ran.err, log.exists()) == (2, True, False)


def test_the_log_keeps_earlier_faults_until_it_is_large(log):
    faults.unexpected(ValueError("first"))
    with speaking("ja"):
        assert str(log) in str(faults.unexpected(ValueError("second")))
    assert "first" in log.read_text("utf-8")
    log.write_bytes(bytes(2_000_000))
    faults.unexpected(ValueError("third"))
    assert log.stat().st_size < 1000


def test_a_log_that_cannot_be_written_is_not_named(log):
    log.mkdir()
    assert str(faults.unexpected(ValueError("x"))).endswith("(ValueError: x). Please report it.")
