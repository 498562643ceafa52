"""The smallest change to a joint with which the formulas pass it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from shelljoint.catalogue.standard_tubes import standard_tubes
from shelljoint.design.assembly.joint import check as check_joint
from shelljoint.model.errors import InputError
from shelljoint.pipeline.checking import passes
from shelljoint.trusses.assemblies import assembly_of
from shelljoint.trusses.node_loads import NodeLoads
from shelljoint.trusses.nodes import Leg, Node
from shelljoint.trusses.sections import Section, section_of
from shelljoint.trusses.structure import Structure

_OVERLAPS = (0.3, 0.55, 0.85)  # just inside the ranges of EN 1993-1-8, Table 7.10
_MOST_WALLS, _MOST_OUTLINES = 4, 2  # that are tried for one member, beyond its own
_NONE = "No single change of a gap or a section was found to pass."


class _Change(NamedTuple):
    words: str
    node: Node
    steel: float = 0.0  # mm³ that it adds


def remedy_for(structure: Structure, loads: NodeLoads, combination: str | None, *, with_sections: bool) -> str | None:
    """Return the first change that passes, in words.

    A gap adds no steel, so gaps are tried first, from the nearest. Larger sections follow, by the steel that they add.
    """
    changes = list(_gaps(loads))
    if with_sections:
        changes += sorted(_sections(structure, loads.joint.node), key=lambda change: change.steel)
    for change in changes:
        changed = structure.without_secondary_moments(structure.joint_at(change.node))
        # The governing combination alone is quick to check, and rules out most changes.
        if combination and not _is_passed(structure, changed.under(combination)):
            continue
        if _is_passed(structure, changed):
            return change.words
    return _NONE if with_sections else None


def _is_passed(structure: Structure, loads: NodeLoads) -> bool:
    try:
        report = check_joint(assembly_of(loads, structure.case), in_brief=True)
    except InputError:
        return False
    return bool(passes(report)) and not report.broken_limits


def _gaps(loads: NodeLoads) -> Iterator[_Change]:
    joint = loads.joint
    gaps: set[int] = set()
    chord = joint.node.running_through.bar.section
    for side in (side for side in joint.sides if len(side.braces) > 1):
        sections = [leg.bar.section for leg in side.braces]
        two_thickest = sorted(section.sizes["thickness"] for section in sections)[-2:]
        least = sum(two_thickest)  # g ≥ t1 + t2
        if "diameter" not in chord.sizes:
            beta = sum(section.width + section.depth for section in sections) / (2 * len(sections) * chord.width)
            least = max(least, 0.5 * (1 - beta) * chord.width)
        footprint = min(foot.toe(1) - foot.toe(-1) for foot in side.feet)
        gaps |= {math.ceil(least - 1e-6) + more for more in (0, 5, 15)}
        gaps |= {-math.ceil(share * footprint) for share in _OVERLAPS if len(sections) == 2}
    now = min(joint.gaps, default=0.0)
    for gap in sorted(gaps, key=lambda gap: ((gap < 0) != (now < 0), abs(gap - now))):
        details = joint.node.details.model_copy(update={"gap": float(gap), "least_gap": None})
        words = f"{'An overlap' if gap < 0 else 'A gap'} of {abs(gap)} mm (gap = {gap}) passes."
        yield _Change(words, replace(joint.node, details=details))


@cache
def _catalogue(is_circular: bool) -> list[Section]:
    sections = (section_of(name, section=name) for name in standard_tubes(is_circular=is_circular))
    return sorted(sections, key=lambda section: section.area)


def _larger_than(own: Section) -> Iterator[Section]:
    """Yield the standard sections with a thicker wall, and those of the next larger sizes that lie the same way."""
    by_outline: dict[tuple[float, float], list[Section]] = {}
    for section in _catalogue("diameter" in own.sizes):
        is_alike = _orientation(section) == _orientation(own)
        if is_alike and section.width >= own.width and section.depth >= own.depth and section.area > 1.01 * own.area:
            by_outline.setdefault((section.width, section.depth), []).append(section)
    for outline in sorted(by_outline, key=math.prod)[: 1 + _MOST_OUTLINES]:
        yield from (
            section.with_finish(own.sizes.get("finish")) for section in islice(by_outline[outline], _MOST_WALLS)
        )


def _orientation(section: Section) -> str:
    if section.width == section.depth:
        return "square or circular"
    return "wide" if section.width > section.depth else "deep"


def _sections(structure: Structure, node: Node) -> Iterator[_Change]:
    """Yield larger sections for the chord on both sides of the node, for each brace, and for equal braces together."""
    groups: list[tuple[str, list[Leg]]] = [("the chord", list(node.chord))]
    groups += [(leg.bar.name, [leg]) for leg in node.braces]
    if len(node.braces) > 1 and len({leg.size for leg in node.braces}) == 1:
        groups.append(("all braces", node.braces))
    for name, legs in groups:
        for section in _larger_than(min(legs, key=lambda leg: leg.size[1]).bar.section):
            new = {leg: replace(leg, bar=replace(leg.bar, section=section)) for leg in legs}
            changed = replace(
                node,
                legs=[new.get(leg, leg) for leg in node.legs],
                chord=tuple(new.get(leg, leg) for leg in node.chord),
            )
            added = sum(
                max(section.area - leg.bar.section.area, 0) * structure.frame.lengths[leg.number] for leg in legs
            )
            yield _Change(f"{section.name} for {name} passes.", changed, added)
