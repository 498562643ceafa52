"""The planar hollow-section kinds as the tables of a general joint."""

from typing import Any

from shelljoint.model.errors import InputError
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.planar.chord_forces import bearing_arm, feet_span, node_x, side_forces
from shelljoint.model.planar.description import RIGID, HeldEnd, HollowJoint, Member
from shelljoint.model.planar.frame_forces import readings
from shelljoint.model.planar.member_lengths import with_members

Tables = dict[str, Any]

_FAR_BRACE = "brace1_far"
TEST_FORCE, TEST_MOMENT = 1e5, 1e7  # N and N·mm; a rig's load factor is a multiple of these
_BEARING_WIDTH = 1 / 3  # of the chord's depth


def of_frame(case: WeldedJoint) -> Tables:
    """Each way in which the given forces can be brought into equilibrium becomes a load case."""
    joints = [reading.joint for reading in readings(case.description)]
    joint = joints[0]
    names = ["given"] if len(joints) == 1 else [f"reading {n + 1}" for n in range(len(joints))]
    tables = tubes_as_tables(joint, node_x(joint))
    open_sides = [side for side, end in enumerate(("chord_left", "chord_right")) if end not in with_members(joint).ends]
    if len(open_sides) == 2:
        raise InputError("chord.end_distance_left: a chord with two open ends cannot be expanded")
    for side in open_sides:
        outwards = 1 if side else -1
        to_the_last_foot = outwards * (feet_span(joint)[side] - node_x(joint))
        to_the_end = to_the_last_foot + (joint.chord.end_distances[side] or 0)
        tables["members"]["chord"] |= {"through": False, "angle": 180 * side, "start": -to_the_end}
    loads = {name: _frame_loads(each, open_sides) for name, each in zip(names, joints, strict=True)}
    factors = case.model_dump(include={"gamma_M5", "length_factors"}, exclude_none=True)
    return tables | {"loads": loads} | factors


def of_rig(case: TubularJoint) -> Tables:
    joint = case.description
    if joint.chord_preload:
        raise InputError("load.chord_preload: a general joint's loads all grow together, so it cannot be expanded")
    tables = tubes_as_tables(joint)
    for name, table in tables["members"].items():
        table["length"] = joint.members.get(name, joint.brace1).length
    load = {
        "compression": {"N": -TEST_FORCE},
        "tension": {"N": TEST_FORCE},
        "moment": {"Mz": TEST_MOMENT},
        "out-of-plane-moment": {"My": -TEST_MOMENT},
    }[joint.action]
    loads = {"brace1": load}
    guide = joint.ends["brace1"]
    guided = ["y", "z"] * bool(guide.across) + ["rx", "ry", "rz"] * bool(guide.turning)
    if joint.layout == "X":
        loads[_FAR_BRACE] = load | ({"Mz": -load["Mz"]} if "Mz" in load else {})
    ends = {"chord_left": "chord.start", "chord_right": "chord.end", "brace2": "brace2"}
    supports = {name: _support(end, joint.ends[end]) for end, name in ends.items() if end in joint.ends}
    return tables | {
        "supports": supports | {name: {"holds": guided} for name in loads if guided},
        "loads": {"test": loads},
    }


def tubes_as_tables(joint: HollowJoint, node: float = 0.0) -> Tables:
    """Return the members and their steels, with the origin moved along the chord to `node`."""
    members = {"chord": _tube("chord", joint.chord) | {"through": True}}
    for name, brace in joint.braces.items():
        angle, x = (brace.angle, joint.spacing.offset) if name == "brace2" else (180 - brace.angle, 0.0)
        hosts = ["chord", "brace2"] if name == "brace1" and joint.overlap else ["chord"]
        weld = "butt" if brace.is_butt_welded else brace.weld
        members[name] = _tube(name, brace) | {"angle": angle, "offset": [x - node, 0, 0], "on": hosts, "weld": weld}
    if not joint.hidden_toe_welded:
        members["brace2"]["hidden_toe"] = "unwelded"
    if joint.layout == "X":
        members[_FAR_BRACE] = members["brace1"] | {"angle": members["brace1"]["angle"] + 180}
    steels = {name: member.steel.model_dump(exclude_defaults=True) for name, member in joint.members.items()}
    return {"materials": steels, "members": members}


def _tube(name: str, tube: Member) -> Tables:
    sizes = {"diameter": tube.b} if tube.circular else {"width": tube.b, "depth": tube.h}
    corners = {"radius": tube.corner_radius, "finish": tube.finish}
    return (
        sizes
        | {key: value for key, value in corners.items() if value}
        | {"thickness": tube.thickness, "material": name}
    )


def _support(key: str, end: HeldEnd) -> Tables:
    if end.plate:
        raise InputError(f"supports.{key}: a plate that is held at its corners cannot be expanded")
    in_plane = dict(zip(("x", "y", "rz"), end.springs, strict=True))
    holds = [*(movement for movement, stiffness in in_plane.items() if stiffness == RIGID), "z", "rx", "ry"]
    return {"holds": holds, "springs": {movement: k for movement, k in in_plane.items() if 0 < k < RIGID}}


def _frame_loads(joint: HollowJoint, open_sides: list[int]) -> Tables:
    loads: Tables = {}
    for name, brace in joint.braces.items():
        loads[name] = {"N": brace.force, "Mz": brace.moment, "My": -brace.moment_out_of_plane}
    if joint.layout == "X":
        loads[_FAR_BRACE] = loads["brace1"] | {"Mz": -joint.brace1.moment}
    for side, (forces, (_, moment)) in enumerate(zip(side_forces(joint), joint.chord.sides, strict=True)):
        sign = 1 if side else -1
        if side not in open_sides:
            across = {
                "Vy": sign * forces.V,
                "Mx": sign * forces.about_x,
                "My": sign * forces.about_y,
                "Mz": sign * moment,
            }
            end = "chord" if open_sides else ("chord.start", "chord.end")[side]
            loads[end] = {"N": forces.N} | across
        elif forces.V:
            loads |= _on_the_walls(
                "reaction", forces.V, [sign * bearing_arm(joint, side), 0.0, joint.chord.b / 2], joint
            )
    if joint.chord.load:
        chord = joint.chord
        across_it = min(joint.brace1.radius, chord.radius) if chord.circular else chord.turned.radius
        below = (chord.radius**2 - across_it**2) ** 0.5 if chord.circular else chord.h / 2 - chord.outer_radius
        loads |= _on_the_walls("load", -chord.load, [0.0, -below, across_it], joint, chord.load_length)
    return loads


def _on_the_walls(name: str, force: float, at: list[float], joint: HollowJoint, width: float | None = None) -> Tables:
    """Return a force along y that the chord's two sides share."""
    x, y, z = at
    width = width or _BEARING_WIDTH * joint.chord.h
    return {
        f"{name} {side}": {"on": "chord", "force": [0, force / 2, 0], "at": [x, y, sign * z], "width": width}
        for side, sign in (("in front", 1), ("behind", -1))
    }
