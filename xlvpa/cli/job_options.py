"""The arguments and options that commands share, and the settings that they give."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from xlvpa.core.errors import Problems
from xlvpa.core.text import Text

#: A file that cannot be read is left to the reader, whose message is translated.
PATH = click.Path(path_type=Path, readable=False)


class Flag(click.Option):
    """An option whose help is shown in the user's language.

    `names` has its spellings and then any keyword that it is passed as, with spaces between.
    """

    def __init__(self, names: str, words: Text, **attributes: Any) -> None:
        super().__init__(names.split(), **attributes)
        self.words = words

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = str(self.words)
        return super().get_help_record(ctx)


def output_flag(en: str, ja: str, **attributes: Any) -> Flag:
    return Flag("-o --output", Text(en, ja), type=PATH, **attributes)


INPUT = click.Argument(["source"], metavar="INPUT", type=PATH)
BOOK = click.Argument(["source"], metavar="BOOK", type=PATH)
OUTPUT = output_flag(
    "The workbook to write (NAME.result.xlsx beside the input).",
    "書き出すブック（省略時は入力と同じ場所の 名前.result.xlsx）。",
)
FOLDER = output_flag(
    "The folder to write to.", "出力先のフォルダー。", metavar="DIR", required=True
)
JSON = Flag(
    "--json as_json", Text("Print the result as JSON.", "結果を JSON で出力します。"), is_flag=True
)
AUDIT = Flag(
    "--audit",
    Text(
        "Add a sheet with the fitted VPA as ordinary formulas.",
        "推定した VPA を通常の数式で再現した検算シートを追加します。",
    ),
    is_flag=True,
)
PREVIOUS = Flag(
    "--previous",
    Text("An earlier result workbook to compare with.", "比較する前回の結果のブック。"),
    metavar="LAST_YEAR.xlsx",
    type=PATH,
)
#: These give what `keys_from` takes.
SETTINGS = (
    Flag(
        "--settings settings_file",
        Text("Settings that override the input's.", "入力の設定より優先する設定ファイル。"),
        metavar="FILE.toml",
        type=PATH,
    ),
    Flag(
        "--set assignments",
        Text(
            "One setting, overriding all others. May be repeated.",
            "ほかのすべてより優先する設定。何度でも指定できます。",
        ),
        metavar="KEY=VALUE",
        multiple=True,
    ),
    Flag("--seed", Text("Seed of the random numbers.", "乱数のシード。"), metavar="N"),
)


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
    from xlvpa.workbook.inputs.key_values import no_such_key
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
            problems.say(
                f"--set {assignment} lacks a key or a value. Write it as --set mode=2.",
                f"--set {assignment} には名前か値がありません。--set mode=2 のように書きます。",
            )
    problems.raise_any()
    return keys if seed is None else keys | {"seed": seed}
