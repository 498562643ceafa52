"""The tables below a joint's drawing, which let the labels on it be short."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from shelljoint.model.assembly.actions import COMPONENTS
from shelljoint.model.assembly.bolted_parts import BoltGroup, EndPlate, Haunch
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import End
from shelljoint.model.assembly.parts import Cap, Doubler, FlatBar, Member, Part, Plate, Section, Stiffener
from shelljoint.model.assembly.statics import Loading, PlacedSupport
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.report.labels import number
from shelljoint.postproc.report.sketches.assembly.actions import components_at, held_end, holds_in_words
from shelljoint.postproc.report.sketches.assembly.dimensions import angle_and_plane, degrees, is_round, sizes_as_cut
from shelljoint.postproc.report.sketches.assembly.gaps import Gap
from shelljoint.postproc.report.sketches.sheet import Legend, mm

_LONGEST_MARK = 10  # letters
_MOST_HOLES = 12  # whose places are listed


def marks_of(joint: Assembly) -> dict[str, str]:
    """Return what stands for each part on the views: its name, or its number if that is long."""
    return {name: name if len(name) <= _LONGEST_MARK else f"[{n}]" for n, name in enumerate(joint.parts, 1)}


def _legend(rows: Sequence[Mapping[str, str]]) -> list[Legend]:
    """Return a table without its empty columns, or none if it has no rows."""
    headings = [heading for heading in (rows[0] if rows else ()) if any(row[heading] for row in rows)]
    return [Legend(headings, [[row[heading] for heading in headings] for row in rows])] if rows else []


def _point(coordinates: Iterable[float]) -> str:
    return f"({', '.join(map(mm, coordinates))})"


def parts_legend(joint: Assembly) -> list[Legend]:
    marks = marks_of(joint)
    return _legend([_part_row(joint, name, marks) for name in joint.parts])


def _part_row(joint: Assembly, name: str, marks: Mapping[str, str]) -> dict[str, str]:
    part = joint.parts[name]
    row = {
        "Part": name if marks[name] == name else f"{marks[name]} {name}",
        "Section or size": _size(joint, name),
        "fy (MPa)": number(joint.steel_of(name).yield_stress),
        "Joined": _joined(part, marks),
        "Weld": _weld(joint, name),
    }
    row |= dict.fromkeys(("Angle", "Plane", "Roll", "Offset"), "")
    if isinstance(part, Member):
        angle, plane = angle_and_plane(part)
        row["Angle"], row["Roll"] = degrees(angle), degrees(part.roll) if part.roll else ""
        row["Offset"] = _point(part.offset) if any(part.offset) else ""
    else:
        plane = getattr(part, "plane", None) or 0.0
        row["Offset"] = _place_of_plate(part)
    return row | {"Plane": degrees(plane) if plane else ""}


def _place_of_plate(part: Part) -> str:
    if isinstance(part, Plate):
        return _point(part.origin) if any(part.origin) else ""
    return f"{mm(part.at)} along" if isinstance(part, Doubler | Stiffener) and part.at else ""


def _designation(section: Section) -> str:
    if isinstance(section, HollowSection) and section.circular:
        return f"CHS {mm(section.b)} × {mm(section.thickness)}"
    if isinstance(section, HollowSection):
        return f"RHS {mm(section.h)} deep × {mm(section.b)} wide × {mm(section.thickness)}"
    if isinstance(section, ISection):
        walls = f"web {mm(section.web_thickness)}, flanges {mm(section.flange_thickness)}"
        return f"I {mm(section.depth)} × {mm(section.width)}, {walls}"
    if isinstance(section, FlatBar):
        return f"flat {mm(section.breadth)} × {mm(section.thickness)}"
    sizes = section.web, section.flanges[0], section.lip, section.thickness
    return "channel " + " × ".join(mm(size) for size in sizes if size)


def _size(joint: Assembly, name: str) -> str:
    part, body = joint.parts[name], joint.layout.bodies[name]
    if isinstance(part, Member):
        return _designation(part.cross_section)
    (width, height), thickness = sizes_as_cut(body), mm(body.thinnest)
    if isinstance(part, Haunch):
        return f"haunch {mm(part.length)} long × {mm(part.depth)} deep"
    if isinstance(part, Doubler):
        return f"doubler {mm(height)} long × {mm(width)} wide × {thickness}"
    if isinstance(part, Stiffener) and part.shape == "rib":
        return f"{len(part.around)} × rib {mm(part.width or 0)} wide × {mm(part.height or 0)} high × {thickness}"
    if isinstance(part, Stiffener):
        return f"{part.shape} {mm(part.width)} wide × {thickness}" if part.width else f"diaphragm {thickness} thick"
    outline = f"Ø {mm(width)}" if is_round(body) else f"{mm(width)} × {mm(height)}"
    return f"{'cap' if isinstance(part, Cap) else 'plate'} {outline} × {thickness}"


def _joined(part: Part, marks: Mapping[str, str]) -> str:
    hosts = getattr(part, "on", ())
    named = ", ".join(_marked(host, marks) for host in ([hosts] if isinstance(hosts, str) else hosts))
    if isinstance(part, Member) and part.continues:
        return f"continues {marks[part.continues]}" + f", on {named}" * bool(named)
    if isinstance(part, Member) and part.slot:
        return f"slotted {mm(part.slot)} on {named}"
    if isinstance(part, Plate) and (part.through or part.inside):
        return f"{'through' if part.through else 'inside'} {named}"
    if isinstance(part, EndPlate) and part.against:
        return f"against {marks[part.against]}"
    return f"on {named}" if named else ""


def _marked(part_or_end: str, marks: Mapping[str, str]) -> str:
    part, dot, end = part_or_end.partition(".")
    return marks[part] + dot + end


def _weld(joint: Assembly, name: str) -> str:
    part, lap = joint.parts[name], joint.layout.bodies[name].walls[0].lap
    if isinstance(part, Member) and part.web_weld:
        return f"{f'leg {mm(part.weld)}' if part.weld else 'butt'}, web {mm(part.web_weld)}"
    if leg := lap.leg if lap else part.weld:
        return f"leg {mm(leg)}"
    if part.is_butt_welded or getattr(part, "continues", None):
        return "butt"
    return "not given" if getattr(part, "on", None) else ""


def bolts_legend(joint: Assembly) -> list[Legend]:
    marks = marks_of(joint)
    return _legend(
        [
            {
                "Bolts": name,
                "Number and size": f"{len(bolts.places)} × Ø {mm(bolts.diameter)} in {mm(bolts.hole_diameter)}",
                "fu (MPa)": number(bolts.fu),
                "Through": ", ".join(marks.get(part, part) for part in bolts.through),
                "Pretension (kN)": number(bolts.pretension / 1e3) if bolts.pretension else "",
            }
            for name, bolts in joint.bolts.items()
        ]
    )


def _bolt_places(bolts: BoltGroup) -> str:
    if bolts.circle:
        return f"on a circle of Ø {mm(bolts.circle)}"
    if bolts.rows:
        return f"in rows at {', '.join(map(mm, bolts.rows))}" + f", with a gauge of {mm(bolts.gauge or 0)}" * bool(
            bolts.gauge
        )
    more = len(bolts.at) - _MOST_HOLES
    return f"at {', '.join(map(_point, bolts.at[:_MOST_HOLES]))}" + f", and {more} more" * (more > 0)


def bolting_notes(joint: Assembly) -> Iterator[str]:
    marks = marks_of(joint)
    if places := [f"{name} {_bolt_places(bolts)}" for name, bolts in joint.bolts.items()]:
        yield f"Bolts are drawn as their holes. In their plates' own axes they are: {'; '.join(places)}."
    for name, block in joint.concrete.items():
        yield f"{marks[block.under]} lies on {name}, with fck = {number(block.fck)} MPa, which is not drawn."


def loads_legend(joint: Assembly, loading: Loading) -> list[Legend]:
    """Return the signed components at the ends, and on the parts."""
    marks, held = marks_of(joint), held_end(joint, loading)
    first = f"Load case {loading.name}"
    at_ends = [
        {first: _marked(name, marks) + " (held)" * bool(held and held.name == name)} | _components(COMPONENTS, values)
        for name, values in components_at(joint.layout, loading).items()
        if values.any()
    ]
    names = "Fx", "Fy", "Fz", *COMPONENTS[3:]
    on_parts = [
        {first: f"{marks[patch.part]} at {_point(wrench.point)}"} | _components(names, wrench.along(np.eye(3)))
        for patch, wrench in loading.on_parts
    ]
    return _legend(at_ends) + _legend(on_parts)


def _components(names: Sequence[str], values: Iterable[float]) -> dict[str, str]:
    units = 3 * [("kN", 1e3)] + 3 * [("kN·m", 1e6)]
    listed = zip(names, values, units, strict=True)
    return {f"{name} ({unit})": number(value / size) if value else "" for name, value, (unit, size) in listed}


def gap_notes(joint: Assembly, gaps: Sequence[Gap]) -> Iterator[str]:
    marks = marks_of(joint)
    words = [
        f"{' and '.join(marks[part] for part in gap.parts)}, {gap.word} {mm(abs(gap.size))}"
        + ("" if gap.is_along else f" round {marks[gap.chord]}")
        for gap in gaps
    ]
    if words:
        yield f"Between the feet, without their welds: {'; '.join(words)}."


def hole_notes(joint: Assembly) -> Iterator[str]:
    marks = marks_of(joint)
    for name, plate in joint.plates.items():
        holes = [f"Ø {mm(diameter)} at {_point((x, y))}" for x, y, diameter in plate.holes[:_MOST_HOLES]]
        more = f", and {len(plate.holes) - len(holes)} more" * (len(plate.holes) > len(holes))
        if holes:
            yield f"Holes in {marks[name]}, in its own axes: {', '.join(holes)}{more}."


def support_notes(joint: Assembly, supports: Sequence[PlacedSupport]) -> Iterator[str]:
    marks, words = marks_of(joint), []
    for support in supports:
        if isinstance(place := support.place, End):
            where = f"{_marked(place.name, marks)} at {mm(round(place.length, 1))} along it"
        else:
            where = f"{marks[place.part]} at {_point(place.point)}"
        words.append(f"{where}, {holds_in_words(support)}")
    if words:
        yield f"Supports, in a member's own axes at its end and otherwise in the joint's: {'; '.join(words)}."
