"""Verifies a T-stub or an end plate on I sections, in one solve with design strengths and snug bolts."""

from collections.abc import Mapping
from functools import partial
from typing import TypeVar

import numpy as np

from shelljoint.design.verification import scope
from shelljoint.design.verification.bolted import EndPlateChecks, TStubChecks
from shelljoint.design.verification.bolts import design_bolts
from shelljoint.model.checks import Link, Mode
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.kinds.t_stub import TStubPair
from shelljoint.model.options.verifiable import design_steel
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.pipeline.checking import check
from shelljoint.pipeline.verification.concluding import Basis, SolvedLoadCase, concluded, strain_limit
from shelljoint.postproc.criteria import i_section_joint, t_stub
from shelljoint.postproc.criteria.bolted_joint import bolts_of
from shelljoint.postproc.criteria.common import after_preload
from shelljoint.postproc.criteria.readings import collapse
from shelljoint.postproc.criteria.tube_averages import largest_means
from shelljoint.postproc.criteria.verification import Limit, LoadPath, judged

Bolted = TypeVar("Bolted", TStubPair, ISectionJoint)

_MEMBERS = ("beam", "column", "web")


def _modelled(case: Bolted) -> Bolted:
    gamma = case.design.gamma_M0
    steels = {name: design_steel(steel, steel.yield_stress / gamma) for name, steel in case.materials.items()}
    own_end = "displacement" if isinstance(case, TStubPair) else "rotation"
    load = type(case.load)(**case.load.model_dump(exclude={"analysis", own_end}))
    bolts = design_bolts(case.bolts, case.design)
    return case.model_copy(update={"materials": steels, "bolts": bolts, "load": load}).resolved()


def _curve(case: Bolted, solved: Solved) -> Curve:
    if isinstance(case, TStubPair):
        return t_stub.curve_of(case, solved.model, solved.raw.history)
    return i_section_joint.curve_of(case, solved.model, solved.raw.history)


def _deformation_limit(case: Bolted, curve: Curve) -> Limit:
    if isinstance(case, TStubPair):
        words, source, part = "lasting rotation of the flanges", "our own limit, as for a beam's joint", "flange"
        rotation = 1000 * t_stub.lasting_rotation(case, curve)
    else:
        words, source, part, rotation = "rotation of the joint", "AISC 360, commentary to B3.4", "", curve.x
    limit = case.applied_limits.bolted_rotation
    link: Link = "plate" if part else "joint"
    mode = Mode(words, source, limit, "mrad", part=part, link=link, formula="rotation <= limit")
    return Limit(mode, rotation / limit)


def _is_settled(case: Bolted, curve: Curve) -> bool:
    if len(curve.x) < 3:
        return False
    bolts, _ = bolts_of(case.bolts)
    is_past = _deformation_limit(case, curve).shares[-2] >= 1 or bolts.forces(curve)[-2] >= bolts.capacity / 1e3
    return bool(is_past or collapse(curve))


def preview(case: Bolted) -> FEModel:
    analysis = KINDS[case.kind].analysis
    assert analysis
    model: FEModel = resolve(analysis).preview(_modelled(case))
    return model


def analyse(case: Bolted, solve: Solver) -> None:
    model, modelled = preview(case), _modelled(case)
    curve_of = t_stub.curve_of if isinstance(case, TStubPair) else i_section_joint.curve_of
    solve(MAIN, model, partial(curve_of, modelled, model), partial(_is_settled, modelled))


def _strains(solved: Solved) -> dict[str, Floats]:
    """Return each part's largest averaged plastic strain at each point of the curve."""
    model, fields = solved.model, solved.raw.fields
    assert fields
    strains = np.array([frame.plastic_strain for frame in fields.frames])
    found: dict[str, Floats] = {}
    for part, thickness in sorted({(b.part, b.thickness) for b in model.blocks if b.steel.plastic and b.thickness}):
        blocks = [
            index for index, block in enumerate(model.blocks) if (block.part, block.thickness) == (part, thickness)
        ]
        means = largest_means(fields, blocks, thickness, strains, np.zeros((1, 3)), np.inf)
        name = part.removesuffix("_web")
        found[name] = np.maximum(after_preload(model, solved.raw.history, means, relative=False), found.get(name, 0.0))
    return found


def extract(case: Bolted, solves: Mapping[str, Solved]) -> Outcome:
    solved, formulas = solves[MAIN], check(case)
    curve: Curve = _curve(_modelled(case), solved)
    bolt_columns: list[str] = list(bolts_of(case.bolts)[0].columns)
    checks: TStubChecks | EndPlateChecks
    if isinstance(case, TStubPair):
        checks, design_load = TStubChecks(case), (case.load.tension or 0.0) / 1e3
    else:
        checks, design_load = EndPlateChecks(case), case.load.moment_size / 1e6

    def modes_at(position: float) -> list[Mode]:
        def there(column: Floats) -> float:
            return float(np.interp(position, range(len(column)), column))

        return checks.modes(there(curve.y) / design_load, [1e3 * there(curve.columns[name]) for name in bolt_columns])

    walls: list[Limit] = [
        strain_limit(part, "member" if part in _MEMBERS else "plate", strain, case.applied_limits.strain)
        for part, strain in _strains(solved).items()
    ]
    path = LoadPath(curve, design_load, [_deformation_limit(case, curve), *walls], modes_at, walls)
    basis = Basis(
        {"gamma_M0": case.design.gamma_M0, "gamma_M2": case.design.gamma_M2},
        broken_limits=formulas.broken_limits,
        unchecked=list(checks.unchecked()),
        left_out=formulas.not_checked,
        warnings=list(scope.measured_steels(case.materials)),
    )
    return concluded(case, [SolvedLoadCase("", MAIN, solved, path, judged(path, case.model_factor))], basis)
