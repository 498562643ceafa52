"""What every reader returns, and how that becomes a frame of bars."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from shelljoint.model.assembly.parts import turned, unit
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats, Ints
from shelljoint.model.notices import Notice
from shelljoint.trusses.frame import Bar, Frame
from shelljoint.trusses.readers.sheets import Sheet

_ON_THE_AXIS = 2.0  # mm
_SAME_STATION = 6.0  # mm; stations are often printed to the centimetre
_END_ZONE = 0.2  # of a bar: how far from its end a first station may be, as behind a rigid offset


@dataclass(frozen=True, eq=False)
class Readings:
    """Section forces in the order of the file, with the axes and signs of a Frame."""

    members: list[str]
    combinations: list[str]
    stations: Floats  # from the member's start; NaN for forces that hold all along it
    forces: Floats  # (rows, 6)
    has_moments: bool = True
    has_units: bool = True


@dataclass(frozen=True, eq=False)
class Export:
    source: str
    nodes: dict[str, Floats]
    members: list[Bar]  # each from end to end
    inner_nodes: dict[str, list[str]] | None = None  # by member; without them, every node on its axis
    readings: Readings | None = None
    supports: dict[str, tuple[int, ...]] = field(default_factory=dict)
    loaded: dict[str, tuple[int, ...]] | None = None
    point_loaded_members: frozenset[str] = frozenset()  # a load may then lie on any of their nodes
    notes: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()


def direction_of(sheet: Sheet, row: int, ends: tuple[str, str], nodes: dict[str, Floats]) -> Floats:
    """Return the unit vector from the start to the end of the member in a row."""
    for name in ends:
        if name not in nodes:
            raise sheet.error(row, f'there is no node "{name[:60]}"')
    span = nodes[ends[1]] - nodes[ends[0]]
    if not span.any():
        raise sheet.error(row, f"its ends {ends[0]} and {ends[1]} are at one place")
    return unit(span)


def axes_with(x: Floats, depth: Floats, roll: float = 0.0) -> Floats:
    """Return the axes whose y is nearest to `depth`, and is then turned about x by an angle in degrees."""
    y = unit(depth - (depth @ x) * x)
    return turned(0, np.radians(roll)) @ np.array([x, y, np.cross(x, y)])


def framed(export: Export) -> Frame:
    """Return the export as a frame, with each member divided at the nodes on it. Unused nodes are left out."""
    if not export.members:
        raise InputError(f"{export.source}: it has no members")
    chains = _chains(export)
    bars = [replace(member, ends=ends) for member in export.members for ends in pairwise(chains[member.name])]
    used = {name for bar in bars for name in bar.ends}
    loaded = export.loaded
    if loaded is not None:
        under = (name for member in export.point_loaded_members & chains.keys() for name in chains[member])
        loaded = dict.fromkeys(under, (0, 1, 2)) | loaded
    nodes = {name: place for name, place in export.nodes.items() if name in used}
    frame = Frame(nodes, bars, supports=export.supports, loaded=loaded, notes=export.notes, warnings=export.warnings)
    return _with_forces(frame, export.readings, chains) if export.readings else frame


def _chains(export: Export) -> dict[str, list[str]]:
    """Return the nodes along each member, in order."""
    in_use = {name for member in export.members for name in member.ends}
    names = list(export.nodes)
    tree = KDTree(list(export.nodes.values()))
    chains = {}
    for member in export.members:
        start, end = (export.nodes[name] for name in member.ends)
        length = float(np.linalg.norm(end - start))
        if export.inner_nodes is None:
            inner = [names[near] for near in tree.query_ball_point((start + end) / 2, length / 2)]
        else:
            inner = [name for name in export.inner_nodes.get(member.name, ()) if name in export.nodes]
        own = {name: member.axes @ (export.nodes[name] - start) for name in inner if name in in_use}
        between = [name for name, (x, *_) in own.items() if _SAME_STATION < x < length - _SAME_STATION]
        on_it = [name for name in between if np.hypot(*own[name][1:]) < _ON_THE_AXIS]
        chains[member.name] = [member.ends[0], *sorted(on_it, key=lambda name: own[name][0]), member.ends[1]]
    return chains


def _with_forces(frame: Frame, readings: Readings, chains: dict[str, list[str]]) -> Frame:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(readings.combinations))}
    combinations = np.array([numbers[name] for name in readings.combinations])
    rows_of: dict[str, list[int]] = {}
    for row, member in enumerate(readings.members):
        rows_of.setdefault(member, []).append(row)
    if len(numbers) * len(frame.bars) > 50 * len(readings.members) + 10_000:
        raise InputError("most combinations have forces for only a few members, as an envelope has; export them all")
    forces = np.full((len(numbers), len(frame.bars), 2, 6), np.nan)
    for number, bar in enumerate(frame.bars):
        rows, chain = np.array(rows_of.get(bar.name, []), dtype=int), chains[bar.name]
        span = [float(np.linalg.norm(frame.nodes[name] - frame.nodes[chain[0]])) for name in bar.ends]
        for end, inwards in enumerate((1, -1)):
            distances = np.nan_to_num(inwards * (readings.stations[rows] - span[end]))
            is_inner = bar.ends[end] not in (chain[0], chain[-1])
            chosen = _nearest(distances, combinations[rows], inwards, span[1] - span[0], is_inner)
            at = rows[chosen]
            forces[combinations[at], number, end] = _carried(readings.forces[at], inwards * distances[chosen])
    return replace(
        frame, combinations=list(numbers), forces=forces, has_moments=readings.has_moments, has_units=readings.has_units
    )


def _nearest(distances: Floats, combinations: Ints, inwards: int, length: float, is_inner: bool) -> Ints:
    """Return for each combination the row with the forces at a bar's end. `distances` are from that end into the bar.

    The forces jump at a node within a member. Of two rows at that station, the first is for the side towards the
    member's start. A lone row there could be for either side, so the next row inside the bar is used instead.
    """
    is_at_it = np.abs(distances) < _SAME_STATION
    is_usable = (distances > -_SAME_STATION) & (distances < _END_ZONE * length)
    order = inwards * np.arange(len(distances))
    if is_inner:
        is_lone = np.bincount(combinations, is_at_it)[combinations] < 2
        is_usable = np.where(is_at_it, ~is_lone, (distances > 0) & (distances < length - _SAME_STATION))
        order = np.where(is_at_it, -order, order)
    usable = np.flatnonzero(is_usable)
    # Sort by combination, then by distance from the end, then by `order`, and keep the first row of each combination.
    from_the_end = distances * ~is_at_it
    ranked = usable[np.lexsort((order[usable], from_the_end[usable], combinations[usable]))]
    _, firsts = np.unique(combinations[ranked], return_index=True)
    return ranked[firsts]


def _carried(forces: Floats, distances: Floats) -> Floats:
    """Return section forces moved back along the member by `distances`, assuming no load in between."""
    arms = distances * (np.abs(distances) >= _SAME_STATION)
    moved = forces.copy()
    moved[:, 4] -= arms * forces[:, 2]
    moved[:, 5] += arms * forces[:, 1]
    return moved
