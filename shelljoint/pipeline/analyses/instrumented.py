"""Adds a case's gauges, paths and history to the analysis of any kind."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from shelljoint.model.errors import InputError
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.notices import Notice
from shelljoint.model.options.probes import Gauge
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import HISTORY, MAIN, Analysis, Solver
from shelljoint.pipeline.analyses.history import add_history, history_tables, solve_history
from shelljoint.pipeline.expanding import as_modelled
from shelljoint.postproc.fields.locating import Spot, in_words
from shelljoint.postproc.fields.probing import Prober
from shelljoint.postproc.fields.structure import unsolved_fields
from shelljoint.postproc.report.answer import answer_name
from shelljoint.postproc.report.states import curve_states, history_states, state_of, state_where


@dataclass(frozen=True)
class Instrumented:
    """An Analysis."""

    plain: Analysis

    def preview(self, case: AnalysedCase) -> FEModel:
        model = self.plain.preview(case)
        refuse_misplaced(case, model)
        return model

    def load_per_reaction(self, case: AnalysedCase, model: FEModel) -> tuple[str, float]:
        return self.plain.load_per_reaction(case, model)

    def analyse(self, case: AnalysedCase, solve: Solver) -> None:
        solves: dict[str, Solved] = {}

        def noting(name: str, model: FEModel, *watching: Any, **named: Any) -> Solved:
            if not solves:
                refuse_misplaced(case, model)
            solves[name] = solve(name, model, *watching, **named)
            return solves[name]

        self.plain.analyse(case, noting)
        if case.history:
            solve_history(case.history, solves[MAIN], partial(self.curve, case, solves), solve)

    def curve(self, case: AnalysedCase, solves: Mapping[str, Solved], solved: Solved) -> Curve:
        return self.plain.curve(case, solves, solved)

    def extract(self, case: AnalysedCase, solves: Mapping[str, Solved]) -> Outcome:
        outcome = self.plain.extract(case, {name: solved for name, solved in solves.items() if name != HISTORY})
        if case.history:
            add_history(case.history, solves, partial(self.curve, case, solves), outcome)
        if MAIN in solves and (fields := solves[MAIN].raw.fields):
            prober = Prober(as_modelled(case), solves[MAIN].model, fields)
            _add_gauges(case, solves, prober, outcome)
            _add_paths(case, solves[MAIN], prober, outcome)
        else:
            text = "The gauges and paths are not read, since the amplitude of a buckling mode is arbitrary."
            outcome.warnings.append(_unread(text))
        outcome.tables |= history_tables(outcome)
        return outcome


def refuse_misplaced(case: AnalysedCase, model: FEModel) -> None:
    """Raise InputError, before any solve, if a gauge or a path is not on the model."""
    if not (case.gauges or case.paths):
        return
    if problems := list(_misplaced(case, Prober(as_modelled(case), model, unsolved_fields(model)))):
        raise InputError("\n".join(problems))


def _misplaced(case: AnalysedCase, prober: Prober) -> Iterator[str]:
    tables: dict[str, Any] = {"gauges": (case.gauges, prober.gauge_spots), "paths": (case.paths, prober.path_spots)}
    for key, (named, locate) in tables.items():
        for name, table in (named or {}).items():
            try:
                locate(table)
            except InputError as error:
                yield f"{key}.{name}.{error}"


def _unread(text: str, *quantities: str) -> Notice:
    return Notice(text, code="probe-unread", quantities=quantities)


def _add_gauges(case: AnalysedCase, solves: Mapping[str, Solved], prober: Prober, outcome: Outcome) -> None:
    """Add a column for each gauge to the curve and to any history, and its reading at the resistance."""
    placed: dict[str, tuple[Gauge, list[Spot]]] = {}
    for name, gauge in (case.gauges or {}).items():
        try:
            placed[gauge.column(name)] = gauge, prober.gauge_spots(gauge)
            outcome.assumptions.append(_placing(name, *placed[gauge.column(name)]))
        except InputError as error:
            outcome.quantities[gauge.column(name)] = None
            outcome.warnings.append(_unread(f"A gauge is not read: gauges.{name}.{error}.", gauge.column(name)))
    if not placed:
        return
    gauges = list(placed.values())
    positions = [state.position for state in curve_states(outcome, solves[MAIN])]
    columns = dict(zip(placed, prober.gauge_columns(gauges, positions), strict=True))
    outcome.curve.columns |= columns
    if state := state_of(answer_name(outcome.quantities, case.kind), outcome, solves[MAIN]):
        outcome.quantities |= {name: float(np.interp(state.position, positions, own)) for name, own in columns.items()}
    if outcome.history and (fields := solves[HISTORY].raw.fields):
        cycled = Prober(as_modelled(case), solves[HISTORY].model, fields)
        positions = [state.position for state in history_states(outcome.history, solves[HISTORY])]
        outcome.history.columns |= dict(zip(placed, cycled.gauge_columns(gauges, positions), strict=True))


def _placing(name: str, gauge: Gauge, spots: list[Spot]) -> str:
    spot = spots[len(spots) // 2]
    direction = spot.direction if gauge.reads != "displacement" else np.array(gauge.direction or spot.axes[2])
    face = "in the middle" if spot.level == "middle" else f"on the {spot.level} face"
    return f"Gauge {name} is {face} of {gauge.on} at {in_words(spot.place)}, along {in_words(direction, 2)}."


def _add_paths(case: AnalysedCase, main: Solved, prober: Prober, outcome: Outcome) -> None:
    states = curve_states(outcome, main)
    answered = state_of(answer_name(outcome.quantities, case.kind), outcome, main)
    for name, path in (case.paths or {}).items():
        try:
            state = state_where(outcome.curve, states, path.state) or answered or states[-1]
            readings = prober.along(prober.path_spots(path), outcome.curve, state)
            outcome.tables[f"path-{name}"] = readings
        except InputError as error:
            outcome.warnings.append(_unread(f"A path is not read: paths.{name}.{error}.", f"path-{name}"))
