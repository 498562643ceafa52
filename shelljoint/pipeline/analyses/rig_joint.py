"""A linear solve finds the scale of the joint's response; the nonlinear one places its increments by it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.postproc.criteria import rig_axial as results
from shelljoint.postproc.criteria import rig_moment as moments
from shelljoint.postproc.criteria.tube_stability import TubeFrame, chord_buckling_load


def preview(case: TubularJoint) -> FEModel:
    from shelljoint.meshing.hollow import rig_joint

    return rig_joint.collapse_model(rig_joint.build(case), case, case.chord.b / 40)


def load_per_reaction(case: TubularJoint, model: FEModel) -> tuple[str, float]:
    whole = 2 ** len(model.mirrors)
    return ("moment_kNm", whole * case.description.brace1.radius / 1e6) if case.is_bent else ("load_kN", whole / 1000)


def analyse(case: TubularJoint, solve: Solver) -> None:
    try:
        _solve(case, solve)
    except AnalysisError as error:
        critical = chord_buckling_load(case.description)
        if error.ending not in ("diverged", "time limit") or -case.load.chord_preload < critical:
            raise
        cause = f"load.chord_preload is above the chord's elastic buckling load of {critical / 1000:.0f} kN."
        raise AnalysisError(f"{cause} Shorten the chord, or lower the preload. {error}", error.ending) from None


def _solve(case: TubularJoint, solve: Solver) -> None:
    from shelljoint.meshing.hollow import rig_joint

    supported = rig_joint.build(case)
    linear = rig_joint.elastic_model(supported, case)
    # In a second step CalculiX would clamp the symmetry plane of an inclined brace, so each step is its own solve.
    preload = solve("preload", replace(linear, steps=linear.steps[:1])) if case.chord_preload else None
    elastic = solve("elastic", replace(linear, steps=linear.steps[-1:]))
    model = rig_joint.collapse_model(
        supported, case, *results.elastic_travel(case, elastic.model, elastic.raw, preload)
    )
    if case.is_bent:
        turning = partial(moments.curve_of, case, model, moments.flexibilities(case, elastic)[0])
        solve(MAIN, model, turning, partial(moments.is_settled, case))
        return
    if case.load.displacement:
        solve(MAIN, model, partial(results.curve_of, case, model))
        return
    stiffness, frame = results.elastic_stiffness(case, elastic), TubeFrame(case.description)
    solve(
        MAIN,
        model,
        partial(results.watched_curve, case, model, stiffness, frame=frame),
        partial(results.is_settled, case),
    )


def curve(case: TubularJoint, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    if case.is_bent:
        members = moments.flexibilities(case, solves["elastic"])[0]
        return moments.unsmoothed_curve(case, solved.model, members, solved.raw.history)
    return results.curve_of(case, solved.model, solved.raw.history)


def extract(case: TubularJoint, solves: Mapping[str, Solved]) -> Outcome:
    if case.is_bent:
        return moments.extract(case, solves["elastic"], solves[MAIN])
    return results.extract(case, solves["elastic"], solves[MAIN], solves.get("preload"))
