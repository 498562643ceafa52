"""The fields of a frame as they are shown: named, mirrored to the whole structure, and with their extremes."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints, Shape
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.model.fe.shapes import REVERSED
from shelljoint.postproc.report.stresses import with_carried_stress


def named_fields(frame: Frame) -> dict[str, Floats]:
    """Return the fields that a frame has, under their names in ParaView."""
    fields = {
        "displacement_mm": frame.displacement,
        "stress_MPa": frame.stress,
        "von_mises_MPa": None if frame.stress is None else frame.von_mises,
        "plastic_strain": frame.plastic_strain,
        "contact_pressure_MPa": frame.contact_pressure,
    }
    return {name: values for name, values in fields.items() if values is not None}


def extremes(fields: Fields, model: FEModel | None = None) -> dict[str, float]:
    """Return the largest displacement, von Mises stress, plastic strain and contact pressure of the last frame.

    With the model, the stress is one that its steel can carry.
    """
    last = named_fields(with_carried_stress(model, fields, fields.frames[-1]) if model else fields.frames[-1])
    last["displacement_mm"] = np.linalg.norm(last["displacement_mm"], axis=1)
    return {name: float(values.max()) for name, values in last.items() if values.ndim == 1}


def chosen_frames(loads: Sequence[float], most: int) -> list[int]:
    """Return up to `most` evenly spread frames, among them the last and, if there is room, that of the highest load."""
    count = min(most, len(loads))
    chosen = np.linspace(len(loads) - 1, 0, count).round().astype(int)
    highest = int(np.argmax(loads))
    if count > 1 and highest not in chosen:
        chosen[1 + np.abs(chosen[1:] - highest).argmin()] = highest
    return sorted(chosen.tolist())


def unit_mode(mode: Frame) -> Frame:
    """Return a buckling mode's shape alone, with a largest displacement of 1 mm. Its stresses mean nothing."""
    return Frame(mode.time, mode.displacement / np.linalg.norm(mode.displacement, axis=1).max())


def _images(mirrors: Sequence[int]) -> Floats:
    """Return the signs of x, y and z in each copy of the model, itself first."""
    return np.array(list(product(*([1.0, -1.0] if axis in mirrors else [1.0] for axis in range(3)))))


def mirror_values(values: Floats, mirrors: Sequence[int]) -> Floats:
    """Return scalars (points,), vectors (points, 3) or stresses (points, 6) for every copy of the model in turn."""
    signs = _images(mirrors)
    if values.ndim == 1:
        return np.tile(values, len(signs))
    if values.shape[1] == 6:
        signs = np.hstack([signs**2, signs * np.roll(signs, -1, axis=1)])
    return np.vstack([values * sign for sign in signs])


def mirror_cells(cells: Ints, shape: Shape, points: int, mirrors: Sequence[int]) -> Ints:
    """Return the cells of every copy of a model that has this many points."""
    copies = [cells if sign.prod() > 0 else cells[:, REVERSED[shape]] for sign in _images(mirrors)]
    return np.vstack([copy + index * points for index, copy in enumerate(copies)])
