"""Removing what was installed."""

from pathlib import Path

from xlvpa.core.errors import InputError


def remove(*paths: Path) -> list[Path]:
    """Delete those of the files that exist, and list them."""
    present = [path for path in paths if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise InputError.saying(
                f"{path} cannot be removed ({error.strerror}). Close the spreadsheet "
                "program and try again.",
                f"{path} を削除できません（{error.strerror}）。表計算ソフトを終了してから"
                "やり直してください。",
            ) from None
    return present
