"""What a program can see of xlvpa, as flat records. Only public ways in are used."""

import contextlib
import dataclasses
import inspect
import io
import json
import math
import re
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import numpy as np
import openpyxl

import xlvpa
from xlvpa import cli, toolbox

DATA = Path(__file__).parents[1] / "data"
FROZEN = DATA / "format-1"
#: From the frozen files of format 1 to those of format 2.
TO_FORMAT_2 = "../format-2"
#: The sheets whose addresses users' own formulas point to.
FIXED_SHEETS = ("data input", "VPA", "BootstrapResult")
#: The analyses that are run on each example.
ANALYSES = {
    "recruitment": "recruit msy project",
    "hiramatsu": "separable",
    "saiko": "age_key catch_curve split_stock compare",
    "biwa": "matrix_model",
    "takabe": "per_recruit grades age_samples reading_error draw_catch cpue growth allometry "
    "maturity gonad_index marginal_growth back_length sensitivity profile jackknife",
    "lengths": "length_ages length_vpa depletion",
}
EXAMPLES = {name: f"examples/{name}.xlsx" for name in ANALYSES}
EXAMPLES |= {"lengths": f"{TO_FORMAT_2}/lengths.xlsx"}
RUNS = {
    **{name: (f"examples/{name}.xlsx",) for name in ("takabe", "hiramatsu", "saiko", "biwa")},
    "recruitment": ("examples/recruitment.xlsx",),
    "mode 2": ("takabe.xlsx", "--set", "mode=2", "--set", "replicates=5", "--audit"),
    "mode 5": ("takabe.xlsx", "--set", "mode=5"),
    "parametric": ("S1.xlsx", "--set", "replicates=5", "--set", "peels=2"),
    "result": ("takabe.result.xlsx",),
    "japanese": ("japanese.xlsx",),
    "frasyr": ("../frasyr/S1", "--settings", "settings.toml", "--set", "replicates=4"),
    "format 2": (f"{TO_FORMAT_2}/takabe.xlsx",),
    "xsa": (f"{TO_FORMAT_2}/plaice.xlsx",),
    "next year": (f"{TO_FORMAT_2}/next-year.xlsx", "--set", "to_year=2024"),
    "settings 2": ("../frasyr/S1", "--settings", f"{TO_FORMAT_2}/settings.toml"),
}
STEPS = {
    "VPA_POPE": (1000.0, 200.0, 0.3),
    "VPA_BARANOV_F": (200.0, 1000.0, 0.3),
    "VPA_M_FROM_LIFESPAN": (8.0,),
}


def digest(values):
    """A count and two sums that change with any value, or with their order."""
    scaled = [math.asinh(value) if value is not None else -7.0 for value in values]
    sums = (sum(x * (1.5 + math.sin(k * i)) for i, x in enumerate(scaled)) for k in (1, 2.4))
    return [len(scaled), *(float(f"{total:.10g}") for total in sums)]


def _leaves(value):
    return [leaf for item in value for leaf in _leaves(item)] if type(value) is list else [value]


def _is_number(value):
    return type(value) in (int, float)


def flat(value, path="json"):
    """JSON by path. Sentences are left out, since their wording is no promise."""
    if isinstance(value, dict):
        return {k: v for key in value for k, v in flat(value[key], f"{path}.{key}").items()}
    leaves = _leaves(value)
    if any(isinstance(leaf, dict) for leaf in leaves):
        return {k: v for n, leaf in enumerate(leaves) for k, v in flat(leaf, f"{path}.{n}").items()}
    if any(map(_is_number, leaves)):
        return {path: digest([leaf if _is_number(leaf) else None for leaf in leaves])}
    is_word = isinstance(value, str) and re.fullmatch(r"\w+", value)
    return {path: value if is_word or isinstance(value, bool) else "present"}


def sheets(path):
    """The names of the sheets and, where addresses are fixed, each block of numbers."""
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True, read_only=True)
    seen = {"sheets": {"at least": book.sheetnames}}
    for name in set(FIXED_SHEETS) & set(book.sheetnames):
        rows = [[cell for cell in row if _is_number(cell.value)] for row in book[name].iter_rows()]
        for has_numbers, block in groupby(rows, bool):
            if has_numbers:
                cells = [cell for row in block for cell in row]
                place = f"{name}!{cells[0].coordinate}:{cells[-1].coordinate}"
                seen[place] = digest([cell.value for cell in cells])
    return dict(sorted(seen.items()))


def _execute(arguments):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        return cli.execute([*map(str, arguments), "--lang", "en"]), out.getvalue()


def command(arguments, scratch):
    """Run a command line among the frozen files. `OUT` begins a path to be written."""
    with contextlib.chdir(FROZEN):
        status, out = _execute(str(a).replace("OUT", str(scratch / "out")) for a in arguments)
    seen = {"status": f"exit {status}"}
    if "--json" in arguments and out:
        seen |= flat(json.loads(out))
    for path in sorted(scratch.rglob("*.*")):
        name = path.relative_to(scratch).as_posix()
        seen[name] = "present"
        if path.suffix == ".xlsx":
            seen |= {f"{name} {key}": value for key, value in sheets(path).items()}
    return seen


def flags(words, scratch):
    status, out = _execute([*words.split(), "--help"])
    listed = re.findall(r"^  (-\S.*?)(?:  |$)", out, re.MULTILINE)
    found = [flag for line in listed for flag in re.findall(r"(?<!\S)--?[\w-]+", line)]
    return {"status": f"exit {status}"} | dict.fromkeys(found, "present")


def _parameters(function):
    return {
        parameter.name: (
            f"{'keyword' if parameter.kind is parameter.KEYWORD_ONLY else place}, "
            f"{'required' if parameter.default is parameter.empty else 'optional'}"
        )
        for place, parameter in enumerate(inspect.signature(function).parameters.values())
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
    }


def python_names(scratch):
    seen = {}
    for module in (xlvpa, toolbox):
        for name in module.__all__:
            public, path = getattr(module, name), f"{module.__name__}.{name}"
            seen[path] = "present"
            if isinstance(public, type):
                fields = dataclasses.fields(public) if dataclasses.is_dataclass(public) else ()
                members = [*(field.name for field in fields), *vars(public)]
                seen |= {f"{path}.{m}": "present" for m in members if not m.startswith("_")}
            if callable(public) and not (
                isinstance(public, type) and issubclass(public, Exception)
            ):
                seen |= {f"{path}({key})": how for key, how in _parameters(public).items()}
    return seen


def python_results(scratch):
    stock, settings = xlvpa.read(FROZEN / "S1.xlsx", replicates=5, peels=2, seed=1)
    assessment = xlvpa.assess(stock, settings)
    seen = flat(settings.to_keys(), "settings")
    for name in ("fit", "bootstrap"):
        result = getattr(assessment, name)
        arrays = {key: getattr(result, key) for key in dir(result) if not key.startswith("_")}
        for key, array in arrays.items():
            if isinstance(array, np.ndarray):
                seen |= flat(np.where(np.isfinite(array), array, None).tolist(), f"{name}.{key}")
    return seen | flat(
        {key: float(rho) for key, rho in assessment.retrospective.rho.items()}, "rho"
    )


@cache
def _calling_workbook(example):
    """As the add-in's VBA passes it."""
    book = openpyxl.load_workbook(FROZEN / EXAMPLES[example], data_only=True)
    return book.sheetnames, [list(sheet.values) for sheet in book]


def cell_function(name, example, scratch):
    from xlvpa.addin import udfs

    function = getattr(udfs, name)
    parameters = _parameters(function)
    del parameters["context"]
    values = [[[value]] for value in STEPS.get(name, ())]
    values += [None] * (len(parameters) - len(values))
    answer = function(*values, ("en", example, [None] * len(values), *_calling_workbook(example)))
    seen = {f"argument.{key}": how for key, how in parameters.items()}
    if any(map(_is_number, _leaves(answer))):
        seen |= flat(answer, "value") | {"shape": f"{len(answer)} x {len(answer[0])}"}
    return seen


def cases(function_examples):
    """Each observation by name. `function_examples` gives the example of each cell function."""
    written = ("-o", "OUT.xlsx", "--seed", 1, "--json")
    lines = {f"run {name}": ("run", *words, *written) for name, words in RUNS.items()}
    for example, names in ANALYSES.items():
        lines |= {name: (name, EXAMPLES[example], *written) for name in names.split()}
    lines |= {
        "assess": ("assess", f"{TO_FORMAT_2}/japanese.result.xlsx", *written),
        "adopt": ("adopt", EXAMPLES["recruitment"], *written),
        "check": ("check", "takabe.xlsx"),
        "new": ("new", "OUT.xlsx", "--ages", 4, "--years", 6, "--fleets", 2),
        "add-year": ("add-year", "japanese.xlsx", "-o", "OUT.xlsx"),
        "report": ("report", "takabe.xlsx", "-o", "OUT.html", "--previous", "takabe.result.xlsx"),
        "convert": ("convert", "own-layout.xlsx", "-o", "OUT", "--json"),
        "export": ("export", "S1.xlsx", "-o", "OUT"),
        "solve": ("solve", "solver.xlsx", "-o", "OUT.xlsx", "--json"),
    }
    commands = {name.split()[0] for name in lines} | {"doctor", "offline", ""}
    commands |= {f"addin {action}" for action in ("build", "install", "uninstall")}
    return {
        **{name: partial(command, words) for name, words in lines.items()},
        **{f"flags of xlvpa {words}": partial(flags, words) for words in sorted(commands)},
        "python names": python_names,
        "python results": python_results,
        **{
            f"{name} on {example}": partial(cell_function, name, example)
            for name, example in function_examples
        },
    }
