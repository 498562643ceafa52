"""Runs today's analysis on a folder's stored solves. A stored solve is used if today's deck would be the same.

The analysis itself is run, so a deck that depends on an earlier solve is built from that solve's stored results. Of a
solve that was repeated only the last attempt is stored, so a run also notes the first.
"""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from shelljoint.model.fe import Contact, FEModel, Step
from shelljoint.model.fe.increments import refined
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Curve
from shelljoint.pipeline.analyses import Analysis
from shelljoint.pipeline.refining import next_attempt
from shelljoint.pipeline.results import Result
from shelljoint.pipeline.seals import is_unchanged, stored_deck
from shelljoint.pipeline.solving import CaseSolver, require_results
from shelljoint.pipeline.source_text import digest_of
from shelljoint.solvers.runner import read_record, read_solve
from shelljoint.solvers.stored_solves import adopt

_FIRST_ATTEMPTS = "first_attempts"  # in a result's provenance
_STEPS_AND_CONTACTS = TypeAdapter(tuple[list[Step], list[Contact]])  # all that a repeat changes in a deck


class NotingSolver:
    """An analyses.Solver that passes each solve on, and notes what a replay cannot learn from its files."""

    def __init__(self, solver: CaseSolver) -> None:
        self._solver = solver
        self._first_attempts: dict[str, dict[str, Any]] = {}

    def __call__(self, name: str, model: FEModel, *watching: Any, **named: Any) -> Solved:
        repeats = len(self._solver.discarded)
        solved = self._solver(name, model, *watching, **named)
        if len(self._solver.discarded) > repeats:
            digest = _attempt_digest(refined(model, self._solver.options.refinement))
            added = [line for line in solved.model.assumptions if line not in model.assumptions]
            self._first_attempts[name] = {"digest": digest, "added_assumptions": added}
        return solved

    @property
    def provenance(self) -> dict[str, Any]:
        return {"discarded_solves": self._solver.discarded, _FIRST_ATTEMPTS: self._first_attempts}


def _attempt_digest(model: FEModel) -> str:
    """Return a digest of a first attempt's steps and contacts, and of the code that decides how it is repeated."""
    rules = digest_of(Path(inspect.getfile(function)) for function in (next_attempt, refined))
    attempt = _STEPS_AND_CONTACTS.dump_json((model.steps, model.contacts))
    return hashlib.sha256(rules.encode() + attempt).hexdigest()[:32]


class _AnotherSolveError(Exception):
    """The analysis asks for a solve that the folder does not hold."""


class _StoredSolver:
    """An analyses.Solver that solves nothing. It puts each stored solve, with today's model, into a new folder."""

    def __init__(self, case: AnalysedCase, earlier: Result, folder: Path) -> None:
        self._options, self._earlier, self._folder = case.solver, earlier, folder
        self.solves: dict[str, Solved] = {}

    def __call__(
        self,
        name: str,
        model: FEModel,
        curve: Callable[[History], Curve] | None = None,
        settled: Callable[[Curve], bool] | None = None,
    ) -> Solved:
        def watch(history: History) -> bool:
            assert curve and settled
            try:
                return settled(curve(history))
            except Exception:  # as in a run, where a fault in a criterion does not end the solve
                return False

        if name not in self._earlier.provenance["solves"] or name in self.solves:
            raise _AnotherSolveError
        stored, deck = stored_deck(self._earlier, name), self._folder / f"{name}.inp"
        is_strict = self._options.convergence == "strict"
        watcher = watch if curve and settled else None
        attempts = self._kept_attempts(name, refined(model, self._options.refinement))
        if not any(adopt(stored, attempt, deck, strict=is_strict, watch=watcher) for attempt in attempts):
            raise _AnotherSolveError
        self.solves[name] = require_results(name, read_solve(deck))
        return self.solves[name]

    def _kept_attempts(self, name: str, model: FEModel) -> Iterator[FEModel]:
        """Yield what the run's repeats may have made of this first attempt."""
        provenance = self._earlier.provenance
        first = provenance.get(_FIRST_ATTEMPTS, {}).get(name)
        if first is None:
            yield model
        elif first["digest"] == _attempt_digest(model):
            kept = read_record(stored_deck(self._earlier, name)).model
            assumptions = [*model.assumptions, *first["added_assumptions"]]
            yield replace(model, steps=kept.steps, contacts=kept.contacts, assumptions=assumptions)
        if _FIRST_ATTEMPTS not in provenance:  # an earlier release, of whose repeats only halving can be followed
            for _ in provenance.get("discarded_solves", ()):
                model = refined(model, 2)
                yield model


def replayed(case: AnalysedCase, analysis: Analysis, earlier: Result, folder: Path) -> dict[str, Solved]:
    """Return the solves of a case, with their files in `folder`, or none unless the earlier result has all."""
    if not is_unchanged(earlier):
        return {}
    solver = _StoredSolver(case, earlier, folder)
    try:
        analysis.analyse(case, solver)
    except _AnotherSolveError:
        return {}
    return solver.solves
