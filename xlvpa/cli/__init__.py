"""The command line. Each command is a thin module with a `command()` that builds it."""

import gc
import importlib
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack

import click

from xlvpa.cli import usage
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import LANGUAGES, Text, speaking
from xlvpa.core.version import __version__

# Loaded on demand, so that a command pays only for the imports that it uses.
_MODULES = (
    *("assess", "run", "new", "check", "report", "add-year"),
    *("convert", "solve", "export", "addin", "doctor"),
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        from xlvpa.cli.analysis import commands

        return [*_MODULES, *commands()]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = cmd_name.replace("-", "_")
        if name.replace("_", "-") in _MODULES:
            return usage.with_help(importlib.import_module(f"xlvpa.cli.{name}").command())
        from xlvpa.cli.analysis import commands

        analysis = commands().get(name)
        return usage.with_help(analysis) if analysis else None


def _program() -> click.Command:
    @click.group(
        "xlvpa",
        cls=_Commands,
        help=str(
            Text(
                "Virtual Population Analysis for spreadsheets. Every command takes --lang ja|en.",
                "表計算ソフトのための VPA（コホート解析）。どのコマンドでも --lang ja|en で"
                "言語を選べます。",
            )
        ),
    )
    @click.version_option(
        __version__,
        prog_name="xlvpa",
        help=str(Text("Show the version.", "バージョンを表示します。")),
    )
    def program() -> None:
        pass

    return usage.with_help(program)


def _without_language(arguments: Sequence[str]) -> tuple[str | None, list[str]]:
    """Take out `--lang` first, since the help texts are built in that language."""
    code, rest = None, []
    words = iter(arguments)
    for word in words:
        if word == "--lang" or word.startswith("--lang="):
            code = word.partition("=")[2] or next(words, "")
            if code not in LANGUAGES:
                raise InputError(Text("--lang is ja or en.", "--lang は ja か en です。"))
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
            click.echo(str(error), err=True)
            return error.exit_status
        except OSError as error:
            cause = Text("The system refused: ", "システムエラー: ") + str(error)
            click.echo(str(cause), err=True)
            return InputError.exit_status
        except click.ClickException as error:
            usage.show(error)
            return error.exit_code
        except click.Abort:
            return 130
        except Exception as error:
            click.echo(str(unexpected(error)), err=True)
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
    sys.exit(execute(sys.argv[1:]))
