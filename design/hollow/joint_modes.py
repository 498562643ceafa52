"""Every failure mode of a welded joint under its members' forces. Both forms of case file are checked here."""

from collections.abc import Iterable, Iterator, Mapping

from shelljoint.design.connections import force_mode, sum_mode, utilisation
from shelljoint.design.formulas import explained, factored, interaction
from shelljoint.design.hollow import chs_joint as chs
from shelljoint.design.hollow import chs_modes, overlap, rhs_moments, rhs_single_brace
from shelljoint.design.hollow import chs_second_generation as second
from shelljoint.design.hollow import rhs_joint as rhs
from shelljoint.design.hollow.brace_welds import weld_links
from shelljoint.design.hollow.members import member_modes, shear_area_formula, shear_resistance, shears_the_chord
from shelljoint.design.hollow.open_end import end_factor
from shelljoint.design.hollow.rules import CIDECT, Link, Plane, Rules, moments_of
from shelljoint.design.hollow.shares import (
    act_together,
    alone,
    shared_modes,
    shared_resistance,
    shares_formula,
    shares_of,
    weakest,
)
from shelljoint.design.hollow.symbols import Symbols
from shelljoint.model import checks
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import HollowJoint, Layout


def joint_links(joint: HollowJoint, rules: Rules) -> list[Link]:
    """Return the modes of the joint itself by one code, with the factors for its steel, an open end and gamma_M5."""
    if rules.is_second_generation:
        grade = second.material_factor(rules.code, joint)
        joint = second.with_design_yield(joint)
    else:
        grade = chs.grade_factor(rules.code, *joint.members.values())
    links = [Link(member, "axial", mode) for member, mode in _axial_modes(joint, rules)]
    for name, brace in joint.braces.items():
        for plane, M in moments_of(brace).items():
            links += [Link(name, plane, mode) for mode in _moment_modes(joint, name, plane, M, rules)]
    suffix = code_suffix(joint, rules)
    factors = grade, end_factor(joint), rules.gamma_M5
    links = [_placed(joint, link, "joint", _factored(link.mode, suffix, *factors)) for link in links]
    interactions = [link for name in joint.braces for link in brace_interaction(joint, name, links, suffix)]
    return links + interactions


def code_suffix(joint: HollowJoint, rules: Rules) -> str:
    """Return the code as it ends a mode's name. Users' scripts expect none for CIDECT's rectangular K joint."""
    return "" if rules.code == CIDECT and joint.layout == "K" and not joint.chord.circular else f" ({rules.code})"


def member_links(joint: HollowJoint, rules: Rules) -> list[Link]:
    modes = member_modes(joint, rules.is_second_generation)
    return [_placed(joint, Link(member, "axial", mode), "member", mode) for member, mode in modes]


def _placed(joint: HollowJoint, link: Link, kind: checks.Link, mode: Mode) -> Link:
    """Return the link with this mode, its part and its symbols' values. A mode of both braces is the chord's."""
    part = link.member if link.member in joint.braces else "chord"
    known = Symbols(joint, link.member if link.member in joint.braces else "brace1")
    return Link(link.member, link.action, explained(mode, part, kind, known=known))


def highest_utilisation(joint: HollowJoint, codes: Iterable[Rules]) -> float:
    """Return the highest utilisation of the joint, its welds and its members."""
    links = (link for rules in codes for link in (*joint_links(joint, rules), *member_links(joint, rules)))
    return max(utilisation(link.mode) for link in (*links, *weld_links(joint)))


def title_of(joint: HollowJoint) -> str:
    gap = "an overlap" if joint.overlap else "a gap"
    layout = {"X": "X joint", "Y": "T or Y joint", "K": f"K or N joint with {gap}"}[joint.layout]
    return f"{layout} on a {'circular' if joint.chord.circular else 'rectangular'} chord"


def _axial_modes(joint: HollowJoint, rules: Rules) -> Iterator[tuple[str, Mode]]:
    as_given = list(_layout_modes(joint, rules))
    for name in joint.braces:
        shares = shares_of(joint, name, rules.k_only)
        by_layout = {layout: _brace_modes(joint, name, layout, as_given, rules) for layout in shares}
        yield from ((name, mode) for mode in shared_modes(name, shares, by_layout))
    yield from ((member, mode) for member, mode in as_given if member not in joint.braces)
    if act_together(joint):
        yield "braces", _under_both_braces(joint, rules)
    if joint.chord.load and joint.chord.load_length:
        yield "chord", _under_the_load(joint, joint.chord.load_length, rules)
    if joint.overlap:
        yield from (("braces", mode) for mode in overlap.shear_modes(joint))
    if shears_the_chord(joint):
        brace, source = joint.brace1, "Av fy/sqrt(3), between the footprints of an X joint's braces"
        resistance = shear_resistance(joint.chord) / brace.sin
        formula = f"{shear_area_formula(joint.chord)}; N_Rd = Av fy0 / (sqrt(3) sin(theta_i))"
        confirmed = not joint.chord.circular
        yield "brace1", force_mode("chord shear at brace1", source, resistance, brace.force, {}, confirmed, formula)


def _layout_modes(joint: HollowJoint, rules: Rules) -> Iterator[tuple[str, Mode]]:
    """Yield the modes of an ideal joint of this layout, each with the member whose force it limits."""
    if joint.chord.circular:
        return chs_modes.axial_modes(joint, rules)
    if joint.layout != "K":
        return rhs_single_brace.axial_modes(joint, rules)
    return rhs.overlap_modes(joint, rules) if joint.overlap else rhs.gap_modes(joint, rules)


def _brace_modes(
    joint: HollowJoint, name: str, layout: Layout, as_given: list[tuple[str, Mode]], rules: Rules
) -> list[Mode]:
    """Return the modes of a brace whose whole force acts as in that layout."""
    own = [mode for member, mode in as_given if member == name]
    if layout == joint.layout:
        return own
    modes = {mode.name: mode for _, mode in _layout_modes(alone(joint, name, layout), rules)}
    for mode in own:
        # An overlapping brace stands on the other brace, whatever balances its force.
        if joint.overlap and mode.name.startswith("effective width"):
            modes[mode.name] = weakest([mode, modes.get(mode.name, mode)])
    return list(modes.values())


def _under_both_braces(joint: HollowJoint, rules: Rules) -> Mode:
    """Return the mode of the chord's wall under two braces that are both in tension or both in compression.

    Their forces across the chord are added, and compared with the higher of their separate resistances.
    """

    def across(name: str, layout: Layout) -> float:
        _, chord_wall = next(_layout_modes(alone(joint, name, layout), rules))
        return 1000 * chord_wall.resistance * joint.braces[name].sin

    shares = shares_of(joint, "brace1")
    resistances = {layout: max(across(name, layout) for name in joint.braces) for layout in shares}
    source = "N1 sin + N2 sin against one brace's resistance; after EN 1993-1-8:2005, Tables 7.6 and 7.15"
    action = sum(brace.across for brace in joint.braces.values())
    values = {f"share_{layout}": share for layout, share in shares.items()}
    values |= {f"as_{layout}_kN": resistance / 1000 for layout, resistance in resistances.items()}
    remark = "Each resistance is that of the chord's wall under the better brace alone, across the chord"
    resistance = shared_resistance(shares, resistances)
    formula = f"{remark}; {shares_formula('F_Rd', shares)}"
    return force_mode("chord under both braces", source, resistance, action, values, False, formula)


def _under_the_load(joint: HollowJoint, length: float, rules: Rules) -> Mode:
    if joint.chord.circular:
        resistance, values = chs_modes.load_resistance(joint, length, rules)
        source, formula = "a plate along the chord; EN 1993-1-8:2005, Table 7.3", chs_modes.load_formula(values)
    else:
        resistance, values = rhs_single_brace.load_resistance(joint, length, rules)
        source = "the side walls, as under an X joint's brace of the chord's width; EN 1993-1-8:2005, Table 7.11"
        formula = rhs_single_brace.load_formula(values)
    return force_mode("chord under its load", source, resistance, joint.chord.load, values, False, formula)


def _moment_modes(joint: HollowJoint, name: str, plane: Plane, M: float, rules: Rules) -> Iterator[Mode]:
    if joint.chord.circular:
        return chs_modes.moment_modes(joint, name, plane, M, rules)
    return rhs_moments.moment_modes(joint, name, plane, M, rules)


def _factored(mode: Mode, suffix: str, grade: float, end: float, gamma_M5: float) -> Mode:
    named = {"grade_factor": grade, "end_factor": end, "gamma_M5": gamma_M5}
    factors = {name: value for name, value in named.items() if value != 1}
    resistance = mode.resistance * grade * end / gamma_M5
    multipliers = [name for name in factors if name != "gamma_M5"]
    divisor = "gamma_M5" if gamma_M5 != 1 else ""
    formula = factored(mode.formula, multipliers, divisor)
    return mode.changed(name=mode.name + suffix, resistance=resistance, values=mode.values | factors, formula=formula)


def brace_interaction(joint: HollowJoint, name: str, links: list[Link], suffix: str) -> Iterator[Link]:
    """Yield the sum of a brace's actions, each over its least resistance, if it has more than one."""
    worst: dict[str, Mode] = {}
    for link in sorted(links, key=lambda link: utilisation(link.mode)):
        if link.member == name and link.mode.action:
            worst[link.action] = link.mode
    if len(worst) < 2:
        return
    if joint.chord.circular:
        source = "N/N_Rd + (Mip/Mip_Rd)^2 + Mop/Mop_Rd; EN 1993-1-8:2005, 7.4.2"
    else:
        source = "N/N_Rd + Mip/Mip_Rd + Mop/Mop_Rd; EN 1993-1-8:2005, 7.5.2.1"
    terms = interaction_terms(joint, worst)
    confirmed = all(mode.confirmed for mode in worst.values())
    formula, known = interaction(worst, squared="in-plane" if joint.chord.circular else "")
    mode = sum_mode(f"interaction at {name}{suffix}", source, terms, confirmed)
    yield Link(name, "combined", explained(mode, name, "joint", formula, known=known))


def interaction_terms(joint: HollowJoint, by_action: Mapping[str, Mode]) -> dict[str, float]:
    """Return the terms that may add up to 1, from one mode for each of a brace's actions."""
    axial, in_plane, out_of_plane = (
        utilisation(by_action[action]) if action in by_action else 0.0
        for action in ("axial", "in-plane", "out-of-plane")
    )
    if joint.chord.circular:
        return {"axial": axial, "in_plane_squared": in_plane**2, "out_of_plane": out_of_plane}
    return {"axial": axial, "in_plane": in_plane, "out_of_plane": out_of_plane}
