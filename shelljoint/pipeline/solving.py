"""Runs the solves of one case within its time limit, solves again where one falls short, and reports the progress."""

import shutil
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.increments import refined
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.options.solvable import SolverOptions
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import HISTORY, MAIN, TRIAL
from shelljoint.pipeline.groundwork import Chore, meanwhile
from shelljoint.pipeline.machine import free_cores
from shelljoint.pipeline.refining import next_attempt, progress_of
from shelljoint.solvers.locate import has_threads
from shelljoint.solvers.runner import Watcher, read_solve, solve

_MOST_THREADS = 8  # these models are too small to keep more busy


@dataclass(frozen=True)
class Progress:
    """Where a run stands.

    Attributes:
        stage: in words, such as "meshing".
        increment: how many have converged in the present solve.
        point: the curve's latest deformation and load, under the names of its columns.

    Example:
        >>> seen = []
        >>> _ = shelljoint.run("laced-column", "column", overrides={"length": 1400}, progress=seen.append)
        >>> seen[0].stage
        'meshing'
    """

    stage: str
    increment: int = 0
    point: dict[str, float] | None = None  # the curve's latest deformation and load


ProgressCallback = Callable[[Progress], None]
Extractor = Callable[[Mapping[str, Solved]], Outcome]


class CaseSolver:
    """An analyses.Solver that keeps every solve. Given `extract`, it repeats the main one until that is resolved."""

    def __init__(
        self,
        folder: Path,
        ccx: Path,
        options: SolverOptions,
        progress: ProgressCallback,
        extract: Extractor | None = None,
        chores: Callable[[FEModel], Iterable[Chore]] = lambda _: (),
    ) -> None:
        self.folder, self.ccx, self.options, self.progress, self.extract = folder, ccx, options, progress, extract
        self.chores = chores  # for a free core during the main solve
        self.deadline = time.monotonic() + options.time_limit
        self.solves: dict[str, Solved] = {}
        self.discarded: list[dict[str, float]] = []  # the cost of each attempt that was not kept
        self.outcome: Outcome | None = None  # of `solves`, if it has been extracted on the way
        self.interrupted = False
        self.is_done = False  # every solve of the analysis has been run

    @cached_property
    def threads(self) -> int:
        """Those that the case asks for; or else the free cores, if that cannot change a result."""
        is_left_open = "threads" not in self.options.model_fields_set and has_threads(self.ccx)
        return min(free_cores(), _MOST_THREADS) if is_left_open else self.options.threads

    def __call__(
        self,
        name: str,
        model: FEModel,
        curve: Callable[[History], Curve] | None = None,
        settled: Callable[[Curve], bool] | None = None,
    ) -> Solved:
        if self.interrupted:
            raise AnalysisError("The run was interrupted.", "interrupted")
        self.solves.pop(name, None)  # a history is solved again under the same name, which replaces its files
        stage = f"solving {model.element_count} elements" + ("" if name == MAIN else f" ({name})")

        def watch(history: History) -> bool:
            assert curve
            try:
                so_far = curve(history)
                is_settled = bool(settled and settled(so_far))
            except Exception:  # a fault in a criterion must not end the solve; it shows again at extraction
                return False
            point = {column: float(values[-1]) for column, values in list(so_far.columns.items())[:2]}
            self.progress(Progress(stage, len(history.times), point))
            return is_settled

        watcher = watch if curve else None
        self.progress(Progress(stage))
        kept = latest = self._solve(name, refined(model, self.options.refinement), watcher)
        outcome = None
        while name == MAIN:
            outcome = self._outcome(latest)
            finer = next_attempt(latest, outcome, len(self.discarded))
            if not finer or self.interrupted:
                break
            stage = f"solving {model.element_count} elements again, {_change(latest.model, finer)}"
            self.progress(Progress(stage))
            kept, latest = self._solve_again(kept, finer, watcher)
        self.solves[name] = require_results(name, kept)
        self.outcome = outcome if kept is latest else None
        return kept

    def _solve(self, name: str, model: FEModel, watch: Watcher | None) -> Solved:
        deck = self.folder / f"{name}.inp"
        with meanwhile(self.chores(model) if name == MAIN and self.threads > 1 else ()):
            record = solve(
                model,
                deck,
                self.ccx,
                time_limit=self.deadline - time.monotonic(),
                threads=self.threads,
                strict=self.options.convergence == "strict",
                watch=watch,
            )
        self.interrupted = record.ending == "interrupted"
        return read_solve(deck)

    def _outcome(self, solved: Solved) -> Outcome | None:
        try:
            return self.extract(self.solves | {MAIN: solved}) if self.extract and _is_loaded(solved) else None
        except KeyboardInterrupt:
            self.interrupted = True
        except Exception:  # as in `watch`
            pass
        return None

    def _solve_again(self, kept: Solved, finer: FEModel, watch: Watcher | None) -> tuple[Solved, Solved]:
        """Return the attempt that got further, whose files stay, and the new one."""
        aside, latest = self.folder / "earlier", kept
        _move_main(self.folder, aside)
        try:
            latest = self._solve(MAIN, finer, watch)
        finally:
            is_better = latest is not kept and self._rank(latest) >= self._rank(kept)
            if not is_better:
                _move_main(aside, self.folder)
            shutil.rmtree(aside)
        self.discarded.append(kept.cost if is_better else latest.cost)
        return latest if is_better else kept, latest

    def _rank(self, solved: Solved) -> tuple[bool, float]:
        return progress_of(solved, self._outcome(solved) if solved.raw.ending == "diverged" else None)


def _change(before: FEModel, after: FEModel) -> str:
    if after.has_face_contact and not before.has_face_contact:
        return "with face contact"
    if after.is_damped and not before.is_damped:
        return "with damping"
    is_stiffer = any(new.stiffness > old.stiffness for old, new in zip(before.contacts, after.contacts, strict=True))
    return "with stiffer contact" if is_stiffer else "in finer increments"


def _move_main(source: Path, target: Path) -> None:
    target.mkdir(exist_ok=True)
    for path in source.glob(f"{MAIN}.*"):
        path.replace(target / path.name)


def _is_loaded(solved: Solved) -> bool:
    return bool((solved.raw.history.times > solved.model.preload_time).any())


def require_results(name: str, solved: Solved) -> Solved:
    """Return a solve from which results can be taken: whole, or the main one past its preloads.

    Raises:
        AnalysisError: it is neither.
    """
    raw = solved.raw
    if raw.is_whole or (name.startswith((MAIN, HISTORY, TRIAL)) and _is_loaded(solved)):
        return solved
    raise AnalysisError(f"{raw.explanation} There are no results; the log is solver/{name}.log.", raw.cause)
