"""A fit's folder: fit.json, points.csv and the plots."""

import csv
import json
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shelljoint.fitting.result import Fit, fit_as_dict
from shelljoint.fitting.sample import Sample
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.text import for_a_spreadsheet
from shelljoint.pipeline.folders import staging
from shelljoint.sweeps.plan import folder_name

if TYPE_CHECKING:
    from shelljoint.postproc.report.study_figures import Plot

FIT_FILE, POINTS_FILE = "fit.json", "points.csv"


def fit_as_json(fit: Fit) -> str:
    return json.dumps(fit_as_dict(fit), indent=2, allow_nan=False)


def point_columns(sample: Sample, predicted: Floats, unseen: Floats | None = None) -> dict[str, list[Any]]:
    """Return a row for every point. `unseen` holds the predictions of the cross-validation."""
    with np.errstate(all="ignore"):
        numbers = {"observed": sample.observed, "predicted": predicted, "ratio": sample.observed / predicted}
    numbers |= {} if unseen is None else {"cross_validated": unseen}
    columns = {
        "source": [sample.source_labels[number] for number in sample.observations.source_numbers],
        "point": sample.observations.point_names,
        "use": np.select([sample.is_used, sample.is_tested], ["fit", "test"], "left out").tolist(),
        "reason": sample.left_out.tolist(),
        **{name: _listed(values) for name, values in numbers.items()},
    }
    return columns | {name: _listed(values) for name, values in sample.columns.items() if name not in columns}


def _listed(values: Any) -> list[Any]:
    return [value if isinstance(value, str) or math.isfinite(value) else None for value in values.tolist()]


def write_fit(folder: Path, fit: Fit, sample: Sample, plotted: Mapping[str, Floats] | None, is_absolute: bool) -> None:
    """Replace the files of an earlier fit. `plotted` are the residuals' variables, or None for no plots at all."""
    with staging(folder) as stage:
        if (earlier := stage.kept(("",))) and FIT_FILE not in earlier:
            raise InputError(f"--out: {folder} holds the files of a run or a deck; choose another folder")
        (stage.path / FIT_FILE).write_text(fit_as_json(fit) + "\n", encoding="utf-8")
        with (stage.path / POINTS_FILE).open("w", newline="", encoding="utf-8", errors="replace") as file:
            rows = [fit.points, *zip(*fit.points.values(), strict=True)]
            writer = csv.writer(file)
            for row in rows:
                writer.writerow([for_a_spreadsheet(cell) if isinstance(cell, str) else cell for cell in row])
        taken: set[str] = set()
        for plot in () if plotted is None else _plots(fit, sample, plotted, is_absolute):
            stem = folder_name(plot.stem, taken)
            for suffix, content in plot.files.items():
                (stage.path / f"{stem}.{suffix}").write_bytes(content)
        stage.commit()


def _plots(fit: Fit, sample: Sample, variables: Mapping[str, Floats], is_absolute: bool) -> Iterator["Plot"]:
    from shelljoint.postproc.report import fit_plots  # matplotlib takes half a second to load

    observations, labels = sample.observations, sample.source_labels
    groups = {}
    for number, label in enumerate(labels):
        is_own = observations.source_numbers == number
        if len(labels) == 1:
            used_label = "fitted" if fit.coefficients else "assessed"
            tested_label = "further points"
        else:
            used_label = label
            tested_label = f"{label}, further points"
        groups[used_label] = is_own & sample.is_used
        groups[tested_label] = is_own & sample.is_tested
    left, unit = sample.formula.observed, ""
    if left.names == (left.text.strip("`"),):
        unit = observations.unit(left.names[0])
    points = fit_plots.FittedPoints(
        fit_plots.Variable(left.text.strip("`"), unit, sample.observed),
        np.array(fit.points["predicted"], dtype=float),
        {label: is_member for label, is_member in groups.items() if is_member.any()},
        observations.is_partial,
        observations.is_a_members,
        is_absolute,
    )
    yield fit_plots.predicted_against_observed(points, fit.count, fit.mean, fit.cov)
    against = [fit_plots.Variable(name, observations.unit(name), values) for name, values in variables.items()]
    yield from fit_plots.residual_plots(points, against)
