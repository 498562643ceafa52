"""Raw coupon records, made from known curves or measured by Vieira (2007), against what they should give."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelljoint import InputError, load
from shelljoint.model.materials import Material
from shelljoint.model.materials.coupon import clean_coupon

VIEIRA = Path(__file__).parents[1] / "data" / "vieira-coupons.csv"
E = 205_000
PLASTIC = np.concatenate([np.geomspace(1e-7, 0.01, 400), np.linspace(0.0101, 0.18, 400)])


def hot_rolled(fy):
    return fy * (1 + 0.45 * np.sin(np.clip((PLASTIC - 0.02) / 0.16, 0, 1) * np.pi / 2))


def cold_formed(fy):
    return fy * (PLASTIC / 0.002) ** (1 / 14)  # Ramberg and Osgood


def record(flow, rows, noise, seed, upper_yield=0.0, toe=0.0):
    """Load, neck and break a coupon, slowly at first as a testing machine does."""
    flow = flow * (1 + upper_yield * np.exp(-PLASTIC / 3e-4))
    strain = np.r_[0, PLASTIC + flow / E, 0.26, 0.33, 0.331, 0.34]
    stress = np.r_[0, flow, 0.96 * flow[-1], 0.7 * flow[-1], 0, 0]
    at = np.r_[np.linspace(0, 0.005, rows // 5, endpoint=False), np.linspace(0.005, 0.34, rows - rows // 5)]
    random = np.random.default_rng(seed)
    return np.c_[
        at + toe + random.normal(0, 4e-6 * noise, rows), np.interp(at, strain, stress) + random.normal(0, noise, rows)
    ]


def error_of(points, flow):
    steel = Material(E=E, points=points, measure="true")  # "true" leaves the values unconverted
    stresses, strains = zip(*steel.plastic_table(), strict=True)
    past_knee = PLASTIC > 5e-4
    return np.abs(np.interp(PLASTIC, strains, stresses) / flow - 1)[past_knee].max()


@pytest.mark.slow
@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    shape=st.sampled_from([hot_rolled, cold_formed]),
    fy=st.floats(230, 700),
    rows=st.integers(1500, 20_000),
    noise=st.floats(0, 2),
    upper_yield=st.floats(0, 0.1),
    toe=st.floats(-3e-4, 1e-3),
    seed=st.integers(0, 1000),
)
def test_a_noisy_record_gives_back_its_curve(shape, fy, rows, noise, upper_yield, toe, seed):
    raw = record(shape(fy), rows, noise, seed, upper_yield if shape is hot_rolled else 0, toe)
    points = clean_coupon(raw.tolist())
    strains, stresses = np.array(points).T
    assert len(points) <= 40
    assert np.all(np.diff(strains) > 0) and np.all(np.diff(stresses) >= 0)
    assert error_of(points, shape(fy)) < 0.02  # the noise alone reaches 0.9 % of the lowest fy
    assert Material(points=points).yield_stress == pytest.approx(fy, rel=0.015)
    if shape is hot_rolled:
        assert stresses[0] > 0.9 * fy  # the knee stays sharp


def test_spikes_pauses_and_an_unloading_loop_change_nothing():
    raw = record(hot_rolled(355), 5000, 1, seed=1)
    raw[[300, 1100, 2000], 1] = [900, 0, 2000]
    drop = np.r_[np.linspace(0, 300, 200), np.linspace(300, 0, 200)]
    loop = raw[1500] - np.c_[drop / E, drop]
    pause = raw[1050] - np.c_[np.zeros(500), np.linspace(0, 15, 500)]
    points = clean_coupon(np.r_[raw[:1050], pause, raw[1050:1500], loop, raw[1500:]].tolist())
    assert error_of(points, hot_rolled(355)) < 0.02


def test_a_typed_table_loses_its_upper_yield_point():
    points = clean_coupon([(0, 0), (0.0018, 378), (0.002, 355), (0.02, 355), (0.15, 500), (0.25, 430)])
    assert Material(points=points).yield_stress == pytest.approx(355, rel=0.005)
    assert points[-1] == pytest.approx((0.15, 500))


# Mean stress between 0.3 % and 1.5 % strain, and fu from the thesis's Table 4.1.
@pytest.mark.parametrize(
    ("coupon", "plateau", "fu"),
    [("cp1a", 318, 480.3), ("cp1b", 323, 486.9), ("cp2a", 313, 465.1), ("cp2b", 314, 473.6)],
)
def test_vieiras_raw_records(coupon, plateau, fu):
    case = load("yt-joint", overrides={"materials.chord.curve": {"file": VIEIRA, "select": coupon.upper()}})
    strains, stresses = np.array(case.materials["chord"].points).T
    assert len(strains) <= 40
    assert np.interp(np.linspace(0.003, 0.015), strains, stresses).mean() == pytest.approx(plateau, rel=0.01)
    assert np.interp(0.0022, strains, stresses) > 0.96 * plateau
    assert stresses[-1] == pytest.approx(fu, rel=0.01)


@pytest.mark.parametrize(
    ("select", "message"), [(None, r"4 specimens .*cp1a, cp1b, cp2a, cp2b.*select"), ("cp2_b", 'did you mean "cp2b"')]
)
def test_a_file_of_several_coupons_asks_which(select, message):
    with pytest.raises(InputError, match=message):
        load("yt-joint", overrides={"materials.chord.curve": VIEIRA, "materials.chord.curve.select": select})


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda raw: raw * [100, 1], "percent"),
        (lambda raw: raw[:450] * [100, 1], "percent"),
        (lambda raw: raw * [1, 1e-3], "stress unit"),
        (lambda raw: raw + raw[:, 1:] * [1 / 30_000, 0], "crosshead"),
        (lambda raw: -raw, "positive"),
        (lambda raw: raw[::-1], "one test, in order"),
        (lambda raw: np.r_[raw, raw], "one test, in order"),
        (lambda raw: raw[:120], "ends before"),
        (lambda raw: np.array([[0.0017, 355], [0.1, 500], [0.05, 450]]), "must increase"),
        (lambda raw: np.array([[0, 355], [0.05, 450], [0.1, 500]]), "plastic strain"),
    ],
)
def test_a_record_that_is_not_one_tensile_test_is_refused(spoil, cause):
    with pytest.raises(InputError, match=cause):
        clean_coupon(spoil(record(hot_rolled(355), 2000, 0.5, seed=0)).tolist())


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(-0.001, 0.3), st.floats(-10, 900)), min_size=1, max_size=12), st.booleans())
@pytest.mark.filterwarnings("error")
def test_any_readings_give_a_rising_curve_or_a_refusal(readings, ordered):
    try:
        points = clean_coupon(sorted(readings) if ordered else readings)
    except InputError:
        return
    assert np.isfinite(points).all() and np.all(np.diff(np.array(points)[:, 0]) > 0)
