"""The errors that users are meant to read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from xlvpa.core.text import Text

T = TypeVar("T")


@dataclass(frozen=True)
class Problem:
    """One fault. `text` is the whole message; `sheet` and `cell` let a host select the cell."""

    text: Text
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        return str(self.text)


class XlvpaError(Exception):
    """A failure with a cause that the user can act on. `str()` gives one line for each.

    Attributes:
        problems: Every fault found. Each has a `text`, and a `sheet` and `cell` or None.
        exit_status: What the command line exits with.
    """

    exit_status = 1

    def __init__(self, *problems: Problem | Text) -> None:
        super().__init__(*problems)
        self.problems = tuple(p if isinstance(p, Problem) else Problem(p) for p in problems)

    @classmethod
    def saying(cls, en: str, ja: str) -> Self:
        """The error of one problem, from its words in English and in Japanese."""
        return cls(Text(en, ja))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputError(XlvpaError):
    """The input or the request is wrong. `problems` lists every fault, with its remedy.

    Example:
        >>> try:
        ...     xlvpa.Settings(alpha=-1)
        ... except xlvpa.InputError as error:
        ...     print(error.problems[0].text.en)
        alpha cannot be -1. Give a number above 0, up to 100.
    """

    exit_status = 2


class EstimationError(XlvpaError):
    """The input was read, but gives no estimate that can be trusted. `problems` says why."""


class Problems:
    """Gathers faults so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self.found: list[Problem | Text] = []

    def add(self, problem: Problem | Text) -> None:
        self.found.append(problem)

    def say(self, en: str, ja: str) -> None:
        self.add(Text(en, ja))

    def extend(self, problems: Iterable[Problem | Text]) -> None:
        self.found.extend(problems)

    def collecting(self) -> Self:
        """Keep the problems of an `InputError` raised in a `with` block, and carry on after it."""
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, InputError):
            self.found.extend(error.problems)
        return isinstance(error, InputError)

    def raise_any(self) -> None:
        refuse(*self.found)


def refuse(*problems: Problem | Text) -> None:
    """Raise them as one `InputError`, if there are any."""
    if problems:
        raise InputError(*problems)


def remembered(kept: dict[Any, Any], key: Any, compute: Callable[[], T]) -> T:
    """Compute only what is not yet `kept`. A failure is kept too, and is raised each time."""
    if key not in kept:
        try:
            kept[key] = compute()
        except XlvpaError as error:
            # A copy has no traceback to hold the arrays of the failed work.
            kept[key] = type(error)(*error.problems)
    if isinstance(result := kept[key], XlvpaError):
        raise type(result)(*result.problems)
    return result
