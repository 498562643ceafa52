"""The elastic beam model of a laced column: four continuous chords, pin-ended lacing and two rigid ends."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shelljoint.meshing.cold_formed.bars import Bars, Ring, rectangle
from shelljoint.meshing.links import hold
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Block, FEModel, Floats, Force, Restraint, Steel, Step
from shelljoint.model.fe.node_sets import LacedSet
from shelljoint.model.kinds.laced_column import DIRECTIONS, Direction, LacedColumn
from shelljoint.model.options.solvable import MAX_ELEMENTS

_PER_PANEL = {"draft": 1, "standard": 2, "fine": 4}  # the fewest bricks of a chord
_INCREMENTS = {"draft": 4, "standard": 6, "fine": 16}
_RIGID = 100  # the ends' modulus over the steel's
_SNAP = 0.01  # of a panel: joints of adjoining faces that are closer than this share a section
_X, _Y, _Z = np.eye(3)
_FACES = {"x": ((0, 1), (3, 2)), "y": ((0, 3), (1, 2))}  # pairs of chords, numbered as a rectangle's corners

Axis = Callable[[float], Floats]  # from z to the point of the column's axis


def buckling_model(case: LacedColumn, reference: float) -> FEModel:
    """Return the straight column under a compression of `reference` N."""
    model = _build(case, lambda z: z * _Z)
    force = Force(int(model.sets[LacedSet.TOP_PIN][0]), 2, -reference)
    return replace(model, steps=[Step("buckling", forces=[force], modes=case.load.modes)])


def collapse_model(case: LacedColumn, direction: Direction, shortening: float) -> FEModel:
    """Return the column with a half sine wave between its pins, shortened by `shortening` mm."""
    bow = case.bow * (_X if direction == "x" else _Y)
    model = _build(case, lambda z: z * _Z + bow * math.sin(math.pi * (z + case.ends.bottom) / case.pin_length))
    model.assumptions += [
        f"The column starts with a half sine wave of {case.bow:.3g} mm (L/{case.pin_length / case.bow:.0f}) along "
        f"{direction}.",
        "Collapse is the load at which a chord or a lacing bar reaches its strength. The curve beyond has no meaning.",
    ]
    share = 1 / _INCREMENTS[case.mesh.quality] + 1e-9  # rounded up, or a sliver of the step would be left over
    push = Restraint(model.sets[LacedSet.TOP_PIN], 2, -shortening)
    return replace(model, steps=[Step("nonlinear", [push], first_increment=share, largest_increment=share)])


def _build(case: LacedColumn, axis: Axis) -> FEModel:
    bars = Bars()
    stations = _stations(case)
    section = case.chord_section
    E = case.materials[case.channel.material].E
    # A chord is a solid rectangle with the same radii of gyration. That has too much area, so its modulus is scaled
    # down by the solidity, which gives the right EA and EI.
    width, depth = (math.sqrt(12 * inertia / section.A) for inertia in (section.Iy, section.Ix))
    solidity = section.A / (width * depth)
    outline = rectangle(width * _X, depth * _Y)
    centres = rectangle(case.x_faces.spacing * _X, case.y_faces.spacing * _Y)
    chords = [[bars.ring(axis(z) + centre + outline) for z in stations] for centre in centres]
    bricks = [bars.brick(start, end, bends=True) for chord in chords for start, end in pairwise(chord)]
    lacing = [_lacing_bar(bars, start, end, case.lacing_area) for start, end in _joints(case, chords, stations)]

    plates, pins, faces = [], [], []
    for end, z, pin_z in ((0, 0.0, -case.ends.bottom), (-1, case.length, case.length + case.ends.top)):
        inner, outer = (bars.ring(axis(height) + centres + outline) for height in (z, pin_z))
        is_bottom = end == 0
        lower, upper = (outer, inner) if is_bottom else (inner, outer)
        plates.append(bars.brick(lower, upper, bends=True))
        faces.append(outer)
        pins.append(bars.node(axis(pin_z)))
        bars.pin(outer, pins[-1:])
        bars.hold_flat(inner)
        if is_bottom:
            bars.hold_twist(outer)
        for chord in chords:
            bars.weld(chord[end], inner)

    midway_between_pins = (case.length + case.ends.top - case.ends.bottom) / 2
    middle = int(np.argmin(np.abs(stations - midway_between_pins)))
    # CalculiX 2.20 reports no force at a node outside the elements, so the reactions are read beside the pins.
    sets = {LacedSet.BOTTOM: faces[0], LacedSet.TOP: faces[1], LacedSet.TOP_PIN: pins[1:]}
    sets[LacedSet.MIDDLE] = [node for chord in chords for node in chord[middle][:4]]
    # With a Poisson's ratio of 0 the bricks behave as beams, however their sections are constrained.
    blocks = [
        Block("chords", "hex20", np.array(bricks), Steel(E, 0.0), section_factor=solidity),
        Block("lacing", "hex20", np.array(lacing), Steel(case.materials[case.lacing_channel.material].E, 0.0)),
        Block("ends", "hex20", np.array(plates), Steel(_RIGID * E, 0.0)),
    ]
    return FEModel(
        np.array(bars.nodes),
        blocks,
        title=case.name,
        sets={name: np.array(nodes) for name, nodes in sets.items()},
        boundary_sets=[LacedSet.BOTTOM, LacedSet.TOP],
        restraints=hold(pins[:1], 0, 1, 2) + hold(pins[1:], 0, 1),
        equations=bars.equations,
        assumptions=[
            "The steel is elastic. Local buckling enters only through the chords' strength, and not their stiffness.",
            "Each chord is one beam with the whole section's area and second moments, drawn as a solid rectangle.",
            "The lacing is pinned to the chords' centroids, does not slip and cannot bend. The ends are pinned.",
        ],
    )


def _posts(case: LacedColumn, direction: Direction) -> Floats:
    return np.linspace(case.ends.panel, case.length - case.ends.panel, case.panel_count(direction) + 1)


def _stations(case: LacedColumn) -> Floats:
    """Return z of the chords' sections: at every joint, and between them as the mesh's quality asks."""
    panel = min(map(case.panel, DIRECTIONS))
    first, second = (_posts(case, direction) for direction in DIRECTIONS)
    apart = np.abs(second[:, None] - first).min(axis=1) > _SNAP * panel
    joints = np.sort(np.concatenate([[0, case.length], first, second[apart]]))
    longest = max(map(case.panel, DIRECTIONS)) / (_PER_PANEL[case.mesh.quality] * case.mesh.refinement)
    counts = np.ceil(np.diff(joints) / longest - 1e-6).astype(int)
    if 4 * counts.sum() > MAX_ELEMENTS:
        raise InputError(f"mesh.refinement: it gives {4 * counts.sum()} elements, over the limit of {MAX_ELEMENTS}")
    pieces = [np.linspace(a, b, n, endpoint=False) for (a, b), n in zip(pairwise(joints), counts, strict=True)]
    return np.concatenate([*pieces, [case.length]])


def _joints(case: LacedColumn, chords: list[list[Ring]], stations: Floats) -> list[tuple[Ring, Ring]]:
    """Return the two chord sections that each post and diagonal joins. The diagonals of a face are parallel."""
    pairs = []
    for direction in DIRECTIONS:
        posts = np.abs(_posts(case, direction)[:, None] - stations).argmin(axis=1).tolist()
        post_ends = [(station, station) for station in posts]
        diagonal_ends = list(pairwise(posts))
        for near, far in _FACES[direction]:
            pairs += [(chords[near][i], chords[far][j]) for i, j in post_ends + diagonal_ends]
    return pairs


def _lacing_bar(bars: Bars, start: Ring, end: Ring, area: float) -> list[int]:
    a, b = (np.mean([bars.nodes[node] for node in ring[:4]], axis=0) for ring in (start, end))
    along = (b - a) / np.linalg.norm(b - a)
    across = np.cross(_Z, along) / np.linalg.norm(np.cross(_Z, along))
    outline = math.sqrt(area) * rectangle(across, np.cross(along, across))
    rings = bars.ring(a + outline), bars.ring(b + outline)
    bars.pin(rings[0], start[:4])
    bars.pin(rings[1], end[:4])
    bars.hold_twist(rings[0])
    return bars.brick(*rings, bends=False)
