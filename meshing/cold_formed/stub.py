"""Stub parameters to FE model: mesh, screws, contact, ends and steps."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shelljoint.meshing.cold_formed.stub_damping import damping_of
from shelljoint.meshing.cold_formed.stub_ends import add_ends, end_arms, twist_of_top
from shelljoint.meshing.cold_formed.stub_section import Segment, segments, touching_range
from shelljoint.meshing.contact import contact_points
from shelljoint.meshing.links import collect, mean_terms
from shelljoint.meshing.quality import check_mesh
from shelljoint.meshing.sheets import SheetMesh, divisions, refuse_oversize, sheets
from shelljoint.meshing.steel import elastic_copy, steel_of
from shelljoint.model.errors import InputError
from shelljoint.model.fe import (
    Block,
    Contact,
    Faces,
    FEModel,
    Floats,
    Force,
    Ints,
    Restraint,
    Spring,
    Steel,
    Step,
    Term,
)
from shelljoint.model.fe.node_sets import StubSet
from shelljoint.model.fe.shapes import face_functions
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.materials.cold_forming import (
    LEAST_STRENGTH_RATIO,
    bend_table,
    flat_table,
    is_grade_only,
    is_past_hardening_rule,
)
from shelljoint.model.notices import Notice
from shelljoint.model.options.solvable import MAX_ELEMENTS
from shelljoint.model.sections.channel_placement import placements
from shelljoint.model.sections.overall_buckling import built_up_loads, whole_loads

# Elements across the widest wall, and along a length equal to its width.
_DIVISIONS = {"draft": (4.4, 4.0), "standard": (7.0, 4.5), "fine": (9.0, 6.3)}
# Above these ratios of width to thickness, a wall gets more elements. Wide elements lock, and cannot resolve the narrow
# edge strips that carry the load once the wall has buckled.
_SLENDER_LIPPED, _SLENDER_PLAIN = 110, 80
# The standard mesh's elements are the most oblong, and on such a wall their length causes most of its error.
_MOST_SHORTENING = {"draft": 1.0, "standard": 1.2, "fine": 1.0}
_INCREMENTS = {"draft": 9, "standard": 10, "fine": 14}  # up to the shortening at which a straight stub yields
_STILL_LINEAR = 0.4  # of the shortening at which a long member buckles
_GROWTH = 1.15  # of the increments, once a long member has buckled


def build(stub: Stub) -> FEModel:
    """Return the perfect, supported mesh of a resolved stub, without steps."""
    mesh = _mesh(stub)
    model = FEModel(mesh.nodes, [], stub.name)
    touching = _add_blocks(model, stub, mesh)
    check_mesh(model)
    if stub.is_screwed:
        _add_screws(model, stub, mesh)
        if stub.contact.enabled:
            _add_contact(model, stub, touching["channel_b"], touching["channel_a"])
    add_ends(model, stub)
    _add_gauges(model, stub)
    model.assumptions += _steel_assumptions(stub)
    if _room_to_refine(stub) < _slenderness(stub):
        model.warnings.append(
            Notice(
                f"The limit of {MAX_ELEMENTS:,} elements leaves the mesh coarse for walls this slender, so "
                "peak_load_kN may be too high. Shorten the stub.",
                code="coarse-mesh",
                severity="doubt",
                quantities=["peak_load_kN"],
            )
        )
    return model


def _steel_assumptions(stub: Stub) -> Iterator[str]:
    channel, material = stub.channel, stub.materials[stub.channel.material]
    if not is_grade_only(material):
        return
    yield "The steel has the rounded curve of cold-formed sheet, and is hardened in the bends."
    if channel.inside_radius and is_past_hardening_rule(material, channel.inside_radius / channel.thickness):
        yield (
            f"AISI S100 counts on that hardening only from fu/fy = {LEAST_STRENGTH_RATIO}, and this steel has less. "
            f"To leave it out, give materials.{channel.material} its own curve."
        )


def _slenderness(stub: Stub) -> float:
    """Return how many times more divisions the walls need than stocky ones."""
    channel = stub.channel
    stocky = channel.thickness * (_SLENDER_LIPPED if channel.lip else _SLENDER_PLAIN)
    return max(1.0, max(channel.web, *channel.flanges) / stocky)


def _element_size(stub: Stub, finer: float) -> tuple[float, float]:
    """Return the elements' size in mm across the walls, and along the stub."""
    assert stub.imperfection.half_waves
    widest = max(stub.channel.web, *stub.channel.flanges)
    across, along = (widest / (count * stub.mesh.refinement * finer) for count in _DIVISIONS[stub.mesh.quality])
    along /= min(finer, _MOST_SHORTENING[stub.mesh.quality])
    return across, min(along, stub.length / stub.imperfection.half_waves / 2)


def _room_to_refine(stub: Stub) -> float:
    """Return how many times more divisions fit the limit on elements, with a margin for rounding them."""
    surface = stub.channel_count * stub.length * stub.channel.area / stub.channel.thickness
    elements = surface / math.prod(_element_size(stub, 1)) * _MOST_SHORTENING[stub.mesh.quality]
    return max(1.0, math.sqrt(0.7 * MAX_ELEMENTS / elements))


def _mesh(stub: Stub) -> SheetMesh:
    """Return groups named PART, PART/touching or PART/bend. Every normal points out of its channel."""
    channel = stub.channel
    finer = min(_slenderness(stub), _room_to_refine(stub))
    size, along = _element_size(stub, finer)
    zone = stub.ends.heat_affected_length
    levels = [0, zone, stub.length - zone, stub.length] if zone else [0, stub.length]
    counts = [max(divisions((b - a) / along), 1 if zone else 4) for a, b in pairwise(levels)]
    if stub.ends.has_plates:
        # A weld clamps the wall, so a short row of fully restrained elements is added beyond each end. Restrained
        # rotations would do the same, but in CalculiX they spoil both the reactions and the contact iterations.
        levels = [-2 * channel.thickness, *levels, stub.length + 2 * channel.thickness]
        counts = [1, *counts, 1]
    refuse_oversize(sum(counts) * channel.area / channel.thickness / size * stub.channel_count)
    with sheets() as geometry:
        for body, (part, placement) in enumerate(placements(stub).items()):
            geometry.body = 0 if stub.composite else body
            for segment in segments(stub, part, size):
                if stub.composite and body and segment.touching:
                    continue
                is_mirrored = np.linalg.det(placement.axes) < 0
                ends = [segment.end, segment.start] if is_mirrored else [segment.start, segment.end]
                group = _group_name(part, segment)
                for z in levels:
                    if segment.centre is None:
                        geometry.curve([(*ends[0], z), (*ends[1], z)], segment.count)
                    else:
                        geometry.arc((*ends[0], z), (*segment.centre, z), (*ends[1], z), segment.count)
                for (z0, z1), count in zip(pairwise(levels), counts, strict=True):
                    for end in ends:
                        geometry.curve([(*end, z0), (*end, z1)], count)
                    geometry.patch(group, (*ends[0], z0), (*ends[1], z0), (*ends[1], z1), (*ends[0], z1))
        return geometry.mesh()


def _group_name(part: str, segment: Segment) -> str:
    if segment.touching:
        return f"{part}/touching"
    return f"{part}/bend" if segment.wall == "bend" else part


def _screw_points(stub: Stub) -> list[tuple[float, float]]:
    left, right = touching_range(stub)
    rows = [left + (right - left) * (row + 0.5) / stub.screws.rows for row in range(stub.screws.rows)]
    return [(x, z) for z in stub.screw_positions for x in rows]


def _add_blocks(model: FEModel, stub: Stub, mesh: SheetMesh) -> dict[str, list[Faces]]:
    """Add the shells, and return each channel's faces that can touch the other."""
    material, ends = stub.materials[stub.channel.material], stub.ends
    # Roll forming leaves the outer face in tension along the member.
    residual = stub.imperfection.residual_stress * material.yield_stress
    touching: dict[str, list[Faces]] = {}
    for group, shapes in mesh.groups.items():
        part, _, zone = group.partition("/")
        touches = zone == "touching"
        formed_steel = _formed_steel(stub, is_bend=zone == "bend")
        heated_name = ends.heat_affected_material
        heated_steel = steel_of(stub.materials[heated_name]) if heated_name else formed_steel
        cells = shapes["quad8"]
        low, high = mesh.nodes[cells].min(axis=1), mesh.nodes[cells].max(axis=1)
        middle = (low[:, 2] + high[:, 2]) / 2
        heated = np.minimum(middle, stub.length - middle).clip(0) < ends.heat_affected_length
        section = _net_sections(stub, low, high) if touches and stub.screws.holes else np.ones(len(cells))
        thickness = stub.channel.thickness * (2 if touches and stub.composite else 1)
        # Elements with the same steel and the same net section form one block.
        kinds = np.column_stack([heated, np.round(np.maximum(section, 0.05), 3)])
        for kind in np.unique(kinds, axis=0):
            chosen = (kinds == kind).all(axis=1)
            is_heated, net_section = kind
            steel = heated_steel if is_heated else formed_steel
            if touches:
                free = (middle[chosen] > 0) & (middle[chosen] < stub.length)  # not the rows in the welds
                touching.setdefault(part, []).append(Faces(len(model.blocks), np.flatnonzero(free), "positive"))
            model.blocks.append(Block(part, "quad8", cells[chosen], steel, thickness, 2, residual, float(net_section)))
    return touching


def _net_sections(stub: Stub, low: Floats, high: Floats) -> Floats:
    """Return the share of each element's width that the screw holes leave. `low` and `high` bound the elements."""
    section = np.ones(len(low))
    radius = stub.screws.diameter / 2
    for x, z in _screw_points(stub):
        overlap = np.minimum(high[:, 0], x + radius) - np.maximum(low[:, 0], x - radius)
        is_at_the_screw = (low[:, 2] <= z) & (z < high[:, 2])
        section -= np.clip(overlap, 0, None) / (high[:, 0] - low[:, 0]) * is_at_the_screw
    return section


def _formed_steel(stub: Stub, *, is_bend: bool) -> Steel:
    """Return the user's own curve, or else that of cold-formed steel of this grade."""
    channel, material = stub.channel, stub.materials[stub.channel.material]
    if not is_grade_only(material):
        return steel_of(material)
    table = bend_table(material, channel.inside_radius / channel.thickness) if is_bend else flat_table(material)
    return Steel(material.E, material.nu, table)


def _add_contact(model: FEModel, stub: Stub, slave: list[Faces], master: list[Faces]) -> None:
    stiffness, friction = stub.contact.stiffness, stub.contact.friction
    assert stiffness
    points = None if friction else contact_points(model, slave, master, stiffness, 1, 1)
    model.contacts.append(Contact(slave, master, stiffness, friction, "walls", points))


def _patch_weights(nodes: Floats, cells: Ints, centre: tuple[float, float], radius: float) -> Floats:
    """Return the nodal weights that give the mean displacement of a disc on a wall, and its slopes.

    The wall lies in a plane of constant y. The rows are the mean, the slope along x and the slope along z.
    """
    index = np.arange(200) + 0.5
    angle = index * math.pi * (3 - math.sqrt(5))  # steps of the golden angle spread the samples evenly over the disc
    half = radius * np.sqrt(index / 200)[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    samples = np.vstack([half, -half]) + centre
    corners = nodes[cells][:, :, [0, 2]]
    middles = corners[:, :4].mean(axis=1)
    half_sides = (corners[:, [1, 3]] - corners[:, :1]) / 2
    near = np.flatnonzero(np.linalg.norm(middles - centre, axis=1) < radius + np.abs(half_sides).sum(axis=(1, 2)))
    # The elements are rectangles, so projecting on their sides gives each sample's natural coordinates in each.
    to_natural = half_sides[near] / (half_sides[near] ** 2).sum(2)[..., None]
    natural = np.einsum("sed,ead->sea", samples[:, None] - middles[near], to_natural)
    holder = np.abs(natural).max(axis=2).argmin(axis=1)  # the element in which each sample lies
    functions = face_functions("quad8", natural[np.arange(len(samples)), holder])
    arms = samples - centre
    measures = [np.ones(len(samples)), *(arms / (arms**2).sum(axis=0)).T]
    holders = cells[near[holder]].ravel()
    return np.array([np.bincount(holders, (functions * row[:, None]).ravel(), len(nodes)) for row in measures])


def _add_screws(model: FEModel, stub: Stub, mesh: SheetMesh) -> None:
    """Join the mean movements of the two walls under each head by springs, whatever the mesh there."""
    assert stub.screws.head_diameter and stub.screws.stiffness
    # The walls slip at their touching faces, half a thickness from their nodes. That matters once the member bends.
    offset = stub.channel.thickness / 2 if stub.is_long or stub.is_crooked else 0.0
    for number, point in enumerate(_screw_points(stub), 1):
        walls = [mesh.groups[f"{part}/touching"]["quad8"] for part in ("channel_b", "channel_a")]
        weights = [_patch_weights(model.nodes, cells, point, stub.screws.head_diameter / 2) for cells in walls]
        for dof, axis in enumerate("xyz"):
            terms: list[Term] = []
            for sign, (mean, *slopes) in zip((1, -1), weights, strict=True):
                terms += mean_terms(np.flatnonzero(mean), mean[mean != 0], dof, sign)
                if axis != "y":
                    slope = slopes["xz".index(axis)]
                    terms += collect((node, 1, offset * slope[node]) for node in np.flatnonzero(slope).tolist())
            model.springs.append(Spring(f"screw {number} {axis}", terms, stub.screws.stiffness))
    model.assumptions.append(
        f"Screws are elastic springs of {stub.screws.stiffness:.0f} N/mm that grip {stub.screws.head_diameter:g} mm "
        "discs; they cannot fail."
    )


def _add_gauges(model: FEModel, stub: Stub) -> None:
    """Add the tips of each channel's flanges at mid-height, and the ends of a crooked member's webs."""
    h, b1, b2, _ = stub.channel.midline
    heels = []
    for part, placement in placements(stub).items():
        nodes = model.part_nodes(part)
        places = placement.to_section(np.array([[0, b1], [h, b2], [0, 0], [h, 0]]))
        targets = np.column_stack([places, [stub.length / 2] * 4])
        nearest = nodes[np.linalg.norm(model.nodes[nodes] - targets[:, None], axis=2).argmin(axis=1)]
        model.sets[StubSet.tips(part)] = nearest[:2]
        heels.append(nearest[2:])
    if stub.is_crooked:
        model.sets[StubSet.MIDDLE] = np.unique(heels)


def reference_load(stub: Stub) -> float:
    """Return a load in N well below any buckling load, since CalculiX skips factors that are far below 1."""
    channel, steel = stub.channel, stub.materials[stub.channel.material]
    plate = 0.38 * steel.E * (channel.thickness / max(channel.web, *channel.flanges)) ** 2
    column = steel.E * (min(channel.web, *channel.flanges) / stub.length) ** 2 / 10
    return min(plate, column) * channel.area * stub.channel_count


def buckling_model(model: FEModel, stub: Stub) -> FEModel:
    force = Force(int(model.sets[StubSet.RAM][0]), 2, -reference_load(stub))
    return replace(elastic_copy(model), steps=[Step("buckling", forces=[force], modes=stub.load.modes)])


def collapse_model(model: FEModel, stub: Stub) -> FEModel:
    """Return the analysis that shortens the stub, after forcing any twist on its top."""
    steel = stub.materials[stub.channel.material]
    ram, top = model.sets[StubSet.RAM], model.sets[StubSet.TOP]
    yielding = stub.length * steel.yield_stress / steel.E
    travel = stub.load.displacement or 30 * yielding
    knee = yielding * (min(_buckling_over_squash(stub), 1) if stub.is_crooked else 1)
    increment = min(knee / _INCREMENTS[stub.mesh.quality], travel / 4)
    steps, start = [], 0.0
    if stub.ends.twist or stub.imperfection.residual_stress:
        steps.append(Step("nonlinear", twist_of_top(model, stub)))
    if any(stub.ends.tilt):
        # The platen's first corner touches at once, and the rest of the end comes to bear as it closes.
        for share in (0.5, 1):
            slopes = share * np.radians([-stub.ends.tilt[1], stub.ends.tilt[0]])
            start = float((end_arms(model, top) @ slopes).max())
            tilt = [Restraint(ram, dof, slopes[dof] * stub.channel.web) for dof in (0, 1)]
            steps.append(Step("nonlinear", [*tilt, Restraint(ram, 2, -start)]))
    if model.contacts and not steps:  # contact needs a first step of one increment
        start = increment
        steps.append(Step("nonlinear", [Restraint(ram, 2, -start)]))
    if travel < start + increment:
        raise InputError(f"load.displacement: the tilted end needs {start + increment:.3g} to come to bear")
    share = increment / (travel - start)
    if stub.load.displacement:  # the run goes to the end, where a sliver of an increment may not converge
        share = 1 / math.ceil(1 / share - 1e-9)
    last = Step("nonlinear", [Restraint(ram, 2, -travel)], first_increment=share, largest_increment=share)
    model = replace(model, steps=[*steps, last], damping=damping_of(stub, share))
    if not stub.is_crooked:
        return model
    stops = _stops(start, travel, increment, knee, longest=increment * yielding / knee)
    times = (np.array(stops) - start) / (travel - start)
    sizes = np.diff(times, prepend=0)
    last = replace(
        last, times=tuple(times.tolist()), first_increment=float(sizes[0]), largest_increment=float(sizes.max())
    )
    return replace(model, steps=[*steps, last], load_steps=len(steps) + 1)


def _buckling_over_squash(stub: Stub) -> float:
    overall = built_up_loads(stub) if stub.is_screwed else whole_loads(stub)
    fy = stub.materials[stub.channel.material].yield_stress
    return overall.lowest / (stub.channel_count * stub.channel.area * fy)


def _stops(start: float, travel: float, usual: float, knee: float, longest: float) -> list[float]:
    """Return the shortenings at which a crooked member's increments end.

    The member buckles or yields at the `knee`. A long increment there could jump to the unstable path on which it stays
    straight, so increments are shortest just before it. They then grow, since the member shortens a long way by bending
    at a nearly constant load.
    """
    stops, increment = [start], usual
    while stops[-1] < travel:
        if stops[-1] < _STILL_LINEAR * knee:
            increment = 1.5 * usual
        elif stops[-1] < knee:
            increment = usual / 1.5
        else:
            increment = min(_GROWTH * increment, longest)
        stops.append(stops[-1] + increment)
    # A stop within half an increment of the end is dropped, so that the last increment is no sliver.
    before_the_end = [stop for stop, after in pairwise(stops[1:]) if (stop + after) / 2 < travel]
    return [*before_the_end, travel]
