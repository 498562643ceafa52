"""Writes one frame as each program would. The signs follow the programs' own definitions, from vectors in space."""

from dataclasses import dataclass, field, replace

import numpy as np
import openpyxl

import shelljoint
from shelljoint.trusses.structure import structure_of

UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Member:
    start: str
    end: str
    sizes: tuple  # depth, width and wall; or diameter and wall
    depth: np.ndarray
    actions: dict = field(default_factory=dict)  # by combination: the force and moment on each of its two nodes

    @property
    def section(self):
        return f"{'CHS' if len(self.sizes) == 2 else 'RHS'} {'x'.join(map(str, self.sizes))}"


@dataclass(frozen=True)
class Model:
    nodes: dict
    members: dict

    def x_of(self, member):
        span = self.nodes[member.end] - self.nodes[member.start]
        return span / np.linalg.norm(span), np.linalg.norm(span)

    def faces(self):
        """Yield the force and the moment on the face that looks along the member, at both ends."""
        for name, member in self.members.items():
            for combination, (at_start, at_end) in member.actions.items():
                yield name, member, combination, 0, *at_start
                yield name, member, combination, 1, *-at_end

    def reversed(self, names):
        def flipped(member):
            actions = {name: own[::-1] for name, own in member.actions.items()}
            return replace(member, start=member.end, end=member.start, actions=actions)

        return Model(self.nodes, {name: flipped(own) if name in names else own for name, own in self.members.items()})

    def turned(self, matrix):
        def moved(member):
            actions = {name: own @ matrix.T for name, own in member.actions.items()}
            return replace(member, depth=matrix @ member.depth, actions=actions)

        nodes = {name: matrix @ place + [5e3, -2e3, 7e3] for name, place in self.nodes.items()}
        return Model(nodes, {name: moved(member) for name, member in self.members.items()})

    def renamed(self, rename, order=list):
        members = {
            rename(name): replace(own, start=rename(own.start), end=rename(own.end))
            for name, own in order(self.members.items())
        }
        return Model({rename(name): place for name, place in order(self.nodes.items())}, members)


def write_csv(path, header, rows):
    quoted = [
        [f'"{cell.replace(chr(34), 2 * chr(34))}"' if isinstance(cell, str) else f"{cell:.9g}" for cell in row]
        for row in rows
    ]
    path.write_text("\n".join([header, *map(",".join, quoted)]) + "\n", encoding="utf-8")
    return str(path)


def geometry(folder, model):
    nodes = [(name, *place / 1e3) for name, place in model.nodes.items()]
    members = [(name, own.start, own.end, own.section, "S355") for name, own in model.members.items()]
    return {
        "kind": "truss",
        "nodes": write_csv(folder / "nodes.csv", "name,x (m),y (m),z (m)", nodes),
        "members": write_csv(folder / "members.csv", "name,start,end,section,material", members),
    }


def analysed(folder, model, loads, supports, braces="rigid"):
    """Return the model with the forces of the product's own analysis. `loads` are rows in kN."""
    file = write_csv(folder / "loads.csv", "combination,node,Fx (kN),Fy (kN),Fz (kN)", loads)
    case = geometry(folder, model) | {"loads": file, "supports": supports, "braces": braces}
    frame = structure_of(shelljoint.load(case)).frame
    members = {}
    for number, bar in enumerate(frame.bars):
        actions = dict(zip(frame.combinations, frame.actions[:, number].reshape(-1, 2, 2, 3), strict=True))
        members[bar.name] = replace(model.members[bar.name], depth=bar.axes[1], actions=actions)
    return Model(model.nodes, members)


def warren(chord=(150, 100, 6), brace=(80, 60, 4), panels=3, depth=1500.0):
    nodes = {f"B{n}": np.array([2800.0 * n, 0, 0]) for n in range(panels + 1)}
    nodes |= {f"T{n}": np.array([2800.0 * n - 1400, 0, depth]) for n in range(1, panels + 1)}
    ends = {
        f"{side}{n}": (f"{side.upper()}{n}", f"{side.upper()}{n + 1}", chord)
        for side, first in (("b", 0), ("t", 1))
        for n in range(first, panels)
    }
    for n in range(1, panels + 1):
        ends |= {f"u{n}": (f"B{n - 1}", f"T{n}", brace), f"d{n}": (f"T{n}", f"B{n}", brace)}
    return Model(nodes, {name: Member(*own, UP) for name, own in ends.items()})


def _across(x, towards):
    found = towards - (towards @ x) * x
    return found / np.linalg.norm(found)


def plain(folder, model, convention="joint", *, change=lambda name, row: row, columns=6):
    """The truss lies in the x-z plane."""
    rows = []
    for name, member, combination, end, F, M in model.faces():
        x, _ = model.x_of(member)
        z = np.array([0.0, -1.0, 0.0])
        if convention == "joint":  # on the node, with x away from it
            x, F, M = (x, F, M) if end == 0 else (-x, -F, -M)
        axes = np.array([x, np.cross(z, x), z])
        if convention in ("sap2000", "saf", "staad"):
            axes = np.array([x, _across(x, UP), np.cross(x, _across(x, UP))])
        values = {
            "sap2000": _sap2000(axes, F, M),
            "saf": _saf(x, axes[1], F, M),
            "staad": (2 * end - 1) * np.append(axes @ F, axes @ M),
        }.get(convention, np.append(axes @ F, axes @ M))
        row = change(name, values / np.repeat([1e3, 1e6], 3))
        rows.append((combination, name, (member.start, member.end)[end], *row[:columns]))
    titles = ["N (kN)", "Vy (kN)", "Vz (kN)", "Mx (kNm)", "My (kNm)", "Mz (kNm)"][:columns]
    file = write_csv(folder / "forces.csv", ",".join(["combination", "member", "node", *titles]), rows)
    return geometry(folder, model) | {"forces": file}


def _sap2000(axes, F, M):
    """M3 compresses the side at +2, and M2 that at +3."""
    return np.array([*axes @ F, M @ axes[0], -M @ axes[1], M @ axes[2]])


def _saf(x, z, F, M):
    """The face carries N x - Vy y - Vz z, and -Mx x - My y + Mz z."""
    y = np.cross(z, x)
    return np.array([F @ x, -F @ y, -F @ z, -M @ x, -M @ y, M @ z])


def saved(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            cells = [openpyxl.cell.WriteOnlyCell(sheet, cell) for cell in row]
            for cell in (cell for cell in cells if isinstance(cell.value, str)):
                cell.data_type = "s"  # a name that starts with = is no formula
            sheet.append(cells)
    book.save(path)
    return {"kind": "truss", "model": str(path)}


def saf_sheets(model):
    sections = {member.section: member.sizes for member in model.members.values()}
    results = []
    for index, (name, member, combination, end, F, M) in enumerate(model.faces()):
        x, length = model.x_of(member)
        values = _saf(x, member.depth, F, M) / np.repeat([1e3, 1e6], 3)
        results.append(["On beam", name, combination, end * length / 1e3, index, *values])
    coordinates = [f"Coordinate {axis} [m]" for axis in "XYZ"]
    forces = ["N [kN]", "Vy [kN]", "Vz [kN]", "Mx [kNm]", "My [kNm]", "Mz [kNm]"]
    return {
        "Model": [["System of units", "Metric"], ["LCS of cross-section", "ZYX"]],
        "StructuralMaterial": [["Name", "Type", "Quality"], ["steel", "Steel", "S 355"]],
        "StructuralCrossSection": [
            ["Name", "Material", "Shape", "Parameters [mm]"],
            *(
                [name, "steel", "Pipe" if len(own) == 2 else "Tube", ";".join(map(str, own))]
                for name, own in sections.items()
            ),
        ],
        "StructuralPointConnection": [["Name", *coordinates], *([name, *at / 1e3] for name, at in model.nodes.items())],
        "StructuralCurveMember": [
            ["Name", "Cross section", "Nodes", "Internal nodes", "LCS", "LCS Rotation [deg]", *coordinates],
            *(
                [name, own.section, f"{own.start};{own.end}", "", "Z by vector", 0, *own.depth]
                for name, own in model.members.items()
            ),
        ],
        "ResultInternalForce1D": [
            ["Result on", "Member", "Load combination", "Section at [m]", "Index", *forces],
            *results[::-1],
        ],
    }


def sap_tables(model):
    """Return each table's headers, units and rows, in kN and m."""
    sections = {member.section: member.sizes for member in model.members.values()}
    angles, results = {}, []
    for name, member, combination, end, F, M in model.faces():
        x, length = model.x_of(member)
        usual = _across(x, UP if abs(x[2]) < 0.9999 else np.array([1.0, 0, 0]))
        angles[name] = np.degrees(np.arctan2(member.depth @ np.cross(x, usual), member.depth @ usual))
        values = _sap2000(np.array([x, member.depth, np.cross(x, member.depth)]), F, M) / np.repeat([1e3, 1e6], 3)
        results.append([name, end * length / 1e3, combination, "Combination", "", *values])
    shapes = [
        [
            name,
            "steel",
            *(
                ["Pipe", own[0] / 1e3, "", "", own[1] / 1e3]
                if len(own) == 2
                else ["Box/Tube", *np.array([*own, own[2]]) / 1e3]
            ),
        ]
        for name, own in sections.items()
    ]
    tables = {
        "Connectivity - Frame": (
            "Frame JointI JointJ",
            "- - -",
            [[n, m.start, m.end] for n, m in model.members.items()],
        ),
        "Element Forces - Frames": (
            "Frame Station OutputCase CaseType StepType P V2 V3 T M2 M3",
            "- m - - - KN KN KN KN-m KN-m KN-m",
            results,
        ),
        "Frame Local Axes Assignments 1 - Typical": ("Frame Angle", "- Degrees", list(map(list, angles.items()))),
        "Frame Section Assignments": ("Frame AnalSect", "- -", [[n, m.section] for n, m in model.members.items()]),
        "Frame Section Properties 01 - General": ("SectionName Material Shape t3 t2 tf tw", "- - - m m m m", shapes),
        "Joint Coordinates": ("Joint XorR Y Z", "- m m m", [[name, *at / 1e3] for name, at in model.nodes.items()]),
        "Material Properties 03a - Steel Data": ("Material Fy Fu", "- KN/m2 KN/m2", [["steel", 355e3, 470e3]]),
        "Program Control": ("ProgramName CurrUnits", "- -", [["SAP2000", "KN, m, C"]]),
    }
    return {title: (headers.split(), units.split(), rows) for title, (headers, units, rows) in tables.items()}


def sap_workbook(path, tables):
    sheets = {
        f"sheet {number}": [[f"TABLE:  {title}"], headers, ["Text" if unit == "-" else unit for unit in units], *rows]
        for number, (title, (headers, units, rows)) in enumerate(tables.items())
    }
    return saved(path, sheets)


def _spelled(cell, mark="."):
    return cell if isinstance(cell, str) else f"{cell:.9G}".replace(".", mark)


def s2k(path, tables, mark="."):
    lines = ["File C:\\roof.s2k was saved on 1/2/27", ""]
    for title, (headers, _, rows) in tables.items():
        lines.append(f'TABLE:  "{title.upper()}"')
        for row in rows:
            cells = zip(headers, (_spelled(cell, mark) for cell in row), strict=True)
            pairs = [f'{key}="{text}"' if " " in text else f"{key}={text}" for key, text in cells if text]
            lines += [
                "   " + "   ".join(pairs[:7]) + " _" * (len(pairs) > 7),
                *["        " + "   ".join(pairs[7:])] * (len(pairs) > 7),
            ]
        lines.append("")
    path.write_text("\r\n".join([*lines, "END TABLE DATA"]), encoding="utf-8")
    return {"kind": "truss", "model": str(path)}


def printed(path, tables):
    """Columns of fixed widths, with a wide table in two parts."""
    lines = []
    for title, (headers, units, rows) in tables.items():
        parts = (
            [list(range(len(headers)))] if len(headers) < 9 else [list(range(8)), [0, 1, 2, *range(8, len(headers))]]
        )
        for number, places in enumerate(parts, 1):
            lines += [f"Table:  {title}" + f", Part {number} of 2" * (len(parts) > 1), ""]
            for row in (headers, [unit.replace("-", "") if unit == "-" else unit for unit in units], *rows):
                lines.append("".join(_spelled(row[place]).rjust(20) for place in places))
            lines.append("")
    path.write_text("\n".join(lines), encoding="utf-8")
    return {"kind": "truss", "model": str(path)}
