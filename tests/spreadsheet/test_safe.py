from pathlib import Path

import pytest

from xlvpa.core.errors import InputError
from xlvpa.spreadsheet import safe_files


def test_a_failure_leaves_the_old_file_and_no_litter(tmp_path):
    target = tmp_path / "a.txt"
    target.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), safe_files.replacing(target) as temporary:
        temporary.write_bytes(b"half")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), target.read_bytes()) == ([target], b"old")


def test_missing_folders_are_made(tmp_path):
    with safe_files.replacing(tmp_path / "結果" / "a.txt") as temporary:
        temporary.write_bytes(b"new")
    assert (tmp_path / "結果" / "a.txt").read_bytes() == b"new"


def test_a_target_that_is_open_in_excel(tmp_path, monkeypatch):
    def refuse(path, target):
        raise PermissionError(13, "Permission denied")

    target = tmp_path / "a.xlsx"
    target.write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="open in Excel"), safe_files.replacing(target):
        pass
    assert list(tmp_path.iterdir()) == [target]
    assert not safe_files.is_open_elsewhere(target)
    (tmp_path / "~$a.xlsx").touch()
    assert safe_files.is_open_elsewhere(target)


def test_targets_that_cannot_be_files(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="is a folder"):
        safe_files.refuse_unwritable(tmp_path)
    with pytest.raises(InputError, match="cannot be written"):
        safe_files.refuse_unwritable(tmp_path / "file" / "a.xlsx")


def test_an_input_is_recognised_under_another_name(tmp_path):
    source = tmp_path / "a.xlsx"
    source.touch()
    (tmp_path / "link.xlsx").hardlink_to(source)
    safe_files.refuse_overwrite(tmp_path / "b.xlsx", source, None)
    for target in (tmp_path / "link.xlsx", tmp_path / "x" / ".." / "a.xlsx"):
        with pytest.raises(InputError, match="never overwrites"):
            safe_files.refuse_overwrite(target, source)
