"""The design load of a joint in a test rig: the action on brace 1 at which the first check reaches 100 %."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

from shelljoint.design.connections import utilisation
from shelljoint.design.formulas import result_of, with_result
from shelljoint.design.hollow.brace_welds import weld_links
from shelljoint.design.hollow.fractures import fractures
from shelljoint.design.hollow.joint_limits import broken_limits
from shelljoint.design.hollow.joint_modes import highest_utilisation, joint_links, member_links, title_of
from shelljoint.design.hollow.joint_notes import NOT_CHECKED, rule_notes
from shelljoint.design.hollow.rig_statics import Forces, frame_forces
from shelljoint.design.hollow.rules import CIDECT, Link, Rules, chosen_rules
from shelljoint.design.hollow.shares import BALANCED
from shelljoint.design.roots import load_at_unity
from shelljoint.design.slips import factor_slips, force_slips
from shelljoint.model.checks import CheckReport, Fracture, Mode
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.notices import Notice
from shelljoint.model.planar.description import HollowJoint
from shelljoint.model.sections.tubes import codes_for, default_code

Check = Callable[[HollowJoint], Iterable[Link]]


@dataclass(frozen=True)
class _Rig:
    """A joint with the forces that its preload gives, and those from 1 N or 1 N·mm on brace 1."""

    joint: HollowJoint
    preload: Forces
    per_load: Forces

    @property
    def bends(self) -> bool:
        return self.joint.action in ("moment", "out-of-plane-moment")

    @property
    def unit(self) -> str:
        return "kNm" if self.bends else "kN"

    @property
    def small_load(self) -> float:
        """A thousandth of the brace's plastic resistance. It is in kN or kNm, like every load below."""
        brace = self.joint.brace1
        return 1e-3 * brace.fy * (brace.Wpl / 1e6 if self.bends else brace.A / 1e3)

    def under(self, load: float) -> HollowJoint:
        joint = self.joint
        forces = self.preload.plus(self.per_load, load * (1e6 if self.bends else 1e3))
        moment = "moment_out_of_plane" if joint.action == "out-of-plane-moment" else "moment"
        actions = {"brace1": (forces.brace1, forces.M1), "brace2": (forces.brace2, forces.M2)}
        braces = {
            name: replace(brace, force=actions[name][0], **{moment: actions[name][1]})  # type: ignore[arg-type]
            for name, brace in joint.braces.items()
        }
        sides = [(forces.N_left, forces.M_left), (forces.N_right, forces.M_right)]
        chord = replace(joint.chord, sides=sides, shears=(abs(forces.V_left), abs(forces.V_right)))
        return replace(joint, chord=chord, braces=braces)

    def design_load(self, codes: Iterable[Rules]) -> float | None:
        return self.first_load(lambda load: highest_utilisation(self.under(load), codes))

    def first_load(self, used: Callable[[float], float]) -> float | None:
        """Return the least load at which a utilisation reaches 1, even if it steps down again later."""
        failing_before_a_step = (load for load in self._before_steps() if used(load) >= 1)
        return load_at_unity(used, next(failing_before_a_step, self.small_load))

    def _before_steps(self) -> list[float]:
        """Return the loads just below each step in the resistance.

        A chord preload puts a force in brace 2, so the ratio of the braces' forces changes with the load. The
        resistance steps where they begin or cease to balance as in a K joint.
        """
        if self.joint.layout != "K" or not self.preload.brace2:
            return []
        preloaded = self.under(0).brace2.across
        under_unit_load = self.under(1)
        one, two = under_unit_load.brace1.across, under_unit_load.brace2.across
        slopes = (two - preloaded + ratio * one for ratio in (BALANCED, 1 / BALANCED))
        return sorted(-preloaded / slope * (1 - 1e-6) for slope in slopes if preloaded * slope < 0)


def check(case: TubularJoint) -> CheckReport:
    """Return each failure mode as the action on brace 1 that brings it about. The lowest governs."""
    rig, design = _Rig(case.description, *frame_forces(case)), case.design
    joint = rig.joint
    rules_of = partial(chosen_rules, gamma_M5=design.gamma_M5, chord_stress=design.chord_stress)
    codes = list(rules_of(design.code or default_code(joint.chord.circular, joint.layout)).values())
    modes = [mode for rules in codes for mode in _modes(rig, partial(joint_links, rules=rules))]
    modes += _modes(rig, weld_links)
    modes += _modes(rig, partial(member_links, rules=codes[0]))
    governing = min(modes, key=lambda mode: round(mode.resistance, 6))

    stem = "design_moment" if rig.bends else "design_load"
    quantities: dict[str, float | None] = {f"{stem}_{rig.unit}": governing.resistance}
    if not rig.bends:
        quantities["design_load_without_moment_kN"], face = _without_chord_moment(rig, design.gamma_M5)
        modes.append(face)
    for code in codes_for(joint.chord.circular, joint.layout):
        quantities |= {f"{stem}_{key}_{rig.unit}": rig.design_load([rules]) for key, rules in rules_of(code).items()}
    at_failure = rig.under(governing.resistance or rig.small_load)
    return CheckReport(
        title=f"{title_of(joint)}: {joint.action.replace('-moment', ' moment')} on brace1 at each failure",
        modes=tuple(modes),
        governing=governing.name,
        quantities=quantities,
        broken_limits=tuple(dict.fromkeys(broken_limits(at_failure, codes))),
        notes=(*_frame_notes(case, rig), *rule_notes(at_failure, codes), _strength_note(case, joint)),
        warnings=(*case.support_warnings(), *_warnings(case, joint)),
        not_checked=(*_moments_left_out(rig), *NOT_CHECKED),
        basis=_basis(joint),
        fractures=_fractures(rig, codes),
    )


def _fractures(rig: _Rig, codes: list[Rules]) -> tuple[Fracture, ...]:
    """The fractures are compared with the finite-element result, so they take the model's steel, not design.fy."""
    chord = replace(rig.joint.chord, fy=rig.joint.chord.steel.yield_stress)
    modelled = replace(rig, joint=replace(rig.joint, chord=chord))
    return fractures(modelled.under, codes, "moment_resistance_kNm" if rig.bends else "resistance_kN", rig.small_load)


def _modes(rig: _Rig, links_of: Check) -> Iterator[Mode]:
    """Find each mode's load by iteration, since its resistance falls as the load stresses the chord."""

    links_under = cache(lambda load: {link.mode.name: link for link in links_of(rig.under(load))})

    def used(load: float, name: str) -> float:
        link = links_under(load).get(name)
        return utilisation(link.mode) if link else 0.0

    def highest(load: float) -> float:
        return max((used(load, name) for name in links_under(load)), default=0.0)

    # A preload can change the braces' shares, and with them the modes, as the load grows.
    unstressed = replace(rig, preload=Forces(0, 0, 0, 0, 0, 0))
    without_preload = links_of(unstressed.under(rig.small_load))
    loaded = [link.mode.name for link in without_preload if utilisation(link.mode) >= 1e-7]
    first = rig.first_load(highest)
    first_to_fail = [name for name in links_under(first) if used(first, name) > 0.999] if first else []
    for name in dict.fromkeys(loaded + first_to_fail):
        load = rig.first_load(partial(used, name=name))
        if load is None:
            continue
        if link := links_under(load or rig.small_load).get(name):
            yield _as_load(rig, link, load)


def _as_load(rig: _Rig, link: Link, load: float) -> Mode:
    """Return a mode whose resistance is the load on brace 1. Its formula and values are those under that load."""
    failing, symbol = link.mode, result_of(link.mode.formula)
    if link.member in rig.joint.braces and failing.unit:
        symbol = f"{'N' if failing.unit == 'kN' else 'M'}{link.member[-1]}_Rd"
    result = {f"{symbol}_{failing.unit}": failing.resistance} if failing.unit else {symbol: utilisation(failing)}
    remark = "The resistance is the action on brace1 at which this is fully used"
    formula = f"{with_result(failing.formula, symbol)}; {remark}"
    return replace(
        failing, resistance=load, unit=rig.unit, action=None, values=failing.values | result, formula=formula
    )


def _without_chord_moment(rig: _Rig, gamma_M5: float) -> tuple[float, Mode]:
    """Return the load that Vieira (2007) compares with, and its first mode."""
    rules = Rules(CIDECT, gamma_M5, as_vieira=True, k_only=True)
    preload, per_load = (replace(forces, M_left=0.0, M_right=0.0) for forces in (rig.preload, rig.per_load))
    straight = _Rig(rig.joint, preload, per_load)
    first = next(_modes(straight, partial(joint_links, rules=rules)))
    name = f"{first.name.removesuffix(f' ({CIDECT})')} ({CIDECT}, chord moment left out)"
    return straight.design_load([rules]) or 0.0, replace(first, name=name)


def _frame_notes(case: TubularJoint, rig: _Rig) -> Iterator[str]:
    if rig.joint.layout == "X":
        yield "The far brace is loaded equally, so the chord carries its preload alone."
        return
    if rig.joint.action == "out-of-plane-moment":
        yield "A moment out of the plane adds nothing to the chord's force and moment in the plane."
        return
    fixed = case.design.supports == "fixed"
    unit = Forces(0, 0, 0, 0, 0, 0).plus(rig.per_load, 1000 if rig.bends else 1)
    moments = [f"{M / 1000:z.3f} kNm" if rig.bends else f"{M:z.1f} kNmm" for M in (unit.M_left, unit.M_right)]
    supports = "fixed ends and a free loaded end" if fixed else "the supports of the case"
    in_brace2 = f"{unit.brace2:.3f} kN in brace2; " if case.brace2 else ""
    yield (
        f"A linear frame with {supports} gives, for 1 {rig.unit} on brace1: {in_brace2}{unit.N_left:z.3f} kN "
        f"and {moments[0]} in the chord on the left; {unit.N_right:z.3f} kN and {moments[1]} on the right."
    )
    if not fixed and any(getattr(end, "type", "") == "plate" for _, end in case.supports):
        yield "The stiffness of an end plate that is held at its corners is an estimate."


def _strength_note(case: TubularJoint, joint: HollowJoint) -> str:
    origin = " (design.fy)" if case.design.fy else ""
    return (
        f"These are design resistances for a chord with fy = {joint.chord.fy:.4g} MPa{origin}; "
        f"gamma_M5 = {case.design.gamma_M5:g}. The limits of validity are those of the codes in design.code."
    )


def _basis(joint: HollowJoint) -> str:
    fy, actual = joint.chord.fy, joint.chord.steel.yield_stress
    is_same = math.isclose(fy, actual, rel_tol=0.005)
    return "" if is_same else f"fy = {fy:g} MPa, where the model's chord has {actual:.0f}"


def _warnings(case: TubularJoint, joint: HollowJoint) -> Iterator[Notice]:
    chord = joint.chord
    yield from force_slips({"load.chord_preload": (joint.chord_preload, chord.A * chord.fy)})
    yield from factor_slips({"design.gamma_M5": case.design.gamma_M5})
    actual = chord.steel.yield_stress
    if not 0.7 * actual <= chord.fy <= 1.005 * actual:  # a nominal value lies somewhat under the measured one
        yield (
            Notice(
                f"The design values use design.fy = {chord.fy:g} MPa, but the chord's material yields at {actual:.4g} "
                "MPa. Change design.fy with the material, or remove it.",
                code="doubtful-strength",
                severity="doubt",
            )
        )


def _moments_left_out(rig: _Rig) -> Iterator[str]:
    if not rig.bends:
        yield "the braces' secondary moments"
    elif rig.joint.layout == "K" and rig.joint.action == "out-of-plane-moment":
        yield "brace2's share of the moment"
