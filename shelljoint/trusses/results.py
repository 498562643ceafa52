"""The verdict on each node of a truss, and on the whole."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.notices import Notice
from shelljoint.model.verdicts import VERDICTS, Verdict, worst
from shelljoint.postproc.report.labels import utilisation_text
from shelljoint.postproc.report.verdict import Headline
from shelljoint.trusses.frame import listed

NOT_CHECKED, NO_JOINT = "not-checked", "no joint"
BY_FORMULAS, BY_MODEL = "formulas", "finite elements"
_ORDER = ("fails", "no-answer", "outside-validity", "questioned", NOT_CHECKED, "passes", "no-load")
_OF_NODES = {
    "fails": "A utilisation exceeds 1",
    "no-answer": "There is no answer",
    "outside-validity": "The rules do not cover the joint",
    "questioned": "The input or the answer is questioned",
    NOT_CHECKED: "The joint is not checked",
}


@dataclass(frozen=True)
class NodeCheck:
    """One node of a truss.

    Attributes:
        layout: the joint that the codes see in it, such as "K or N joint on a rectangular chord".
        verdict: as for a single joint; or "not-checked" if it is no joint of tubes.
        utilisation, combination, governing: the highest utilisation, where it occurs, and its mode.
        reasons: why it is no plain pass.
        remedy: the smallest single change with which the formulas would pass it.
        members: the export's name for each member of the joint that `expand` gives.
        group: equal joints have the same number.
        load_kN: the largest load or reaction that was found on it.
        method: "formulas" or "finite elements".

    Example:
        >>> node = shelljoint.check("truss-roof").joints[1]
        >>> node.layout.endswith("rectangular chord"), node.method
        (True, 'formulas')
    """

    node: str
    layout: str
    verdict: str
    utilisation: float | None = None
    combination: str | None = None
    governing: str | None = None
    member_utilisation: float | None = None
    reasons: tuple[str, ...] = ()
    remedy: str | None = None
    members: dict[str, str] = field(default_factory=dict)
    gaps_mm: tuple[float, ...] = ()
    group: int | None = None
    load_kN: float | None = None
    secondary_moments: str | None = None  # "neglected" or "kept"
    method: str | None = None


@dataclass(frozen=True)
class TrussReport(CheckReport):
    """The check of a whole truss. Its `modes` are those of the most utilised joint.

    Attributes:
        joints: one for each node, with the worst first.
        verdict: the worst of theirs. A joint that is not checked, or a warning, makes it "questioned" at best.

    Example:
        >>> report = shelljoint.check("truss-roof")
        >>> report.verdict, len(report.joints)
        ('outside-validity', 19)
    """

    joints: tuple[NodeCheck, ...] = ()
    verdict: Verdict = "no-load"

    @property
    def headline(self) -> Headline:
        """The verdict, with its reason in a sentence."""
        joints = [joint for joint in self.joints if joint.layout != NO_JOINT]
        highest = max(joints, key=lambda joint: joint.utilisation or 0.0, default=None)
        figure = ""
        if highest and highest.utilisation is not None:
            figure = f"The highest utilisation is {utilisation_text(highest.utilisation)}, at {highest.node}."
        if joints and (words := _OF_NODES.get(joints[0].verdict)):
            names = [joint.node for joint in joints if joint.verdict == joints[0].verdict]
            return Headline(
                self.verdict, f"{words} at {len(names)} of {len(joints)} nodes: {listed(names, 6)}.", figure
            )
        if self.verdict == "questioned":
            return Headline(self.verdict, self.warnings[0], figure)
        return Headline(self.verdict, f"All {len(joints)} joints pass. {figure}" if figure else "No joint has a load.")


def truss_report(
    title: str, joints: Iterable[NodeCheck], modes: Sequence[Mode], notes: Iterable[str], warnings: Iterable[Notice]
) -> TrussReport:
    """Return the report, with the worst node first. `modes` are those of the most utilised joint."""
    ordered = sorted(
        joints, key=lambda j: (j.layout == NO_JOINT, _ORDER.index(j.verdict), -round(j.utilisation or 0, 4))
    )
    real = [joint for joint in ordered if joint.layout != NO_JOINT]
    warnings = tuple(warnings)
    # "not-checked" is a verdict of nodes only. For the whole truss it counts as "questioned".
    verdicts: list[Verdict] = [next((v for v in VERDICTS if v == joint.verdict), "questioned") for joint in real]
    highest = max(real, key=lambda joint: joint.utilisation or 0.0, default=None)
    used = [joint.member_utilisation for joint in real if joint.member_utilisation is not None]
    report = TrussReport(
        title,
        tuple(modes),
        max(modes, key=lambda mode: mode.utilisation or 0.0).name if modes else "",
        {
            "design_utilisation": highest.utilisation if highest else None,
            "design_member_utilisation": max(used, default=None),
        },
        tuple(f"{joint.node}: {joint.reasons[0]}" for joint in real if joint.verdict == "outside-validity"),
        tuple(notes),
        warnings=warnings,
        not_checked=("the members between the joints, and their buckling", "fatigue"),
        joints=tuple(ordered),
    )
    return replace(report, verdict=worst([*verdicts, "questioned" if warnings or not real else "no-load"]))
