"""shelljoint fit"""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shelljoint.model.errors import InputError
from shelljoint.model.text import printable, shortened

if TYPE_CHECKING:
    from shelljoint.fitting.result import Agreement, Fit

_WIDTH = 116


def _option(name: str, metavar: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(name, metavar=metavar, help=help, show_default=False)
    return option


def fit(
    data: Annotated[
        list[Path], typer.Argument(metavar="DATA...", help="Sweeps' folders or tables.", show_default=False)
    ],
    formula: Annotated[
        str,
        typer.Argument(
            metavar="FORMULA",
            help='Such as "strength = a * beta**b". Names that are not columns are coefficients.',
            show_default=False,
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")] = False,
    where: Annotated[str | None, _option("--where", "CONDITION", 'Select points, as in "beta < 0.85".')] = None,
    include: Annotated[
        list[str] | None, _option("--include", "partial|member", "Also use partial results, or member failures.")
    ] = None,
    test: Annotated[list[Path] | None, _option("--test", "DATA", "Test the formula on these further points.")] = None,
    hold_out: Annotated[
        str | None, _option("--hold-out", "CONDITION|N", "Use these points, or the last N, only to test the formula.")
    ] = None,
    start: Annotated[list[str] | None, _option("--start", "NAME=VALUE", "A first guess for a coefficient.")] = None,
    absolute: Annotated[bool, typer.Option("--absolute", help="Minimise differences instead of ratios.")] = False,
    scatter: Annotated[
        list[str] | None,
        _option("--scatter", "[NAME=]COV", "Coefficient of variation of one basic variable, or of all together."),
    ] = None,
    bias: Annotated[
        list[str] | None,
        _option("--bias", "[NAME=]RATIO", "Mean over nominal value of one basic variable, or of all together."),
    ] = None,
    against: Annotated[list[str] | None, _option("--against", "COLUMN", "The x-axis of a residual plot.")] = None,
    out: Annotated[Path | None, _option("--out", "DIR", "By default SWEEP/fit, or results/TABLE-fit.")] = None,
    no_plots: Annotated[bool, typer.Option("--no-plots", help="Draw no plots.")] = False,
) -> None:
    """Fit a formula to a sweep or a table, or assess one, and give its partial factor by EN 1990, Annex D."""
    from shelljoint.fitting import api, outputs

    found = api.fit(
        data,
        formula,
        where=where,
        include=include or (),
        test=test or (),
        hold_out=hold_out,
        start=_named_numbers("--start", start or []),
        absolute=absolute,
        scatter=_statistic("--scatter", scatter, 0.0),
        bias=_statistic("--bias", bias, 1.0),
        against=against or (),
        out=out or (data[0] / "fit" if data[0].is_dir() else Path("results", f"{data[0].stem}-fit")),
        plots=not no_plots,
    )
    print(outputs.fit_as_json(found) if as_json else "\n".join(map(printable, _lines(found))))


def _number(option: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f'{option}: "{text}" is not a number; repeat the option for each value') from None


def _named_numbers(option: str, items: list[str]) -> dict[str, float]:
    pairs = [item.rpartition("=") for item in items]
    if unnamed := [value for name, _, value in pairs if not name.strip()]:
        raise InputError(f'{option}: "{unnamed[0]}" needs a name, as in NAME={unnamed[0]}')
    return {name.strip(): _number(option, value) for name, _, value in pairs}


def _statistic(option: str, items: list[str] | None, default: float) -> float | dict[str, float]:
    if not items:
        return default
    is_one_number = len(items) == 1 and "=" not in items[0]
    return _number(option, items[0]) if is_one_number else _named_numbers(option, items)


def _lines(found: "Fit") -> Iterator[str]:
    yield found.fitted_formula
    for name, (low, high) in found.ranges.items():
        yield f"  for {name} from {low:.4g} to {high:.4g}" if low < high else f"  for {name} = {low:.4g}"
    if found.coefficients:
        width = max(len("Coefficient"), *map(len, found.coefficients))
        yield from ("", f"{'Coefficient':{width}}  {'value':>12}  standard error  95 % interval")
        for name, value in found.coefficients.items():
            low, high = found.intervals[name]
            yield f"{name:{width}}  {value:12.6g}  {found.standard_errors[name]:14.3g}  {low:.5g} to {high:.5g}"
    yield from ("", *_agreements(found))
    if found.left_out:
        counts = ", ".join(f"{reason}: {count}" for reason, count in found.left_out.items())
        yield f"Left out: {sum(found.left_out.values())} of {len(found.points['point'])} points ({counts})"
    if steps := found.annex_d:
        shown = ", ".join(f"{name} = {steps[name]:.3f}" for name in ("b", "V_delta", "V_rt", "k_n", "k_dn"))
        yield from (
            "",
            f"EN 1990, Annex D: gamma_M = {found.gamma_M:.3f}, by which this formula is divided",
            f"  {shown}",
        )
        yield (
            f"  The characteristic resistance is {steps['r_k']:.3f} times the formula, and the design resistance "
            f"{steps['r_d']:.3f} times; their ratio is {steps['r_k_over_r_d']:.3f}."
        )
    for title, sentences in (("Assumptions", found.assumptions), ("Warnings", found.warnings)):
        if sentences:
            yield from ("", title)
        for sentence in sentences:
            yield from textwrap.wrap(sentence, _WIDTH, initial_indent="  - ", subsequent_indent="    ")
    yield from ("", f"The files are in {found.folder}")


def _agreements(found: "Fit") -> Iterator[str]:
    rows: list[tuple[str, Agreement | None]] = [
        ("fitted" if found.coefficients else "assessed", found.agreement),
        *((f"  {shortened(label, 18)}", agreement) for label, agreement in found.sources.items()),
        ("cross-validated", found.cross_validation),
        ("further points", found.test),
    ]
    yield "Observed / predicted  points    mean     CoV  lowest  highest  rms error  rms difference"
    for label, own in rows:
        if own:
            mean, cov, lowest, highest = (_cell(value, ".3f") for value in (own.mean, own.cov, own.lowest, own.highest))
            error = _cell(own.error, ".1%").replace("%", " %")
            difference = _cell(own.rms_difference, ".3g")
            yield f"{label:20}{own.count:8}{mean:>8}{cov:>8}{lowest:>8}{highest:>9}{error:>11}{difference:>16}"


def _cell(value: float | None, spec: str) -> str:
    return "-" if value is None else format(value, spec)
