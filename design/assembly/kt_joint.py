"""A KT joint with gaps: the face of a K joint under the sum of the forces (EN 1993-1-8:2005, Tables 7.6 and 7.15)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from shelljoint.design.assembly.arrangement import Side
from shelljoint.design.assembly.connection import LoadedNode
from shelljoint.design.assembly.tubes import TubeJoint, spacing_of
from shelljoint.design.connections import force_mode
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.joint_modes import code_suffix, joint_links
from shelljoint.design.hollow.rules import Link, Rules
from shelljoint.design.hollow.shares import BALANCED, Shares, shared_resistance, shares_formula
from shelljoint.design.limits import ROUNDING
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import BraceMember, HollowJoint, Layout, Spacing

_SIGNIFICANT = 0.1  # of the largest force across the chord; a middle brace with less does not divide the gap


@dataclass(frozen=True, eq=False, kw_only=True)
class KTBrace(TubeJoint):
    """One of the three braces, as brace1 of a K joint in which its neighbour balances it."""

    braces: tuple[BraceMember, ...]
    gap: float  # that sets the resistance of a circular chord's face

    def planar_links(self, rules: Rules) -> list[Link]:
        links = joint_links(self.joint, rules)
        others = [link for link in links if link.action != "axial" or not link.mode.name.startswith("chord face")]
        return [Link("brace1", "axial", self._face(rules)), *others]

    def _face(self, rules: Rules) -> Mode:
        """Braces that act the same way share the face's resistance in the ratio of their forces across the chord."""
        brace = self.joint.brace1
        alike = [other for other in self.braces if other.force * brace.force > 0] or [brace]
        total = sum(other.across for other in alike)
        shares = self._shares(total)
        resistances = {layout: self._across_resistance(layout, alike, rules) for layout in shares}
        across = shared_resistance(shares, resistances)
        own = across * (brace.across / total if total else 1.0) / brace.sin
        values = {"resistance_across_kN": across / 1e3, "action_across_kN": abs(total) / 1e3, "gap_mm": self.gap}
        values |= {f"share_{layout}": share for layout, share in shares.items()}
        is_circular = self.joint.chord.circular
        source = (
            f"a K joint with the three braces' mean size; EN 1993-1-8:2005, Table {'7.6' if is_circular else '7.15'}"
        )
        name = f"chord face at brace1{code_suffix(self.joint, rules)}"
        mode = force_mode(name, source, own, brace.force, values, confirmed=not is_circular and list(shares) == ["K"])
        known = {f"as_{layout}_kN": resistance / 1e3 for layout, resistance in resistances.items()}
        known |= {"own_share": brace.across / total if total else 1.0, "theta_i_deg": brace.angle}
        remark = "Each resistance is the face's across the chord, by the rule of that layout"
        lines = shares_formula("resistance_across", shares), "N_Rd = own_share resistance_across / sin(theta_i)"
        return explained(mode, "brace1", "joint", remark, *lines, known=known)

    def _shares(self, total: float) -> Shares:
        """The force that the opposed braces do not balance acts as in a Y or an X joint, as it does in a K joint."""
        net = sum(brace.across for brace in self.braces)
        balanced = 1 - net / total if total else 1.0
        if balanced >= BALANCED - ROUNDING:
            return {"K": 1.0}
        crossing = min(1.0, max(0.0, self.joint.chord.load / net))
        shares: Shares = {"K": balanced, "Y": (1 - balanced) * (1 - crossing), "X": (1 - balanced) * crossing}
        return {layout: share for layout, share in shares.items() if share > ROUNDING}

    def _across_resistance(self, layout: Layout, alike: list[BraceMember], rules: Rules) -> float:
        chord = replace(self.joint.chord, load=0.0)
        if layout != "K":
            singles = (HollowJoint(layout, chord, {"brace1": brace}) for brace in alike)
            return max(_first_mode_across(single, rules) for single in singles)
        b = sum(brace.b for brace in self.braces) / 3
        h = sum(brace.h for brace in self.braces) / 3
        is_round = any(brace.circular for brace in self.braces)
        mean = replace(self.joint.brace1, b=b, h=h, circular=is_round, force=-1.0)
        pair = {"brace1": mean, "brace2": replace(mean, force=1.0)}
        return _first_mode_across(HollowJoint("K", chord, pair, Spacing(self.gap, 0.0, 0.0)), rules)

    def notes(self) -> Iterator[str]:
        yield from super().notes()
        if self.joint.chord.circular:
            yield (
                f"The KT joint's gap is taken as {self.gap:.3g} mm: the larger of the two, or all that lies between "
                "the outer braces if the middle one has under a tenth of the largest force across the chord."
            )


def _first_mode_across(joint: HollowJoint, rules: Rules) -> float:
    """Return the force in N across the chord that its wall resists."""
    return 1000 * joint_links(joint, rules)[0].mode.resistance * joint.brace1.sin


def kt_braces(loaded: LoadedNode, side: Side) -> Iterator[KTBrace]:
    chord, braces = loaded.chord_under(side), tuple(map(loaded.brace, side.branches))
    gap = max(side.gaps)
    if abs(braces[1].across) < _SIGNIFICANT * max(abs(brace.across) for brace in braces):
        gap = sum(side.gaps) + braces[1].footprint
    across_the_larger_gap = 0 if side.gaps[0] >= side.gaps[1] else 2  # the middle brace is paired with this one
    for own, beside in ((0, 1), (1, across_the_larger_gap), (2, 1)):
        brace, neighbour = braces[own], braces[beside]
        neighbour = replace(neighbour, force=-brace.across / neighbour.sin, moment=0.0, moment_out_of_plane=0.0)
        spacing = spacing_of(loaded, side.branches[own], side.branches[beside], side.gaps[min(own, beside)])
        # The chord's shears belong to all three braces, so its gaps are checked from statics instead.
        joint = HollowJoint("K", replace(chord, shears=(0.0, 0.0)), {"brace1": brace, "brace2": neighbour}, spacing)
        names = {"brace1": side.branches[own].name}
        yield KTBrace(joint, names, loaded.case.gamma_M5, loaded.node.chord.name, braces=braces, gap=gap)
