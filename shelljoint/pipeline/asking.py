"""Answers a stored result's questions on its fields."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from shelljoint.casefiles.loading import load
from shelljoint.casefiles.python_tables import table_of
from shelljoint.model.errors import InputError
from shelljoint.model.options.probes import Gauge, WallPath
from shelljoint.model.outcome import Curve
from shelljoint.pipeline.analyses import HISTORY, MAIN, as_shown
from shelljoint.pipeline.expanding import as_modelled
from shelljoint.pipeline.identity import changed_inputs
from shelljoint.pipeline.preparing import solvable
from shelljoint.pipeline.results import Result
from shelljoint.pipeline.seals import read_unchanged
from shelljoint.postproc.fields.probing import Prober
from shelljoint.postproc.report.answer import answer_name
from shelljoint.postproc.report.states import State, curve_states, history_states, state_of, state_where


@dataclass(frozen=True)
class Loading:
    """The monotonic solve or the history, ready to be read."""

    prober: Prober
    curve: Curve
    states: list[State]
    usual: State  # the one that is read unless another is asked for

    def probe(self, keys: Mapping[str, Any], where: Mapping[str, float]) -> dict[str, float]:
        spots = self.prober.gauge_spots(table_of(Gauge, keys))
        readings = self.prober.along(spots, self.curve, self._state(where))
        return {name: values[0] for name, values in readings.items() if name != "distance_mm"}

    def path(self, keys: Mapping[str, Any], where: Mapping[str, float]) -> dict[str, list[float]]:
        return self.prober.along(self.prober.path_spots(table_of(WallPath, keys)), self.curve, self._state(where))

    def gauge(self, keys: Mapping[str, Any]) -> list[float]:
        gauge, positions = table_of(Gauge, keys), [state.position for state in self.states]
        return self.prober.gauge_columns([(gauge, self.prober.gauge_spots(gauge))], positions)[0].tolist()

    def _state(self, where: Mapping[str, float]) -> State:
        numbered = Curve(self.curve.columns | {"row": np.arange(len(self.states), dtype=float)})
        return state_where(numbered, self.states, where) or self.usual


class StoredFields:
    """Raises InputError if the folder has no solver's files, or if they are no longer this result's."""

    def __init__(self, result: Result) -> None:
        solves, folder = result.provenance.get("solves", ()), result.folder
        if result.status == "failed" or MAIN not in solves:
            cause = "the run failed" if result.status == "failed" else "a buckling mode's amplitude is arbitrary"
            raise InputError(f"{folder}: there are no fields to read, because {cause}")
        if not (folder / "solver").is_dir():
            raise InputError(
                f"{folder}: there are no fields to read, because the solver's files were not kept; run it with "
                'output.keep = "all", or put [gauges] and [paths] into the case'
            )
        self._case, analysis = solvable(load(folder / "case.toml"))
        if changed_inputs(self._case, result.provenance):
            raise InputError(f"{folder}: its case.toml no longer matches this result; open or run it again")
        stored = read_unchanged(result)
        self._outcome = analysis.extract(self._case, stored)
        self._solves = as_shown(stored, self._outcome)

    def loading(self, *, history: bool) -> Loading:
        return self._history if history else self._monotonic

    @cached_property
    def _monotonic(self) -> Loading:
        outcome, main = self._outcome, self._solves[MAIN]
        states = curve_states(outcome, main)
        answered = state_of(answer_name(outcome.quantities, self._case.kind), outcome, main)
        return Loading(self._prober(MAIN), outcome.curve, states, answered or states[-1])

    @cached_property
    def _history(self) -> Loading:
        if not (curve := self._outcome.history):
            raise InputError("history: this result has none")
        states = history_states(curve, self._solves[HISTORY])
        return Loading(self._prober(HISTORY), curve, states, states[-1])

    def _prober(self, name: str) -> Prober:
        solved = self._solves[name]
        assert solved.raw.fields
        return Prober(as_modelled(self._case), solved.model, solved.raw.fields)
