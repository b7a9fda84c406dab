"""The command line. Each command is a thin module with `HELP`, `PARAMETERS` and `command`."""

import gc
import importlib
import os
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

import click

from xlvpa.analyses import topics
from xlvpa.cli import usage
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import LANGUAGES, Text, speaking
from xlvpa.core.version import __version__

# Loaded on demand, so that a command pays only for the imports that it uses.
_GROUPS = {
    Text("Every year", "毎年の作業"): ("assess", "report", "add-year"),
    Text("Starting a workbook", "ブックを用意する"): ("convert", "new", "check"),
    Text("Other commands", "その他のコマンド"): (
        "run",
        "solve",
        "export",
        "addin",
        "doctor",
        "offline",
    ),
}
#: `drop` is for the shortcut alone, so the help leaves it out.
_MODULES = (*(name for names in _GROUPS.values() for name in names), "drop")
_ABOUT = Text(
    "Virtual Population Analysis for spreadsheets. Every command takes --lang ja|en.",
    "表計算ソフトのための VPA（コホート解析）。どのコマンドでも --lang ja|en で言語を選べます。",
)
_ROUTINE = Text(
    "\b\nxlvpa convert mine.xlsx -o DIR   once, from your own sheet\n"
    "xlvpa assess STOCK.xlsx --report report.html\n"
    "xlvpa add-year STOCK.result.xlsx   next year",
    "\b\nxlvpa convert 手元の表.xlsx -o フォルダー   最初に1回\n"
    "xlvpa assess 資源.xlsx --report レポート.html\n"
    "xlvpa add-year 資源.result.xlsx   翌年",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*_MODULES, *topics.COMMANDS]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        by_topic = {topics.TOPIC_TITLES[topic]: names for topic, names in topics.TOPICS.items()}
        width = max(map(len, self.list_commands(ctx)))
        for title, names in (_GROUPS | by_topic).items():
            with formatter.section(str(title)):
                formatter.write_dl([(x.ljust(width), self._purpose(ctx, x)) for x in names])

    def _purpose(self, ctx: click.Context, name: str) -> str:
        command = self.get_command(ctx, name)
        words = command and (command.short_help or command.help)
        return re.split(r"\. |。|\n", words or "")[0].removesuffix(".")

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if not args[0].startswith("-") and self.get_command(ctx, args[0]) is None:
            names = {name: Text(name, self._purpose(ctx, name)) for name in self.list_commands(ctx)}
            raise usage.no_such_command(args[0], names)
        return super().resolve_command(ctx, args)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = cmd_name.replace("-", "_")
        if (dashed := name.replace("_", "-")) in _MODULES:
            module = importlib.import_module(f"xlvpa.cli.{name}")
            command = click.Command(
                dashed, callback=module.command, params=[*module.PARAMETERS], help=str(module.HELP)
            )
            return usage.with_help(command)
        if name not in topics.COMMANDS:
            return None
        from xlvpa.cli.analysis import command_for

        return usage.with_help(command_for(topics.declaration(name)))


def _program() -> click.Command:
    program = _Commands("xlvpa", help=f"{_ABOUT}\n\n{_ROUTINE}")
    words = Text("Show the version.", "バージョンを表示します。")
    click.version_option(__version__, prog_name="xlvpa", help=str(words))(program)
    return usage.with_help(program)


def _without_language(arguments: Sequence[str]) -> tuple[str | None, list[str]]:
    """Take out `--lang` first, since the help texts are built in that language."""
    code, rest = None, []
    words = iter(arguments)
    for word in words:
        if word == "--lang" or word.startswith("--lang="):
            code = word.partition("=")[2] or next(words, "")
            if code not in LANGUAGES:
                raise InputError.saying("--lang is ja or en.", "--lang は ja か en です。")
        else:
            rest.append(word)
    return code, rest


def execute(arguments: Sequence[str]) -> int:
    """Run one command line and give its exit status."""
    with ExitStack() as stack:
        try:
            code, rest = _without_language(arguments)
            stack.enter_context(speaking(code))
            return _program().main(rest, "xlvpa", standalone_mode=False) or 0
        except XlvpaError as error:
            click.echo(error, err=True)
            return error.exit_status
        except OSError as error:
            click.echo(Text("The system refused: ", "システムエラー: ") + str(error), err=True)
            return InputError.exit_status
        except click.ClickException as error:
            usage.show(error)
            return error.exit_code
        except click.Abort:
            return 130
        except Exception as error:
            click.echo(unexpected(error), err=True)
            return XlvpaError.exit_status


def main() -> None:
    # Our matrices are small, and the bootstrap has threads of its own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing and writing make many objects and little garbage.
    gc.set_threshold(100_000)
    # A Windows pipe may be in a code page that lacks some of a user's characters.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    status = execute(sys.argv[1:])
    # Python would search everything for garbage on its way out.
    gc.freeze()
    sys.exit(status)
