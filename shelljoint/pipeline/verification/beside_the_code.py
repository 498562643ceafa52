"""Says when a verified resistance is far from that of the code's formulas, and why."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.notices import Notice
from shelljoint.model.params import Case
from shelljoint.model.verdicts import VERIFIED_FACTOR, VERIFIED_UTILISATION

LOW, HIGH = 0.85, 1.5
_NEARLY = 0.999
_FAMILIES = ("chord face", "side wall", "punching", "effective width")  # as the modes' names have them
_ULTIMATE_LOADS = (
    "The code's formula for a gap on a rectangular chord follows the ultimate loads of tests, which came only at large "
    "deformations, and takes the mean of the braces' widths. The model stops at the limit of deformation, or of strain."
)
_OVERLAPPED_FACE = (
    "The code's formulas for an overlap take the walls on which a brace stands to be stiff. In the model they bend, "
    "the more so if the hidden toe is not welded."
)
_LOCAL_EFFECTS = (
    "The formulas take each member's stress to be uniform, and leave out small moments. In the model the force "
    "concentrates at the stiff parts of the joint."
)
_ABOVE = {
    "weld": "The formulas count only a part of each weld. In the model the weld yields, so more of it is effective.",
    "side wall": (
        "The formula treats each side wall as a pin-ended strut. In the model it is a plate, restrained by the chord's "
        "faces and by the wall on both sides of the brace."
    ),
    "chord face": (
        "The formulas are lower bounds, with a cautious sum of force and moments, and no credit for a fillet's leg or "
        "for a brace in tension. In the model the leg widens the foot, and the face also stretches like a membrane."
    ),
    "plate": (
        "The formulas put each hinge at its worst place, and give it the moment of a beam. A plate's hinge carries "
        "15 % more, and the bolts' heads shorten its lever arm."
    ),
}
_LOWER_BOUND = "The formulas are lower bounds, which treat each failure mode separately."


class Group(NamedTuple):
    """Joints whose formulas stand in the same relation to the model."""

    chord: str  # "circular" or "rectangular"; empty for a bolted joint
    layout: str
    mode: str

    def __str__(self) -> str:
        return self.mode if self.mode in ("weld", "member") else f"{self.mode}, {self.chord} {self.layout}"

    def reason(self, ratio: float) -> str:
        """Return why the model's resistance is this multiple of the formulas' in such a joint."""
        if ratio > 1:
            return _ABOVE.get(self.mode, _LOWER_BOUND)
        if self.chord == "rectangular" and self.layout in ("gap K", "overlap"):
            return _ULTIMATE_LOADS if self.layout == "gap K" else _OVERLAPPED_FACE
        return _LOCAL_EFFECTS


def code_factor(quantities: Mapping[str, float | None]) -> float | None:
    """Return the multiple of the design loads that the formulas allow."""
    used = quantities.get("design_utilisation")
    return quantities.get("design_load_factor") or (1 / used if used else None)


def _family(formulas: CheckReport) -> str:
    """Return the governing type of failure. An interaction counts as its brace's most utilised single mode."""
    in_member = formulas.quantities.get("design_member_utilisation") or 0.0
    governing = next(mode for mode in formulas.modes if mode.name == formulas.governing)
    if in_member > _NEARLY * (governing.utilisation or 0.0):
        return "member"
    if governing.link in ("weld", "bolt", "member"):
        return governing.link
    own = [mode for mode in formulas.modes if mode.part == governing.part and mode.link == governing.link]
    for mode in sorted(own, key=lambda mode: -(mode.utilisation or 0.0)):
        if family := next((family for family in _FAMILIES if family in mode.name), None):
            return family
    return governing.link


def group_of(case: Case, formulas: CheckReport) -> Group:
    if isinstance(case, WeldedJoint):
        joint = case.description
        layout = "overlap" if joint.overlap else {"K": "gap K", "Y": "T or Y", "X": "X"}[joint.layout]
        return Group("circular" if joint.chord.circular else "rectangular", layout, _family(formulas))
    if isinstance(case, Assembly):
        chord = case.members[case.first_member]
        braces = [name for name, member in case.members.items() if member.on]
        is_overlap = any(weld.part in braces and weld.host in braces for weld in case.welds)
        if is_overlap:
            layout = "overlap"
        elif len(braces) > 1:
            layout = "gap K"
        else:
            layout = "T or Y"
        shape = {"a circular tube": "circular", "a rectangular tube": "rectangular"}.get(chord.shape, "")
        return Group(shape, layout, _family(formulas))
    return Group("", "", _family(formulas))


def departure(case: Case, factor: float, governing: Mode, formulas: CheckReport) -> Iterator[Notice]:
    by_code = code_factor(formulas.quantities)
    if not by_code or LOW <= factor / by_code <= HIGH:
        return
    ratio = factor / by_code
    if ratio < 1 and governing.link == "weld":
        reason = "In the model the weld's stiffest part slips to its limit before the rest of the weld has yielded."
    else:
        reason = group_of(case, formulas).reason(ratio)
    text = f"The verified resistance is {ratio:.2f} times that of the code's formulas. {reason}"
    yield Notice(text, code="far-from-the-code", quantities=[VERIFIED_FACTOR, VERIFIED_UTILISATION])
