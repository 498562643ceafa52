"""The forces in the given welds of an end plate on I sections, at its moment resistance. Units are N and mm."""

from collections.abc import Iterator, Mapping

from shelljoint.design.bolted import i_section_walls as walls
from shelljoint.design.bolted.fillet_welds import WeldedWall
from shelljoint.design.bolted.i_section_assembly import RowForce, moment_of
from shelljoint.design.bolted.i_section_compression import compressed_width, web_squash_load
from shelljoint.design.bolted.i_section_stiffeners import pair_resistance, weld_lengths
from shelljoint.design.bolted.i_section_tension import TensionZone
from shelljoint.design.bolted.row_groups import RowGroup
from shelljoint.design.bolted.worked_welds import WorkedWeld, hardest_worked

Forces = Mapping[int, RowForce]


def worked_welds(zone: TensionZone, forces: Forces) -> Iterator[WorkedWeld]:
    """Yield each weld that the case gives, at the place where its utilisation is highest."""
    joint = zone.joint
    yield from _flange_welds(zone, forces)
    if (web := walls.beam_web(joint)).is_checked and zone.inner_rows:
        inner = [group for group in zone.plate_groups if group.rows[0] in zone.inner_rows]
        name = "welds of the beam's web in tension"
        yield hardest_worked(WorkedWeld.across(name, web, group.length, pull_of(group, forces)) for group in inner)
    if (column := walls.column_web(joint)) and column.is_checked:
        yield from _column_welds(zone, forces, column)
    if joint.stiffeners and walls.stiffener(joint).is_checked:
        yield hardest_worked(_stiffener_welds(zone, forces))


def pull_of(group: RowGroup, forces: Forces) -> float:
    return sum(forces[row].force for row in group.rows)


def _total(forces: Forces) -> float:
    return sum(row.force for row in forces.values())


def _flange_welds(zone: TensionZone, forces: Forces) -> Iterator[WorkedWeld]:
    """The beam's flanges deliver most of the moment to the plate, whichever bolt rows then carry it."""
    joint = zone.joint
    couple = moment_of(zone, forces) / joint.beam.mid_depth
    beside = sum(forces[row].force for row in zone.rows_beside_flange)
    compressed, pulled = walls.beam_flanges(joint)
    if pulled.is_checked:
        yield WorkedWeld.across(f"welds of {pulled.name}", pulled, joint.welded_width, max(couple, beside))
    is_covered = pulled.is_checked and compressed.across >= pulled.across
    if compressed.is_checked and not (joint.beam.bears_on_plate or is_covered):
        yield WorkedWeld.across(f"welds of {compressed.name}", compressed, joint.welded_width, couple)


def _column_welds(zone: TensionZone, forces: Forces, web: WeldedWall) -> Iterator[WorkedWeld]:
    """With one beam, the same welds carry the panel's shear along their length and the rows' tension across it."""
    joint, total = zone.joint, _total(forces)
    panel = total if joint.load.sides == "one" else 0.0
    shear = WorkedWeld.along("welds of the column's web in shear", web, joint.column.web_depth, panel)
    name = "welds of the column's web in tension"
    yield hardest_worked(
        WorkedWeld.across(name, web, group.length, pull_of(group, forces), zone.stiffener_share(group)).beside(shear)
        for group in zone.column_groups
    )
    pair = pair_resistance(joint) if joint.compression_stiffener else 0.0
    name = "welds of the column's web in compression"
    yield WorkedWeld.across(name, web, compressed_width(joint), total, pair).beside(shear)
    if panel:
        yield shear


def _stiffener_welds(zone: TensionZone, forces: Forces) -> Iterator[WorkedWeld]:
    """Stiffeners carry only the force that the column's web cannot, so each resistance includes that of the web."""
    joint = zone.joint
    name = "welds of the stiffeners, with the column's web"
    wall = walls.stiffener(joint)
    at_flange, at_web = weld_lengths(joint)
    # Each load is a force, the fraction of a pair of stiffeners that resists it, and the resistance of the bare web.
    loads = [(_total(forces), 1.0, web_squash_load(joint))] if joint.compression_stiffener else []
    for group in zone.column_groups:
        if zone.stiffener_share(group):
            loads.append((pull_of(group, forces), 1 / len(zone.rows_beside_flange), zone.bare_web(group)))
    for force, share, web in loads:
        yield WorkedWeld.across(name, wall, share * at_flange, force, web)
        if at_web:
            yield WorkedWeld.along(name, wall, share * at_web, force, web)
