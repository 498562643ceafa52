"""The stresses at every hot spot under every load case, and the results that report them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.ties import followers_of
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.options.fatigue import HOT_SPOT_STRESS, Extrapolation
from shelljoint.model.outcome import Outcome, ToePlot
from shelljoint.pipeline.analyses import MAIN
from shelljoint.pipeline.analyses.hot_spots.plan import Plan
from shelljoint.postproc.criteria.common import EQUILIBRIUM_TOLERANCE, equilibrium_error
from shelljoint.postproc.criteria.hot_spots.rules import WORDS, hot_spot_stress
from shelljoint.postproc.criteria.hot_spots.spots import Spots, spots_of

Row = dict[str, float | str]

_AS_A_TENSOR = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]


@dataclass(frozen=True)
class Readings:
    spots: Spots
    rule: Extrapolation
    components: dict[str, Floats]  # by load case, (spots, 3): across the toe, along it, and in shear
    solves: dict[str, Solved]  # by load case

    def stress(self, load_case: str) -> Floats:
        return hot_spot_stress(self.rule, self.components[load_case])


def readings_of(plan: Plan, solves: Mapping[str, Solved]) -> Readings:
    """Raises AnalysisError if a solve is out of equilibrium, or no toe can be read."""
    spots, names = spots_of(plan.joint, solves[MAIN].model.toes, plan.fatigue.rule), list(plan.joint.loads)
    if not spots.is_read.any():
        raise AnalysisError("No weld's toe has enough free surface beside it for its hot-spot stress to be read.")
    by_case = {names[solved.model.reading]: solved for solved in solves.values()}
    components = {name: spots.components(np.zeros((*spots.points.shape, 3))) for name in plan.given}
    for name, solved in by_case.items():
        if not equilibrium_error(solved.model, solved.raw.history) <= EQUILIBRIUM_TOLERANCE:
            raise AnalysisError(f"The reactions miss the loads of {name}, so the results are withheld.")
        stresses = np.zeros((*spots.points.shape, 3))
        stresses[spots.is_read] = _stresses(solved, spots.points[spots.is_read].reshape(-1, 3)).reshape(-1, 3, 3, 3)
        components[name] = spots.components(stresses)
    return Readings(spots, plan.fatigue.rule, components, by_case)


def _stresses(solved: Solved, points: Floats) -> Floats:
    """Return the tensors at points of the walls' faces, anywhere in the whole structure."""
    model, fields = solved.model, solved.raw.fields
    assert fields and fields.frames[-1].stress is not None
    is_a_wall = np.array([block.thickness > 0 for block in model.blocks])[fields.cell_block]
    flips = model.flips_of(points)
    found = followers_of(fields.points, points * flips, fields.cells[is_a_wall])
    tensors = np.einsum("pn,pnc->pc", found.weights, fields.frames[-1].stress[found.masters])[:, _AS_A_TENSOR]
    return flips[:, :, None] * tensors * flips[:, None, :]


def highest(values: Floats, among: np.ndarray | bool = True) -> int:
    """Return the index of the largest absolute value. Mirror images differ only by rounding, so the first is taken."""
    sizes = np.where(among, np.nan_to_num(np.abs(values), nan=-1.0), -2.0)
    return int(np.argmax(sizes >= sizes.max() - 1e-6 * abs(sizes.max())))


def as_table(rows: list[Row]) -> dict[str, list[float | str]]:
    """Return columns, with an empty cell for each NaN."""
    cells = {name: [row[name] for row in rows] for name in rows[0]}
    return {name: ["" if isinstance(v, float) and math.isnan(v) else v for v in own] for name, own in cells.items()}


def place_of(spots: Spots, spot: int) -> Row:
    position, is_round = float(spots.position[spot]), bool(spots.is_round_a_brace[spot])
    return {
        "weld_of": str(spots.weld[spot]),
        "toe_on": str(spots.part[spot]),
        "angle_deg": round(position, 1) if is_round else math.nan,
        "distance_mm": math.nan if is_round else round(position, 1),
        **dict(zip(("x_mm", "y_mm", "z_mm"), spots.toe[spot].round(1).tolist(), strict=True)),
    }


def plot_round(spots: Spots, weld: str, values: Floats, title: str, quantity: str) -> ToePlot:
    lines = {part: (spots.position[own], values[own]) for (of, part), own in spots.lines.items() if of == weld}
    return ToePlot(title, quantity, lines, bool(spots.is_round_a_brace[spots.weld == weld].all()))


def add_stresses(plan: Plan, readings: Readings, outcome: Outcome) -> None:
    """Add the stresses under the given loads, or under the unit actions if there are none."""
    spots = readings.spots
    outcome.findings["extrapolation"] = WORDS[readings.rule]
    stresses = {name: readings.stress(name) for name in plan.given or readings.components}
    worst = max(stresses, key=lambda name: np.nanmax(np.abs(stresses[name])))
    spot = highest(stresses[worst])
    outcome.quantities[HOT_SPOT_STRESS] = abs(float(stresses[worst][spot]))
    outcome.findings["governing_part"] = spots.in_words(spot)
    if not plan.is_a_rig:
        outcome.findings["governing_load_case"] = worst
    peaks = [(name, highest(stress, own)) for name, stress in stresses.items() for own in spots.lines.values()]
    outcome.tables["hot-spots"] = as_table(
        [{"load_case": name, **place_of(spots, at), "stress_MPa": float(stresses[name][at])} for name, at in peaks]
    )
    outcome.tables["toe-stresses"] = as_table([row for name in readings.components for row in _all(readings, name)])
    if plan.given and not plan.is_a_rig:
        outcome.toe_plots["hot-spots"] = [_worst_plot(spots, weld, stresses) for weld in dict.fromkeys(spots.weld)]


def _all(readings: Readings, load_case: str) -> list[Row]:
    names = "stress_MPa", "across_MPa", "along_MPa", "shear_MPa"
    values = np.column_stack([readings.stress(load_case), readings.components[load_case]])
    return [
        {"load_case": load_case, **place_of(readings.spots, spot), **dict(zip(names, row, strict=True))}
        for spot, row in enumerate(values.round(4).tolist())
    ]


def _worst_plot(spots: Spots, weld: str, stresses: Mapping[str, Floats]) -> ToePlot:
    name = max(stresses, key=lambda name: np.nan_to_num(np.abs(stresses[name][spots.weld == weld])).max())
    return plot_round(spots, weld, stresses[name], f"Weld of {weld}: {name}", "Hot-spot stress (MPa)")
