"""A flanged splice, solved as a general joint and read as a moment or a force against its own deformation."""

from collections.abc import Mapping

from shelljoint.model.assembly.statics import loading_of
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.flange import Flange
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver, assembly, templated
from shelljoint.pipeline.expanding import joint_of, template_assumptions
from shelljoint.postproc.criteria.assembly import JointCriteria
from shelljoint.postproc.criteria.flange import FlangeCriteria

preview = templated.preview


def _criteria(case: Flange) -> FlangeCriteria:
    joint = joint_of(case)
    return FlangeCriteria(case, JointCriteria(joint, loading_of(joint, next(iter(joint.loads)))))


def load_per_reaction(case: Flange, model: FEModel) -> tuple[str, float]:
    name, given = _criteria(case).given_load
    return name, given * templated.load_per_reaction(case, model)[1]


def analyse(case: Flange, solve: Solver) -> None:
    criteria = _criteria(case)
    assembly.solve_load_case(criteria.joint, 0, case.mesh, solve, "", criteria.is_settled, curve_of=criteria.curve)


def curve(case: Flange, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return _criteria(case).curve(solved.model, solved.raw.history)


def extract(case: Flange, solves: Mapping[str, Solved]) -> Outcome:
    criteria = _criteria(case)
    outcome = criteria.outcome(solves[MAIN])
    assembly.add_connections(criteria.joint, solves[MAIN], outcome, criteria.given_load[1])
    outcome.curve = outcome.curve.up_to(outcome.end)
    outcome.assumptions += template_assumptions(case)
    return outcome
