"""Chooses the parametric formula with which a brace's stress concentration factors are compared."""

import math
from dataclasses import dataclass, field

from shelljoint.design.fatigue import efthymiou, van_wingerde
from shelljoint.design.fatigue.efthymiou import Factors, Proportions
from shelljoint.design.limits import outside
from shelljoint.model.assembly.brace_actions import Brace, Pattern, braces_of, pattern_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.options.fatigue import BraceAction
from shelljoint.model.sections.tube_properties import HollowSection

_LONGEST = 40.0  # α, at which the formulas end
_USUAL_FIXITY = 0.7


@dataclass(frozen=True)
class Formula:
    source: str
    factors: Factors
    broken_limits: list[str] = field(default_factory=list)


def formula_for(joint: Assembly, name: str, action: BraceAction) -> Formula | None:
    """Return None unless the joint is a bare T, Y, X or gap K of tubes, on a chord that runs through."""
    braces = braces_of(joint)
    brace = braces[name]
    pattern, other = pattern_of(brace, braces)
    chord = brace.chord.section
    is_bare = len(joint.parts) == (3 if other else 2) and joint.members[brace.chord.name].through
    if pattern == "other" or not is_bare or not brace.is_centred or not isinstance(chord, HollowSection):
        return None
    tubes = [chord, *(each.section for each in braces.values())]
    if all(tube.circular for tube in tubes):
        return _circular(joint, brace, pattern, other, action)
    is_square = all(not tube.circular and tube.b == tube.h for tube in tubes)
    is_aligned = not any(member.roll % 90 for member in joint.members.values())
    if is_square and is_aligned and pattern != "K" and brace.sin > 0.999 and action != "out-of-plane":
        beta = brace.section.b / chord.b
        two_gamma = chord.b / chord.thickness
        tau = brace.section.thickness / chord.thickness
        factors_of = van_wingerde.axial if action == "axial" else van_wingerde.in_plane
        by_line = factors_of(beta, two_gamma, tau)
        limits = list(van_wingerde.broken_limits(beta, two_gamma, tau))
        return Formula("van Wingerde", {"chord_max": max(by_line.values())}, limits)
    return None


def _circular(
    joint: Assembly, brace: Brace, pattern: Pattern, other: Brace | None, action: BraceAction
) -> Formula | None:
    p, fixity = _proportions(joint, brace), _fixity(joint, brace)
    limits = list(p.broken_limits())
    if pattern == "K":
        assert other
        q = _proportions(joint, other)
        zeta = _gap(brace, other) / _chord(brace).b
        if zeta < 0:
            return None
        limits += outside("ζ", zeta, high=1.0)
        axial, out_of_plane = efthymiou.k_axial(p, q, zeta), efthymiou.k_out_of_plane(p, q, zeta)
    elif pattern == "X":
        axial, out_of_plane = efthymiou.x_axial(p, fixity), efthymiou.x_out_of_plane(p)
    else:
        axial, out_of_plane = efthymiou.y_axial(p, fixity), efthymiou.y_out_of_plane(p)
    factors = {"axial": axial, "in-plane": efthymiou.in_plane(p), "out-of-plane": out_of_plane}[action]
    for part in ("chord", "brace"):
        factors[f"{part}_max"] = max(value for place, value in factors.items() if place.startswith(part))
    return Formula("Efthymiou", factors, limits)


def _chord(brace: Brace) -> HollowSection:
    assert isinstance(brace.chord.section, HollowSection)
    return brace.chord.section


def _proportions(joint: Assembly, brace: Brace) -> Proportions:
    """A chord whose length the program chose counts as a long one."""
    chord, ends = _chord(brace), joint.layout.ends_of(brace.chord.name)
    alpha = 2 * sum(end.length for end in ends) / chord.b
    if not ends[0].is_length_given:
        alpha = min(max(alpha, efthymiou.LONG_CHORD), _LONGEST)
    beta, tau = brace.section.b / chord.b, brace.section.thickness / chord.thickness
    return Proportions(beta, chord.b / (2 * chord.thickness), tau, alpha, brace.sin)


def _fixity(joint: Assembly, brace: Brace) -> float | None:
    """Return Efthymiou's chord-end fixity C, or None unless the chord spans between two supports."""
    supports = [joint.supported.get(end.name) for end in joint.layout.ends_of(brace.chord.name)]
    held = [support for support in supports if support]
    if len(held) < 2:
        return None
    if all("rz" in support.holds for support in held):
        return 0.5
    return _USUAL_FIXITY if any("rz" in (*support.holds, *support.springs) for support in held) else 1.0


def _gap(brace: Brace, other: Brace) -> float:
    """Return the gap in mm along the chord's crown, without the welds."""
    radius, axis = _chord(brace).b / 2, brace.chord.axes[0]
    centres = [each.node @ axis + radius * each.cos / each.sin for each in (brace, other)]
    return math.fabs(centres[0] - centres[1]) - sum(each.section.b / (2 * each.sin) for each in (brace, other))
