"""`shelljoint check`."""

import json
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, cast

import typer

from shelljoint.cli.options import CaseArgument, SetOption, load_case
from shelljoint.cli.truss_display import print_truss
from shelljoint.model.checks import JSON_FORMAT, CheckReport, Mode, not_checked_notes
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import TRUSS
from shelljoint.model.verdicts import ACCEPTED
from shelljoint.postproc.report.labels import utilisation_text, without_noise
from shelljoint.postproc.report.utilisations import IN_MEMBER, Utilisation, utilisations_of

if TYPE_CHECKING:
    from shelljoint.trusses.results import TrussReport

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check(
    case: CaseArgument,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")] = False,
    settings: SetOption = None,
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw a stub's signature curve (png, svg or pdf).")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also exit with 1 for a warning, or a limit of validity exceeded.")
    ] = False,
    page: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Write a calculation report to print (html).")
    ] = None,
) -> None:
    """Check a case by the formulas of the design codes. Exits with 1 if a utilisation exceeds 1."""
    from shelljoint.pipeline import checking

    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"--plot: {plot} must end in {', '.join(_PLOT_SUFFIXES)}")
    loaded = load_case(case, settings)
    report = checking.check_with_page(loaded, page, "--report")
    if plot:
        _draw(report, loaded.kind, plot)
    if as_json:
        head = {"format": JSON_FORMAT, "kind": loaded.kind, "name": loaded.name}
        print(json.dumps(head | checking.report_as_dict(report), indent=2, allow_nan=False))
    elif loaded.kind == TRUSS:
        print_truss(loaded.name, cast("TrussReport", report), page)
    else:
        used = utilisations_of(report.quantities, checking.report_as_dict(report), None)
        headline = _headline(report, checking.passes(report), used)
        print(f"{loaded.name}: {headline}", report.title, *_details(report), sep="\n")
        for written in filter(None, (plot, page)):
            print(f"\nWrote {written}")
        print("", *_governing(report, used), headline, sep="\n")
    verdict = checking.verdict(report)
    if verdict == "fails" or (strict and verdict not in ACCEPTED):
        raise typer.Exit(1)


def _draw(report: CheckReport, kind: str, path: Path) -> None:
    from shelljoint.pipeline.own_files import write_own_file
    from shelljoint.postproc.report.signature import plot_signature

    if "signature" not in report.curves:
        raise InputError(f'--plot: it draws the signature curve of a stub, and a case of kind "{kind}" has none')
    with TemporaryDirectory() as folder:
        drawn = Path(folder, f"plot{path.suffix}")
        plot_signature(report, drawn)
        write_own_file(path, drawn.read_bytes(), "--plot", "a plot")


def _details(report: CheckReport) -> Iterator[str]:
    for mode in report.modes:
        yield ""
        yield mode.name + " (governs)" * (mode.name == report.governing) + " (unconfirmed)" * (not mode.confirmed)
        yield _wrapped(mode.source)
        yield from map(_wrapped, filter(None, mode.formula.split("; ")))
        if mode.values:
            yield _wrapped("  ".join(f"{name}={_number(value)}" for name, value in mode.values.items()))
        yield _wrapped(_outcome(mode))
    yield "\nDesign values"
    width = max(map(len, report.quantities))
    yield from (f"    {name:{width}}  {_number(value)}" for name, value in report.quantities.items())
    notes = report.plain_notes
    if not all(mode.confirmed for mode in report.modes):
        notes.append("Unconfirmed: no worked example or second source confirms the equation.")
    yield from _listed("Notes", notes)
    yield from ("\n" + _wrapped(note, first="") for note in not_checked_notes(report))
    yield from _listed("Warnings", report.warnings)
    yield from _listed("Broken validity limits", report.broken_limits)


def _governing(report: CheckReport, used: Sequence[Utilisation]) -> Iterator[str]:
    governing = next(mode for mode in report.modes if mode.name == report.governing)
    yield f"Governing: {governing.name}{' (unconfirmed)' * (not governing.confirmed)}: {_outcome(governing)}"
    for member in (utilisation for utilisation in used if utilisation.source == IN_MEMBER):
        yield f"A member's own section is more utilised than the joint: {utilisation_text(member.value)}"


def _listed(title: str, items: Sequence[str]) -> Iterator[str]:
    if items:
        yield f"\n{title}"
        yield from (_wrapped(item, first="  - ") for item in items)


def _outcome(mode: Mode) -> str:
    resistance = f"{_number(mode.resistance)} {mode.unit}"
    if mode.utilisation is None:
        return resistance
    used = utilisation_text(mode.utilisation)
    if not mode.unit:  # an interaction
        return f"utilisation {used}"
    return f"resistance {resistance}, action {_number(mode.action)} {mode.unit}, utilisation {used}"


def _headline(report: CheckReport, passed: bool | None, used: Sequence[Utilisation]) -> str:
    broken, warnings = len(report.broken_limits), len(report.warnings)
    doubts = []
    if broken:
        doubts.append(f"{broken} validity limit{' is' if broken == 1 else 's are'} broken, so the values may not hold.")
    if warnings:
        doubts.append(f"{warnings} warning{' questions' if warnings == 1 else 's question'} the input.")
    if passed and doubts:
        return " ".join(["NOT VERIFIED, though every utilisation is within 1:", *doubts, *_highest(used)])
    verdict = {
        None: "The case gives no design load, so there is no utilisation.",
        True: "No utilisation exceeds 1.",
        False: "FAILS: a utilisation exceeds 1.",
    }[passed]
    return " ".join([verdict, *_highest(used), *doubts])


def _highest(used: Sequence[Utilisation]) -> Iterator[str]:
    if highest := max(used, key=lambda utilisation: utilisation.value, default=None):
        place = f"for {highest.mode}" if highest.mode else highest.source
        yield f"The highest is {utilisation_text(highest.value)}, {place}."


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{without_noise(value):.5g}"


def _wrapped(text: str, first: str = "    ") -> str:
    width = max(40, min(shutil.get_terminal_size((120, 0)).columns, 120))
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent="    ", break_on_hyphens=False)
