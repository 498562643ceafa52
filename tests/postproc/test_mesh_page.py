"""The parts' colours in mesh.png, and mesh.html in the real Chromium."""

import io

import numpy as np
import pytest
from PIL import Image
from viewers import driven_chromium

from shelljoint.model.fe import Block, FEModel, Steel
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.postproc.report.part_colours import coloured_parts
from shelljoint.postproc.report.pictures import mesh_picture
from shelljoint.postproc.report.viewer import mesh_page
from shelljoint.postproc.report.views import View, any_joint_views

SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)])


def row_of_squares(names):
    nodes = np.vstack([np.column_stack([SQUARE + np.array([n, 0]), np.zeros(8)]) for n in range(len(names))])
    blocks = [Block(name, "quad8", 8 * n + np.arange(8)[None], Steel(210e3, 0.3), 1.0) for n, name in enumerate(names)]
    return FEModel(nodes, blocks)


def pixels(content):
    return np.asarray(Image.open(io.BytesIO(content)).convert("RGB"), dtype=int)


def test_fillets_share_one_colour_and_one_entry():
    parts = coloured_parts(row_of_squares(["chord", "d1", JointSet.fillets("d1"), "weld", JointSet.fillets("weld")]))
    assert [(part.name, len(part.faces)) for part in parts] == [("chord", 1), ("d1", 1), ("weld", 1), ("welds", 2)]


@pytest.mark.parametrize("stem", ["d", "a diagonal with the longest of names, "])
def test_legend_of_fifteen_parts_has_a_whole_swatch_of_its_own_for_each(stem):
    names = [f"{stem}{number}" for number in range(15)]
    model = row_of_squares([*names, *map(JointSet.fillets, names)])
    picture, parts = pixels(mesh_picture(model, any_joint_views)), coloured_parts(model)
    assert len({part.colour for part in parts}) == 16
    for part in parts:
        assert (picture == part.colour).all(axis=2).sum() == 25 * 25  # the mesh itself is shaded
    assert (picture[:, -10:] == 255).all() and (picture[-10:, 140:] == 255).all()


@pytest.mark.slow
def test_mesh_turns_and_hides_its_parts_offline_and_names_stay_text(tmp_path):
    model = row_of_squares(["chord", "</script><b>d1", JointSet.fillets("d1")])
    model.mirrors = [1]
    (tmp_path / "mesh.html").write_bytes(mesh_page(model, "<i>node", View(np.eye(3))))
    with driven_chromium(700, 600) as page:
        faults, requests = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address := (tmp_path / "mesh.html").as_uri())
        page.wait_for_selector("#viewer[data-shown]")
        assert [text.strip() for text in page.locator("label").all_inner_texts()] == [
            "chord",
            "</script><b>d1",
            "welds",
        ]
        assert page.inner_text("h1") == "<i>node"

        def blue_and_orange():
            red, _, blue = np.moveaxis(pixels(page.locator("#model-view").screenshot()), 2, 0)
            return blue - red > 50, red - blue > 50

        blue, orange = blue_and_orange()
        assert blue.mean() > 0.05 and orange.mean() == pytest.approx(blue.mean(), rel=0.2)
        page.mouse.move(350, 300)
        page.mouse.down()
        page.mouse.move(430, 350, steps=3)
        page.mouse.up()
        assert (blue_and_orange()[0] != blue).mean() > 0.02
        page.click("#reset")
        page.locator("input").nth(1).uncheck()
        still_blue, no_orange = blue_and_orange()
        assert (still_blue != blue).mean() < 0.01 and not no_orange.any()
        assert not faults and [url for url in requests if not url.startswith(("data:", "blob:"))] == [address]
