"""Refuses parts that miss what they are on, that are joined to nothing, or that run into one another."""

from itertools import permutations
from typing import TYPE_CHECKING

import numpy as np
import shapely

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.walls import TOUCHING, Distance, Wall, nearest_of
from shelljoint.model.fe import Floats
from shelljoint.model.params import ConflictError

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_SPACING = 12.0  # mm between the points that are tried within a wall, and a quarter of it along its edges
_MOST_POINTS = 20_000  # within one wall


def _mm(distance: float) -> str:
    """Distances are found from samples, and so to two figures."""
    return f"{distance:.0f} mm" if distance >= 10 else f"{distance:.2g} mm"


def _samples(wall: Wall, span: tuple[float, float] = (-np.inf, np.inf)) -> Floats:
    """Return u and v of points all over a wall, between two stations."""
    u_low, v_low, u_high, v_high = wall.region.bounds
    v_low, v_high = max(v_low, span[0]), min(v_high, span[1])
    spacing = max(_SPACING, np.sqrt((u_high - u_low) * max(v_high - v_low, 0) / _MOST_POINTS))
    u, v = (grid.ravel() for grid in np.meshgrid(np.arange(u_low, u_high, spacing), np.arange(v_low, v_high, spacing)))
    edge = wall.edge_points(_SPACING / 4)
    inside = np.column_stack([u, v])[shapely.contains_xy(wall.region, u, v)]
    return np.vstack([inside, edge[(edge[:, 1] >= v_low) & (edge[:, 1] <= v_high)]])


def _steel_points(body: Body) -> Floats:
    """Return points on both faces of its walls, and between them."""
    samples = [(wall, _samples(wall)) for wall in body.walls]
    return np.vstack([wall.place(uv, side * wall.thickness / 2) for wall, uv in samples for side in (-1, 0, 1)])


def refuse_misses(joint: "Assembly", layout: Layout) -> None:
    """Raise ConflictError for the first part that does not reach, or that overhangs, what it is on."""
    made = {joining.weld for joining in layout.joinings}
    for body in layout.bodies.values():
        cuts = {cut.weld: cut for wall in body.walls for cut in wall.cuts if cut.weld and cut.weld.host != body.name}
        stands_on_another = any(weld in made and cut.is_optional for weld, cut in cuts.items())
        for weld, cut in cuts.items():
            if weld in made or cut.is_optional or stands_on_another:
                continue
            host = layout.bodies[weld.host]
            clear = float((host.to_steel if cut.is_inside else cut.distance)(_steel_points(body)).min())
            grazes = body.section is not None and clear < body.thinnest / 2 and made & cuts.keys()
            if not grazes:  # as a brace does that overlaps another by less than its wall
                raise _miss(joint, body, host, clear)
        _refuse_open_mouths(body, layout)
        member = joint.members.get(body.name)
        if member and member.on and member.start is None and not member.slot:
            _refuse_overhang(body, [cut.distance for cut in cuts.values()], member.on[0], layout)
        elif member and member.continues:
            _refuse_step(body, layout.bodies[member.continues], layout)
        elif lap := body.walls[0].lap:
            _refuse_lap(body, layout.bodies[lap.host], layout)


def _miss(joint: "Assembly", body: Body, host: Body, clear: float) -> ConflictError:
    if getattr(joint.parts[host.name], "through", False) and host.section is None:
        body, host = host, body
    if clear < TOUCHING:
        advice = "; to weld it along the edges that lie over that part, give `lap`" * (body.table == "plates")
        return body.refusal("on", f"it only lies against {host.name}, and no edge of it meets that part{advice}")
    return body.refusal("on", f"it misses {host.name} by {_mm(clear)}")


def _refuse_overhang(body: Body, hosts: list[Distance], first: str, layout: Layout) -> None:
    for wall in body.walls:
        edge = wall.edge_points(_SPACING / 4)
        is_at_the_start = edge[:, 1] < wall.span[0] + 1e-3
        is_clear_of_the_hosts = nearest_of(hosts)(wall.place(edge)) > TOUCHING
        uncut = edge[is_at_the_start & is_clear_of_the_hosts]
        if not len(uncut):
            continue
        stations = np.arange(*wall.span, _SPACING / 4)
        stride = 1 + len(uncut) // 40  # so that at most 40 fibres are tried
        fibres = np.stack(np.meshgrid(uncut[::stride, 0], stations), axis=2)
        clear = nearest_of(hosts)(wall.place(fibres, wall.thickness / 2)).min(axis=0).max()
        is_plate = layout.bodies[first].section is None
        advice = "to slot it on to the plate, give `slot`" if is_plate else "it must stand wholly on what it is on"
        raise body.refusal("on", f"its wall passes {first} by {_mm(clear)}; {advice}")


def _refuse_open_mouths(body: Body, layout: Layout) -> None:
    """A part that reaches past a tube's open end would be cut to its hollow, where there is nothing to weld to."""
    own = [joining for joining in layout.joinings if joining.weld.part == body.name]
    to_a_host = nearest_of([layout.bodies[joining.weld.host].to_steel for joining in own])
    for joining in own:
        tube = layout.bodies[joining.weld.host]
        stations = (joining.points - tube.origin) @ tube.axes[0]
        to_the_nearer_end = np.abs(stations[:, None] - tube.walls[0].span).min(axis=1)
        at_an_end = joining.points[to_the_nearer_end < TOUCHING]
        if not tube.is_tube or not len(at_an_end):
            continue
        clear = float(to_a_host(at_an_end).max())
        if clear > tube.thinnest / 2:
            cause = (
                f"it passes the open end of {tube.name}, and hangs {_mm(clear)} into its mouth; lengthen that member"
            )
            raise body.refusal("on", cause)


def _own_points(body: Body, layout: Layout) -> Floats:
    return np.vstack([joining.points for joining in layout.joinings if joining.weld.part == body.name])


def _refuse_step(body: Body, other: Body, layout: Layout) -> None:
    mitre = next(j.points for j in layout.joinings if (j.weld.part, j.weld.host) == (body.name, other.name))
    clear = float(other.to_steel(mitre).max()) - body.thinnest / 2
    if clear > -TOUCHING:
        cause = f"its wall misses that of {other.name} by {_mm(max(clear, 0))}; put both on a plate between them"
        raise body.refusal("continues", cause)


def _refuse_lap(body: Body, tube: Body, layout: Layout) -> None:
    clear = float(tube.to_outside(_own_points(body, layout)).max())
    if clear > TOUCHING:
        raise body.refusal("length", f"it passes the end of {tube.name} by {_mm(clear)}")


def refuse_loose_parts(joint: "Assembly", layout: Layout) -> None:
    """Raise ConflictError for the first part that no chain of welds or bolts joins to the first member."""
    joined = {joint.first_member}
    pairs = [{joining.weld.part, joining.weld.host} for joining in layout.joinings] + layout.bolting.pairs
    while more := {name for pair in pairs if pair & joined for name in pair} - joined:
        joined |= more
    for body in (layout.bodies[name] for name in joint.parts if name not in joined):
        points = _steel_points(body)
        clear, name = min((float(layout.bodies[other].to_outside(points).min()), other) for other in joined)
        where = f"the nearest part, {name}, is {_mm(clear)} away" if clear > TOUCHING else f"it meets {name}"
        raise body.refusal("on", f"it is welded to nothing that holds it; {where}")


def refuse_clashes(layout: Layout) -> None:
    """Raise ConflictError for the first two parts whose steel overlaps, and of which neither is cut to the other."""
    welds = [cut.weld for body in layout.bodies.values() for wall in body.walls for cut in wall.cuts]
    welds += [joining.weld for joining in layout.joinings]
    related = {frozenset((weld.part, weld.host)) for weld in welds if weld}
    order = list(layout.bodies)
    points = {name: _steel_points(body) for name, body in layout.bodies.items()}
    for first, second in permutations(layout.bodies.values(), 2):
        if frozenset((first.name, second.name)) in related:
            continue
        own = points[first.name]
        if any(_holds_any(wall, own) for wall in second.walls):
            depth = -float(second.to_outside(own).min())
            host, part = sorted((first, second), key=lambda body: order.index(body.name))
            advice = f'move it clear, or add "{host.name}" to its `on` so that it is cut to that part'
            raise part.refusal("", f"it runs {_mm(depth)} into {host.name}; {advice}")


def _holds_any(wall: Wall, points: Floats) -> bool:
    uv, out = wall.locate(points)
    between_the_faces = uv[np.abs(out) < wall.thickness / 2 - TOUCHING]
    in_the_region = between_the_faces[shapely.contains_xy(wall.unrolled, *between_the_faces.T)]
    return bool((wall.within(in_the_region) < -TOUCHING).any())
