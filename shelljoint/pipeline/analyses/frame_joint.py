"""A joint under given forces: a linear solve finds the scale, and the nonlinear one raises the forces together."""

from collections.abc import Mapping
from functools import partial

from shelljoint.design.hollow.given_forces import force_notes
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.notices import Notice
from shelljoint.model.options.solvable import TubeMeshOptions
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.planar.chord_forces import drive_force
from shelljoint.model.planar.description import HollowJoint
from shelljoint.model.planar.frame_forces import readings
from shelljoint.model.planar.member_lengths import with_members
from shelljoint.pipeline.analyses import MAIN, TRIAL, Solver
from shelljoint.postproc.criteria import frame_joint as results
from shelljoint.postproc.criteria.tube_limits import is_settled

_SHORT_CHORD = Notice(
    "An earlier release made this solve, with a short chord and with steel that hardens without limit. These can make "
    "load_factor too high, by up to a half under a moment out of the plane. Run the case again.",
    code="outdated-solve",
    severity="doubt",
    quantities=["load_factor", "utilisation"],
)


def _joint(case: WeldedJoint, reading: int) -> HollowJoint:
    return with_members(readings(case.description)[reading].joint, case.length_factors)


def _loaded_mesh(case: WeldedJoint, reading: int, options: TubeMeshOptions) -> FEModel:
    from shelljoint.meshing.hollow.frame_joint import build

    model, equilibrium = build(_joint(case, reading), options), readings(case.description)[reading]
    model.title, model.reading = case.name, reading
    model.warnings[:0] = equilibrium.warnings
    if any(case.checking_problems()):  # there is then no check to question the forces
        model.warnings += force_notes(case)
    model.assumptions += [*equilibrium.notes, _basis(case)]
    return model


def _basis(case: WeldedJoint) -> str:
    return (
        f"The utilisation uses each member's fy as given, hardening at Et = {case.description.chord.steel.Et:g} MPa up "
        "to its fu, and the forces as given. No partial factor is applied to it, not even gamma_M5. The members' "
        "buckling is not checked."
    )


def preview(case: WeldedJoint) -> FEModel:
    from shelljoint.meshing.hollow.frame_joint import collapse_model

    return collapse_model(_loaded_mesh(case, 0, case.mesh), _joint(case, 0), case.mesh, case.chord.b / 40)


def load_per_reaction(case: WeldedJoint, model: FEModel) -> tuple[str, float]:
    return "load_factor", 2 ** len(model.mirrors) / drive_force(_joint(case, model.reading))


def analyse(case: WeldedJoint, solve: Solver) -> None:
    count = len(readings(case.description))
    factors = [_trial(case, reading, solve) for reading in range(count)] if count > 1 else [0.0]
    loaded = _loaded_mesh(case, factors.index(min(factors)), case.mesh)
    if count > 1:
        loaded.warnings.append(
            Notice(
                f"The forces can be brought into equilibrium in {count} ways, which on a draft mesh give a load_factor "
                f"of {' and '.join(f'{factor:.3g}' for factor in sorted(factors))}. The weakest was solved.",
                code="forces-adjusted",
            )
        )
    _solve(case, loaded, case.mesh, solve, "elastic", MAIN)


def _trial(case: WeldedJoint, reading: int, solve: Solver) -> float:
    """Return the load factor on a draft mesh for one `reading`: one way to bring the forces into equilibrium.

    If the solve gives none, it is the highest that was reached, which is on the safe side.
    """
    name = f"{TRIAL}-{reading + 1}"
    draft = TubeMeshOptions(quality="draft", refinement=min(case.mesh.refinement, 1))
    solved = _solve(case, _loaded_mesh(case, reading, draft), draft, solve, f"elastic-{reading + 1}", name)
    outcome = results.extract(_joint(case, reading), solved)
    return outcome.quantities["load_factor"] or float(outcome.curve.y.max())


def _solve(case: WeldedJoint, loaded: FEModel, mesh: TubeMeshOptions, solve: Solver, linear: str, name: str) -> Solved:
    from shelljoint.meshing.drives import elastic_model
    from shelljoint.meshing.hollow.frame_joint import collapse_model

    joint = _joint(case, loaded.reading)
    elastic = solve(linear, elastic_model(loaded))
    model = collapse_model(loaded, joint, mesh, results.elastic_travel(joint, elastic))
    return solve(name, model, partial(results.curve_of, joint, model), is_settled)


def curve(case: WeldedJoint, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return results.curve_of(_joint(case, solved.model.reading), solved.model, solved.raw.history)


def extract(case: WeldedJoint, solves: Mapping[str, Solved]) -> Outcome:
    model = solves[MAIN].model
    outcome = results.extract(_joint(case, model.reading), solves[MAIN])
    if not any(spring.name.startswith(TubeSet.HELD) for spring in model.springs):
        outcome.warnings.insert(0, _SHORT_CHORD)
    return outcome
