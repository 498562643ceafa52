"""The codes' formulas at every node of a truss."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shelljoint.design.assembly.joint import check as check_joint
from shelljoint.model.checks import CheckReport
from shelljoint.model.errors import InputError, NoRuleError
from shelljoint.model.notices import Notice
from shelljoint.pipeline.checking import verdict
from shelljoint.trusses.assemblies import assembly_of, in_own_names, names_of, shape_of
from shelljoint.trusses.frame import listed
from shelljoint.trusses.node_loads import NodeLoads
from shelljoint.trusses.nodes import Node
from shelljoint.trusses.remedies import remedy_for
from shelljoint.trusses.results import BY_FORMULAS, NO_JOINT, NOT_CHECKED, NodeCheck, TrussReport, truss_report
from shelljoint.trusses.structure import Structure


@dataclass(frozen=True, eq=False)
class Checked:
    """A node's verdict, with what a report or a solve needs besides."""

    result: NodeCheck
    loads: NodeLoads | None = None  # if it can be modelled
    report: CheckReport | None = None  # if the formulas cover it
    doubts: tuple[Notice, ...] = ()  # about the input at this node; a finite-element solve cannot remove them


def _layout_in_words(node: Node) -> str:
    if node.is_kinked:
        chord = "kinked chord"
    elif len(node.chord) == 2:
        chord = "chord"
    else:
        chord = "chord's end"
    count = len(node.braces)
    braces = "braces" if count > 1 else "brace"
    return f"{count or 'No'} {braces} on a {chord}"


def as_checked(structure: Structure, node: Node) -> tuple[NodeLoads, CheckReport | InputError]:
    """Return the joint with the formulas' report on it, or with the reason why there is none.

    Secondary moments may be neglected only in a joint that is within the formulas' range of validity.
    """
    whole = structure.joint_at(node)
    pinned = structure.without_secondary_moments(whole)
    try:
        report = check_joint(assembly_of(pinned, structure.case), in_brief=True)
        if pinned.is_axial and report.broken_limits:
            rigid = check_joint(assembly_of(whole, structure.case), in_brief=True)
            limits_of_both = tuple(dict.fromkeys(report.broken_limits + rigid.broken_limits))
            return whole, replace(rigid, broken_limits=limits_of_both)
    except InputError as error:
        return whole, error
    return pinned, report


@dataclass(frozen=True, eq=False)
class TrussCheck:
    structure: Structure

    @cached_property
    def nodes(self) -> dict[str, Checked]:
        found = {}
        groups: dict[str, int] = {}
        for name, node in self.structure.nodes.items():
            found[name] = checked = self._checked(node)
            if checked.loads:
                group = groups.setdefault(shape_of(checked.loads), len(groups) + 1)
                found[name] = replace(checked, result=replace(checked.result, group=group))
        return found

    def _checked(self, node: Node) -> Checked:
        doubts = tuple(self.structure.doubts_at(node))
        blank = NodeCheck(node.name, _layout_in_words(node), NOT_CHECKED, reasons=doubts)
        if not node.is_a_joint:
            return Checked(replace(blank, layout=NO_JOINT), doubts=doubts)
        if why := node.why_not_tubular():
            return Checked(replace(blank, reasons=(why, *doubts)), doubts=doubts)
        if not self.structure.complete_at(node).any():
            return Checked(replace(blank, verdict="no-answer"), doubts=doubts)
        loads, outcome = as_checked(self.structure, node)
        blank, names = self._described(blank, loads), names_of(loads)
        if isinstance(outcome, NoRuleError):
            reason = f"No formula covers it ({in_own_names(outcome.reason, names)}); `shelljoint verify` solves it."
            return Checked(replace(blank, verdict="outside-validity", reasons=(reason, *doubts)), loads, doubts=doubts)
        if isinstance(outcome, InputError):
            reason = f"It cannot be made as it is given: {in_own_names(str(outcome), names)}."
            return Checked(replace(blank, verdict="no-answer", reasons=(reason, *doubts)), doubts=doubts)
        return self._judged(blank, loads, outcome, doubts)

    def _described(self, blank: NodeCheck, loads: NodeLoads) -> NodeCheck:
        moments = "neglected" if loads.is_axial else "kept"
        return replace(
            blank,
            members=names_of(loads),
            gaps_mm=tuple(loads.joint.gaps),
            load_kN=round(float(np.linalg.norm(loads.load[:, :3], axis=1).max()) / 1e3, 3),
            secondary_moments=moments if self.structure.frame.has_moments else None,
        )

    def _judged(self, blank: NodeCheck, loads: NodeLoads, report: CheckReport, doubts: tuple[Notice, ...]) -> Checked:
        names = blank.members
        governing = next(mode for mode in report.modes if mode.name == report.governing)
        lines = [f"Outside the range of validity: {limit}." for limit in report.broken_limits] + list(report.warnings)
        own = verdict(replace(report, warnings=(*report.warnings, *doubts)))
        is_loaded = governing.action is not None
        result = replace(
            blank,
            layout=report.title.partition(", in load case")[0],
            verdict=own,
            utilisation=report.quantities["design_utilisation"],
            member_utilisation=report.quantities["design_member_utilisation"],
            combination=(governing.load_case or loads.loaded_combinations[0]) if is_loaded else None,
            governing=in_own_names(governing.name, names) if is_loaded else None,
            reasons=(*(in_own_names(line, names) for line in lines), *doubts),
            method=BY_FORMULAS,
        )
        if own in ("fails", "outside-validity"):
            remedy = remedy_for(self.structure, loads, result.combination, with_sections=own == "fails")
            result = replace(result, remedy=remedy)
        return Checked(result, loads, report, doubts)

    @cached_property
    def report(self) -> TrussReport:
        return self.report_of([checked.result for checked in self.nodes.values()])

    def report_of(self, results: list[NodeCheck]) -> TrussReport:
        frame = self.structure.frame
        highest = max(results, key=lambda result: result.utilisation or 0.0)
        own = self.nodes[highest.node].report if highest.method == BY_FORMULAS else None
        modes = [replace(mode, name=in_own_names(mode.name, highest.members)) for mode in own.modes] if own else []
        counts = len(frame.nodes), len({bar.name for bar in frame.bars}), len(frame.combinations)
        title = "Truss of {} nodes and {} members, under {} combination".format(*counts) + "s" * (counts[2] > 1)
        return truss_report(title, results, modes, self._notes(results), [*frame.warnings, *self._warnings(results)])

    def _warnings(self, results: list[NodeCheck]) -> Iterator[Notice]:
        yield from self.structure.equilibrium_warnings()
        highest = max((result.member_utilisation or 0.0 for result in results), default=0.0)
        if not self.structure.frame.has_units and 0 < highest < 0.01:
            text = 'The forces use under 1 % of every member. They are in N unless a header says so, as in "N (kN)".'
            yield Notice(text, code="doubtful-unit", severity="doubt")

    def _notes(self, results: list[NodeCheck]) -> Iterator[str]:
        structure, case = self.structure, self.structure.case
        yield from structure.frame.notes
        declared = structure.balance.declared.sum(axis=1)
        if found := [r.node for r in results if r.load_kN and not declared[structure.frame.numbers[r.node]]]:
            yield (
                f"The out-of-balance force is taken as a load or a reaction at {listed(found)}. List the nodes "
                "under `loaded` and `supports`, so that an imbalance at any other node is questioned."
            )
        if any(result.load_kN for result in results):
            spread = f"{case.bearing:g} mm" if case.bearing else "a rectangular chord's width, or half a circular one's"
            yield f"A load or a reaction bears on the chord's free face over {spread}, unless its node gives `bearing`."
        if not case.weld:
            yield "No `weld` is given, so the welds are taken to be as strong as the braces, unless a node gives one."
        if any(result.secondary_moments == "neglected" for result in results):
            yield "Secondary moments are neglected where EN 1993-1-8, 5.1.5 allows it."
        straight = [node for node in structure.nodes.values() if not node.is_kinked]
        changing = [node.name for node in straight if len({leg.size for leg in node.chord}) > 1]
        if changing:
            yield f"The chord changes at {listed(changing)}. The lighter section is used, unless `chord` names one."
