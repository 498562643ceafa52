"""Linear buckling, then the imperfect member shortened past its peak. A bow is tried both ways on a draft mesh."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import BUCKLING, MAIN, TRIAL, Solver
from shelljoint.pipeline.refining import with_damping
from shelljoint.postproc.criteria import stub as results

_SENSES = {1: "positive", -1: "negative"}


def preview(case: Stub) -> FEModel:
    from shelljoint.meshing.cold_formed import stub
    from shelljoint.meshing.cold_formed.stub_crookedness import senses_of

    perfect = stub.build(case)
    if case.load.analysis == "buckling" or case.imperfection.source == "eigenmodes":
        return stub.buckling_model(perfect, case)  # the collapse deck cannot be written before the modes are known
    return _collapse_model(case, perfect, [], senses_of(case)[0])


def load_per_reaction(case: Stub, model: FEModel) -> tuple[str, float]:
    return "load_kN", 1 / 1000


def analyse(case: Stub, solve: Solver) -> None:
    from shelljoint.meshing.cold_formed import stub
    from shelljoint.meshing.cold_formed.stub_crookedness import senses_of

    perfect = stub.build(case)
    buckling = solve(BUCKLING, stub.buckling_model(perfect, case))
    if case.load.analysis == "buckling":
        return
    modes, senses = results.nodal_modes(buckling), senses_of(case)
    loads = _trials(case, perfect, modes, solve) if len(senses) > 1 else {}
    weaker = min(senses, key=lambda sense: loads.get(sense, 0.0))
    model = _collapse_model(case, perfect, modes, weaker)
    if loads:
        tried = " and ".join(f"{load:.4g} kN with a {_SENSES[sense]} bow" for sense, load in loads.items())
        words = f"In trial solves the member carries {tried}. The results are for the weaker direction."
        model = replace(model, assumptions=[*model.assumptions, words])
    _shorten(case, MAIN, model, solve)


def _collapse_model(case: Stub, perfect: FEModel, modes: list[Floats], sense: int) -> FEModel:
    from shelljoint.meshing.cold_formed import stub
    from shelljoint.meshing.cold_formed.stub_imperfection import imperfect

    return stub.collapse_model(imperfect(perfect, case, modes, sense), case)


def _shorten(case: Stub, name: str, model: FEModel, solve: Solver) -> Solved:
    settled = None if case.load.displacement else partial(results.is_settled, case)
    return solve(name, model, partial(results.curve_of, model), settled)


def _trials(case: Stub, perfect: FEModel, modes: list[Floats], solve: Solver) -> dict[int, float]:
    """Return the highest load in kN for each sense of the bow."""
    from shelljoint.meshing.cold_formed import stub

    if not (case.imperfection.source == "eigenmodes" or case.mesh.quality == "draft"):  # modes belong to their mesh
        case = case.model_copy(update={"mesh": MeshOptions(quality="draft", refinement=min(case.mesh.refinement, 1))})
        perfect = stub.build(case)
    loads = {}
    for sense, word in _SENSES.items():
        solved = _shorten(case, f"{TRIAL}-{word}", _collapse_model(case, perfect, modes, sense), solve)
        if solved.raw.ending == "diverged" and solved.model.can_be_damped and not results.has_fallen(case, solved):
            solved = _shorten(case, f"{TRIAL}-{word}-damped", with_damping(solved.model, solved.raw.history), solve)
        loads[sense] = results.highest_load(case, solved)
    return loads


def curve(case: Stub, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return results.curve_of(solved.model, solved.raw.history)


def extract(case: Stub, solves: Mapping[str, Solved]) -> Outcome:
    return results.extract(case, solves[BUCKLING], solves.get(MAIN))
