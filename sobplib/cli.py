"""The ``sobp`` command. Each subcommand imports what it needs, so that help and refusals are quick."""

import argparse
import csv
import gc
import os
import re
import signal
import sys
import textwrap
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from . import __version__
from .errors import InputError, ModeError
from .io.atomic import check_folder
from .numerics.machine import say, user_path
from .parameters import NAMES, SCHEMA, THERMOMETERS, Parameters, check_names, default_text


def _parameter_help() -> str:
    lines = ["parameters, with their defaults:"]
    for name in NAMES:
        entry = SCHEMA[name]
        text = f"{entry.description}{f', in {entry.unit}' if entry.unit else ''} ({entry.kind.allowed})"
        start = f"  {name}={default_text(name)}".removesuffix("=None").ljust(24)
        lines.append(textwrap.fill(text, 100, initial_indent=start, subsequent_indent=" " * 24))
    return "\n".join(lines).replace("ħω_r", "hbar omega_r").replace("ω_r", "omega_r").replace("µ", "u")


class _Parser(argparse.ArgumentParser):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)")  # -2,0,1 and -1e3 are values too

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def _named(pairs: list[list[str]]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in pairs:
        if name in values:
            raise InputError(f"{name} is given twice; give it once")
        values[name] = value
    return values


@contextmanager
def _without_collections() -> Iterator[None]:
    """Keep the garbage collector away from what is imported, which it would search again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _parameters(arguments: argparse.Namespace) -> Parameters:
    """Return the parameters. If the mode's name is unknown, say which modes the trap has."""
    values = _named(arguments.parameter)
    try:
        return Parameters(**values)
    except ModeError:
        from .calculation.mode_list import listing_modes

        with listing_modes(Parameters(**values | {"mode": None, "drive": None})):
            raise


def _run(arguments: argparse.Namespace) -> int:
    parameters = _parameters(arguments)
    with _without_collections():
        from .calculation.calculation import run
        from .io.results import check_destination

    if arguments.save:
        check_destination(arguments.save)
    results = run(parameters)
    try:
        if sys.stdout.isatty():
            print(f"{results}\n\nFor all the columns, send the output to a file: sobp run ... > results.csv")
        else:
            say(f"sobp: {' '.join(results.assumptions)}")
            writer = csv.writer(sys.stdout, lineterminator="\n")
            writer.writerow(results.columns)
            writer.writerows(zip(*(column.tolist() for column in results.columns.values()), strict=True))
    finally:
        if arguments.save:
            results.save(arguments.save)
    return 0


def _sweep(arguments: argparse.Namespace) -> int:
    if not (arguments.table or arguments.grid):
        raise InputError("a sweep needs its points; give --table FILE or --grid NAME VALUES")
    from .sweeps.driver import run_sweep
    from .sweeps.recipe import Recipe
    from .sweeps.sources import from_text

    recipe = Recipe(arguments.chapter, _named(arguments.parameter))
    requests = from_text(arguments.table, arguments.grid, recipe, arguments.columns)
    points, summary = run_sweep(
        recipe, requests, arguments.out, arguments.jobs, arguments.scheduler, say, arguments.table
    )
    tally = Counter(point.status for point in points)
    say(f"{tally['computed']} computed, {tally['kept']} already there, {tally['refused'] + tally['failed']} failed")
    if summary:
        print(summary)
    return 2 if tally["refused"] else 1 if tally["failed"] else 0


def _report(compute: Callable[[], Any], out: Path | None = None, **options: Any) -> int:
    """Show a result's summary. Save its files into ``out``, or else print its table."""
    if out:
        check_folder(out)
    result = compute()
    say(str(result))
    print(*result.save(out, **options) if out else [result.to_csv().rstrip()], sep="\n")
    return 0


def _compare(arguments: argparse.Namespace) -> int:
    parameters = _named(arguments.parameter)
    check_names(parameters)
    from .experiment.comparison import compare

    options = {"calibrate": arguments.calibrate, "use": arguments.use, "columns": arguments.columns}
    return _report(lambda: compare(arguments.file, **options, **parameters), arguments.out, against=arguments.against)


def _fit(arguments: argparse.Namespace) -> int:
    from .experiment.shots import fit_shots

    return _report(
        lambda: fit_shots(arguments.file, columns=arguments.columns, near_hz=arguments.near_hz), arguments.out
    )


def _modes(arguments: argparse.Namespace) -> int:
    from .calculation.calculation import modes
    from .calculation.mode_list import modes_text

    print(modes_text(modes(_parameters(arguments))))
    return 0


def _resonance(arguments: argparse.Namespace) -> int:
    parameters = _parameters(arguments)
    from .calculation.resonance import resonance

    return _report(lambda: resonance(parameters, drive_hz=arguments.drive_hz))


def _book(arguments: argparse.Namespace) -> int:
    from .book.build import build_book

    print(build_book(arguments.folder, arguments.resolution))
    return 0


def _notebooks(arguments: argparse.Namespace) -> int:
    from .book.copies import write_notebooks

    for path in write_notebooks(arguments.folder):
        print(f"kept {path}, which was edited or run; delete it to get a fresh one")
    print(f"the notebooks are in {arguments.folder}")
    return 0


def _papermill(words: Sequence[str]) -> int:
    import tempfile

    from papermill.cli import papermill

    from .book.kernels import with_own_kernel

    with tempfile.TemporaryDirectory(prefix="sobp-") as folder:
        os.environ.update(with_own_kernel(Path(folder)))
        return papermill(words, prog_name="sobp papermill")


def _cache(arguments: argparse.Namespace) -> int:
    from .io.cache import Cache

    cache = Cache()
    if arguments.action == "clear":
        cache.clear()
    sizes = [size for _, size, path in cache.files() if not path.endswith(".lock")]
    print(f"{cache.folder}: {len(sizes)} files, {sum(sizes) / 1e6:,.1f} MB of at most {cache.limit / 1e6:,.0f} MB")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="sobp", description="Frequencies and damping of a trapped condensate at finite temperature.")
    parser.add_argument("--version", action="version", version=f"sobplib {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(handler: Any, summary: str, takes_parameters: bool = False) -> argparse.ArgumentParser:
        epilog = _parameter_help() if takes_parameters else None
        sub = commands.add_parser(handler.__name__.lstrip("_"), help=summary, description=summary, epilog=epilog)
        sub.formatter_class = argparse.RawDescriptionHelpFormatter
        sub.set_defaults(handler=handler)
        if takes_parameters:
            options: dict[str, Any] = {"nargs": 2, "action": "append", "default": [], "metavar": ("NAME", "VALUE")}
            sub.add_argument("-p", "--parameter", help="set a parameter, such as -p n0 3000", **options)
        return sub

    run = command(_run, "show one mode's frequency and damping; to a file or a pipe, write all columns as CSV", True)
    run.add_argument("--save", type=user_path, metavar="FILE", help="also write an HDF5 results file")

    sweep = command(_sweep, "run a chapter through papermill, once for each point", True)
    sweep.add_argument("chapter", metavar="CHAPTER", help="such as own_trap, or the path of a notebook")
    sweep.add_argument("--table", type=user_path, metavar="FILE", help="a CSV or .xlsx file with one row a point")
    sweep.add_argument(
        "--grid",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME", "VALUES"),
        help="one axis of a grid, such as --grid n0 1000,3000 or --grid mode 2,0,1 0,0,1",
    )
    sweep.add_argument(
        "--out", type=user_path, metavar="DIR", required=True, help="where the results go; a rerun resumes"
    )
    sweep.add_argument("--jobs", type=int, metavar="N", help="points to run at once (default: one a core)")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not on this machine")

    compare = command(_compare, "compute the theory for each measured point, or for each run of shots", True)
    names: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NAME"}
    compare.add_argument("--calibrate", help="fit a common factor on some of temperature, atoms and trap", **names)
    compare.add_argument("--use", help="the conditions that fix the gas, such as chemical_potential_nk atoms", **names)
    compare.add_argument("--against", choices=THERMOMETERS, help="what the figure has on its horizontal axis")

    fit = command(_fit, "fit a damped wave to each run of shots, for a table that compare reads")
    fit.add_argument(
        "--near-hz", metavar="HZ", help="the frequency that is expected, to choose among aliases and modes"
    )

    command(_modes, "list the trap's lowest modes, with their names, frequencies and motions", True)

    resonance = command(_resonance, "give the amplitude after a pulse, against the frequency of the drive", True)
    resonance.add_argument("--drive-hz", metavar="LIST", help="such as 60,62,64; by default, a scan across the line")

    for each in (compare, fit):
        each.add_argument("file", type=user_path, metavar="FILE", help="a CSV or .xlsx file")
        each.add_argument(
            "--out", type=user_path, metavar="DIR", help="write the table and the figure there, and not the table here"
        )
    for each in (sweep, compare, fit):
        meaning = "say what a column of the table is, such as N=n0 tau=decay_time_ms; N= leaves it unused"
        each.add_argument("--columns", help=meaning, nargs="+", action="extend", metavar="HEADING=NAME")

    book = command(_book, "build the book into DIR/_build/html")
    book.add_argument("folder", type=user_path, metavar="DIR")
    book.add_argument("--resolution", default="quick", help="draft, quick (the default) or paper")

    notebooks = command(_notebooks, "write the chapters as notebooks, keeping any that were edited")
    notebooks.add_argument("folder", type=user_path, metavar="DIR")

    commands.add_parser("papermill", help="run papermill in this environment; takes papermill's own arguments")

    cache = command(_cache, "show the size of the cache, or clear it")
    cache.add_argument("action", nargs="?", choices=["clear"])
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 0, or 2 for bad input, or 1 for any other failure."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: say(f"sobp: warning: {message}")
        try:
            if (words := list(sys.argv[1:] if argv is None else argv))[:1] == ["papermill"]:
                return _papermill(words[1:])
            arguments = _parser().parse_args(words)
            code = arguments.handler(arguments)
            sys.stdout.flush()
            return code
        except InputError as error:
            say(f"sobp: error: {error}")
            return 2
        except BrokenPipeError:  # as in `sobp run | head -1`
            return 1
        except (OSError, MemoryError) as error:
            say(f"sobp: error: {str(error) or 'out of memory; lower e_cut, or set SOBP_THREADS=1'}")
            return 1
        except KeyboardInterrupt:
            say("sobp: interrupted; what was finished is kept")
            return 130
        except SystemExit as end:
            if end.code != 128 + signal.SIGTERM:
                raise
            say("sobp: terminated; what was finished is kept")
            return end.code
