"""A buckling solve of the straight column, then a second-order solve of the bowed one up to its chords' strength."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from shelljoint.design.cold_formed.laced_column import chord_strength, diagonal_strength, snaking_load, weak_direction
from shelljoint.design.cold_formed.laced_stability import plane_of
from shelljoint.meshing.cold_formed.laced_column import buckling_model, collapse_model
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds.laced_column import DIRECTIONS, LacedColumn
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import BUCKLING, MAIN, Solver
from shelljoint.postproc.criteria import laced_column as results

_OVERSHOOT = 1.15  # of the chord force, so that the solve passes the strength although the closed form is not exact


def preview(case: LacedColumn) -> FEModel:
    return _buckling(case) if case.load.analysis == "buckling" else _collapse(case)


def load_per_reaction(case: LacedColumn, model: FEModel) -> tuple[str, float]:
    return "load_kN", 1 / 1000


def analyse(case: LacedColumn, solve: Solver) -> None:
    solve(BUCKLING, _buckling(case))
    if case.load.analysis == "collapse":
        model = _collapse(case)
        solve(MAIN, model, partial(results.curve_of, model))


def curve(case: LacedColumn, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return results.curve_of(solved.model, solved.raw.history)


def extract(case: LacedColumn, solves: Mapping[str, Solved]) -> Outcome:
    strength = chord_strength(case)
    diagonal = diagonal_strength(case, weak_direction(case, strength))
    return results.extract(case, strength, diagonal, solves[BUCKLING], solves.get(MAIN))


def _buckling(case: LacedColumn) -> FEModel:
    # CalculiX skips factors well below 1, so the reference load lies under every estimate of the first mode.
    snaking = 4 * snaking_load(case, case.channel)
    return buckling_model(case, min(snaking, *(plane_of(case, d).timoshenko for d in DIRECTIONS)) / 3)


def _collapse(case: LacedColumn) -> FEModel:
    strength = chord_strength(case)
    direction = weak_direction(case, strength)
    plane = plane_of(case, direction)
    # The chords' own bending takes a part of the moment, which lengthens the arm of their axial forces.
    relieved = replace(plane, h0=4 * plane.I / (plane.A * plane.h0))
    P = relieved.load_at_chord_force(_OVERSHOOT * strength)
    bending = math.pi**2 * (relieved.deflection(P) ** 2 - plane.bow**2) / (4 * plane.L)
    return collapse_model(case, direction, P * case.length / (plane.E * plane.A) + bending)
