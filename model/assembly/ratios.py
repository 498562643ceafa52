"""β, γ and τ of a general joint: those of the first part that stands on its first member, if that is a tube."""

from collections.abc import Mapping

import numpy as np

from shelljoint.model.assembly.parts import Member, Plate
from shelljoint.model.fe import Floats
from shelljoint.model.planar.joint_ratios import Ratios, joint_ratios
from shelljoint.model.sections.tube_properties import HollowSection


def first_part_ratios(members: Mapping[str, Member], plates: Mapping[str, Plate], doublers: list[str]) -> Ratios:
    """n is left to the design check, which finds the chord's forces. A plate or an open section has no β."""
    name, chord = next(iter(members.items()))
    tube, walls = chord.cross_section, {name, *doublers}
    if not isinstance(tube, HollowSection):
        return {}
    if brace := next((member for member in members.values() if walls & set(member.on)), None):
        section, across = brace.cross_section, np.cross(chord.axes[0], brace.axes[0])
        if not isinstance(section, HollowSection):
            return joint_ratios(_facing(tube, chord, across), None, None, None)
        return joint_ratios(_facing(tube, chord, across), _facing(section, brace, across).b, section.thickness, None)
    plate = next((plate for plate in plates.values() if walls & set(plate.on)), None)
    return joint_ratios(tube, None, plate.thickness if plate else None, None)


def _facing(section: HollowSection, member: Member, across: Floats) -> HollowSection:
    """Return the section with `b` as the side that lies more nearly across the joint's plane."""
    _, along_depth, along_width = np.abs(member.axes @ across)
    return section.turned if along_depth > along_width else section
