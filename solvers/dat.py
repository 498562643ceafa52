"""Reads the printed results (.dat). A file that was cut short gives its whole increments."""

import re
from pathlib import Path

import numpy as np

from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import THROAT_FORCES, THROAT_SLIPS, History
from shelljoint.solvers.deck import SPRING_SET, THROAT_SET, set_name, throat_nodes
from shelljoint.solvers.gap_elements import GAP_SET, GapElements
from shelljoint.solvers.output_files import output_text

_TABLE = re.compile(
    r"^ (?P<quantity>displacements|forces) \(.*\) for set (?P<set>\S+) and time +(?P<time>\S+)\n\n"
    r"(?P<rows>(?: +\d+ .*\n)*)",
    re.M,
)
_RESULTANT = re.compile(r"^ statistics for slave set C(\d+)S,.*\n\n +total surface force.*\n\n(.*)\n", re.M)
_FACTOR = re.compile(r"^ +\d+ +(-?\d\.\d+E[+-]\d\d)\n", re.M)
_TINY = re.compile(r"(\d)([+-]\d{3})\b")  # Fortran drops the E from three-digit exponents


class HistoryReader:
    """Follows a file that the solver is still writing. The tables of each increment are parsed once."""

    def __init__(self, path: Path, model: FEModel) -> None:
        self._path, self._model, self._gaps = path, model, GapElements(model)
        self._nodes = {set_name(i): members for i, members in enumerate(model.sets.values())}
        wanted = [(quantity, name) for name in self._nodes for quantity in ("displacements", "forces")]
        if model.springs:
            self._nodes[SPRING_SET] = len(model.nodes) + 8 * np.arange(len(model.springs))
            wanted.append(("displacements", SPRING_SET))
        if throats := throat_nodes(model):
            self._nodes[THROAT_SET] = np.array(throats)
            wanted.append(("forces", THROAT_SET))
        if self._gaps.count:
            self._nodes[GAP_SET] = self._gaps.printed
            wanted.append(("displacements", GAP_SET))
        self._found: dict[tuple[str, str], list[Floats]] = {key: [] for key in wanted}
        self._times: list[float] = []
        self._parsed = 0  # characters

    def read(self) -> History:
        """Return every increment for which all of the model's sets were printed in full.

        Raises:
            AnalysisError: a table in the file is damaged.
        """
        text, model = output_text(self._path), self._model
        self._add_increments(text)
        springs = self._stacked("displacements", SPRING_SET)[:, :, 0].T if model.springs else np.zeros(0)
        history = History(
            np.array(self._times),
            {name: self._stacked("displacements", set_name(i)) for i, name in enumerate(model.sets)},
            {name: self._stacked("forces", set_name(i)) for i, name in enumerate(model.sets)},
            {
                s.name: s.stiffness * stretch
                for s, stretch in zip(model.springs, springs, strict=True)
                if not s.is_a_throat
            },
            _contact_forces(self._path, text, model),
        )
        if THROAT_SET in self._nodes:
            slips = self._stacked("displacements", SPRING_SET)[:, [spring.is_a_throat for spring in model.springs]]
            history.throats = {THROAT_SLIPS: slips, THROAT_FORCES: self._stacked("forces", THROAT_SET)}
        if self._gaps.count:
            history.point_forces, resultants = self._gaps.forces(self._stacked("displacements", GAP_SET))
            history.contact_forces |= resultants
        complete = min([len(self._times), *map(len, history.contact_forces.values())])
        return history.rows(slice(complete))

    def _add_increments(self, text: str) -> None:
        wanted = list(self._found)
        if not wanted:
            return
        tables = list(_TABLE.finditer(text, self._parsed))
        rows_in_last_table = len(self._nodes[wanted[-1][1]])
        for start in range(0, len(tables) - len(wanted) + 1, len(wanted)):
            group = tables[start : start + len(wanted)]
            is_cut_short = group[-1] is tables[-1] and group[-1]["rows"].count("\n") < rows_in_last_table
            if is_cut_short:
                break
            try:
                self._add_increment(group)
            except ValueError as error:
                raise AnalysisError(f"{self._path} is damaged at increment {len(self._times) + 1}: {error}") from None
            self._parsed = group[-1].end()

    def _add_increment(self, tables: list[re.Match[str]]) -> None:
        times = {table["time"] for table in tables}
        if [table.group("quantity", "set") for table in tables] != list(self._found) or len(times) > 1:
            raise ValueError("its tables are not those of this model")
        vectors = [_vectors(table["rows"], self._nodes[table["set"]] + 1) for table in tables]
        self._times.append(float(times.pop()))
        for found, values in zip(self._found.values(), vectors, strict=True):
            found.append(values)

    def _stacked(self, quantity: str, name: str) -> Floats:
        return np.reshape(self._found[quantity, name], (len(self._times), len(self._nodes[name]), 3))


def read_history(path: Path, model: FEModel) -> History:
    """Return what `HistoryReader.read` does, for a file that is read only once."""
    return HistoryReader(path, model).read()


def _contact_forces(path: Path, text: str, model: FEModel) -> dict[str, Floats]:
    named = {index: c.name for index, c in enumerate(model.contacts, 1) if c.name and c.points is None}
    lines = _RESULTANT.findall(text) if named else []
    try:
        return {
            name: _numbers(" ".join(line for pair, line in lines if int(pair) == index)).reshape(-1, 6)
            for index, name in named.items()
        }
    except ValueError as error:
        raise AnalysisError(f"{path} is damaged in its contact forces: {error}") from None


def _numbers(text: str) -> Floats:
    try:
        values = np.array(text.split(), dtype=float)
    except ValueError:
        values = np.array(_TINY.sub(r"\1E\2", text).split(), dtype=float)
    if not np.isfinite(values).all():
        raise ValueError("it holds values that are not numbers")
    return values


def _vectors(body: str, numbers: np.ndarray) -> Floats:
    """Return the rows of one table in the order of `numbers`; CalculiX sorts its sets."""
    table = _numbers(body).reshape(len(numbers), 4)
    order = table[:, 0].argsort()
    rows = order.take(np.searchsorted(table[:, 0], numbers, sorter=order), mode="clip")
    if (table[rows, 0] != numbers).any():
        raise ValueError("a table lacks nodes of its set")
    return table[rows, 1:]


def read_buckling_factors(path: Path) -> tuple[float, ...]:
    _, _, table = output_text(path).partition("B U C K L I N G")
    return tuple(map(float, _FACTOR.findall(table)))
