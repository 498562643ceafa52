"""Reads a solve at a point, along a path, or as a gauge does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import Fields, von_mises
from shelljoint.model.options.probes import Gauge, WallPath
from shelljoint.model.outcome import Curve
from shelljoint.model.params import Case
from shelljoint.postproc.fields.faces import IN_PLANE, FaceReader, FaceValues, Level
from shelljoint.postproc.fields.locating import Locator, Spot, unit_direction
from shelljoint.postproc.fields.structure import structure_of
from shelljoint.postproc.fields.surfaces import Surfaces, surfaces_of
from shelljoint.postproc.report.states import State

_GAUGE_POINTS = 7


@dataclass
class Prober:
    case: Case | None
    model: FEModel
    fields: Fields

    @cached_property
    def surfaces(self) -> Surfaces:
        return surfaces_of(structure_of(self.case, self.model, self.fields))

    def gauge_spots(self, gauge: Gauge) -> list[Spot]:
        """Return the spots over which a gauge averages. The middle one is its centre."""
        # A displacement's direction need not lie in the face.
        table = gauge.model_copy(update={"direction": None}) if gauge.reads == "displacement" else gauge
        locator = Locator(self.surfaces, table)
        centre = locator.near(np.array(gauge.at), "at")
        if not gauge.length:
            return [centre]
        shares = (np.arange(_GAUGE_POINTS) + 0.5) / _GAUGE_POINTS - 0.5
        return [locator.near(centre.place + share * gauge.length * centre.direction, "length") for share in shares]

    def path_spots(self, path: WallPath) -> list[Spot]:
        """Return spots at even steps along the straight lines between a path's points, each moved on to the face."""
        locator, corners = Locator(self.surfaces, path), np.array(path.points)
        for corner in corners:
            locator.near(corner, "points")
        stations = distances_along(corners)
        wanted = np.linspace(0, stations[-1], path.count)
        points = np.column_stack([np.interp(wanted, stations, coordinates) for coordinates in corners.T])
        return [locator.nearest(point) for point in points]

    def read(self, spots: Sequence[Spot], positions: Sequence[float]) -> dict[str, Floats]:
        """Return each reading as (positions, spots). A position is a place among the frames, as in a State."""
        cells = np.array([spot.cell for spot in spots])
        # A node's value depends on the cells round it, and their curvature on the cells round those.
        near = self.surfaces.around(self.surfaces.around(cells))
        surfaces = self.surfaces.chosen(near)
        reader = FaceReader(self.model, self.fields, surfaces)
        weights: dict[Level, Floats] = {}
        for row, (spot, cell) in enumerate(zip(spots, np.searchsorted(near, cells), strict=True)):
            own = weights.setdefault(spot.level, np.zeros((len(spots), surfaces.cells.max() + 1)))
            np.add.at(own[row], surfaces.cells[cell], spot.functions)
        rows = []
        for faces in map(reader.at, positions):
            at_spots = FaceValues.total([faces[level].weighted(w) for level, w in weights.items()])
            rows.append(_readings(at_spots, spots))
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}

    def along(self, spots: Sequence[Spot], curve: Curve, state: State) -> dict[str, list[float]]:
        """Return a table with a row for each spot, in one state of a curve."""
        distances = distances_along(np.array([spot.place for spot in spots]))
        readings = {name: values[0].tolist() for name, values in self.read(spots, [state.position]).items()}
        x_name, y_name, *_ = curve.columns
        # A curve's displacement is that of the load, and must not be taken for that of the spot.
        of_the_curve = {y_name: [state.y] * len(spots), f"curve_{x_name}": [state.x] * len(spots)}
        return {"distance_mm": distances.tolist()} | readings | of_the_curve

    def gauge_columns(self, gauges: Sequence[tuple[Gauge, list[Spot]]], positions: Sequence[float]) -> list[Floats]:
        """Return what each gauge reads at each position."""
        readings = self.read([spot for _, spots in gauges for spot in spots], positions)
        start, columns = 0, []
        for gauge, spots in gauges:
            own = {name: values[:, start : start + len(spots)].mean(axis=1) for name, values in readings.items()}
            columns.append(_gauge_column(gauge, own))
            start += len(spots)
        return columns


def distances_along(points: Floats) -> Floats:
    return np.append(0.0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())


def _gauge_column(gauge: Gauge, readings: dict[str, Floats]) -> Floats:
    if gauge.reads != "displacement":
        return readings["strain_along_microstrain" if gauge.reads == "strain" else "stress_along_MPa"]
    if gauge.direction is None:
        return readings["displacement_outwards_mm"]
    return unit_direction(gauge.direction) @ np.array([readings[f"displacement_{axis}_mm"] for axis in "xyz"])


def _readings(values: FaceValues, spots: Sequence[Spot]) -> dict[str, Floats]:
    turns, normals = np.array([spot.turn for spot in spots]), np.array([spot.axes[2] for spot in spots])
    strains = _in_plane(1e6 * values.strain * [1, 1, 0.5], turns)
    strains["shear"] = 2 * strains["shear"]
    stresses = _in_plane(values.stress[:, IN_PLANE], turns)
    return {
        **{f"{axis}_mm": np.array([spot.place[i] for spot in spots]) for i, axis in enumerate("xyz")},
        **{f"displacement_{axis}_mm": values.displacement[:, i] for i, axis in enumerate("xyz")},
        "displacement_outwards_mm": (values.displacement * normals).sum(axis=1),
        **{f"strain_{name}_microstrain": strain for name, strain in strains.items()},
        **{f"stress_{name}_MPa": stress for name, stress in stresses.items()},
        "von_mises_MPa": von_mises(values.stress),
        "plastic_strain": values.plastic_strain[:, 0].clip(0),
    }


def _in_plane(tensors: Floats, turns: Floats) -> dict[str, Floats]:
    """Return the components of tensors (spots, 3) in turned axes, and their principal values, by Mohr's circle."""
    along, across, shear = tensors.T
    centre = (along + across) / 2
    arm = ((along - across) / 2 + 1j * shear) * np.exp(-2j * turns)  # the circle's radius, as a complex number
    return {
        "along": centre + arm.real,
        "across": centre - arm.real,
        "shear": arm.imag,
        "major": centre + np.abs(arm),
        "minor": centre - np.abs(arm),
    }
