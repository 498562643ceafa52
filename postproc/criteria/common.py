"""Readings and checks that every kind of case shares."""

from dataclasses import replace

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.raw import Fields, Frame, History
from shelljoint.model.notices import Notice

PLASTIC_STRAIN_LIMIT = 0.05  # EN 1993-1-5, C.8
EQUILIBRIUM_TOLERANCE = 0.01
# A set that carries only a moment has no resultant force, so this share of the sum of its nodal forces is the scale.
_COUPLE_SHARE = 0.1


def preload_increments(model: FEModel, history: History) -> int:
    return int((history.times <= model.preload_time).sum())


def after_preload(model: FEModel, history: History, values: Floats, *, relative: bool = True) -> Floats:
    """Return a value for the end of the preloads and for each later increment.

    With `relative`, the values are changes since then.
    """
    series = np.concatenate([[0.0], values])[preload_increments(model, history) :]
    return series - series[0] if relative else series


def curve_times(model: FEModel, history: History) -> Floats:
    """Return the time of each point of a curve."""
    return after_preload(model, history, history.times, relative=False)


def part_points(model: FEModel, fields: Fields, part: str) -> Ints:
    return fields.block_points([i for i, block in enumerate(model.blocks) if block.part == part])


def largest_plastic_strain(fields: Fields, points: Ints | slice = slice(None)) -> Floats:
    return np.array([0.0 if f.plastic_strain is None else f.plastic_strain[points].max() for f in fields.frames])


def stresses_at(fields: Fields, points: Ints) -> list[Floats]:
    return [frame.stress[points] for frame in fields.frames if frame.stress is not None]


def equilibrium_error(model: FEModel, history: History) -> float:
    """Return the largest unbalanced outside force of any increment, over the largest force on one boundary set.

    Directions normal to a plane of symmetry are left out: the plane's own reactions balance those.
    """
    axes = [axis for axis in range(3) if axis not in model.mirrors]
    forces = np.array([_outside_force(model, history, name)[:, axes] for name in model.boundary_sets])
    couples = [np.linalg.norm(history.forces[name][:, :, axes], axis=2).sum(axis=1) for name in model.boundary_sets]
    scale = max(np.linalg.norm(forces, axis=2).max(initial=0.0), _COUPLE_SHARE * np.max(couples, initial=0.0))
    return float(np.linalg.norm(forces.sum(axis=0), axis=1).max() / scale) if scale else 0.0


def _outside_force(model: FEModel, history: History, name: str) -> Floats:
    force, line = history.total_force(name), model.boundary_lines.get(name)
    return force if line is None else np.outer(force @ line, line)


def strain_warnings(model: FEModel, fields: Fields, at_resistance: Frame | None = None) -> list[Notice]:
    """Name the parts that are strained past the end of a hardening curve: by the resistance, and only after it."""
    early_fields = replace(fields, frames=[at_resistance]) if at_resistance else fields
    early = _past_their_curves(model, early_fields)
    late = {part: words for part, words in _past_their_curves(model, fields).items() if part not in early}
    openings = "At the resistance, the" if at_resistance else "The", "Past the resistance, the"
    return [
        Notice(
            f"{opening} plastic strain at single points passes the end of the steel's curve: "
            f"{'; '.join(parts.values())}. The stress is held constant beyond it, and fracture is not modelled.",
            code="steel-curve-passed",
            severity="note",
        )
        for opening, parts in zip(openings, (early, late), strict=True)
        if parts
    ]


def _past_their_curves(model: FEModel, fields: Fields) -> dict[str, str]:
    found = []
    for index, block in enumerate(model.blocks):
        if len(block.steel.plastic) >= 2:
            strain = largest_plastic_strain(fields, fields.block_points([index])).max()
            found.append((strain, block.steel.plastic[-1][1], block.part))
    words = {}
    for largest, end, part in sorted(found):  # so that a part's most strained block comes last, and is kept
        if largest > end:
            article = "" if part[-1].isdigit() else "the "
            words[part] = f"{100 * largest:.1f} % against {100 * end:.1f} % in {article}{part}"
    return words
