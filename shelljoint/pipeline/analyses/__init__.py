"""The sequence of solves for each kind of case. Each module here has the functions of `Analysis`."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.outcome import Curve, Outcome

MAIN = "model"  # the solve that gives the curve; its deck is solver/model.inp
BUCKLING = "buckling"
HISTORY = "history"  # follows the main solve, and may end early as that may
TRIAL = "trial"  # starts the name of a solve that only helps to choose the main one, and may end early as that may


def as_shown(solves: Mapping[str, Solved], outcome: Outcome | None) -> Mapping[str, Solved]:
    """Return the solves with the one that gave the curve last, under the name of the main one."""
    if not outcome or not outcome.solve:
        return solves
    return {name: solved for name, solved in solves.items() if name != MAIN} | {MAIN: solves[outcome.solve]}


class Solver(Protocol):
    def __call__(
        self,
        name: str,
        model: FEModel,
        curve: Callable[[History], Curve] | None = None,
        settled: Callable[[Curve], bool] | None = None,
    ) -> Solved:
        """Solve solver/NAME.inp. `curve` feeds the progress display, and `settled` may end the solve early.

        Raises:
            AnalysisError: nothing converged, or a solve other than MAIN, HISTORY or a TRIAL ended early.
        """


class Analysis(Protocol):
    def preview(self, case: Any) -> FEModel:
        """Return the main model as far as it can be built without solving."""

    def load_per_reaction(self, case: Any, model: FEModel) -> tuple[str, float]:
        """Return the curve's load by name, and how much of it 1 N at the node that the last step moves stands for.

        An analysis that only applies forces needs none.
        """

    def analyse(self, case: Any, solve: Solver) -> None:
        """Mesh the resolved case and run its solves."""

    def curve(self, case: Any, solves: Mapping[str, Solved], solved: Solved) -> Curve:
        """Return the uncut curve of a solve of the main model, which may also unload."""

    def extract(self, case: Any, solves: Mapping[str, Solved]) -> Outcome:
        """Return the results of the stored solves."""
