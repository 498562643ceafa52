"""The local stiffness of each brace of a general joint, from a linear solve of each load case."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from shelljoint.model.assembly.feet import feet_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.statics import loading_of
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.fe.raw import Solved
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.pipeline.analyses.assembly import loaded_cases, loaded_mesh
from shelljoint.postproc.criteria.assembly import JointCriteria, gauge

_ALONE = 1e-3  # a moment acts alone if the axial force, times the foot's length, is less than this share of it


def axial_name(brace: str) -> str:
    return f"{re.sub(r'[^0-9A-Za-z]+', '_', brace).strip('_')}_axial_stiffness_kN_per_mm"


def rotational_name(brace: str) -> str:
    return axial_name(brace).replace("_axial_stiffness_kN_per_mm", "_rotational_stiffness_kNm_per_rad")


def _elastic(case: Assembly, number: int) -> FEModel:
    from shelljoint.meshing.drives import elastic_model

    return elastic_model(loaded_mesh(case, number, case.mesh))


def _names(case: Assembly) -> dict[str, int]:
    """Return the number of the load case for each solve. The first is the main one, and is solved last."""
    first, *others = loaded_cases(case)
    return {f"load-case-{number + 1}": number for number in others} | {MAIN: first}


def preview(case: Assembly) -> FEModel:
    return _elastic(case, _names(case)[MAIN])


def analyse(case: Assembly, solve: Solver) -> None:
    for name, number in _names(case).items():
        solve(name, _elastic(case, number))


def curve(case: Assembly, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    loading = loading_of(case, list(case.loads)[solved.model.reading])
    whole = JointCriteria(case, loading).curve(solved.model, solved.raw.history)
    return Curve({name: whole.columns[name] for name in ("displacement_mm", "load_factor")})


def extract(case: Assembly, solves: Mapping[str, Solved]) -> Outcome:
    line = curve(case, solves, solves[MAIN])
    outcome = Outcome(line, [float(line.y[-1])], {"initial_stiffness_per_mm": float(line.y[-1] / line.x[-1])})
    for solved in sorted(solves.values(), key=lambda solved: solved.model.reading):
        for name, stiffness in _stiffnesses(case, solved, float(curve(case, solves, solved).y[-1])):
            outcome.quantities.setdefault(name, stiffness)
    return outcome


def _stiffnesses(case: Assembly, solved: Solved, factor: float) -> Iterator[tuple[str, float | None]]:
    """Yield the stiffness of each brace that has only a force, or only a moment.

    It is None if the brace's foot moves against that action.
    """
    loading = loading_of(case, list(case.loads)[solved.model.reading])
    for number, foot in enumerate(feet_of(case)):
        if foot.part not in loading.at_ends:
            continue
        wrench = loading.at_ends[foot.part].about(foot.points[:2].mean(axis=0))
        span = np.ptp(foot.stations[:2])
        N, M = factor * float(wrench.force @ foot.axis), factor * float(wrench.moment @ foot.across)
        sunk, turned = (
            float(gauge(solved.model, solved.raw.history, JointSet.gauge(number, name))[-1])
            for name in ("sinking", "turning")
        )
        is_bent = bool(loading.at_ends[foot.part].moment.any())
        if N and not is_bent:
            stretch = -sunk * foot.sine
            yield axial_name(foot.part), N / stretch / 1e3 if N * stretch > 0 else None
        elif is_bent and abs(N) * span < _ALONE * abs(M):
            yield rotational_name(foot.part), M * span / turned / 1e6 if M * turned > 0 else None
