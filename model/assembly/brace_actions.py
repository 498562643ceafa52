"""The single actions on a joint's braces for which stress concentration factors are defined."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from shelljoint.model.assembly.actions import COMPONENTS, Load
from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.statics import Wrench
from shelljoint.model.assembly.templates import TEST_FORCE, TEST_MOMENT
from shelljoint.model.fe import Floats
from shelljoint.model.options.fatigue import BraceAction
from shelljoint.model.sections.tube_properties import HollowSection

Pattern = Literal["Y", "X", "K", "other"]

_IN_LINE = 0.9998  # the cosine of about 1°
_ON_THE_AXIS = 0.01  # of the chord's size


@dataclass(frozen=True, eq=False)
class Brace:
    """A tube that ends on another member, its chord."""

    body: Body
    chord: Body
    section: HollowSection

    @property
    def name(self) -> str:
        return self.body.name

    @property
    def axis(self) -> Floats:
        return self.body.axes[0]

    @property
    def cos(self) -> float:
        """The cosine of the brace's angle to the chord's x."""
        return float(self.axis @ self.chord.axes[0])

    @property
    def sin(self) -> float:
        return float(np.linalg.norm(np.cross(self.chord.axes[0], self.axis)))

    @property
    def normal(self) -> Floats:
        """The normal to the plane of brace and chord. It is the same for all braces on one side of the chord."""
        return unit(np.cross(self.chord.axes[0], self.axis))

    @property
    def node(self) -> Floats:
        """The point of the chord's axis that is nearest to the brace's axis."""
        across = np.cross(self.axis, self.normal)
        along = (self.body.origin - self.chord.origin) @ across / (self.chord.axes[0] @ across)
        return self.chord.origin + along * self.chord.axes[0]

    @property
    def is_centred(self) -> bool:
        """Its axis meets the chord's."""
        return bool(abs((self.body.origin - self.chord.origin) @ self.normal) < _ON_THE_AXIS * self.chord.size)

    def component(self, action: BraceAction) -> str:
        """Return "N", "My" or "Mz" for an action. A rolled brace may have its local z in the joint's plane."""
        if action == "axial":
            return "N"
        is_upright = abs(self.body.axes[2] @ self.normal) >= abs(self.body.axes[1] @ self.normal)
        return "Mz" if is_upright == (action == "in-plane") else "My"

    def nominal_stress(self, load: Load, action: BraceAction) -> float:
        """Return the stress in MPa that beam theory gives for one action of a load."""
        component = self.component(action)
        moduli = {"N": self.section.A, "Mz": self.section.W, "My": self.section.turned.W}
        return float(getattr(load, component) / moduli[component])

    def wrench(self, load: Load) -> Wrench:
        force, moment = load.components.reshape(2, 3) @ self.body.axes
        return Wrench(self.body.origin, force, moment)

    def is_in_line_with(self, other: "Brace") -> bool:
        apart = np.linalg.norm(np.cross(other.body.origin - self.body.origin, self.axis))
        return bool(self.axis @ other.axis < -_IN_LINE and apart < _ON_THE_AXIS * self.chord.size)

    def is_beside(self, other: "Brace") -> bool:
        """Tell whether the two are a K or an N: in one plane, on one side, and leaning apart."""
        is_on_the_same_side = self.normal @ other.normal > _IN_LINE
        leans_apart = self.cos * other.cos < 1e-9 and abs(self.cos - other.cos) > 1e-9
        return bool(is_on_the_same_side and leans_apart)


def braces_of(joint: Assembly) -> dict[str, Brace]:
    bodies, braces = joint.layout.bodies, {}
    for name, member in joint.members.items():
        hosts = [joint.doublers[host].on if host in joint.doublers else host for host in member.on]
        chords = [body for host, body in bodies.items() if host in hosts and host in joint.members]
        section = bodies[name].section
        if chords and isinstance(section, HollowSection) and name in joint.layout.ends:
            brace = Brace(bodies[name], chords[0], section)
            if brace.sin > 0.1:
                braces[name] = brace
    return braces


def pattern_of(brace: Brace, braces: dict[str, Brace]) -> tuple[Pattern, Brace | None]:
    """Return how a brace stands on its chord, and the brace that then balances it."""
    others = [other for other in braces.values() if other.name != brace.name and other.chord is brace.chord]
    if far := next((other for other in others if brace.is_in_line_with(other)), None):
        return "X", far
    if len(others) == 1 and brace.is_beside(others[0]):
        return "K", others[0]
    return "other" if others else "Y", None


@dataclass(frozen=True, eq=False)
class UnitAction:
    """A load case in which one action is on one brace, or on a balanced pair."""

    action: BraceAction
    braces: tuple[str, ...]
    loads: dict[str, Load]

    @property
    def name(self) -> str:
        return f"{self.action} on {' and '.join(self.braces)}"


def unit_actions(joint: Assembly, actions: tuple[BraceAction, ...]) -> Iterator[UnitAction]:
    """Yield each action on each brace. Those of an X are balanced, and so is the axial force of a K."""
    braces = {name: brace for name, brace in braces_of(joint).items() if name not in joint.supported}
    for action in dict.fromkeys(actions):
        done: set[str] = set()
        for brace in (brace for name, brace in braces.items() if name not in done):
            loads = _on_braces(brace, action, braces)
            done |= loads.keys()
            yield UnitAction(action, tuple(loads), loads | _reaction(joint, braces, loads))


def _on_braces(brace: Brace, action: BraceAction, braces: dict[str, Brace]) -> dict[str, Load]:
    size = TEST_FORCE if action == "axial" else TEST_MOMENT
    loads = {brace.name: _load({brace.component(action): size})}
    pattern, other = pattern_of(brace, braces)
    if other and pattern == "X":
        own = brace.wrench(loads[brace.name])
        loads[other.name] = _load_of(Wrench(own.point, -own.force, -own.moment), other.body.origin, other.body.axes)
    elif other and action == "axial":
        loads[other.name] = _load({"N": -size * brace.sin / other.sin})
    return loads


def _reaction(joint: Assembly, braces: dict[str, Brace], loads: dict[str, Load]) -> dict[str, Load]:
    """Return half of the reaction, as a load at the chord's far end. The chord's start then takes the other half."""
    ends, chord = joint.layout.ends, joint.first_member
    end = ends.get(f"{chord}.end") or ends.get(joint.partner_of(chord) or "")
    if joint.supports or end is None:
        return {}
    first, *others = (braces[name].wrench(load) for name, load in loads.items())
    total = sum(others, first)
    return {end.name: _load_of(Wrench(total.point, -total.force / 2, -total.moment / 2), end.origin, end.axes)}


def _load_of(wrench: Wrench, origin: Floats, axes: Floats) -> Load:
    return _load(dict(zip(COMPONENTS, wrench.about(origin).along(axes).round(6).tolist(), strict=True)))


def _load(components: dict[str, float]) -> Load:
    return Load.model_validate(components)
