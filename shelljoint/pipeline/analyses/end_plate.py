"""One nonlinear solve, which stops when the joint has rotated far enough."""

from collections.abc import Mapping
from functools import partial

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.node_sets import EndPlateSet
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.end_plate import EndPlateJoint
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.postproc.criteria import end_plate as results


def preview(case: EndPlateJoint) -> FEModel:
    from shelljoint.meshing.bolted.end_plate import build

    return build(case)


def load_per_reaction(case: EndPlateJoint, model: FEModel) -> tuple[str, float]:
    """The ram may load two beams. Its coefficient in its equation is their total force over that on the first."""
    ram = int(model.sets[EndPlateSet.RAM][0]), 1
    (weight,) = (term[2] for terms in model.equations for term in terms if term[:2] == ram)
    return "moment_kNm", 2 * case.beam.length / abs(weight) / 1e6


def analyse(case: EndPlateJoint, solve: Solver) -> None:
    model = preview(case)
    solve(MAIN, model, partial(results.curve_of, case, model), partial(results.is_settled, case))


def curve(case: EndPlateJoint, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return results.curve_of(case, solved.model, solved.raw.history)


def extract(case: EndPlateJoint, solves: Mapping[str, Solved]) -> Outcome:
    return results.extract(case, solves[MAIN])
