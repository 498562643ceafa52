"""The welded walls of an end plate on I sections."""

from dataclasses import replace

from shelljoint.design.bolted.fillet_welds import WeldedWall
from shelljoint.design.bolted.i_section_members import steel_of
from shelljoint.model.fastenings.bolt_rows import Wall
from shelljoint.model.kinds.i_section_joint import ISectionJoint


def _welded(joint: ISectionJoint, name: str, key: str, wall: Wall, base: str) -> WeldedWall:
    part, size = key.split(".")
    table, design = getattr(joint, part), joint.design
    is_given = size in table.model_fields_set and getattr(table, size) is not None
    steels = steel_of(joint, part), steel_of(joint, base)
    return WeldedWall(name, key, wall.thickness, wall.fillet, is_given, *steels, design.gamma_M0, design.gamma_M2)


def beam_flanges(joint: ISectionJoint) -> tuple[WeldedWall, WeldedWall]:
    """Return the compression flange and the tension flange."""
    beam, width = joint.beam, joint.welded_width
    own_key = "beam.flange_weld" if beam.compressed_flange_weld is None else "beam.compressed_flange_weld"
    keys = ("beam.flange_weld", own_key) if joint.load.is_reversed else (own_key, "beam.flange_weld")
    names = "the beam's compression flange", "the beam's tension flange"
    inner_share = max(width - beam.web_thickness - 2 * beam.radius, 0.0) / width
    compressed, pulled = (
        replace(_welded(joint, name, key, wall, "plate"), inner_share=inner_share, room=room)
        for name, key, wall, room in zip(names, keys, joint.flanges, joint.overhangs, strict=True)
    )
    return compressed, pulled


def beam_web(joint: ISectionJoint) -> WeldedWall:
    return _welded(joint, "the beam's web", "beam.web_weld", joint.beam.web, "plate")


def column_web(joint: ISectionJoint) -> WeldedWall | None:
    """A rolled column has no weld."""
    if joint.column.radius:
        return None
    wall = _welded(joint, "the column's web", "column.weld", joint.column.web, "column")
    return replace(wall, is_given=wall.leg > 0)  # a stored case has 0 whether or not it was given


def stiffener(joint: ISectionJoint) -> WeldedWall:
    assert joint.stiffeners
    return _welded(joint, "the stiffeners", "stiffeners.weld", joint.stiffeners.wall, "column")


def welded_walls(joint: ISectionJoint) -> list[WeldedWall]:
    compressed, pulled = beam_flanges(joint)
    is_alike = (compressed.key, compressed.full_strength_leg) == (pulled.key, pulled.full_strength_leg)
    flanges = [replace(pulled, name="the beam's flanges")] if is_alike else [pulled, compressed]
    others = beam_web(joint), column_web(joint), joint.stiffeners and stiffener(joint)
    return [*flanges, *(wall for wall in others if wall)]
