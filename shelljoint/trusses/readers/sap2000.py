"""A frame and its forces from SAP2000's tables."""

import re
from dataclasses import replace

import numpy as np

from shelljoint.catalogue.steels import grade_named
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.trusses.frame import Bar, Steel
from shelljoint.trusses.readers.choosing import design_rows
from shelljoint.trusses.readers.conventions import SIGNS, usual_axes
from shelljoint.trusses.readers.exports import Export, Readings, direction_of
from shelljoint.trusses.readers.sap_tables import Tables
from shelljoint.trusses.readers.sheets import Sheet, folded
from shelljoint.trusses.sections import Section, section_of

_FORCES = "Element Forces - Frames"
_UP = np.array([0.0, 0.0, 1.0])
_OTHER_LOAD_PATHS = re.compile("connectivity(area|link|cable|tendon|solid)|jointconstraint|jointaddedmass|autoseismic")
_NOT_STATIC = ("linmodal", "linbuckling")


class _Sap:
    def __init__(self, source: str, tables: Tables) -> None:
        self.source, self.tables = source, tables
        stated = next(iter(self.sheet("Program Control").texts("CurrUnits")), "")
        self.force, self.length, *_ = [*(unit.strip() for unit in stated.split(",")), ""]
        self.moment = stated and f"{self.force}-{self.length}"
        self.stress = stated and f"{self.force}/{self.length}2"

    def sheet(self, title: str, *, is_needed: bool = False) -> Sheet:
        sheet = self.tables.get(folded(title)) or Sheet(self.source, [], [])
        if is_needed and not sheet.rows:
            raise InputError(
                f'{self.source}: it has no table "{title}"; export that too, or list its file under `model`'
            )
        return sheet

    def by(self, title: str, key: str, column: str) -> dict[str, str]:
        sheet = self.sheet(title)
        return dict(zip(sheet.texts(key), sheet.texts(column), strict=True))


def read_sap2000(source: str, tables: Tables, combinations: tuple[str, ...], *, with_results: bool) -> Export:
    sap = _Sap(source, tables)
    nodes = _nodes(sap)
    export = _with_loads(sap, Export(source, nodes, _members(sap, nodes)))
    return _with_results(sap, export, combinations) if with_results else export


def _nodes(sap: _Sap) -> dict[str, Floats]:
    sheet = sap.sheet("Joint Coordinates", is_needed=True)
    systems = zip(sheet.texts("CoordSys"), sheet.texts("CoordType"), strict=True)
    for row, (system, form) in enumerate(() if sheet.has("GlobalX") else systems):
        if system.upper() not in ("GLOBAL", "") or form.casefold() not in ("cartesian", ""):
            raise sheet.error(row, "only global Cartesian coordinates are read; export the columns GlobalX to GlobalZ")
    columns = [sheet.numbers(name, "mm", sap.length) for name in ("GlobalX|XorR|X", "GlobalY|Y", "GlobalZ|Z")]
    return dict(zip(sheet.names("Joint", are_unique=True), np.column_stack(columns), strict=True))


def _sections(sap: _Sap) -> dict[str, tuple[Section, str]]:
    """Return each section with the name of its material. Its name is free text, so it is read from its dimensions."""
    sheet = sap.sheet("Frame Section Properties 01 - General", is_needed=True)
    sizes = np.column_stack([sheet.numbers(name, "mm", sap.length, blank=0.0) for name in ("t3", "t2", "tf", "tw")])
    rows = zip(sheet.names("SectionName"), sheet.texts("Shape"), sizes.tolist(), sheet.texts("Material"), strict=True)
    return {name: (_section(name, shape.casefold(), *own), material) for name, shape, own, material in rows}


def _section(name: str, shape: str, depth: float, width: float, flange: float, web: float) -> Section:
    if shape == "pipe":
        return section_of(name, diameter=depth, thickness=web)
    if shape == "box/tube" and abs(flange - web) > 0.01:
        return Section(name, why_unknown="its webs and flanges differ in thickness")
    if shape == "box/tube":
        return section_of(name, depth=depth, width=width, thickness=web)
    if shape == "i/wide flange":
        return section_of(name, depth=depth, width=width, flange_thickness=flange, web_thickness=web)
    return Section(name)


def _steels(sap: _Sap) -> dict[str, Steel]:
    sheet = sap.sheet("Material Properties 03a - Steel Data")
    fy, fu = (sheet.numbers(name, "MPa", sap.stress, blank=0.0).round(1).tolist() for name in ("Fy", "Fu"))
    return {
        name: {"fy": yield_strength, "fu": ultimate} if ultimate else {"fy": yield_strength}
        for name, yield_strength, ultimate in zip(sheet.texts("Material"), fy, fu, strict=True)
        if yield_strength
    }


def _doubts(sap: _Sap) -> dict[str, str]:
    curved = sap.by("Connectivity - Frame", "Frame", "IsCurved")
    doubts = {name: "is curved" for name, word in curved.items() if word.casefold() == "yes"}
    advanced = sap.sheet("Frame Local Axes Assignments 2 - Advanced").texts("Frame")
    doubts |= dict.fromkeys(advanced, "has advanced local axes")
    sheet = sap.sheet("Frame Insertion Point Assignments")
    is_moved = np.any([sheet.numbers(f"JtOffset{axis}{end}", blank=0.0) for axis in "XYZ123" for end in "IJ"], axis=0)
    for name, point, has_offsets in zip(sheet.texts("Frame"), sheet.texts("CardinalPt"), is_moved, strict=True):
        is_centred = re.match(r"10\b|5\b|$", point)  # cardinal point 10 is the centroid, and 5 the middle centre
        if has_offsets or not is_centred:
            doubts[name] = "is offset from its nodes"
    return doubts


def _members(sap: _Sap, nodes: dict[str, Floats]) -> list[Bar]:
    sheet = sap.sheet("Connectivity - Frame", is_needed=True)
    sections, steels = _sections(sap), _steels(sap)
    assignments = "Frame Section Assignments"
    sap.sheet(assignments, is_needed=True)
    assigned, overwrites = sap.by(assignments, "Frame", "AnalSect"), sap.by(assignments, "Frame", "MatProp")
    turns = sap.sheet("Frame Local Axes Assignments 1 - Typical")
    rolls = dict(zip(turns.texts("Frame"), turns.numbers("Angle", blank=0.0), strict=True))
    rows = zip(sheet.names("Frame", are_unique=True), sheet.names("JointI"), sheet.names("JointJ"), strict=True)
    bars, doubts = [], _doubts(sap)
    for row, (name, start, end) in enumerate(rows):
        section, material = sections.get(assigned.get(name, ""), (Section("none", why_unknown="it has none"), ""))
        material = material if overwrites.get(name, "").casefold() in ("default", "") else overwrites[name]
        axes = usual_axes("sap2000", direction_of(sheet, row, (start, end), nodes), _UP, roll=rolls.get(name, 0.0))
        steel = steels.get(material) or grade_named(material)
        bars.append(Bar(name, (start, end), section, material, steel, axes, doubt=doubts.get(name, "")))
    return bars


def _with_loads(sap: _Sap, export: Export) -> Export:
    """Users choose which tables to export, so the loaded nodes are known only if the table of their loads is there."""
    sheet = sap.sheet("Joint Restraint Assignments")
    holds = zip(*(sheet.texts(name) for name in ("U1", "U2", "U3", "R1", "R2", "R3")), strict=True)
    supports = {
        node: tuple(index for index, word in enumerate(own) if word.casefold() == "yes")
        for node, own in zip(sheet.texts("Joint"), holds, strict=True)
    }
    sprung = (table for title, table in sap.tables.items() if title.startswith(("jointspring", "jointlocalaxes")))
    supports |= {node: tuple(range(6)) for table in sprung for node in table.texts("Joint")}
    loads = sap.sheet("Joint Loads - Force")
    if not (loads.rows and supports) or any(map(_OTHER_LOAD_PATHS.match, sap.tables)):
        return replace(export, supports=supports)
    has_moments = np.any([loads.numbers(name, blank=0.0) for name in ("M1", "M2", "M3")], axis=0)
    loaded: dict[str, tuple[int, ...]] = dict.fromkeys(loads.texts("Joint"), (0, 1, 2))
    loaded |= {node: tuple(range(6)) for node, has in zip(loads.texts("Joint"), has_moments, strict=True) if has}
    members = frozenset(sap.sheet("Frame Loads - Point").texts("Frame"))
    return replace(export, supports=supports, loaded=loaded, point_loaded_members=members)


def _with_results(sap: _Sap, export: Export, wanted: tuple[str, ...]) -> Export:
    sheet = sap.sheet(_FORCES, is_needed=True)
    forces = [sheet.numbers(name, "N", sap.force) for name in ("P", "V2", "V3")]
    forces += [sheet.numbers(name, "Nmm", sap.moment) for name in ("T", "M2", "M3")]
    members, names, steps = sheet.names("Frame"), sheet.names("OutputCase"), sheet.texts("StepNum")
    types = [word.casefold() for word in sheet.texts("CaseType")]
    is_envelope = [word.casefold().startswith(("max", "min")) for word in sheet.texts("StepType")]
    choice = design_rows(sheet.source, names, [word == "combination" for word in types], is_envelope, wanted)
    rows = [row for row in choice.rows if types[row] not in _NOT_STATIC]
    sets = [f"{names[row]}/{steps[row]}" if steps[row] not in ("", "0") else names[row] for row in rows]
    stations, values = sheet.numbers("Station", "mm", sap.length)[rows], np.column_stack(forces)[rows]
    readings = Readings([members[row] for row in rows], sets, stations, SIGNS["sap2000"].applied(values))
    return replace(export, readings=readings, notes=choice.notes, warnings=choice.warnings)
