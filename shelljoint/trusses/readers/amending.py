"""Applies the case file's additions and corrections to an export."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache

import numpy as np

from shelljoint.catalogue.steels import grade_named, near_grades
from shelljoint.model.assembly.parts import turned
from shelljoint.model.errors import InputError
from shelljoint.model.kinds.truss import MOVEMENTS, Truss
from shelljoint.model.params import suggestion
from shelljoint.trusses.frame import Bar, Steel, listed
from shelljoint.trusses.readers.exports import Export
from shelljoint.trusses.sections import Section, section_of

_MOST_SUGGESTED = 30


def matching(key: str, patterns: Iterable[str], names: Collection[str]) -> list[str]:
    """Return the names that are among the patterns, or that fit one such as "T*".

    Raises:
        InputError: a pattern fits nothing.
    """
    found: list[str] = []
    for pattern in patterns:
        own = [pattern] if pattern in names else [name for name in names if fnmatchcase(name, pattern)]
        if not own:
            advice = suggestion(pattern, names)
            advice = advice if advice.startswith("did") else f"it has {listed(list(names), _MOST_SUGGESTED)}"
            raise InputError(f'{key}: the truss has no "{pattern}"; {advice}')
        found += own
    return found


def amended(export: Export, case: Truss) -> Export:
    members = _with_member_data(export.members, case)
    supports = {
        node: tuple(MOVEMENTS.index(movement) for movement in held)
        for pattern, held in case.supports.items()
        for node in matching("supports", [pattern], export.nodes)
    }
    loaded = export.loaded
    if case.loaded is not None:
        loaded = (loaded or {}) | dict.fromkeys(matching("loaded", case.loaded, export.nodes), (0, 1, 2))
    for node in case.joints.keys() - export.nodes.keys():
        raise InputError(f'joints: the truss has no node "{node}"; {suggestion(node, list(export.nodes)[:200])}')
    unknown = sorted({bar.steel_name or "none" for bar in members if bar.steel is None and bar.section.tube})
    if unknown and not case.material:
        advice = 'give a grade such as "S355", or one for each name under [steels]'
        raise InputError(f"material: the export has no grade for the steel of some tubes ({listed(unknown)}); {advice}")
    default = _grade("material", case.material) if case.material else None
    members = [bar if bar.steel else replace(bar, steel=default) for bar in members]
    notes = [f"The export has no grade for some steel ({listed(unknown)}), so it is {default}."] if unknown else []
    return replace(
        export, members=members, supports=export.supports | supports, loaded=loaded, notes=(*export.notes, *notes)
    )


def _grade(key: str, name: str) -> str:
    if grade := grade_named(name):
        return grade
    raise InputError(f'{key}: "{name}" is no grade; {near_grades(name) or "give its fy and fu under [steels]"}')


def _named_section(key: str, name: str) -> Section:
    section = section_of(name, section=name)
    if not section.sizes:
        raise InputError(f"{key}: {section.why_unknown.removeprefix('section: ')}")
    return section


def _with_member_data(members: list[Bar], case: Truss) -> list[Bar]:
    steels: dict[str, Steel] = {
        name: _grade(f"steels.{name}", steel) if isinstance(steel, str) else steel.model_dump(exclude_none=True)
        for name, steel in case.steels.items()
    }
    used_steels = {bar.steel_name for bar in members} | {data.steel or "" for data in case.member_data.values()}
    used_sections = {bar.section.name for bar in members}
    for key, given, known in (("steels", steels, used_steels), ("sections", case.sections, used_sections)):
        for name in sorted(given.keys() - known):
            raise InputError(f'{key}: no member has "{name}"; {suggestion(name, sorted(filter(None, known)))}')
    sections = {name: _named_section(f"sections.{name}", own) for name, own in case.sections.items()}
    bars = {
        bar.name: replace(
            bar, section=sections.get(bar.section.name, bar.section), steel=steels.get(bar.steel_name, bar.steel)
        )
        for bar in members
    }
    for pattern, data in case.member_data.items():
        key = f"member_data.{pattern}"
        section = _named_section(f"{key}.section", data.profile) if data.profile else None
        steel = (steels.get(data.steel) or _grade(f"{key}.steel", data.steel)) if data.steel else None
        for bar in (bars[name] for name in matching("member_data", [pattern], bars)):
            rolled = _rolled(bar, data.roll)
            bars[bar.name] = replace(rolled, section=section or bar.section, steel=steel or bar.steel)
    finished = cache(lambda section: section.with_finish(case.finish))
    return [replace(bar, section=finished(bar.section)) for bar in bars.values()]


def _rolled(bar: Bar, degrees: float) -> Bar:
    if bar.roll is not None:
        return replace(bar, roll=bar.roll + degrees)
    return replace(bar, axes=turned(0, np.radians(degrees)) @ bar.axes)
