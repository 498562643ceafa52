"""A load case as forces in the joint's axes, brought into equilibrium with the supports."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
import shapely

from shelljoint.model.assembly.actions import COMPONENTS, MOVEMENTS, Support
from shelljoint.model.assembly.layout import End, Layout
from shelljoint.model.assembly.parts import cross, flip_of
from shelljoint.model.assembly.patches import Patch, free_face, patch_at
from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice
from shelljoint.model.params import Conflict, ConflictError
from shelljoint.model.planar.description import RIGID

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

# These three are shares of the largest action.
_ROUNDING = 0.02  # a smaller imbalance gets no warning
_NOISE = 1e-6  # a frame analysis leaves this much where it means zero
_MECHANISM = 0.002  # the most that may be left to the springs which keep the model from drifting
_CHORDS_SHARE = 1 / 20  # the weight of a chord's own forces, beside a brace's, in the scale of the loads


@dataclass(frozen=True, eq=False)
class Wrench:
    """A force in N through a point, and a moment in N·mm."""

    point: Floats
    force: Floats
    moment: Floats

    def about(self, point: Floats) -> "Wrench":
        return Wrench(point, self.force, self.moment + cross(self.point - point, self.force))

    def __add__(self, other: "Wrench") -> "Wrench":
        other = other.about(self.point)
        return Wrench(self.point, self.force + other.force, self.moment + other.moment)

    def mirrored(self, axis: int) -> "Wrench":
        flip = flip_of(axis)
        return Wrench(self.point * flip, self.force * flip, -self.moment * flip)

    def along(self, axes: Floats) -> Floats:
        """Return its six components."""
        return np.concatenate([axes @ self.force, axes @ self.moment])

    def size(self, depth: float) -> float:
        """Return the magnitude in N, with the moment taken as a couple across this depth."""
        return math.hypot(*self.force.tolist()) + 2 * math.hypot(*self.moment.tolist()) / depth


@dataclass(frozen=True, eq=False)
class PlacedSupport:
    """A support, at a member's end or on a patch."""

    name: str
    place: End | Patch
    holds: dict[int, float]  # the stiffness against movements along its axes (0 to 2), and rotations about them

    @property
    def point(self) -> Floats:
        return self.place.tip if isinstance(self.place, End) else self.place.point

    @property
    def axes(self) -> Floats:
        return self.place.axes if isinstance(self.place, End) else np.eye(3)

    def passed_on(self, wrench: Wrench) -> Wrench:
        """Return a load at this support, without the components that go straight into a rigid restraint."""
        components = wrench.about(self.point).along(self.axes)
        components[[movement for movement, stiffness in self.holds.items() if stiffness == RIGID]] = 0.0
        force, moment = components.reshape(2, 3) @ self.axes
        return Wrench(self.point, force, moment).about(wrench.point)

    @property
    def held(self) -> Floats:
        """A row for each restrained movement, with that movement's six components in the joint's axes."""
        return np.kron(np.eye(2), self.axes).astype(float)[list(self.holds)]

    def reactions(self) -> list[Wrench]:
        """Return a unit reaction for each restrained movement."""
        return [Wrench(self.point, unit[:3], unit[3:]) for unit in self.held]


@dataclass(frozen=True, eq=False)
class Loading:
    name: str
    at_ends: dict[str, Wrench]  # for every end, including the reaction to any imbalance
    on_parts: list[tuple[Patch, Wrench]]
    supports: list[PlacedSupport]
    free_motions: Floats  # rows: the rigid motions that no support holds, as a movement and a rotation times `arm`
    arm: float
    sizes: list[float]  # of each load, in N
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]

    @property
    def scale(self) -> float:
        """A force in N that turns the loads' work into a displacement, much like a brace's."""
        return max(self.sizes, default=0.0)

    @property
    def largest(self) -> float:
        """The largest load in N, with a chord's own forces in full."""
        return max(wrench.size(self.arm) for wrench in _all_of(self.at_ends, self.on_parts))

    @property
    def count(self) -> float:
        """The sum of the loads' sizes, as a multiple of the largest."""
        return sum(self.sizes) / self.scale


def supports_of(joint: "Assembly", layout: Layout) -> list[PlacedSupport]:
    return [
        PlacedSupport(name, _place_of(joint, layout, name, table), _holds(table))
        for name, table in joint.supports.items()
    ]


def _holds(support: Support) -> dict[int, float]:
    stiffnesses = dict.fromkeys(support.holds, RIGID) | support.springs
    return {index: stiffnesses[movement] for index, movement in enumerate(MOVEMENTS) if movement in stiffnesses}


def _place_of(joint: "Assembly", layout: Layout, name: str, support: Support) -> End | Patch:
    target = support.on or name
    if joint.is_at_an_end(name, support):
        return layout.ends[target]
    if support.at:
        return patch_at(layout.bodies[target], np.array(support.at), support.width)
    if face := free_face(layout, target):
        return patch_at(layout.bodies[target], face.point, support.width) if support.width else face
    raise ConflictError(Conflict(f"supports.{name}.at", f"it is missing; give a point on the edge or face of {target}"))


def loading_of(joint: "Assembly", name: str) -> Loading:
    return _loading(joint, joint.layout, name)


def _loading(joint: "Assembly", layout: Layout, name: str) -> Loading:
    at_ends, on_parts = _given(joint, layout, name)
    supports = supports_of(joint, layout)
    arm = layout.bodies[joint.first_member].size
    largest = max(wrench.size(arm) for wrench in _all_of(at_ends, on_parts))
    free = np.zeros((0, 6)) if joint.concrete else _free_motions(supports, arm)
    total = np.sum([_scaled(wrench, arm) for wrench in _all_of(at_ends, on_parts)], axis=0)
    _refuse_unanchored_uplift(joint, layout, name, _all_of(at_ends, on_parts))
    notes, warnings = [], []
    held = _held_end(joint, layout)
    if held and len(free):
        left_over = _reaction(held, free, total, arm)
        at_ends[held.name] += left_over
        words = f"{held.name} takes what the loads leave over: {_in_words(left_over.along(held.axes), largest, arm)}"
        is_given = any((load.on or key) == held.name for key, load in joint.loads[name].items())
        if is_given and left_over.size(arm) > _ROUNDING * largest:
            warnings.append(
                Notice(
                    f"Load case {name} is out of equilibrium, so {words}. Check its signs and axes.",
                    code="unbalanced-forces",
                    severity="doubt",
                )
            )
        else:
            notes.append(f"In load case {name}, {words}.")
    else:
        unrestrained = free.T @ free @ total
        if np.linalg.norm(unrestrained) > _MECHANISM * largest:
            cause = f"they leave the joint free to {_motion_in_words(unrestrained)}, as load case {name} makes it"
            raise ConflictError(Conflict("supports", cause))
    at_ends = {end: _without_noise(wrench, layout.ends[end].axes, largest, arm) for end, wrench in at_ends.items()}
    for support in supports:
        if isinstance(support.place, End):
            at_ends[support.place.name] = support.passed_on(at_ends[support.place.name])
    warnings += [
        Notice(
            f"In load case {name}, the load on {patch.part} acts {patch.distance:.0f} mm away from it. Check its `at`.",
            code="misplaced-load",
            severity="doubt",
        )
        for patch, _ in on_parts
        if patch.distance > layout.bodies[patch.part].size
    ]
    sizes = _sizes(joint, layout, at_ends, on_parts)
    return Loading(name, at_ends, on_parts, supports, free, arm, sizes, tuple(notes), tuple(warnings))


def _motion_in_words(motion: Floats) -> str:
    """Name the largest rotation of a rigid motion, or its largest translation if it hardly rotates."""
    translations, rotations = np.abs(motion).reshape(2, 3)
    if rotations.max() > 1e-3 * np.abs(motion).max():
        return f"turn about {'xyz'[int(np.argmax(rotations))]}"
    return f"move along {'xyz'[int(np.argmax(translations))]}"


def _refuse_unanchored_uplift(joint: "Assembly", layout: Layout, name: str, loads: list[Wrench]) -> None:
    """A base without anchors or supports is stable only if the loads' resultant presses on it, within its outline."""
    beds = layout.bolting.beds
    if len(beds) != 1 or joint.supports or any(group.concrete for group in layout.bolting.groups.values()):
        return
    wall = layout.bodies[beds[0].part].walls[0]
    down = beds[0].side * wall.normal(np.zeros(2))
    total = reduce(Wrench.__add__, loads).about(beds[0].outline[0])
    pressing = float(total.force @ down)
    centre = total.point + np.cross(down, total.moment) / max(pressing, 1e-9)
    is_within = pressing > 0 and wall.region.convex_hull.contains(shapely.Point(wall.locate(centre)[0]))
    if not is_within and total.size(1.0):
        cause = f"load case {name} lifts or overturns {beds[0].part}, which has no anchors"
        raise ConflictError(Conflict(f"concrete.{beds[0].other}", cause))


def _given(joint: "Assembly", layout: Layout, name: str) -> tuple[dict[str, Wrench], list[tuple[Patch, Wrench]]]:
    at_ends = {end.name: Wrench(end.origin, np.zeros(3), np.zeros(3)) for end in layout.ends.values()}
    on_parts = []
    for key, load in joint.loads[name].items():
        target = load.on or key
        force, moment = load.components.reshape(2, 3)
        if load.is_on_a_part:
            patch = patch_at(layout.bodies[target], np.array(load.at), load.width)
            on_parts.append((patch, Wrench(patch.point, force, moment)))
        else:
            end = layout.ends[target]
            at_ends[target] += Wrench(end.origin, force @ end.axes, moment @ end.axes)
    return at_ends, on_parts


def _all_of(at_ends: dict[str, Wrench], on_parts: list[tuple[Patch, Wrench]]) -> list[Wrench]:
    return [Wrench(np.zeros(3), np.zeros(3), np.zeros(3)), *at_ends.values(), *(wrench for _, wrench in on_parts)]


def _scaled(wrench: Wrench, arm: float) -> Floats:
    return np.concatenate([wrench.force, wrench.about(np.zeros(3)).moment / arm])


def _free_motions(supports: list[PlacedSupport], arm: float) -> Floats:
    if not supports:
        return np.eye(6)
    held = [_scaled(reaction, arm) for support in supports for reaction in support.reactions()]
    unit_rows = [row / np.linalg.norm(row) for row in held]
    # The free motions are the null space of the restraints. The rows of zeros give the SVD all six singular values.
    _, singular_values, motions = np.linalg.svd(np.vstack([np.zeros((6, 6)), *unit_rows]))
    return motions[singular_values < 1e-6]


def _held_end(joint: "Assembly", layout: Layout) -> End | None:
    """Return the first member's start, unless it has a support of its own."""
    ends = layout.ends_of(joint.first_member)
    return ends[0] if ends and ends[0].name not in joint.supported else None


def _reaction(end: End, free: Floats, total: Floats, arm: float) -> Wrench:
    """Return the smallest reaction at an end that balances the loads in every unrestrained direction."""
    x, y, z = end.origin / arm
    about_the_node = np.eye(6)
    about_the_node[3:, :3] = [[0, -z, y], [z, 0, -x], [-y, x, 0]]
    amounts = np.linalg.lstsq(free @ about_the_node, -free @ total)[0].astype(float)
    return Wrench(end.origin, amounts[:3], arm * amounts[3:])


def _is_noise(components: Floats, largest: float, arm: float) -> np.ndarray:
    return np.abs(components) <= _NOISE * largest * np.array([1, 1, 1, arm, arm, arm])


def _without_noise(wrench: Wrench, axes: Floats, largest: float, arm: float) -> Wrench:
    components = wrench.along(axes)
    force, moment = np.where(_is_noise(components, largest, arm), 0.0, components).reshape(2, 3) @ axes
    return Wrench(wrench.point, force, moment)


def _in_words(components: Floats, largest: float, arm: float) -> str:
    sizes = [f"{value / 1e3:.4g} kN" for value in components[:3]] + [f"{m / 1e6:.4g} kNm" for m in components[3:]]
    listed = zip(COMPONENTS, sizes, _is_noise(components, 100 * largest, arm), strict=True)
    return ", ".join(f"{name} = {size}" for name, size, is_nothing in listed if not is_nothing) or "nothing"


def _sizes(
    joint: "Assembly", layout: Layout, at_ends: dict[str, Wrench], on_parts: list[tuple[Patch, Wrench]]
) -> list[float]:
    sizes = [wrench.size(layout.bodies[patch.part].size) for patch, wrench in on_parts]
    for name, wrench in at_ends.items():
        member = layout.ends[name].member
        sizes.append(wrench.size(layout.bodies[member].size) * (1 if joint.members[member].on else _CHORDS_SHARE))
    return sizes


def load_problems(joint: "Assembly", layout: Layout) -> Iterator[Conflict]:
    supports_of(joint, layout)
    for name in joint.loads:
        try:
            _loading(joint, layout, name)
        except ConflictError as error:
            yield from error.args
