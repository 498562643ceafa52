"""From a tensile coupon's raw record to a short, rising stress-strain curve."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.optimize import isotonic_regression

from shelljoint.model.errors import InputError
from shelljoint.model.file_origin import Remarks
from shelljoint.model.materials import PROOF_STRAIN, SOFTENING_ADVICE, STEEL_MODULUS, Measure, Point, curve_problem
from shelljoint.model.materials.extensometer import LEAST_RISE, stop_at_end, stop_under_way

MAX_CLEANED_POINTS = 40

_Floats = NDArray[np.float64]
_DENSE = 100  # a record with this many rows can be filtered without rounding its knee
_ELASTIC_LIMIT = 2e-5  # plastic strain that an extensometer cannot tell from none
_PAST_UPPER_YIELD = 0.005
_TOLERANCE = 0.0025  # of the proof stress, between the smoothed record and the points that are kept


def clean_coupon(
    record: Sequence[Point], measure: Measure = "engineering", remarks: Remarks | None = None
) -> tuple[Point, ...]:
    """Return at most 40 (total strain, stress in MPa) points, from the elastic limit to the highest stress.

    `record` is in the order of the test. A short, tidy table is returned as it is. Otherwise the toe, unloading
    loops, noise, necking and all that follows a stop of the extensometer are removed, and an upper yield point is
    averaged into the plateau that follows it. `remarks` is told of each.

    Raises:
        InputError: the record is not one tensile test that passes yield.
    """
    remarks = Remarks() if remarks is None else remarks
    problem = curve_problem(record, measure)
    strain, stress = np.array(record, dtype=float).T
    if problem is None and len(record) <= MAX_CLEANED_POINTS + 1 and stop_at_end(strain, stress) is None:
        necking = ", up to the highest stress" if stress[-1] < stress.max() else ""
        remarks.notes.append(f"Its {len(record)} points are used as they are{necking}.")
        return tuple(record)
    if len(record) >= _DENSE:
        strain, stress = _without_spikes(strain, stress, remarks)
    whole = len(strain)
    highest = float(stress.max())
    stop = stop_at_end(strain, stress)
    strain, stress = strain[:stop], stress[:stop]
    if len(record) < _DENSE:
        _refuse_short_and_wrong(strain, stress, curve_problem(record[:stop], measure))
        strain, stress = np.insert(strain, 0, 0.0), np.insert(stress, 0, 0.0)  # a short table may omit the origin
        whole += 1
    _refuse_other_records(strain, stress)
    modulus, offset, start, proof = _elastic_line(strain, stress, is_cut=stop is not None)
    stop = stop_under_way(strain - offset, stress, modulus)
    strain, stress = strain[:stop], stress[:stop]
    shift = f", and {_percent(offset)} is taken off each strain as toe or offset" if abs(offset) >= 5e-6 else ""
    remarks.notes.append(f"The elastic line has a slope of {modulus:.0f} MPa{shift}.")
    points = _reduced(strain[start:] - offset, stress[start:], modulus, proof, remarks)
    remarks.notes.append(f"The {len(record)} readings are smoothed to {len(points)} points.")
    if len(strain) < whole and highest <= (1 + LEAST_RISE) * stress.max():
        remarks.notes.append(f"The record is cut at {_percent(strain[-1])}, where the strain stops following the test.")
    elif len(strain) < whole:
        fu = f", or give fu = {highest:.0f} for the design checks" if measure == "engineering" else ""
        remarks.warnings.append(
            f"The strain stops following the test at {_percent(strain[-1])}, as when an extensometer is taken off, "
            f"so the record is cut there. The steel hardens no further than {points[-1][1]:.0f} MPa, though the "
            f"coupon reached {highest:.0f}. Use a whole record{fu}."
        )
    return points


def _percent(strain: float) -> str:
    return f"{100 * strain:.3g} %"


def _without_spikes(strain: _Floats, stress: _Floats, remarks: Remarks) -> tuple[_Floats, _Floats]:
    calm_strain, calm_stress = median_filter(strain, 3, mode="nearest"), median_filter(stress, 3, mode="nearest")
    spikes = (np.abs(stress - calm_stress) > 0.05 * calm_stress.max()) | (np.abs(strain - calm_strain) > 0.005)
    if spikes.any():
        remarks.notes.append(f"Readings dropped as single spikes: {spikes.sum()}.")
    return calm_strain, calm_stress


def _reduced(strain: _Floats, stress: _Floats, modulus: float, proof: float, remarks: Remarks) -> tuple[Point, ...]:
    """Reduce a record, from which the toe has been removed, to a few points."""
    count = len(strain)
    strain, stress = _without_unloading(strain, stress)
    if len(strain) < count:
        remarks.notes.append(f"Readings dropped as unloading: {count - len(strain)}.")
    raw_plastic, raw_stress = _up_to_peak(strain - stress / modulus, stress)
    if len(raw_stress) < len(stress):
        remarks.notes.append(f"Readings dropped after the highest stress: {len(stress) - len(raw_stress)}.")
    plastic, stress = _smooth(raw_plastic, raw_stress)
    upper_yield = raw_stress[raw_plastic < _PAST_UPPER_YIELD].max(initial=0.0)
    if upper_yield > 1.02 * np.interp(_PAST_UPPER_YIELD, plastic, stress):
        remarks.notes.append(f"The upper yield point of {upper_yield:.0f} MPa is averaged into the plateau.")
    keep = _most_telling(plastic, stress, _TOLERANCE * proof)
    return tuple((round(float(plastic[i] + stress[i] / modulus), 8), round(float(stress[i]), 2)) for i in keep)


def _refuse_short_and_wrong(strain: _Floats, stress: _Floats, problem: str | None) -> None:
    """In a typed table, a step back in strain or a deep dip is a typing mistake rather than noise."""
    rising = slice(int(np.argmax(stress)) + 1)
    dips = stress[rising] < 0.8 * np.maximum.accumulate(stress[rising]) - 20
    steps_back = np.diff(strain) < -2e-4
    if problem and (steps_back.any() or dips.any() or (strain[0] == 0 and stress[0] > 80)):
        raise InputError(problem.removesuffix(SOFTENING_ADVICE))  # that advice is for points typed into a case


def _refuse_other_records(strain: _Floats, stress: _Floats) -> None:
    highest = stress.max()
    if -stress.min() > highest or -strain.min() > strain.max():
        raise InputError("strains and stresses must be positive, as in a tensile test")
    if not 80 <= highest <= 5000:
        raise InputError(
            f"the highest stress is {highest:g} MPa, which is not steel; state the stress unit, such as ksi, "
            "or give the coupon's area if it is a force"
        )
    if (furthest := strain[stress > highest / 2].max()) > 2:
        raise InputError(f"the strain reaches {furthest:g}; if it is percent or microstrain, state that unit")
    reached = np.maximum.accumulate(strain)
    starts_again = (stress > highest / 2) & (strain < reached / 2 - 0.005)
    if starts_again.any():
        i = int(np.argmax(starts_again))
        raise InputError(
            f"the strain goes back from {reached[i]:g} to {strain[i]:g} under load (reading {i + 1}); "
            "the rows must be one test, in order"
        )


def _elastic_line(strain: _Floats, stress: _Floats, is_cut: bool) -> tuple[float, float, int, float]:
    """Return the elastic slope, its strain at zero stress, the last row fitted, and the proof stress."""
    proof = float(stress.max()) / 2  # few steels harden to twice their yield stress
    for _ in range(3):
        rise = int(np.argmax(stress >= 0.98 * proof)) + 1
        # The grips settle at low stress, and cold-worked steel leaves the line early. So several ranges of stress are
        # fitted, and the one whose slope is nearest to the modulus of steel is taken.
        lows = (0.1, 0.2, 0.3, 0.4, 0.5)
        windows = [np.flatnonzero(np.abs(stress[:rise] / proof - low - 0.2) <= 0.2) for low in lows]
        windows = [rows for rows in windows if len(rows) > 2 and np.ptp(stress[rows]) > 0.2 * proof]
        if not windows:  # a sparse table: the secant to its steepest point
            is_loaded = (strain > 0) & (stress > 0.3 * proof)
            secants = np.where(is_loaded, stress / (strain + 1e-12), 0)
            row = int(np.argmax(secants))
            fits = [(strain[row] / max(stress[row], 1.0), 0.0, row)]
        else:
            fits = [(*np.polyfit(stress[rows], strain[rows], 1), rows[-1]) for rows in windows]
        compliance, offset, last = min(fits, key=lambda fit: abs(fit[0] * STEEL_MODULUS - 1))
        if not 0.4 < compliance * STEEL_MODULUS < 5:
            raise InputError(_not_elastic(compliance))
        plastic = strain - offset - compliance * stress
        yielded = (plastic >= PROOF_STRAIN) & (stress > 0.3 * stress.max())
        if not yielded[last:].any():
            ends = "the strain stops following the test" if is_cut else "the record ends"
            raise InputError(f"{ends} before 0.2 % plastic strain, so it does not show the yield stress")
        proof = float(stress[last + np.argmax(yielded[last:])])
    return float(1 / compliance), float(offset), int(last), proof


def _not_elastic(compliance: float) -> str:
    if compliance <= 1e-30:
        return "the record does not start with a rising elastic line"
    percent = 50 < compliance * STEEL_MODULUS < 200
    cause = "the strains look like percent, so state that unit" if percent else "check the units of both columns"
    return (
        f"the elastic slope is {1 / compliance:.0f} MPa, far from that of steel; {cause}. "
        "Strain must come from a gauge or an extensometer, not from the crosshead"
    )


def _without_unloading(strain: _Floats, stress: _Floats) -> tuple[_Floats, _Floats]:
    unloaded = (strain < np.maximum.accumulate(strain)) & (stress < 0.9 * np.maximum.accumulate(stress))
    return strain[~unloaded], stress[~unloaded]


def _up_to_peak(plastic: _Floats, stress: _Floats) -> tuple[_Floats, _Floats]:
    level = uniform_filter1d(stress, 1 + 2 * (len(stress) // 200), mode="nearest")
    unbroken = (plastic >= _PAST_UPPER_YIELD) & (stress > 0.7 * stress.max())
    peak = int(np.argmax(np.where(unbroken, level, 0) if unbroken.any() else level))
    return plastic[: peak + 1], stress[: peak + 1]


def _smooth(plastic: _Floats, stress: _Floats) -> tuple[_Floats, _Floats]:
    """Return stresses that never fall, at plastic strains that rise from zero."""
    plastic = isotonic_regression(plastic).x
    first = max(int(np.searchsorted(plastic, _ELASTIC_LIMIT, side="right")), 1)
    # A machine logs at fixed times, so the number of rows says nothing of how much a part of the curve matters.
    # The medians are therefore taken over bins of plastic strain, which are narrow at the knee.
    edges = np.concatenate([np.geomspace(_ELASTIC_LIMIT, 0.01, 29), np.arange(0.012, 2, 0.002)])
    rows_at_edges = np.maximum(np.searchsorted(plastic, edges, side="right"), first)
    cuts = np.unique([first, *rows_at_edges, len(plastic)])
    bins = [slice(a, b) for a, b in pairwise(cuts)]
    x = np.array([0.0, *(max(np.median(plastic[rows]), _ELASTIC_LIMIT) for rows in bins)])
    y = np.array([stress[first - 1], *(np.median(stress[rows]) for rows in bins)])
    if not bins:
        return x, y
    return x, isotonic_regression(y, weights=np.gradient(x)).x


def _most_telling(x: _Floats, y: _Floats, tolerance: float) -> list[int]:
    """Return the points to keep, adding the worst-fitted one each time (Douglas and Peucker's rule)."""
    keep = sorted({0, len(x) - 1})
    while len(keep) < MAX_CLEANED_POINTS:
        error = np.abs(y - np.interp(x, x[keep], y[keep]))
        if error.max() <= tolerance:
            break
        keep = sorted([*keep, int(np.argmax(error))])
    return keep
