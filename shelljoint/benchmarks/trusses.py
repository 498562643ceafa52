"""The time and memory of checking a large truss."""

import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from shelljoint.benchmarks.sweeps import cost_of
from shelljoint.pipeline.checking import check

_PANEL, _DEPTH, _PANELS = 2400.0, 1400.0, 12  # mm, mm, and in one truss of 25 nodes
_TRUSSES = (8, 80)
_COMBINATIONS = 50


def _forces(loads: np.ndarray) -> Iterator[tuple[str, float]]:
    """Yield each member's axial force in a simply supported Warren truss, by statics. The loads are on its top."""
    tops, bottoms = _PANEL * (np.arange(_PANELS) + 0.5), _PANEL * np.arange(_PANELS + 1)
    reaction, sine = loads @ (1 - tops / bottoms[-1]), _DEPTH / np.hypot(_DEPTH, _PANEL / 2)

    def moment(x: float) -> float:
        return float(reaction * x - loads @ (x - tops).clip(0))

    for panel, x in enumerate(tops):
        shear = reaction - loads[:panel].sum()
        yield from ((f"bottom{panel}", moment(x) / _DEPTH), (f"up{panel}", -shear / sine))
        yield f"down{panel}", (shear - loads[panel]) / sine
        yield from [(f"top{panel}", -moment(bottoms[panel + 1]) / _DEPTH)] * (panel < _PANELS - 1)


def write_roof(folder: Path, trusses: int, combinations: int) -> Path:
    """Write a roof of trusses under loads of which no two combinations are alike, and return its case file."""
    draw = random.Random(1)
    nodes, members = ["name,x,y,z"], ["name,start,end,section,material"]
    forces = ["combination,member,node,N (kN)"]
    for truss in range(trusses):
        chord, brace = (("SHS 140x6.3", "SHS 80x4"), ("CHS 168.3x6.3", "CHS 88.9x4"))[truss % 2]
        nodes += [f"{truss}B{n},{_PANEL * n},{6000 * truss},0" for n in range(_PANELS + 1)]
        nodes += [f"{truss}T{n},{_PANEL * (n + 0.5)},{6000 * truss},{_DEPTH}" for n in range(_PANELS)]
        ends: dict[str, tuple[str, str, str]] = {}
        for n in range(_PANELS):
            ends |= {f"bottom{n}": (f"B{n}", f"B{n + 1}", chord), f"up{n}": (f"B{n}", f"T{n}", brace)}
            ends |= {f"down{n}": (f"T{n}", f"B{n + 1}", brace)}
            ends |= {f"top{n}": (f"T{n}", f"T{n + 1}", chord)} if n < _PANELS - 1 else {}
        members += [f"{truss}{name},{truss}{a},{truss}{b},{section},S355" for name, (a, b, section) in ends.items()]
        for number in range(combinations):
            for name, N in _forces(np.array([draw.uniform(-4, 16) for _ in range(_PANELS)])):
                forces += [f"C{number},{truss}{name},{truss}{node},{N:.3f}" for node in ends[name][:2]]
    folder.mkdir(parents=True, exist_ok=True)
    tables = {"nodes": nodes, "members": members, "forces": forces}
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    keys = ['kind = "truss"', *(f'{name} = "{name}.csv"' for name in tables), "weld = 7", "cap = 10", "gap = 40"]
    (folder / "roof.toml").write_text("\n".join(keys) + "\n", encoding="utf-8")
    return folder / "roof.toml"


def trusses(_: Path) -> list[list[str]]:
    rows = [["nodes", "combinations", "s", "MB"]]
    for count in _TRUSSES:
        with TemporaryDirectory() as folder:
            seconds, megabytes = cost_of(check, write_roof(Path(folder), count, _COMBINATIONS))
        rows.append([str(count * (2 * _PANELS + 1)), str(_COMBINATIONS), f"{seconds:.1f}", f"{megabytes:.0f}"])
    return rows
