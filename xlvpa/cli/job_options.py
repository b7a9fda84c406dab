"""The options of every command that fits a stock."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from xlvpa.cli.console import say
from xlvpa.core.errors import Problems
from xlvpa.core.text import Text

Decorator = Callable[[Any], Any]
#: A file that cannot be read is left to the reader, whose message is translated.
PATH = click.Path(path_type=Path, readable=False)


def input_argument() -> Decorator:
    """Gives `source`."""
    return click.argument("source", metavar="INPUT", type=PATH)


def output_option(words: str | None = None) -> Decorator:
    """Gives `output`."""
    words = words or say(
        "The workbook to write (NAME.result.xlsx beside the input).",
        "書き出すブック（省略時は入力と同じ場所の 名前.result.xlsx）。",
    )
    return click.option("-o", "--output", type=PATH, help=words)


def folder_option() -> Decorator:
    """Gives `output`."""
    words = say("The folder to write to.", "出力先のフォルダー。")
    return click.option("-o", "--output", metavar="DIR", required=True, type=PATH, help=words)


def settings_options() -> Decorator:
    """Gives `settings_file`, `assignments` and `seed`, which `keys_from` takes."""
    options = (
        click.option(
            "--settings",
            "settings_file",
            metavar="FILE.toml",
            type=PATH,
            help=say("Settings that override the input's.", "入力の設定より優先する設定ファイル。"),
        ),
        click.option(
            "--set",
            "assignments",
            metavar="KEY=VALUE",
            multiple=True,
            help=say(
                "One setting, overriding all others. May be repeated.",
                "ほかのすべてより優先する設定。何度でも指定できます。",
            ),
        ),
        click.option(
            "--seed", metavar="N", help=say("Seed of the random numbers.", "乱数のシード。")
        ),
    )

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def keys_from(
    settings_file: Path | None = None,
    assignments: Iterable[str] = (),
    seed: str | None = None,
    command: str = "project",
) -> dict[str, Any]:
    """Flat keys from the file, then `--set`, then `--seed`.

    An option with no prefix is that of `command`, if it has one so called.
    """
    from xlvpa.core.setting_keys import is_setting
    from xlvpa.workbook.inputs.key_rows import no_such_key
    from xlvpa.workbook.inputs.typed_keys import full_key, is_analysis_key

    keys: dict[str, Any] = {}
    problems = Problems()
    if settings_file is not None:
        from xlvpa.exchange.settings_file import read_keys

        with problems.collecting():
            keys |= read_keys(settings_file, command)
    for assignment in assignments:
        key, equals, value = assignment.replace("＝", "=").partition("=")
        if equals and key.strip():
            key = full_key(key, command)
            keys[key] = value.strip().removesuffix("」" * ("「" not in value))
            if not (is_setting(key) or is_analysis_key(key)):
                problems.add(no_such_key(key))
        else:
            problems.add(
                Text(
                    f"--set {assignment} lacks a key or a value. Write it as --set mode=2.",
                    f"--set {assignment} には名前か値がありません。--set mode=2 のように書きます。",
                )
            )
    problems.raise_any()
    return keys if seed is None else keys | {"seed": seed}
