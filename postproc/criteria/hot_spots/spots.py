"""The hot spots of a joint: the stations of its toes in order, each with the points at which it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from shelljoint.model.assembly.brace_actions import Brace, braces_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.fe import Floats, Toe
from shelljoint.model.options.fatigue import Extrapolation
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.criteria.hot_spots.paths import Obstacles, Paths
from shelljoint.postproc.criteria.hot_spots.rules import Site, distances, weights

LEAST_ROOM = 0.25  # of a rule's distances; nearer points would read the stress of the notch itself
CROWNS, SADDLES = (0.0, 180.0), (90.0, 270.0)  # degrees round a brace, from its heel
_MOST_POINTS = 3
_NO_TOE = -1.0  # the room at a station that other steel covers, or that hangs past its part's edge


@dataclass(frozen=True, eq=False)
class Spots:
    """Each array has a row for each spot."""

    weld: np.ndarray  # the part whose weld it is
    part: np.ndarray  # on which the toe lies
    position: Floats  # degrees round a brace from its heel, or else mm along the toe
    is_round_a_brace: np.ndarray
    toe: Floats
    thickness: Floats
    has_fillet: np.ndarray
    is_on_an_edge: np.ndarray
    room: Floats  # the share of the rule's distances that fits
    points: Floats  # (spots, 3, 3): where the stress is read; under a linear rule the third has no weight
    across: Floats  # there, the direction away from the toe
    along: Floats
    weights: Floats

    def __getitem__(self, chosen: np.ndarray) -> "Spots":
        return Spots(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def is_read(self) -> np.ndarray:
        return self.room >= LEAST_ROOM

    @property
    def lines(self) -> dict[tuple[str, str], np.ndarray]:
        """Which spots belong to each weld's toe on each part."""
        pairs = dict.fromkeys(zip(self.weld.tolist(), self.part.tolist(), strict=True))
        return {(weld, part): (self.weld == weld) & (self.part == part) for weld, part in pairs}

    def in_words(self, spot: int) -> str:
        if self.is_round_a_brace[spot]:
            where = f"{self.position[spot]:.0f}° from the heel"
        else:
            where = "at ({:.0f}, {:.0f}, {:.0f})".format(*self.toe[spot].round() + 0.0)
        weld = "its own weld" if self.weld[spot] == self.part[spot] else f"the weld of {self.weld[spot]}"
        return f"{self.part[spot]} at {weld}, {where}"

    def components(self, stresses: Floats) -> Floats:
        """Return the stresses at the toes across, along and in shear, from the tensors at `points`. NaN if unread."""
        pairs = (self.across, self.across), (self.along, self.along), (self.across, self.along)
        found = [np.einsum("sp,spi,spij,spj->s", self.weights, a, stresses, b) for a, b in pairs]
        return np.where(self.is_read[:, None], np.column_stack(found), np.nan)


def spots_of(joint: Assembly, toes: Sequence[Toe], rule: Extrapolation) -> Spots:
    obstacles, braces, order = Obstacles(joint.layout, toes), braces_of(joint), list(joint.parts)
    pairs = {(toe.welded, toe.part) for toe in toes}

    def in_order(pair: tuple[str, str]) -> tuple[int, bool, int]:
        """The welds follow their parts' order. Each weld's toe on its own part comes last."""
        welded, toe_on = pair
        return order.index(welded), welded == toe_on, order.index(toe_on)

    lines = []
    for weld, part in sorted(pairs, key=in_order):
        own = _chained([toe for toe in toes if (toe.welded, toe.part) == (weld, part)])
        line = _joined([_of_toe(joint, toe, braces.get(weld), obstacles, rule) for toe in own])
        if weld not in braces:
            steps = np.linalg.norm(np.diff(line.toe, axis=0, prepend=line.toe[:1]), axis=1)
            line = replace(line, position=np.cumsum(steps))
        # A station on a plane of symmetry is there twice.
        places_and_directions = np.round(np.hstack([line.toe, line.across[:, 0]]), 1) + 0.0
        _, distinct = np.unique(places_and_directions, axis=0, return_index=True)
        kept = np.sort(distinct[line.room[distinct] != _NO_TOE])
        along_the_toe = np.argsort(line.position[kept], kind="stable")
        lines.append(line[kept[along_the_toe]])
    return _joined(lines)


def _joined(parts: Sequence[Spots]) -> Spots:
    return Spots(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Spots)))


def _chained(toes: list[Toe]) -> list[Toe]:
    """Return the pieces of a toe so that each starts where the last ends, or as near as any does."""
    chain, left = toes[:1], toes[1:]
    while left:
        ends = np.array([toe.points[[0, -1]] for toe in left])
        gaps = np.linalg.norm(ends - chain[-1].points[-1], axis=2)  # (pieces, 2): to each one's start and end
        piece, is_reversed = np.divmod(gaps.argmin(), 2)
        toe = left.pop(piece)
        chain.append(toe[::-1] if is_reversed else toe)
    return chain


def _of_toe(joint: Assembly, toe: Toe, brace: Brace | None, obstacles: Obstacles, rule: Extrapolation) -> Spots:
    paths = Paths(toe, joint.layout.bodies[toe.part])
    wanted = distances(rule, _site(paths, brace))
    is_past_an_edge = (paths.body.to_steel(toe.points) > TOUCHING) & (paths.share_on_the_part(wanted[:, -1]) == 0)
    paths = paths.clear_of_edges(wanted[:, -1])
    room = np.where(is_past_an_edge, _NO_TOE, _room(paths, obstacles, wanted))
    at = wanted * room.clip(LEAST_ROOM)[:, None]
    missing = (0, 0), (0, _MOST_POINTS - at.shape[1])
    points, across, normals = paths.at(np.pad(at, missing, "edge"))
    count = len(toe.points)
    return Spots(
        weld=np.full(count, toe.welded),
        part=np.full(count, toe.part),
        position=_angles(brace, toe.roots) if brace else np.zeros(count),
        is_round_a_brace=np.full(count, brace is not None),
        toe=toe.points,
        thickness=paths.thickness,
        has_fillet=toe.has_fillet.astype(bool),
        is_on_an_edge=np.full(count, toe.is_on_an_edge),
        room=room,
        points=points,
        across=across,
        along=np.cross(normals, across),
        weights=np.pad(weights(at), missing),
    )


def _site(paths: Paths, brace: Brace | None) -> Site:
    toe = paths.toe
    is_on_the_brace = toe.part == toe.welded
    chord = brace.chord if brace and is_on_the_brace else paths.body
    crown_share = (toe.away @ chord.axes[0]) ** 2
    if brace and isinstance(chord.section, HollowSection):
        return Site(paths.thickness, brace.section, chord.section, is_on_the_brace, crown_share)
    return Site(paths.thickness, None, None, is_on_the_brace, crown_share, toe.is_on_an_edge)


def _room(paths: Paths, obstacles: Obstacles, wanted: Floats) -> Floats:
    """Return the share of the distances that fits.

    The far point keeps as clear of another toe as the near one does of its own.
    """
    needed = wanted[:, 0] + wanted[:, -1]
    free = obstacles.room(paths, needed)
    share = np.minimum(free / needed, paths.share_on_the_part(wanted[:, -1])) * paths.is_on_a_face
    return np.where(free > 0, share, _NO_TOE)


def _angles(brace: Brace, points: Floats) -> Floats:
    """Return the degrees round a brace from its heel, which is the side with the acute angle."""
    towards_heel = brace.chord.axes[0] * (-1 if brace.cos < -1e-9 else 1)
    heel = unit(towards_heel - (towards_heel @ brace.axis) * brace.axis)
    offsets = points - brace.body.origin
    return np.degrees(np.arctan2(offsets @ np.cross(brace.axis, heel), offsets @ heel)).round(3) % 360
