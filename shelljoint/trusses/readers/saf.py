"""Workbooks in the Structural Analysis Format."""

import re
from dataclasses import replace

import numpy as np

from shelljoint.catalogue.steels import grade_named
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.trusses.frame import Bar
from shelljoint.trusses.readers.choosing import design_rows
from shelljoint.trusses.readers.conventions import SIGNS
from shelljoint.trusses.readers.exports import Export, Readings, axes_with, direction_of
from shelljoint.trusses.readers.sheets import Sheet, as_text, folded, split_units, ungrouped_number
from shelljoint.trusses.readers.workbooks import Workbook
from shelljoint.trusses.sections import Section, section_of

_NODES, _MEMBERS, _RESULTS = "StructuralPointConnection", "StructuralCurveMember", "ResultInternalForce1D"
_METRIC = {"length": "m", "size": "mm", "force": "kN", "moment": "kNm"}
_IMPERIAL = {"length": "ft", "size": "in", "force": "kip", "moment": "kip-ft"}
_OTHER_LOAD_PATHS = re.compile(r"structuralsurface|.*free$|relconnectsrigid|structuralcurveconnection")
_ECCENTRICITIES = [f"Analysis {axis} Eccentricity of {end} Node" for axis in "YZ" for end in ("Beg", "End")]


def is_saf(book: Workbook) -> bool:
    return folded(_NODES) in map(folded, book.titles)


class _Saf:
    def __init__(self, book: Workbook) -> None:
        self._book, self.titles = book, {folded(title): title for title in book.titles}
        rows = book.rows(self.titles["model"]) if "model" in self.titles else []
        model = {folded(as_text(row[0])): as_text(row[1]) for _, row in rows if len(row) > 1}
        self.units = _IMPERIAL if model.get("systemofunits", "").casefold().startswith("imperial") else _METRIC
        if (system := model.get("lcsofcrosssection") or "ZYX").upper() != "ZYX":
            raise InputError(f'{book.path}: its "LCS of cross-section" is {system}, and only ZYX is known')

    def sheet(self, name: str, *, is_needed: bool = False) -> Sheet:
        """Return a sheet without any repeats of its header row. A missing sheet is empty."""
        title = self.titles.get(folded(name))
        rows = self._book.rows(title) if title else []
        if is_needed and len(rows) < 2:
            raise InputError(f"{self._book.path}: its sheet {name} is missing or empty")
        # The header is whichever of the first five rows has the most cells of text.
        top = max(rows[:5], key=lambda row: sum(isinstance(cell, str) for cell in row[1]), default=(0, ()))
        header_line, header = top
        body = [(line, cells) for line, cells in rows if line > header_line and cells != header]
        source = f"{self._book.path}, sheet {title or name}"
        return Sheet(source, *split_units(header), [cells for _, cells in body], [line for line, _ in body])

    def places(self, sheet: Sheet, blank: float | None = None) -> Floats:
        columns = (sheet.numbers(f"Coordinate {axis}", "mm", self.units["length"], blank=blank) for axis in "XYZ")
        return np.column_stack(list(columns))


def read_saf(book: Workbook, combinations: tuple[str, ...], *, with_results: bool) -> Export:
    saf = _Saf(book)
    sheet = saf.sheet(_NODES, is_needed=True)
    nodes = dict(zip(sheet.names("Name", are_unique=True), saf.places(sheet), strict=True))
    sheet = saf.sheet(_MEMBERS, is_needed=True)
    members = _members(saf, sheet, nodes)
    inner = {bar.name: _names(text) for bar, text in zip(members, sheet.texts("Internal nodes"), strict=True)}
    export = _with_loads(saf, Export(str(book.path), nodes, members, inner))
    return _with_results(saf, export, combinations) if with_results else export


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(";") if name.strip()]


def _sections(saf: _Saf) -> dict[str, tuple[Section, str]]:
    """Return each section with the name of its material."""
    sheet, found = saf.sheet("StructuralCrossSection", is_needed=True), {}
    scale = 25.4 if (sheet.unit_of("Parameters") or saf.units["size"]).startswith("in") else 1.0
    columns = (sheet.texts(name) for name in ("Material", "Shape", "Parameters", "Profile"))
    rows = zip(sheet.names("Name", are_unique=True), *columns, strict=True)
    for row, (name, material, shape, parameters, profile) in enumerate(rows):
        try:
            sizes = [scale * ungrouped_number(size) for size in _names(parameters)]
        except ValueError:
            raise sheet.error(row, f'its Parameters "{parameters[:40]}" are not numbers') from None
        found[name] = _section(name, shape.casefold(), sizes, profile), material
    return found


def _section(name: str, shape: str, sizes: list[float], profile: str) -> Section:
    match shape, sizes:
        case "pipe", [diameter, thickness]:
            return section_of(name, diameter=diameter, thickness=thickness)
        case "tube", [depth, width, thickness, *_]:
            return section_of(name, depth=depth, width=width, thickness=thickness)
    return section_of(name, section=profile) if profile else Section(name)


def _members(saf: _Saf, sheet: Sheet, nodes: dict[str, Floats]) -> list[Bar]:
    sections, materials = _sections(saf), saf.sheet("StructuralMaterial")
    qualities = dict(zip(materials.texts("Name"), materials.texts("Quality"), strict=True))
    types = dict(zip(materials.texts("Name"), materials.texts("Type"), strict=True))
    vectors, rolls, systems = saf.places(sheet, 0.0), sheet.numbers("LCS Rotation", blank=0.0), sheet.texts("LCS")
    rows = zip(sheet.names("Name", are_unique=True), sheet.names("Nodes"), sheet.names("Cross section"), strict=True)
    bars, doubts = [], _doubts(sheet)
    for row, (name, chain, section_name) in enumerate(rows):
        on_it = _names(chain)
        if section_name not in sections or not on_it:
            raise sheet.error(row, f'there is no cross-section "{section_name[:60]}", or it has no nodes')
        ends = on_it[0], on_it[-1]
        section, material = sections[section_name]
        x = direction_of(sheet, row, ends, nodes)
        # The LCS gives the member's y or z, either as a vector or as a point towards which that axis looks.
        system = systems[row].casefold()
        vector = vectors[row] - nodes[ends[0]] * system.endswith("point")
        if np.linalg.norm(np.cross(vector, x)) <= 1e-6 * np.linalg.norm(vector):
            raise sheet.error(row, f"the LCS of {name} gives no direction across the member")
        if types.get(material, "").casefold() not in ("steel", ""):
            section = Section(section.name, why_unknown=f"it is of {types[material].lower()}")
        axes = axes_with(x, np.cross(x, vector) if system.startswith("y") else vector, rolls[row])
        grade = grade_named(qualities.get(material, "")) or grade_named(material)
        bars.append(Bar(name, ends, section, material, grade, axes, doubt=doubts[row]))
    return bars


def _doubts(sheet: Sheet) -> list[str]:
    is_offset = np.any([sheet.numbers(name, blank=0.0) for name in _ECCENTRICITIES], axis=0)
    rows = zip(
        is_offset, *(sheet.texts(name) for name in ("System line", "Segments", "Arbitrary definition")), strict=True
    )
    doubts = []
    for has_an_offset, line, segments, taper in rows:
        faults = {
            "is offset from its nodes": has_an_offset or line.casefold() not in ("centre", "center", ""),
            "is not one straight line": segments.casefold() not in ("line", ""),
            "changes its section": taper,
        }
        doubts.append(" and ".join(words for words, is_so in faults.items() if is_so))
    return doubts


def _with_loads(saf: _Saf, export: Export) -> Export:
    """Add the supports. Add the loaded nodes only if the workbook has loads, and members are the only load path."""
    sheet = saf.sheet("StructuralPointSupport")
    holds = zip(*(sheet.texts(name) for name in ("ux", "uy", "uz", "fix", "fiy", "fiz")), strict=True)
    supports: dict[str, tuple[int, ...]] = {}
    for node, own, system in zip(sheet.texts("Node"), holds, sheet.texts("Coordinate system"), strict=True):
        held = [index for index, word in enumerate(own) if word.casefold() != "free" or system.casefold() == "local"]
        supports[node] = tuple(sorted({*supports.get(node, ()), *held}))
    forces, moments = saf.sheet("StructuralPointAction"), saf.sheet("StructuralPointMoment")
    has_loads = forces.rows or moments.rows or saf.sheet("StructuralCurveAction").rows
    if not (has_loads and supports) or any(map(_OTHER_LOAD_PATHS.match, saf.titles)):
        return replace(export, supports=supports)
    loaded: dict[str, tuple[int, ...]] = dict.fromkeys(forces.texts("Reference node"), (0, 1, 2))
    loaded |= dict.fromkeys(moments.texts("Reference node"), tuple(range(6)))
    members = frozenset([*forces.texts("Reference member"), *sheet.texts("Member")])
    return replace(export, supports=supports, loaded=loaded, point_loaded_members=members)


def _with_results(saf: _Saf, export: Export, wanted: tuple[str, ...]) -> Export:
    sheet = saf.sheet(_RESULTS)
    if not sheet.rows:
        raise InputError(
            f"{export.source}: it has no sheet {_RESULTS}; export the results, or give `forces` or `loads`"
        )
    forces = [sheet.numbers(name, "N", saf.units["force"]) for name in ("N", "Vy", "Vz")]
    forces += [sheet.numbers(name, "Nmm", saf.units["moment"]) for name in ("Mx", "My", "Mz")]
    members, stations = sheet.texts("Member"), sheet.numbers("Section at", "mm", saf.units["length"])
    combined, cases = sheet.texts("Load combination"), sheet.texts("Load case")
    names = [combination or case for combination, case in zip(combined, cases, strict=True)]
    definitions = saf.sheet("StructuralLoadCombination")
    types = zip(definitions.texts("Name"), definitions.texts("Type"), strict=True)
    envelopes = {name for name, word in types if "envelope" in word.casefold()}
    keys = sheet.texts("Combination key")
    is_envelope = [name in envelopes and not key for name, key in zip(names, keys, strict=True)]
    choice = design_rows(sheet.source, names, list(map(bool, combined)), is_envelope, wanted)
    indices = sheet.numbers("Index", blank=0.0).tolist()
    rows = sorted((row for row in choice.rows if members[row]), key=lambda row: indices[row])
    sets = _sets([(members[row], names[row], keys[row], stations[row]) for row in rows])
    values = SIGNS["saf"].applied(np.column_stack(forces)[rows])
    readings = Readings([members[row] for row in rows], sets, stations[rows], values)
    return replace(export, readings=readings, notes=choice.notes, warnings=choice.warnings)


def _sets(rows: list[tuple[str, str, str, float]]) -> list[str]:
    """Return the name of each row's set of forces.

    A combination may hold several sets. They are told apart by their keys, or by the stations starting again.
    """
    reached: dict[tuple[str, str, str], tuple[int, float]] = {}
    labels = []
    for member, name, key, station in rows:
        count, last = reached.get((member, name, key), (1, -np.inf))
        if station < last - 1:
            count += 1
        reached[member, name, key] = count, station
        labels.append((name, key or str(count)))
    kinds: dict[str, set[str]] = {}
    for name, own in set(labels):
        kinds.setdefault(name, set()).add(own)
    return [f"{name}/{own}" if len(kinds[name]) > 1 else name for name, own in labels]
