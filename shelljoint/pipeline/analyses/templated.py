"""A kind that is solved as the general joint that its template gives, with that joint's results."""

from collections.abc import Mapping

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import Solver, assembly
from shelljoint.pipeline.expanding import joint_of, template_assumptions


def preview(case: AnalysedCase) -> FEModel:
    return assembly.preview(joint_of(case))


def load_per_reaction(case: AnalysedCase, model: FEModel) -> tuple[str, float]:
    return assembly.load_per_reaction(joint_of(case), model)


def analyse(case: AnalysedCase, solve: Solver) -> None:
    assembly.analyse(joint_of(case), solve)


def curve(case: AnalysedCase, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return assembly.curve(joint_of(case), solves, solved)


def extract(case: AnalysedCase, solves: Mapping[str, Solved]) -> Outcome:
    outcome = assembly.extract(joint_of(case), solves)
    del outcome.findings["governing_load_case"]
    outcome.assumptions += template_assumptions(case)
    return outcome
