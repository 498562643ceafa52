"""A joint's supports, and the loads of one load case as arrows in their true senses."""

from collections.abc import Mapping

import numpy as np
import shapely

from shelljoint.model.assembly.actions import COMPONENTS, MOVEMENTS
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import End, Layout
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.statics import Loading, PlacedSupport, Wrench
from shelljoint.model.fe import Floats
from shelljoint.model.planar.description import RIGID
from shelljoint.postproc.report.sketches import senses, symbols
from shelljoint.postproc.report.sketches.assembly.solids import drawn_tip, section_corners
from shelljoint.postproc.report.sketches.assembly.view import View
from shelljoint.postproc.report.sketches.sheet import ACTION, DOWN, SUPPORT, UP

_CLEAR = 8  # pixels from a member's end to an arrow
_NEXT = 40  # pixels from the start of one arrow to that of the next in line
_LEAST = np.repeat([symbols.LEAST_FORCE, symbols.LEAST_MOMENT], 3)


def components_at(layout: Layout, loading: Loading) -> Mapping[str, Floats]:
    """Return the six components at each end, in its own axes. Those that are too small to draw are zero."""
    exact = {name: wrench.along(layout.ends[name].axes) for name, wrench in loading.at_ends.items()}
    return {name: np.where(np.abs(values) < _LEAST, 0.0, values) for name, values in exact.items()}


def held_end(joint: Assembly, loading: Loading | None) -> End | None:
    """Return the end that takes what the loads leave over, unless the supports do."""
    ends = joint.layout.ends_of(joint.first_member)
    is_needed = len(loading.free_motions) if loading else not (joint.supports or joint.concrete)
    return ends[0] if is_needed and ends and ends[0].name not in joint.supported else None


def holds_in_words(support: PlacedSupport) -> str:
    named = {(0, 1, 2, 3, 4, 5): "fixed", (0, 1, 2): "pinned"}
    rigid = tuple(index for index, stiffness in support.holds.items() if stiffness == RIGID)
    springs = " ".join(MOVEMENTS[index] for index in support.holds if index not in rigid)
    held = named.get(rigid) or "holds " + " ".join(MOVEMENTS[index] for index in rigid)
    return ", ".join([held] * bool(rigid) + [f"springs in {springs}"] * bool(springs))


def draw_held_end(view: View, layout: Layout, end: End) -> None:
    tip, out, depth = _end_on_the_sheet(view, layout, end)
    symbols.clamp(view, tip, out, depth)
    view.label(tip + depth / 2 * _downwards(out), "held", 10 * _downwards(out), SUPPORT)


def draw_support(view: View, layout: Layout, support: PlacedSupport) -> None:
    holds, words = set(support.holds), holds_in_words(support)
    if isinstance(support.place, Patch):
        _outline_patch(view, layout, support.place, SUPPORT)
        point, out = view.at(support.point), view.way(_outwards(layout, support.place)) or DOWN
        if holds >= {0, 1, 5}:
            symbols.clamp(view, point, out, 20 / view.scale)
        else:
            symbols.pin(view, point, out, rolls=not holds >= {0, 1})
        view.label(view.beside(point, 22 * out), words, 4 * out, SUPPORT)
        return
    tip, out, depth = _end_on_the_sheet(view, layout, support.place)
    side, clear = _downwards(out), 10
    flank = _flank(view, layout, support.place, side)
    if holds >= {0, 1, 5}:
        symbols.clamp(view, tip, out, depth)
    elif holds >= {1, 5}:
        symbols.sleeve(view, view.at(drawn_tip(layout, support.place)), out, depth)
    elif 0 in holds and 1 not in holds:
        symbols.pin(view, tip, out, rolls=True)
    else:
        symbols.pin(view, flank, side, rolls=0 not in holds)
        clear = 26
    view.label(view.beside(flank, clear * side), words, 2 * side, SUPPORT)


def _downwards(out: complex) -> complex:
    """Return the lower of the two directions across a member."""
    return min(1j * out, -1j * out, key=lambda side: (round(side.imag, 6), side.real))


def _flank(view: View, layout: Layout, end: End, side: complex) -> complex:
    """Return the point of a member's end that lies furthest to one side."""
    points = map(view.at, drawn_tip(layout, end) + section_corners(layout.bodies[end.member]))
    return max(points, key=lambda point: (point / side).real)


def _end_on_the_sheet(view: View, layout: Layout, end: End) -> tuple[complex, complex, float]:
    """Return the point just beyond where a member is broken off, the way out along it, and how deep it looks."""
    body, out = layout.bodies[end.member], view.way(end.axes[0]) or UP
    seen = np.array([view.at(point) / out for point in section_corners(body)])
    return view.at(drawn_tip(layout, end)) + seen.real.max() * out, out, float(np.ptp(seen.imag))


def draw_loads(view: View, layout: Layout, loading: Loading, only_axial_at: End | None) -> None:
    for name, components in components_at(layout, loading).items():
        end = layout.ends[name]
        _end_loads(view, layout, end, components * np.eye(6)[0] if end is only_axial_at else components)
    for patch, wrench in loading.on_parts:
        _part_load(view, layout, patch, wrench)


def _end_loads(view: View, layout: Layout, end: End, components: Floats) -> None:
    """Arrows along the member point at its end or away. Those across it start from its axis, just beyond the end."""
    tip, out, _ = _end_on_the_sheet(view, layout, end)
    for axis, direction in enumerate(end.axes):
        force, moment = components[axis], components[axis + 3]
        force_words = f"{COMPONENTS[axis]} {symbols.kN(force)}"
        moment_words = f"{COMPONENTS[axis + 3]} {symbols.kNm(moment)}"
        if axis == 0:
            start, clear = tip, _CLEAR + 18 * bool(components[[1, 2, 4, 5]].any())
            force_words = f"{symbols.kN(force)}\n{senses.sense(force)}"
            away = direction
        else:
            start, clear = view.beside(tip, 12 * out), 0
            away = direction * (np.sign(force) or np.sign(moment))
        if force:
            _force(view, start, force * direction, away, clear, force_words)
        if moment and view.way(direction):
            _moment(view, start, moment * direction, away, clear + _NEXT * bool(force), moment_words)
        elif moment:
            _turn(view, tip, moment * direction, out, moment_words)


def _force(view: View, start: complex, force: Floats, away: Floats, clear: float, words: str) -> None:
    """Draw it on the side `away` of the start, which is its own direction or the opposite."""
    if out := view.way(away):
        far = symbols.force(view, start, out, pulls=bool(force @ away > 0), clear=clear)
        view.label(far, words, 3 * out, ACTION)
    else:
        symbols.force_end_on(view, start, comes_nearer=force @ view.axes[2] > 0)
        view.label(start, words, 9 * UP, ACTION)


def _moment(view: View, start: complex, moment: Floats, away: Floats, clear: float, words: str) -> None:
    out = view.way(away)
    far = symbols.moment_vector(view, start, out, points_out=bool(moment @ away > 0), clear=clear)
    view.label(far, words, 3 * out, ACTION)


def _turn(view: View, point: complex, moment: Floats, out: complex, words: str) -> None:
    """Draw a moment about the line of sight."""
    symbols.moment(view, point, out, anticlockwise=moment @ view.axes[2] > 0)
    side = -_downwards(out) * 0.8 + out * 0.6
    view.label(view.beside(point, 20 * side), words, 4 * side, ACTION)


def _part_load(view: View, layout: Layout, patch: Patch, wrench: Wrench) -> None:
    _outline_patch(view, layout, patch, ACTION)
    point, outwards = view.at(wrench.point), _outwards(layout, patch)
    force, moment = float(np.linalg.norm(wrench.force)), float(np.linalg.norm(wrench.moment))

    def away(vector: Floats) -> Floats:
        return vector if vector @ outwards > -1e-9 else -vector

    if force >= symbols.LEAST_FORCE:
        _force(view, point, wrench.force, away(wrench.force), 2, symbols.kN(force))
    if moment >= symbols.LEAST_MOMENT and view.way(wrench.moment):
        is_in_line = force and abs(view.way(away(wrench.force)) - view.way(away(wrench.moment))) < 0.4
        _moment(view, point, wrench.moment, away(wrench.moment), 2 + _NEXT * is_in_line, symbols.kNm(moment))
    elif moment >= symbols.LEAST_MOMENT:
        _turn(view, point, wrench.moment, view.way(outwards) or UP, symbols.kNm(moment))


def _outwards(layout: Layout, patch: Patch) -> Floats:
    """Return the direction out of the steel, from an edge or a face."""
    wall = layout.bodies[patch.part].walls[patch.wall]
    middle = shapely.get_coordinates(patch.area.centroid)
    if patch.is_edge:
        return unit(wall.place(middle)[0] - wall.place(shapely.get_coordinates(wall.region.centroid))[0])
    return patch.side * wall.normal(middle)[0]


def _outline_patch(view: View, layout: Layout, patch: Patch, colour: str) -> None:
    wall = layout.bodies[patch.part].walls[patch.wall]
    outline, out = (patch.area, 0.0) if patch.is_edge else (patch.area.boundary, patch.side * wall.thickness / 2)
    for line in shapely.get_parts(outline.segmentize(10.0)):
        if line.length:
            points = wall.place(shapely.get_coordinates(line), out)
            view.line(map(view.at, points), colour, *((2.5, "none") if patch.is_edge else (1.4, "5 2")))
