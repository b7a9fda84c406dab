"""The help option and usage errors, which click words in English alone."""

from collections.abc import Mapping

import click

from xlvpa.core.errors import InputError
from xlvpa.core.spelling import nearest
from xlvpa.core.text import Text, language


def with_help(command: click.Command) -> click.Command:
    words = Text("Show this help.", "この説明を表示します。")
    return click.help_option("-h", "--help", help=str(words))(command)


def no_such_command(typed: str, names: Mapping[str, Text]) -> InputError:
    """A file's name in place of a command most likely wants an assessment."""
    near = [f"assess {typed}"] if "." in typed else nearest(typed, names)
    hint = Text.join([f"xlvpa {name}" for name in near] or ["xlvpa --help"], " or ")
    return InputError.saying(
        f"No such command {typed!r}. Try: {hint.en}",
        f"{typed!r} というコマンドはありません。候補: {hint.ja}",
    )


def show(error: click.ClickException) -> None:
    is_help = isinstance(error, click.exceptions.NoArgsIsHelpError)
    if language() == "en" or is_help or not isinstance(error, click.UsageError):
        error.show()
        return
    path = error.ctx.command_path if error.ctx else "xlvpa"
    click.echo(f"{_cause_in_japanese(error)}\n使い方は {path} --help で表示できます。", err=True)


def _cause_in_japanese(error: click.UsageError) -> str:
    if isinstance(error, click.NoSuchOption):
        similar = "、".join(error.possibilities or ())
        return f"{error.option_name} というオプションはありません。" + (
            similar and f"候補: {similar}"
        )
    if isinstance(error, click.BadParameter) and error.param and error.ctx:
        name = error.param.get_error_hint(error.ctx)
        if isinstance(error, click.MissingParameter):
            return f"{name} を指定してください。"
        return f"{name} の値が正しくありません（{error.message}）"
    return f"コマンドの書き方が正しくありません（{error.format_message()}）"
