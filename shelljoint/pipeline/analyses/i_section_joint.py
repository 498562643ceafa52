"""One nonlinear solve, which stops when the joint has rotated far enough, or a bolt breaks."""

from collections.abc import Mapping
from functools import partial

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.postproc.criteria import i_section_joint as results


def preview(case: ISectionJoint) -> FEModel:
    from shelljoint.meshing.bolted.i_section_joint import build

    return build(case)


def load_per_reaction(case: ISectionJoint, model: FEModel) -> tuple[str, float]:
    return "moment_kNm", 2 * case.arm / 1e6


def analyse(case: ISectionJoint, solve: Solver) -> None:
    model = preview(case)
    solve(MAIN, model, partial(results.curve_of, case, model), partial(results.is_settled, case))


def curve(case: ISectionJoint, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return results.curve_of(case, solved.model, solved.raw.history)


def extract(case: ISectionJoint, solves: Mapping[str, Solved]) -> Outcome:
    return results.extract(case, solves[MAIN])
