"""Functions and types of release 0.1 that the product no longer uses. `former_names` offers them at their old paths."""

from collections.abc import Callable, Mapping
from pathlib import Path

from shelljoint.datafiles.columns import DataFile
from shelljoint.datafiles.curves import Points, coupon_curve, measured_curve
from shelljoint.model.errors import InputError
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.model.materials import Measure
from shelljoint.model.options.probes import Gauge
from shelljoint.model.outcome import Curve
from shelljoint.model.params import suggestion
from shelljoint.model.planar.description import Sides
from shelljoint.postproc.criteria import springs
from shelljoint.postproc.fields.probing import Prober
from shelljoint.postproc.report.paraview import FrameWriter

ChordActions = Callable[[Sides], tuple[float, float]]  # picks the N and M that enter the chord's stress


def read_coupon(path: Path, source: DataFile, measure: Measure | None) -> tuple[Points, Measure | None]:
    return coupon_curve(path, source, measure)[:2]


def read_measured(path: Path, source: DataFile, axes: tuple[str, str]) -> Points:
    return measured_curve(path, source, axes)[0]


def few_points(curve: Curve, rotation: float) -> dict[str, list[float]]:
    x, y = springs.few_points(curve, rotation).values()
    return {"rotation_mrad": x, "moment_kNm": y}


def gauge_strain(model: FEModel, fields: Fields, part: str, position: Floats, direction: Floats) -> Floats:
    prober = Prober(None, model, fields)
    gauge = Gauge.model_validate({"on": part, "face": "outer", "at": position, "direction": direction})
    return prober.gauge_columns([(gauge, prober.gauge_spots(gauge))], range(len(fields.frames)))[0] / 1e6


def refuse_unvaried(against: str | None, keys: list[str]) -> None:
    if against is not None and against not in keys:
        raise InputError(f"against: {against} is not a varied key; {suggestion(against, keys)}")


def write_frame(path: Path, model: FEModel, fields: Fields, frame: Frame, loads: Mapping[str, float]) -> None:
    FrameWriter(model, fields).write(path, frame, loads)
