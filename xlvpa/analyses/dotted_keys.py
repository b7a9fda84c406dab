"""The options of an analysis, from keys such as `recruit.model`."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any

from xlvpa.analyses.topics import COMMANDS, declaration
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import Option, parse_options, unknown_key
from xlvpa.workbook.inputs.typed_keys import dotted_options

if TYPE_CHECKING:
    from xlvpa.analyses.declaration import Analysis


def options_of(analysis: "Analysis") -> tuple[Option, ...]:
    """Its own options and, if it reads tables, the one that names their columns."""
    from xlvpa.analyses.named_columns import column_option

    tables = (*analysis.inputs, *analysis.further_inputs)
    has_columns = any(table.columns for table in tables)
    return (*analysis.options, *[column_option(tables)] * has_columns)


def options_for(analysis: "Analysis", keys: Mapping[str, Any]) -> dict[str, Any]:
    """One analysis's options from dotted keys. A fault in the key of any other is an error too."""
    given = {_split(key): value for key, value in keys.items()}
    own = {name: value for (command, name), value in given.items() if command == analysis.command}
    for command, option in product(analysis.inherits, analysis.options):
        if (command, option.key) in given:
            own.setdefault(option.key, given[command, option.key])
    problems = Problems()
    with problems.collecting():
        check_keys({key: keys[key] for key in keys if _split(key)[0] != analysis.command})
    with problems.collecting():
        parsed = parse_options(options_of(analysis), own)
    problems.raise_any()
    return parsed


def check_keys(keys: Mapping[str, Any]) -> None:
    """Refuse a dotted key that no analysis has, or a value that it does not take."""
    problems = Problems()
    for key, value in keys.items():
        with problems.collecting():
            _option(key).parse(value)
    problems.raise_any()


def _option(key: str) -> Option:
    command, name = _split(key)
    dotted = f"{command}.{name}"
    # Most keys are found without loading their analysis.
    if command in COMMANDS and dotted in dotted_options(command):
        return dotted_options(command)[dotted]
    meant = [command] if command in COMMANDS else COMMANDS
    known = [replace(o, key=f"{c}.{o.key}") for c in meant for o in options_of(declaration(c))]
    if option := next((option for option in known if option.key == dotted), None):
        return option
    raise InputError(unknown_key(key, known))


def _split(key: str) -> tuple[str, str]:
    command, _, name = key.strip().partition(".")
    return command.lower().replace("-", "_"), name
