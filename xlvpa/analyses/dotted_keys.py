"""The options of an analysis, from keys such as `recruit.model`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from xlvpa.analyses.catalogue import COMMANDS, analysis_named
from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.named_columns import column_option
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import Option, parse_options, unknown_key


def options_of(analysis: Analysis) -> tuple[Option, ...]:
    """Its own options and, if it reads tables, the one that names their columns."""
    tables = (*analysis.inputs, *analysis.further_inputs)
    has_columns = any(table.columns for table in tables)
    return (*analysis.options, *[column_option(tables)] * has_columns)


def options_for(analysis: Analysis, keys: Mapping[str, Any]) -> dict[str, Any]:
    """One analysis's options from dotted keys. A fault in the key of any other is an error too."""
    own, others = {}, {}
    for key, value in keys.items():
        command, name = _split(key)
        if command == analysis.command:
            own[name] = value
        else:
            others[key] = value
    given = {_split(key): value for key, value in others.items()}
    for command, option in product(analysis.inherits, analysis.options):
        if (command, option.key) in given:
            own.setdefault(option.key, given[command, option.key])
    problems = Problems()
    with problems.collecting():
        check_keys(others)
    with problems.collecting():
        parsed = parse_options(options_of(analysis), own)
    problems.raise_any()
    return parsed


def check_keys(keys: Mapping[str, Any]) -> None:
    """Refuse a dotted key that no analysis has, or a value that it does not take."""
    problems = Problems()
    for key, value in keys.items():
        command, name = _split(key)
        known = _dotted([command] if command in COMMANDS else [])
        with problems.collecting():
            if f"{command}.{name}" not in known:
                raise InputError(unknown_key(key, (known or _dotted(COMMANDS)).values()))
            known[f"{command}.{name}"].parse(value)
    problems.raise_any()


def _dotted(commands: Iterable[str]) -> dict[str, Option]:
    return {
        (key := f"{command}.{option.key}"): replace(option, key=key)
        for command in commands
        for option in options_of(analysis_named(command))
    }


def _split(key: str) -> tuple[str, str]:
    command, _, name = key.strip().partition(".")
    return command.lower().replace("-", "_"), name
