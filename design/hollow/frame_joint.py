"""K, N, T, Y and X joints of hollow sections under given design forces."""

from collections.abc import Iterator
from dataclasses import replace

from shelljoint.design.connections import if_exceeded, report_of, utilisation
from shelljoint.design.hollow.brace_welds import weld_links
from shelljoint.design.hollow.fractures import fractures
from shelljoint.design.hollow.given_forces import force_notes, missing_moment
from shelljoint.design.hollow.joint_limits import broken_limits
from shelljoint.design.hollow.joint_modes import highest_utilisation, joint_links, member_links, title_of
from shelljoint.design.hollow.joint_notes import NOT_CHECKED, rule_notes
from shelljoint.design.hollow.readings import reading_notes, reading_warnings, with_implied_load
from shelljoint.design.hollow.rules import Link, Rules, chosen_rules
from shelljoint.design.limits import outside
from shelljoint.design.roots import load_at_unity
from shelljoint.design.slips import factor_slips
from shelljoint.model.checks import CheckReport
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.materials import STEEL_MODULUS
from shelljoint.model.planar.description import HollowJoint

_RESISTANCES = {
    "axial": "resistance_{}_kN",
    "in-plane": "moment_resistance_{}_kNm",
    "out-of-plane": "moment_out_of_plane_resistance_{}_kNm",
}


def check(case: WeldedJoint) -> CheckReport:
    """Return the modes by each code that the case asks for. The highest utilisation of them all governs."""
    joint = with_implied_load(case.description)
    k_only = getattr(case, "classification", None) == "k-only"
    chosen = chosen_rules(case.code or "both", case.gamma_M5, case.chord_stress, k_only)
    codes = list(chosen.values())
    welds = list(weld_links(joint))
    by_code = {key: joint_links(joint, rules) for key, rules in chosen.items()}
    links = [link for found in by_code.values() for link in found] + welds
    members = member_links(joint, codes[0])
    resistances = _least_resistances(joint, links)
    sizes: dict[str, float | None] = {"utilisation_cidect": None, "utilisation_en1993": None}
    for key, found in by_code.items():
        sizes[f"utilisation_{key}"] = max(utilisation(link.mode) for link in (*found, *welds))
    sizes["member_utilisation"] = max(utilisation(link.mode) for link in members)
    sizes["load_factor"] = load_at_unity(lambda factor: highest_utilisation(joint.scaled(factor), codes), 1.0)
    failed_members = [mode for link in members for mode in if_exceeded(link.mode)]
    report = report_of(
        title_of(joint),
        [link.mode for link in links] + failed_members,
        sizes | resistances | _spacing(joint),
        [*_chord_limits(members), *broken_limits(joint, codes)],
        [*reading_notes(joint), *_idle_keys(case), *_notes(joint, codes, members, resistances)],
        warnings=[
            *force_notes(case),
            *factor_slips({"gamma_M5": case.gamma_M5}),
            *reading_warnings(case.description, codes),
        ],
        not_checked=(*_left_out(joint), *NOT_CHECKED),
        others=[link.mode for link in members],
    )
    return replace(report, fractures=fractures(joint.scaled, codes, "load_factor", 1.0))


def _left_out(joint: HollowJoint) -> Iterator[str]:
    chord = joint.chord
    if chord.end_distances == (None, None):
        yield "a chord that ends near the joint (chord.end_distance_left and chord.end_distance_right)"
    if chord.load and not chord.load_length:
        yield "the chord's wall under chord.load (chord.load_length)"
    elif chord.load and not chord.circular:
        yield "the chord's face under chord.load, if that bears on less than its width"


def _least_resistances(joint: HollowJoint, links: list[Link]) -> dict[str, float]:
    least: dict[str, float] = {}
    for link in links:
        if link.member in joint.braces and link.action in _RESISTANCES:
            name = _RESISTANCES[link.action].format(link.member)
            least[name] = min(link.mode.resistance, least.get(name, link.mode.resistance))
    return least


def _spacing(joint: HollowJoint) -> dict[str, float]:
    if joint.layout != "K":
        return {}
    gap, e, _ = joint.spacing
    (N_left, _), (N_right, _) = joint.chord.sides
    return {"gap_mm": gap, "eccentricity_mm": e, "eccentricity_moment_kNm": abs((N_left - N_right) * e) / 1e6}


def _chord_limits(members: list[Link]) -> Iterator[str]:
    stress = next(utilisation(link.mode) for link in members if link.mode.unit == "MPa")
    return outside("chord: (N/A + M/W)/fy", stress, high=1, why="the chord itself yields")


def _idle_keys(case: WeldedJoint) -> Iterator[str]:
    if case.chord_stress != "preload" and case.code not in ("cidect", "both"):
        yield f'chord_stress does not enter: it is for code = "cidect", and not for "{case.code}".'
    if case.E != STEEL_MODULUS:
        yield f"E = {case.E:g} enters only the buckling of walls, and the limits of their slenderness."


def _notes(joint: HollowJoint, codes: list[Rules], members: list[Link], resistances: dict[str, float]) -> Iterator[str]:
    if missing := missing_moment(joint):
        yield (
            f"The moments are not in equilibrium: the braces bring {missing / 1e6:.3g} kNm more than chord.moment_left "
            "and chord.moment_right can take. The check uses them as given, though more moment in the chord would "
            "weaken the joint."
        )
    for link in members:
        own, of_joint = link.mode, resistances.get(f"resistance_{link.member}_kN", 0.0)
        if own.unit == "kN" and own.resistance < of_joint:
            yield f"The joint is stronger than {link.member} itself, which carries {own.resistance:.1f} kN."
    if joint.layout == "K":
        yield "The eccentricity's moment is not added to the chord's moments. Include it in those that you give."
    yield from rule_notes(joint, codes)
    yield (
        f"The resistances include their safety factors (gamma_M5 = {codes[0].gamma_M5:g}). `check` prints the members' "
        "own sections only if they fail; design_member_utilisation and design_load_factor always count them."
    )
