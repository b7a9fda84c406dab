"""Opening and replacing files so that nothing is lost and every failure has a plain cause."""

import errno
import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlvpa.core import limits
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text


def read_bytes(path: Path) -> bytes:
    """The whole file, so that it does not stay open (and so locked, on Windows)."""
    if path.name.startswith("~$"):
        raise InputError.saying(
            f"{path} is the lock file that Excel keeps beside an open workbook. "
            "Give the workbook itself, whose name does not start with ~$.",
            f"{path} は、ブックを開いている間に Excel が作る一時ファイルです。"
            "名前が ~$ で始まらない、ブック本体を指定してください。",
        )
    try:
        _refuse_folder(path)
        if path.stat().st_size > limits.UNZIPPED_BYTES:
            raise too_large(path)
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError.saying(
            f"There is no file {path}. Check its name and folder.",
            f"ファイル {path} がありません。名前とフォルダーを確認してください。",
        ) from None
    except OSError as error:
        raise InputError.saying(
            f"{path} cannot be read ({error.strerror}). If it is open in Excel, close it; "
            "otherwise check that you are allowed to read it.",
            f"{path} を読み込めません（{error.strerror}）。Excel で開いている場合は閉じて"
            "ください。開いていない場合は、アクセス権を確認してください。",
        ) from None
    if not data:
        raise InputError.saying(
            f"{path} is empty (0 bytes). Save or copy it again.",
            f"{path} は空（0 バイト）です。保存またはコピーをやり直してください。",
        )
    return data


def too_large(path: Path) -> InputError:
    megabytes = f"{limits.UNZIPPED_BYTES // 10**6:,} MB"
    return InputError.saying(
        f"{path} holds more than the {megabytes} (unzipped) that xlvpa reads. "
        "Copy the sheets that are needed to a new workbook.",
        f"{path} は、読み込める上限（展開後 {megabytes}）を超えています。"
        "必要なシートだけを新しいブックにコピーしてください。",
    )


class Malformed(Exception):
    """A reader found that a file breaks the rules of its format."""


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Report damage to a workbook as such. Any other exception is a fault of ours, and passes."""
    try:
        yield
    except Exception as error:
        if _is_damage(error):
            raise damaged(path) from error
        raise


def _is_damage(error: Exception) -> bool:
    from traceback import walk_tb

    from lxml.etree import XMLSyntaxError

    if isinstance(error, Malformed | XMLSyntaxError | struct.error):
        return True
    # These two are given nothing but the file's bytes, and fail on bad ones in any way at all.
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
    in_library = any(module.partition(".")[0] in ("zipfile", "xlrd") for module in modules)
    return in_library and not isinstance(error, MemoryError)


def damaged(path: Path) -> InputError:
    return InputError.saying(
        f"{path} is corrupt, or is not a workbook. "
        "Open it in Excel and save it again as .xlsx, or go back to a backup.",
        f"{path} は壊れているか、ブックではありません。"
        "Excel で開いて .xlsx 形式で保存し直すか、バックアップを使ってください。",
    )


def encrypted(path: Path) -> InputError:
    return InputError.saying(
        f"{path} is encrypted with a password. Open it and save a copy with no password.",
        f"{path} はパスワードで暗号化されています。"
        "開いて、パスワードなしのコピーを保存してください。",
    )


def refuse_overwrite(target: Path | str, *inputs: Path | str | None) -> None:
    """Raise if `target` is one of the inputs, under whatever spelling or link."""
    for source in inputs:
        if source is not None and _same(Path(target), Path(source)):
            raise InputError.saying(
                f"{target} is the input, which xlvpa never overwrites. "
                "Give another name for the output.",
                f"{target} は入力そのものなので、上書きしません。"
                "出力には別の名前を指定してください。",
            )


def refuse_existing(target: Path) -> None:
    if exists(target):
        raise InputError.saying(
            f"{target} exists already, and may hold data that you have typed. Give another "
            "name, or delete it first.",
            f"{target} はすでにあり、入力済みのデータがあるかもしれません。別の名前を"
            "指定するか、先に削除してください。",
        )


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return one.resolve() == other.resolve()


@contextmanager
def replacing(target: Path | str) -> Iterator[Path]:
    """A temporary path beside `target`, which takes its place if the block succeeds."""
    target = Path(target)
    temporary = target.parent / f".xlvpa-{os.urandom(6).hex()}{target.suffix}"
    try:
        refuse_unwritable(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary.touch(exist_ok=False)
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise InputError(_cannot_write(target, error)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def is_open_elsewhere(target: Path | str) -> bool:
    """Whether a spreadsheet program seems to have this file open."""
    target = Path(target)
    try:
        target.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError) and is_file(target) and os.access(target, os.W_OK)
    locks = (f"~${target.name}", f".~lock.{target.name}#")
    return any(exists(target.parent / lock) for lock in locks)


def refuse_unwritable(target: Path) -> None:
    """Raise if writing is bound to fail. Nothing is created."""
    try:
        _refuse_folder(target)
        if target.exists():
            # Fails for a read-only file, and on Windows for one that Excel has open.
            target.open("r+b").close()
        folder = next((folder for folder in target.parents if folder.exists()), target.parent)
        code = errno.EACCES if folder.is_dir() else errno.ENOTDIR
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise OSError(code, os.strerror(code))
    except OSError as error:
        raise InputError(_cannot_write(target, error)) from error


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise InputError.saying(
            f"{path} is a folder. Give the name of a file.",
            f"{path} はフォルダーです。ファイル名を指定してください。",
        )


def _cannot_write(target: Path, error: OSError) -> Text:
    if isinstance(error, PermissionError) and exists(target):
        return Text(
            f"{target} cannot be written: it is open in Excel, or is read-only. "
            "Close it and try again, or give another name.",
            f"{target} に書き込めません。Excel で開いているか、読み取り専用です。"
            "閉じてからやり直すか、別の名前を指定してください。",
        )
    if error.errno == errno.ENOSPC:
        return Text(
            f"{target} cannot be written: the disk is full.",
            f"{target} に書き込めません。ディスクの空き容量が足りません。",
        )
    return Text(
        f"{target} cannot be written ({error.strerror}). Give another name or folder.",
        f"{target} に書き込めません（{error.strerror}）。別の名前かフォルダーを指定してください。",
    )


# Path's own tests raise for a name that is too long, or a folder that may not be entered.
exists, is_file, is_dir = os.path.exists, os.path.isfile, os.path.isdir


def unused_name(wanted: Path) -> Path:
    """NAME, or else NAME-2 and so on. An earlier report may have been passed on, so it is kept."""
    target, number = wanted, 1
    while os.path.lexists(target):
        number += 1
        target = wanted.with_stem(f"{wanted.stem}-{number}")
    return target
