"""The fields at the resistance, and the 3D view in the real Chromium."""

import base64
import io
import json
import re
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image
from viewers import driven_chromium

import shelljoint
from shelljoint.model.fe.raw import Frame
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline import solvable
from shelljoint.postproc.report import viewer
from shelljoint.postproc.report.states import curve_states, frame_at, state_of
from shelljoint.postproc.report.views import View
from shelljoint.solvers.runner import read_solve


def extracted(result):
    case, analysis = solvable(shelljoint.load(result.folder / "case.toml"))
    solves = {name: read_solve(result.folder / "solver" / f"{name}.inp") for name in result.provenance["solves"]}
    return analysis.extract(case, solves), solves["model"]


def test_states_skip_the_preload_and_end_within_a_cut_increment():
    history = SimpleNamespace(times=np.array([1.0, 1.2, 1.4, 1.6]))
    solved = SimpleNamespace(raw=SimpleNamespace(history=history), model=SimpleNamespace(preload_time=1.0))
    curve = Curve({"displacement_mm": np.array([0.0, 1, 2, 3]), "load_kN": np.array([0.0, 10, 14, 16])})
    outcome = Outcome(curve.up_to(1.25), [0, 10, 14, 16], points={"limit": (0.5, 5.0)})
    assert [state.position for state in curve_states(outcome, solved)] == [0, 1, 1.25]
    assert state_of("limit", outcome, solved).position == pytest.approx(0.5)


def test_fields_are_interpolated_from_nothing_and_between_increments():
    fields = SimpleNamespace(frames=[Frame(time, np.full((1, 3), time), None, np.array([time])) for time in (2.0, 6.0)])
    assert [frame_at(fields, position).plastic_strain[0] for position in (-1, -0.5, 0, 0.25, 1)] == [0, 1, 2, 3, 6]


@pytest.mark.solver
@pytest.mark.parametrize(("kind", "name"), [("yt", "resistance_kN"), ("stub", "peak_load_kN")])
def test_page_starts_at_the_resistance_and_not_at_the_last_increment(kind, name, request):
    """The loaded end moves most, or nearly so, and the curve has its travel."""
    result = request.getfixturevalue(f"{kind}_result")
    page = (result.folder / "report.html").read_text("utf-8")
    data = json.loads(re.search(r'id="viewer-data"[^>]*>(.*?)</script>', page)[1])
    state, moves = data["states"][data["start"]], data["moves"][data["start"]]
    assert state["y"] == pytest.approx(result.quantities[name]) and data["start"] < len(data["states"]) - 1
    moved = moves["step"] * np.frombuffer(base64.b64decode(moves["data"]), "<i2").reshape(-1, 3)
    assert -moved[:, {"yt": 1, "stub": 2}[kind]].min() == pytest.approx(state["x"], rel=0.03)
    assert "Fields at the resistance" in page


@pytest.mark.solver
def test_view_keeps_to_its_room_by_leaving_out_states(yt_result, monkeypatch):
    outcome, solved = extracted(yt_result)
    arguments = solved, outcome, state_of("resistance_kN", outcome, solved), "", View(np.eye(3))
    whole = viewer.viewer_data(*arguments)
    assert viewer.MOST_BYTES + len(viewer.scripts().packed_library) < 9.5e6
    monkeypatch.setattr(viewer, "MOST_BYTES", 100_000)
    fewer = viewer.viewer_data(*arguments)
    assert len(json.dumps(fewer)) < 110_000 and 2 <= len(fewer["states"]) < len(whole["states"])
    assert fewer["states"][fewer["start"]] == whole["states"][whole["start"]]
    monkeypatch.setattr(viewer, "MOST_BYTES", 1000)
    assert viewer.viewer_data(*arguments) is None


def pixels(element):
    return np.asarray(Image.open(io.BytesIO(element.screenshot())).convert("RGB"), dtype=int)


def coloured(picture):
    return np.ptp(picture[:, :-80], axis=2) > 60  # left of the colours' key


@pytest.mark.solver
def test_view_turns_zooms_and_slides_offline_and_the_page_prints(yt_result, tmp_path):
    address = shutil.copy(yt_result.folder / "report.html", tmp_path / "alone.html").as_uri()
    with driven_chromium(760, 760) as page:
        faults, requests = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        answer = page.locator(".card.main")
        assert f"{yt_result.quantities['resistance_kN']:.4g} kN" in answer.inner_text()

        scene, slider, state = (page.locator(name) for name in ("#model-view", "#slider", "#state"))
        scene.scroll_into_view_if_needed()
        page.wait_for_selector("#viewer[data-shown]")
        start, first = slider.input_value(), pixels(scene)
        assert "the resistance" in state.inner_text() and coloured(first).mean() > 0.15

        slider.fill("0")
        page.wait_for_selector("#viewer[data-shown='0']")
        unloaded = pixels(scene)
        red, _, blue = unloaded[:, :-80][coloured(unloaded)].T
        assert state.inner_text().startswith("0 kN at 0 mm") and (blue > red).all()

        box = scene.bounding_box()
        x, y = box["x"] + box["width"] / 3, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 90, y + 40, steps=3)
        page.mouse.up()
        turned = coloured(pixels(scene))
        assert (turned != coloured(unloaded)).mean() > 0.05
        for _ in range(3):
            page.mouse.wheel(0, 400)
        assert coloured(pixels(scene)).mean() < 0.9 * turned.mean()

        page.click("#reset")
        page.wait_for_selector(f"#viewer[data-shown='{start}']")
        assert (coloured(pixels(scene)) != coloured(first)).mean() < 0.02
        assert not faults and [url for url in requests if not url.startswith(("data:", "blob:"))] == [address]

        page.emulate_media(media="print")
        page.set_viewport_size({"width": 673, "height": 1000})  # A4 within its margins
        assert not scene.is_visible() and page.locator("#stress-picture").is_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 673
        assert page.evaluate("scrollY") + answer.bounding_box()["y"] < 800
