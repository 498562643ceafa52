"""One nonlinear solve, which stops when the pair has opened far enough, or a bolt breaks."""

from collections.abc import Mapping
from functools import partial

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.t_stub import TStubPair
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.postproc.criteria import t_stub as results


def preview(case: TStubPair) -> FEModel:
    from shelljoint.meshing.bolted.t_stub import build

    return build(case)


def load_per_reaction(case: TStubPair, model: FEModel) -> tuple[str, float]:
    return "load_kN", 2 / 1000


def analyse(case: TStubPair, solve: Solver) -> None:
    model = preview(case)
    solve(MAIN, model, partial(results.curve_of, case, model), partial(results.is_settled, case))


def curve(case: TStubPair, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return results.curve_of(case, solved.model, solved.raw.history)


def extract(case: TStubPair, solves: Mapping[str, Solved]) -> Outcome:
    return results.extract(case, solves[MAIN])
