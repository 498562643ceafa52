"""What a study asks of its table and plots: further columns, the points' labels, and plots of any two things."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

from shelljoint.casefiles.messages import shown
from shelljoint.datafiles.expressions import Expression
from shelljoint.model.errors import InputError
from shelljoint.model.params import nearest, suggestion
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.postproc.report.definitions import defined_names, definition
from shelljoint.postproc.report.labels import name_and_unit
from shelljoint.sweeps.plan import Plan
from shelljoint.sweeps.points.formulas import parsed, refuse_bad_name

_PLOT_KEYS = ("x", "y", "colour")
_MOST_PLOTS = 50
_FIELD = re.compile(r"\{([^{}:]*)(?::([^{}]*))?\}")  # of a label, as in {beta:.2f}
_DIGITS = re.compile(r"\.\d[fge%]")
_FINDINGS = re.compile(r"status|(design_)?(verdict|mode)|governing_\w+|failure_mode|\w+_class")


def read_columns(table: object) -> dict[str, str]:
    if not isinstance(table, Mapping):
        raise InputError(f"columns: must be a table of names and expressions, not {shown(table)}")
    for name, text in table.items():
        refuse_bad_name("columns", name)
        if not isinstance(text, str):
            raise InputError(f'columns.{name}: must be an expression in quotes, as in "= resistance_kN / 2"')
        parsed(f"columns.{name}", text)
    return dict(table)


def read_plots(tables: object) -> list[dict[str, str]]:
    listed = [tables] if isinstance(tables, Mapping) else tables
    if not isinstance(listed, list | tuple) or not all(isinstance(table, Mapping) for table in listed):
        raise InputError("plots: must be [[plots]] tables, each with x and y")
    if len(listed) > _MOST_PLOTS:
        raise InputError(f"plots: there are {len(listed)}, over the limit of {_MOST_PLOTS}")
    for table in listed:
        if unknown := [key for key in table if key not in _PLOT_KEYS]:
            raise InputError(f"plots.{unknown[0]}: unknown key; {suggestion(str(unknown[0]), _PLOT_KEYS)}")
        for key in dict.fromkeys(["x", "y", *table]):
            if not isinstance(table.get(key), str):
                raise InputError(f'plots.{key}: must be a name or an expression in quotes, as in {key} = "beta"')
    return [{key: parsed(f"plots.{key}", text).text for key, text in table.items()} for table in listed]


@lru_cache(maxsize=16)
def label_parts(template: str) -> list[str | tuple[Expression, str]]:
    """Return a label's plain text, and each expression in braces with its number format."""
    parts: list[str | tuple[Expression, str]] = []
    pieces = _FIELD.split(template)
    for text, field, digits in zip(pieces[::3], [*pieces[1::3], None], [*pieces[2::3], None], strict=True):
        if "{" in text or "}" in text:
            raise InputError('label: its braces do not match; write it as in "β = {beta:.2f}"')
        if digits is not None and not _DIGITS.fullmatch(digits):
            raise InputError(f'label: "{digits[:20]}" is no number format; write .2f for decimals, or .3g for digits')
        parts += [text] if field is None else [text, (parsed("label", field), digits or ".4g")]
    return parts


@lru_cache(maxsize=16)
def in_working_order(columns: tuple[tuple[str, str], ...]) -> list[tuple[str, Expression]]:
    """Return the columns, each after those that it uses."""
    found = {name: parsed(f"columns.{name}", text) for name, text in columns}
    needs = {name: [used for used in expression.names if used in found] for name, expression in found.items()}
    try:
        return [(name, found[name]) for name in TopologicalSorter(needs).static_order()]
    except CycleError as error:
        circle = error.args[1][::-1]
        raise InputError(f"columns.{circle[0]}: it depends on itself ({' → '.join(circle)})") from None


def shown_expressions(
    columns: Mapping[str, str], label: str, plots: Collection[Mapping[str, str]]
) -> Iterator[tuple[str, Expression]]:
    """Yield each expression with the key that holds it."""
    yield from ((f"columns.{name}", found) for name, found in in_working_order(tuple(columns.items())))
    yield from (("label", part[0]) for part in label_parts(label) if isinstance(part, tuple))
    yield from ((f"plots.{key}", parsed(f"plots.{key}", text)) for plot in plots for key, text in plot.items())


def refuse_unknown_names(plan: Plan) -> None:
    """Catch a misspelt name before anything is solved, and a column that would hide another."""
    known = _names_before_solving(plan)
    for name in plan.columns:
        is_result = name in defined_names() and name not in RATIOS
        if name in plan.keys or is_result or (name in known and name not in RATIOS):
            raise InputError(f"columns.{name}: the table or the case has this name already; choose another")
    known |= dict.fromkeys(plan.columns)
    for key, expression in shown_expressions(plan.columns, plan.label, plan.plots):
        for name in expression.names:
            if advice := _advice_on(name, known):
                raise InputError(f'{key}: in "{expression.text[:80]}", {name} is not known; {advice}')
    if plan.against is not None and _advice_on(plan.against, known):
        choices = suggestion(plan.against, [*plan.keys, *plan.columns, *(name for name in RATIOS if name in known)])
        raise InputError(f"against: {plan.against} is not a varied key, a column or a result; {choices}")


def _names_before_solving(plan: Plan) -> dict[str, Any]:
    own = (name for point in plan.points for names in (point.inputs, point.quantities) for name in names)
    return dict.fromkeys([*plan.keys, *plan.common, *own])


def _advice_on(name: str, known: Collection[str]) -> str:
    """Return nothing for a name that is known, or that may be a result's. Not every result has a definition."""
    if name in known or _FINDINGS.fullmatch(name) or (definition(name) and name not in RATIOS):
        return ""
    if name in defined_names():
        return "only joints on a hollow chord have it" if name in RATIOS else ""
    if near := nearest(name, [*known, *defined_names()]):
        return f'did you mean "{near}"?'
    return "" if name_and_unit(name)[1] else "use a variable, a key that has a value, a result or another column"
