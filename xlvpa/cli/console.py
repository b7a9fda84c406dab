"""What every command prints in the same way."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any

import click

from xlvpa.core import terms
from xlvpa.core.json_values import jsonable
from xlvpa.core.text import Text

_SECONDS_BEFORE_BAR = 0.3


def say(en: str, ja: str) -> str:
    """Words in the language of this command line."""
    return str(Text(en, ja))


def echo(en: str, ja: str, *, err: bool = False) -> None:
    click.echo(Text(en, ja), err=err)


def wrote(target: object, *, err: bool = False) -> None:
    echo(f"Wrote {target}", f"{target} に書き出しました", err=err)


def print_lines(lines: Iterable[Text | str]) -> None:
    click.echo("\n".join(map(str, lines)))


def print_json(value: Any) -> None:
    click.echo(json.dumps(jsonable(value), allow_nan=False))


def print_warnings(warnings: Iterable[Text]) -> None:
    for warning in warnings:
        click.echo(terms.WARNING_PREFIX + warning, err=True)


@contextmanager
def progress_bar(label: Text, *, at_once: bool = False) -> Iterator[Callable[..., None]]:
    """A callback for (done, total). The bar appears on standard error once the run is long.

    Work that may go a long time between reports shows it `at_once`, and clears it afterwards.
    """
    due, words = monotonic() + (0 if at_once else _SECONDS_BEFORE_BAR), str(label)
    with ExitStack() as stack:
        bars: list[Any] = []

        def advance(done: int, total: int, step: Text | None = None) -> None:
            if not bars:
                if monotonic() < due or not sys.stderr.isatty():
                    return
                from rich.console import Console
                from rich.progress import Progress, TimeElapsedColumn

                # Uneven work has no time remaining, but a running clock shows that it is alive.
                clock = (*Progress.get_default_columns()[:-1], TimeElapsedColumn())
                columns = clock if at_once else ()
                bar = Progress(*columns, console=Console(stderr=True), transient=at_once)
                bars.append(stack.enter_context(bar))
                bar.add_task(words)
            bars[0].update(bars[0].task_ids[0], completed=done, total=total)
            if step:
                bars[0].update(bars[0].task_ids[0], description=str(step))

        if at_once:
            advance(0, 1)
        yield advance


@contextmanager
def progress_by_step() -> Iterator[Callable[[Text], Callable[[int, int], None]]]:
    """One bar that is named after each step in turn."""
    with progress_bar(terms.VPA, at_once=True) as advance:

        def begin(step: Text) -> Callable[[int, int], None]:
            advance(0, 1, step)
            return advance

        yield begin
