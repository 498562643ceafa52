"""Sorts a joint's parts into those that a rule covers, those that may be left out, and those that have no rule."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from shelljoint.design.assembly.arrangement import Arrangement, arrangement_of
from shelljoint.design.assembly.branches import SKEW, Branch, branch_of
from shelljoint.design.assembly.load_paths import Chord, NoRule
from shelljoint.model.assembly.joint import Assembly

_OFF_THE_PLATE = 0.5  # mm, from a slotted member's axis to the middle of the plate
_STIFFENER = "a reinforcement; the values are those of the joint without it"


@dataclass(frozen=True, eq=False)
class Node:
    """A joint as the codes see it."""

    chord: Chord
    arrangement: Arrangement
    carried: dict[str, set[str]]  # by branch: itself, and the parts whose loads it takes to the chord
    slotted: dict[str, Branch]  # the plate of each member that is slotted on to one
    uncovered: dict[str, str] = field(default_factory=dict)  # why, for each part that bears a load and has no rule
    ignored: tuple[str, ...] = ()  # parts that bear no load


def recognised(chord: Chord, loaded: set[str]) -> Node:
    """`loaded` names the parts on which any load or reaction acts.

    Raises:
        NoRule: no rule covers any branch that is loaded.
    """
    others = [name for name in chord.case.parts if name != chord.name]
    carriers = {name: {name} if _lies_on_a_brace(chord, name) else chord.carriers(name) for name in others}
    bearing = {part for name in loaded - {chord.name} for part in (name, *carriers[name])}
    stiffening = {name for name in others if name not in bearing and _stiffens(chord, name)}
    reasons = dict(_shared_loads(chord, carriers, bearing))
    branches = []
    for name in others:
        if carriers[name] == {name} and name not in stiffening and name not in reasons:
            try:
                branches.append(branch_of(chord, name))
            except NoRule as reason:
                reasons[name] = str(reason)
    reasons = {name: reason for name, reason in reasons.items() if name in bearing or not loaded}
    arrangement = _largest_arrangement(chord, branches, bearing, reasons)

    by_name = {branch.name: branch for branch in arrangement.branches}
    carried = {name: {part for part in others if carriers[part] == {name}} for name in by_name}
    slotted = {part: by_name[name] for name in by_name for part in carried[name] if is_slotted(chord.case, part, name)}
    covered = {*by_name, *slotted}
    uncovered = {name: _STIFFENER for name in others if name in stiffening}
    for name in (name for name in others if name in bearing - covered):
        uncovered[name] = reasons.get(name, "it is not welded to the chord itself")

    # A part between an uncovered load and the chord may carry that load too.
    carrying_uncovered = {carrier for part in uncovered.keys() & loaded for carrier in carriers[part]}
    on_the_way = {name for name in others if carriers[name] & carrying_uncovered}
    working = {*covered, *uncovered, *on_the_way, *(branch.doubler for branch in arrangement.branches)}
    ignored = tuple(name for name in others if name not in working)
    return Node(chord, arrangement, carried, slotted, uncovered, ignored)


def _lies_on_a_brace(chord: Chord, name: str) -> bool:
    """Tell whether a brace overlaps another so fully that it does not reach the chord."""
    member = chord.case.members.get(name)
    if member is None or chord.touches(name):
        return False
    try:
        own = branch_of(chord, name)
        hosts = [branch_of(chord, host) for host in member.on if host in chord.case.members and host != chord.name]
    except NoRule:
        return False
    return any(own.span[0] < host.span[1] and host.span[0] < own.span[1] for host in hosts)


def _stiffens(chord: Chord, name: str) -> bool:
    """Tell whether an unloaded part stiffens the joint, and so attracts load."""
    if plate := chord.case.plates.get(name):
        return chord.touches(name) and (plate.inside or any(map(chord.touches, chord.neighbours[name] - chord.walls)))
    is_a_side_plate = name in chord.case.doublers and len(chord.neighbours[name]) == 1
    return is_a_side_plate or name in chord.case.stiffeners


def _shared_loads(chord: Chord, carriers: dict[str, set[str]], bearing: set[str]) -> Iterator[tuple[str, str]]:
    """Yield each part on the chord whose share of a load statics cannot give, with the reason."""
    members = chord.case.members
    for name in sorted(bearing):
        if len(carriers[name]) > 1:
            yield from ((carrier, f"it shares the load of {name} with another part") for carrier in carriers[name])
        for other in sorted(chord.neighbours[name] & bearing - chord.walls):
            are_both_on_the_chord = carriers[name] == {name} and carriers[other] == {other}
            if are_both_on_the_chord and name not in chord.walls and not (name in members and other in members):
                yield name, f"it is welded to {other}, which is loaded too"


def _largest_arrangement(
    chord: Chord, branches: list[Branch], bearing: set[str], reasons: dict[str, str]
) -> Arrangement:
    """Return the first joint type that is formed by all branches, by the loaded ones, or by the loaded braces.

    Each loaded branch that is left out is added to `reasons`.
    """
    busy = [branch for branch in branches if branch.name in bearing]
    braces = [branch for branch in busy if branch.shape == "tube"]
    failure = ""
    for chosen in (branches, busy, braces):
        names = {branch.name for branch in chosen}
        if not chosen or (bearing and not names & bearing):
            continue
        try:
            _refuse_outside_overlaps(chord, names, bearing)
            arrangement = arrangement_of(chord, chosen)
        except NoRule as reason:
            failure = str(reason)
            continue
        reasons.update({branch.name: failure for branch in busy if branch.name not in names})
        return arrangement
    clauses = [f"{', '.join(branch.name for branch in busy or branches)}: {failure}"] if failure else []
    clauses += [f"{name}: {reason}" for name, reason in reasons.items()]
    raise NoRule("; ".join(clauses) or f"no brace or plate stands on {chord.name}")


def _refuse_outside_overlaps(chord: Chord, names: set[str], bearing: set[str]) -> None:
    """Raise NoRule if a brace in `names` overlaps one that is left out, or is overlapped by a loaded one that is."""
    for name, member in chord.case.members.items():
        for host in sorted(set(member.on) & set(chord.case.members) - {chord.name}):
            is_under_a_load = host in names and name in bearing and chord.touches(name)
            if (name in names) != (host in names) and (name in names or is_under_a_load):
                raise NoRule(f"{name} overlaps {host}, and the two make no K joint")


def is_slotted(case: Assembly, name: str, host: str) -> bool:
    """Tell whether a tube is slotted squarely on to this plate alone, with its axis in the plate's middle."""
    member, plate = case.members.get(name), case.plates.get(host)
    if not (member and plate and member.slot and member.on == (host,) and case.layout.bodies[name].is_tube):
        return False
    normal = plate.axes[2]
    is_square = member.diameter is not None or np.abs(member.axes[1:] @ normal).min() < SKEW
    beside = abs((np.array(member.offset) - plate.origin) @ normal)
    return bool(is_square and abs(member.axes[0] @ normal) < SKEW and beside < _OFF_THE_PLATE)
