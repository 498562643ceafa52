"""Stubs and long columns by finite strips and the Direct Strength Method: separate, built-up and composite."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from shelljoint.design.cold_formed.direct_strength import PHI_COMPRESSION, Strut, broken_limits, column_of
from shelljoint.design.cold_formed.finite_strip import Signature, signature_of
from shelljoint.design.slips import UnitQuestion
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.notices import Notice
from shelljoint.model.sections.open_section import whole_section
from shelljoint.model.sections.overall_buckling import (
    OverallLoads,
    built_up_loads,
    load_between_screws,
    separate_loads,
    whole_loads,
    widest_pitch,
)

_SOURCE = "Direct Strength Method; Bastos (2019), Eqs"
_INTERACTION = (0.45, 1.05)  # of the distortional over the local slenderness
_SHORT = 0.9  # a member needs a bow if overall buckling leaves it less than this share of its squash load
_PITCH_SLENDERNESS = 0.5
_NO_RESTRAINT = 1e-3  # of EI / L


class _Variant(NamedTuple):
    """One way in which the channels may act together."""

    signature: Signature
    sections: int  # how many of them the signature describes
    overall: OverallLoads
    column: Strut


def check(case: Stub) -> CheckReport:
    """Return the nominal strengths of the channels as separate, built-up and composite members.

    The design load is the composite one if the case says so, and the built-up one for screws between hinged ends.
    """
    if "radius" not in case.channel.model_fields_set:  # the method's tables are for the mid-line with sharp corners
        case = case.model_copy(update={"channel": case.channel.model_copy(update={"radius": None})})
    variants = _variants(case)
    modes = {name: list(_modes(f"{name}: " if len(variants) > 1 else "", found)) for name, found in variants.items()}
    is_built_up = "built-up" in variants and case.ends.type == "hinged"
    if case.composite:
        chosen = "composite"
    elif is_built_up:
        chosen = "built-up"
    else:
        chosen = "separate"
    signature, _, overall, column = variants[chosen]
    loads = {
        "design_load_kN": column.Pn,
        "design_factored_load_kN": PHI_COMPRESSION * column.Pn,
        "design_load_separate_kN": variants["separate"].column.Pn,
        "design_load_composite_kN": variants["composite"].column.Pn if "composite" in variants else None,
        "design_local_buckling_load_kN": column.PcrL,
        "design_distortional_buckling_load_kN": column.PcrD,
        "design_global_buckling_load_kN": column.PcrG,
    }
    if case.is_long:
        loads |= {
            "design_load_built_up_kN": variants["built-up"].column.Pn if "built-up" in variants else None,
            "design_flexural_buckling_load_kN": overall.flexural,
            "design_torsional_buckling_load_kN": overall.torsional,
            "design_flexural_torsional_buckling_load_kN": overall.flexural_torsional,
        }
    limits = broken_limits(case.channel, case.materials[case.channel.material], "channel")
    return CheckReport(
        title=f"{'Long' if case.is_long else 'Stub'} column, {case.arrangement}: Direct Strength Method",
        modes=tuple(mode for found in modes.values() for mode in found),
        governing=min(modes[chosen], key=lambda mode: mode.resistance).name,
        quantities={name: None if load is None else load / 1000 for name, load in loads.items()},
        broken_limits=(*limits, *(_pitch_limit(case) if is_built_up else ())),
        notes=tuple(_notes(case, column, signature, is_built_up=is_built_up)),
        warnings=(*_missing_bow(case, column), *_slips(case)),
        curves=_curves({name: variant for name, variant in variants.items() if name != "built-up"}),
        not_checked=("an eccentric load", "the ends' welds or bearing", *["the screws"] * case.is_screwed),
    )


def _variants(case: Stub) -> dict[str, _Variant]:
    material = case.materials[case.channel.material]

    def variant(signature: Signature, count: int, overall: OverallLoads) -> _Variant:
        walls = column_of(signature, material, case.length, fixed=case.ends.type != "pinned").times(count)
        return _Variant(signature, count, overall, replace(walls, PcrG=overall.lowest))

    separate = variant(signature_of(case.channel, material), case.channel_count, separate_loads(case))
    found = {"separate": separate}
    if case.screw_positions and case.is_long and case.ends.has_plates:  # the rule needs ends that cannot slip
        overall = built_up_loads(case)
        found["built-up"] = separate._replace(overall=overall, column=replace(separate.column, PcrG=overall.lowest))
    if case.channel_count == 2:
        merged = case.model_copy(update={"composite": True})
        found["composite"] = variant(signature_of(case.channel, material, case.arrangement), 1, whole_loads(merged))
    return found


def _modes(prefix: str, variant: _Variant) -> Iterator[Mode]:
    signature, count, _, column = variant
    values = {
        "A_mm2": count * signature.area,
        "Py_kN": column.Py / 1000,
        "PcrG_kN": column.PcrG / 1000,
        "PnG_kN": column.PnG / 1000,
        "half_wavelength_mm": signature.local.half_wavelength,
        "signature_stress_MPa": signature.local.load / signature.area,
        "PcrL_kN": column.PcrL / 1000,
        "lambda_L": column.lambda_L,
    }
    mode = Mode(f"{prefix}local and global buckling", f"{_SOURCE} 3.1 to 3.4", column.PnL / 1000, values=values)
    yield replace(mode, part="channel", link="member", formula=column.local_formula)
    if signature.distortional and column.PcrD:
        values = {
            "half_wavelength_mm": signature.distortional.half_wavelength,
            "signature_stress_MPa": signature.distortional.load / signature.area,
            "PcrD_kN": column.PcrD / 1000,
            "lambda_D": column.lambda_D,
            "Py_kN": column.Py / 1000,
        }
        mode = Mode(f"{prefix}distortional buckling", f"{_SOURCE} 3.5 and 3.6", column.PnD / 1000, values=values)
        yield replace(mode, part="channel", link="member", formula=column.distortional_formula)


def _curves(variants: dict[str, _Variant]) -> dict[str, dict[str, list[float]]]:
    """Return the curves for the whole stub, and the local and distortional points that were read from them."""
    curves = {"half_wavelength_mm": variants["separate"].signature.half_wavelengths.tolist()}
    points: dict[str, list[float]] = {"half_wavelength_mm": [], "load_kN": []}
    for variant, (signature, count, _, _) in variants.items():
        curves[f"{variant}_kN"] = (count * signature.loads / 1000).tolist()
        for buckle in filter(None, (signature.local, signature.distortional)):
            points["half_wavelength_mm"].append(buckle.half_wavelength)
            points["load_kN"].append(count * buckle.load / 1000)
    return {"signature": curves, "signature_minima": points}


def _pitch_limit(case: Stub) -> Iterator[str]:
    """Yield the broken limit if one channel, between two screws, is too slender for the member as a whole."""
    # A slenderness varies as the inverse root of its buckling load.
    ratio = (whole_loads(case).lowest / load_between_screws(case)) ** 0.5
    if ratio > _PITCH_SLENDERNESS:
        yield (
            f"screws: over the pitch of {widest_pitch(case):.0f} mm a channel has {ratio:.2f} times the member's "
            f"slenderness, over the {_PITCH_SLENDERNESS} that AISI S100, I1.2, allows"
        )


def _missing_bow(case: Stub, column: Strut) -> Iterator[Notice]:
    if case.load.analysis == "collapse" and column.PnG < _SHORT * column.Py and not case.is_crooked:
        lost = 1 - column.PnG / column.Py
        yield Notice(
            f"At length = {case.length:g} overall buckling matters: it alone takes {lost:.0%} off the squash load. "
            "The finite-element model has no overall bow, so its peak_load_kN may be too high; give "
            "imperfection.bow. design_load_kN allows for one.",
            "overall-buckling",
            "doubt",
            ["peak_load_kN"],
        )


def _slips(case: Stub) -> Iterator[Notice]:
    EI = case.materials[case.channel.material].E * whole_section(case).principal_moments[0]
    spring = max(case.ends.springs)
    if 0 < spring < _NO_RESTRAINT * EI / case.length:
        doubt = f"only {spring:g} N·mm/rad, which restrains nothing. If you meant kN·m/rad, write {spring * 1e6:g}."
        yield UnitQuestion.about("ends.stiffness", f"ends.stiffness is {doubt}", by_a_thousand=False)


def _notes(case: Stub, column: Strut, signature: Signature, *, is_built_up: bool) -> Iterator[str]:
    yield (
        "Strengths are nominal. Compare a design load with design_factored_load_kN alone, which has AISI S100's "
        f"resistance factor of {PHI_COMPRESSION}."
    )
    if case.channel.radius is None:
        yield "The corners are taken as sharp, since channel.radius is not given. Usual bends take about 3 % off."
    if case.composite:
        yield "Composite action needs a continuous joint. Bastos (2019) recommends the separate value for screws."
    elif is_built_up:
        yield (
            f"Screws at a pitch of {widest_pitch(case):.0f} mm enter the global load through the modified slenderness "
            "of AISI S100, I1.2, which ignores their slip. The walls buckle as those of separate channels."
        )
    elif case.is_screwed:
        yield "The screws are ignored: each channel buckles alone, also globally."
    if case.ends.type == "platens":
        yield (
            "The ends are taken as fixed. Stubs that Bastos (2019) tested between bare platens carried 12 % less than "
            "this method gives; those with welded plates matched it."
        )
    if case.ends.type == "hinged":
        yield "The hinges free the weak axis alone. About the strong axis and in twist the buckling length is L / 2."
    if case.is_crooked:
        yield "The column curve has its own allowance for a bow, so the case's imperfections do not enter these values."
    for name, buckle in (("local", signature.local), ("distortional", signature.distortional)):
        if buckle and not buckle.is_minimum:
            yield f"The signature curve has no {name} minimum, so it is read at the pure {name} mode's half-wavelength."
    ratio = column.lambda_D / column.lambda_L
    if _INTERACTION[0] < ratio < _INTERACTION[1] and column.lambda_L > 0.776:
        yield (
            f"lambda_D / lambda_L = {ratio:.2f} lies between {_INTERACTION[0]} and {_INTERACTION[1]}, where local and "
            "distortional buckling can interact. The method leaves that loss of strength out."
        )
    ends = case.ends
    if any(case.channel.leans) or any(ends.tilt) or ends.twist or ends.heat_affected_length or case.screws.holes:
        yield "Leaning flanges, screw holes, and tilted, twisted or heat-affected ends do not enter these values."
