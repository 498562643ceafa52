"""Plain tables of nodes, members, forces and loads, from any program."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from shelljoint.catalogue.steels import grade_named
from shelljoint.datafiles.tables import read_table
from shelljoint.datafiles.titles import TitleUnits
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice
from shelljoint.trusses.frame import Bar, listed, plane_normal
from shelljoint.trusses.readers.choosing import Choice, design_rows
from shelljoint.trusses.readers.conventions import SIGNS, towards_the_viewer, usual_axes
from shelljoint.trusses.readers.exports import Export, Readings, direction_of
from shelljoint.trusses.readers.sap_tables import MOST_BYTES
from shelljoint.trusses.readers.sheets import Sheet, folded, split_units
from shelljoint.trusses.readers.workbooks import MOST_ROWS
from shelljoint.trusses.sections import section_of

_NODE, _MEMBER, _COMBINATION = "node|joint", "member|bar|frame|beam", "combination|load combination|load case|case"
_MATERIAL = "material|grade|steel"
_FORCES = {"N|Fx": "N", "Vy|Fy": "N", "Vz|Fz": "N", "Mx": "Nmm", "My": "Nmm", "Mz": "Nmm"}
_LOADS = {"Fx": "N", "Fy": "N", "Fz": "N"}
_SMALLEST_TRUSS = 300.0  # mm; a smaller one was given in metres or feet
_LIKE_AN_ENVELOPE = re.compile(r"\benv|(?<![a-z])(max|min)(?![a-z])", re.IGNORECASE)


def _sheet(path: str, texts: Iterable[str], numbers: Mapping[str, str]) -> Sheet:
    """Read a table with these columns of text and of numbers. `numbers` gives the base unit of each.

    An unknown column that looks like a force is refused, since a misspelt Mz would otherwise be a moment of zero.
    """
    known = {folded(name) for names in (*texts, *numbers) for name in names.split("|")}

    def is_header(cell: str) -> bool:
        return folded(split_units([cell])[0][0]) in known

    table = read_table(Path(path), is_header=is_header, most_bytes=MOST_BYTES, most_rows=MOST_ROWS)
    sheet = Sheet(path, table.headers, list(table.units), parse=lru_cache(2**16)(table.numerals.parse))
    sheet.rows, sheet.lines = [row.cells for row in table.rows], [row.line for row in table.rows]
    for header in (header for header in table.headers if header and folded(header) not in known):
        if re.match(r"[FVMNTP]\W?[xyz123]?\b|shear|moment|tors", header, re.IGNORECASE):
            names = ", ".join(names.partition("|")[0] for names in (*texts, *numbers))
            raise InputError(f'{path}: the column "{header[:40]}" is not known; this table may have {names}')
    return _with_title_units(sheet, f"{table.title}\n{table.remarks}", numbers)


def _with_title_units(sheet: Sheet, title: str, numbers: Mapping[str, str]) -> Sheet:
    """Either every column of numbers has a unit, from its header or from the title, or none has."""
    own_units = {folded(name): unit for names, unit in numbers.items() for name in names.split("|") if unit}
    columns = {place: own_units[folded(name)] for place, name in enumerate(sheet.headers) if folded(name) in own_units}
    stated, of_title = list(sheet.units), TitleUnits.read(title)
    for place in (place for place in columns if not sheet.unit_of(sheet.headers[place])):
        try:
            found = of_title.of(columns[place])
        except ValueError as error:
            raise InputError(f"{sheet.source}: {error}; state the unit of {sheet.headers[place]} in brackets") from None
        stated[place] = found.unit if found and found.is_certain else ""
    bare = [sheet.headers[place] for place in columns if not stated[place]]
    if bare and len(bare) < len(columns):
        raise InputError(f"{sheet.source}: other columns have units, so state that of {bare[0]} too, in brackets")
    return replace(sheet, units=stated)


def read_members(nodes_file: str, members_file: str) -> Export:
    """Return the nodes and members. Each member has only its x axis, until `with_axes` adds the other two."""
    sheet = _sheet(nodes_file, [f"name|{_NODE}"], dict.fromkeys("xyz", "mm"))
    places = np.column_stack(
        [sheet.numbers(axis, "mm", "mm", blank=None if sheet.has(axis) or axis == "x" else 0.0) for axis in "xyz"]
    )
    if (extent := float(np.ptp(places, axis=0).max())) < _SMALLEST_TRUSS:
        raise InputError(f'{nodes_file}: the truss is {extent:.3g} mm across; state the unit, as in "x (m)"')
    if np.count_nonzero(np.ptp(places, axis=0)) < 2:
        raise InputError(f"{nodes_file}: all its nodes are in one line; a column of coordinates is missing or empty")
    nodes = dict(zip(sheet.names(f"name|{_NODE}", are_unique=True), places, strict=True))
    sheet = _sheet(members_file, [f"name|{_MEMBER}", "start", "end", "section", _MATERIAL], {"roll": ""})
    sections = {name: section_of(name, section=name) for name in set(sheet.names("section"))}
    columns = (sheet.names(name) for name in ("start", "end", "section"))
    rolls = sheet.numbers("roll", "deg", "deg", blank=0.0).tolist()
    rows = zip(sheet.names(f"name|{_MEMBER}", are_unique=True), *columns, sheet.texts(_MATERIAL), rolls, strict=True)
    bars = []
    for row, (name, start, end, section, steel, roll) in enumerate(rows):
        x = direction_of(sheet, row, (start, end), nodes)
        bars.append(Bar(name, (start, end), sections[section], steel, grade_named(steel), x[None], roll))
    return Export(members_file, nodes, bars)


def with_axes(export: Export, convention: str, up: str | None) -> Export:
    """Give the members of plain tables the axes of a convention. Those of an export keep their own."""
    places = np.array([export.nodes[name] for bar in export.members for name in bar.ends])
    is_y_up = up == "y" or (not up and (convention == "staad" or not np.ptp(places[:, 2])))
    vertical, normal = np.eye(3)[1 if is_y_up else 2], plane_normal(places)
    normal = None if normal is None else towards_the_viewer(normal, vertical)
    members = [
        bar if bar.roll is None else replace(bar, axes=usual_axes(convention, bar.axes[0], vertical, normal, bar.roll))
        for bar in export.members
    ]
    return replace(export, members=members)


@dataclass(frozen=True, eq=False)
class ForceTable:
    """The rows of a table of forces, as they are signed in it."""

    readings: Readings
    is_at_end: np.ndarray
    has_shears: bool
    choice: Choice

    def in_convention(self, convention: str) -> Readings:
        return replace(self.readings, forces=SIGNS[convention].applied(self.readings.forces, self.is_at_end))


def read_forces(path: str, export: Export, wanted: tuple[str, ...]) -> ForceTable:
    sheet = _sheet(path, [_COMBINATION, _MEMBER, _NODE], _FORCES)
    columns = (
        sheet.numbers(names, unit, unit, blank=None if names == "N|Fx" or sheet.has(names) else 0.0)
        for names, unit in _FORCES.items()
    )
    forces, members, nodes = np.column_stack(list(columns)), sheet.names(_MEMBER), sheet.texts(_NODE)
    names = _combinations(sheet)
    stations = _stations(sheet, export, names, members, nodes)
    lacks_a_node = np.isnan(stations) & forces[:, 1:].any(axis=1)
    if lacks_a_node.any():
        raise sheet.error(int(lacks_a_node.argmax()), "a row with a shear or a moment needs the node at which they act")
    choice = design_rows(path, names, [True] * len(names), [False] * len(names), wanted)
    alike = [name for name in dict.fromkeys(names) if _LIKE_AN_ENVELOPE.search(name)]
    if alike and not wanted:
        text = (
            f"By its name, this may be an envelope, whose forces do not act together: {listed(alike)}. List the "
            "results to be checked under `combinations` to confirm them."
        )
        choice = choice._replace(warnings=(Notice(text, code="not-a-combination", severity="doubt"),))
    rows = choice.rows
    readings = Readings(
        members=[members[row] for row in rows],
        combinations=[names[row] for row in rows],
        stations=stations[rows],
        forces=forces[rows],
        has_moments=bool(forces[:, 3:].any()),
        has_units=bool(sheet.unit_of("N|Fx")),
    )
    return ForceTable(readings, stations[rows] > 0, bool(forces[:, 1:3].any()), choice)


def _combinations(sheet: Sheet) -> list[str]:
    """Return each row's combination. Two spellings of one name are refused, since they would split its forces."""
    names = sheet.names(_COMBINATION) if sheet.has(_COMBINATION) else ["given"] * len(sheet.rows)
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        first = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if first != name:
            raise sheet.error(names.index(name), f'"{name}" and "{first}" look like one combination; spell it alike')
    return names


def _stations(sheet: Sheet, export: Export, names: list[str], members: list[str], nodes: list[str]) -> Floats:
    known: dict[tuple[str, str], float] = {}
    for bar in export.members:
        length = float(np.linalg.norm(export.nodes[bar.ends[1]] - export.nodes[bar.ends[0]]))
        known |= {(bar.name, ""): np.nan, (bar.name, bar.ends[0]): 0.0, (bar.name, bar.ends[1]): length}
    seen: dict[tuple[str, str, str], int] = {}
    for row, (name, member, node) in enumerate(zip(names, members, nodes, strict=True)):
        if (member, "") not in known:
            raise sheet.error(row, f'there is no member "{member[:60]}"')
        if (member, node) not in known:
            raise sheet.error(row, f'"{node[:60]}" is no end of {member}; divide a member at each node on it')
        if (first := seen.setdefault((name, member, node), row)) != row:
            cause = f"line {sheet.lines[first]} has forces for {member} in {name} too; an envelope is no combination"
            raise sheet.error(row, cause)
    return np.array([known[pair] for pair in zip(members, nodes, strict=True)])


def read_loads(path: str, nodes: Mapping[str, int], wanted: tuple[str, ...]) -> tuple[list[str], Floats, bool]:
    """Return the combinations, the forces on each node in each, and whether they state their units. Rows add up."""
    sheet = _sheet(path, [_COMBINATION, _NODE], _LOADS)
    if not any(map(sheet.has, _LOADS)):
        raise InputError(f"{path}: it has none of the columns Fx, Fy and Fz")
    forces = np.column_stack([sheet.numbers(name, unit, unit, blank=0.0) for name, unit in _LOADS.items()])
    places = sheet.names(_NODE)
    names = _combinations(sheet)
    rows = design_rows(path, names, [True] * len(names), [False] * len(names), wanted).rows
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names[row] for row in rows))}
    loads = np.zeros((len(numbers), len(nodes), 3))
    for row in rows:
        if places[row] not in nodes:
            raise sheet.error(row, f'no member meets a node "{places[row][:60]}"')
        loads[numbers[names[row]], nodes[places[row]]] += forces[row]
    return list(numbers), loads, any(map(sheet.unit_of, _LOADS))
