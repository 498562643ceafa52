"""The joints that are found in a truss, their verdicts, and the pages on them."""

import json
import math
import re
import tomllib
from dataclasses import replace
from html import unescape
from urllib.parse import unquote

import frame_exports as exports
import numpy as np
import pytest
from sweeping import command

import shelljoint
from shelljoint import InputError

SIN, COS = 1500 / math.hypot(1400, 1500), 1400 / math.hypot(1400, 1500)
ANGLE = math.degrees(math.asin(SIN))


def by_statics(folder, model=None, load=50.0, **keys):
    """The Warren truss of three panels with a load on each top node, as a table of axial forces alone."""
    slope = COS / SIN
    forces = {
        "u1": -1.5 / SIN,
        "d1": 0.5 / SIN,
        "u2": -0.5 / SIN,
        "b0": 1.5 * slope,
        "b1": 2.5 * slope,
        "t1": -2 * slope,
    }
    forces |= {
        twin: forces[name]
        for name, twin in zip(["u1", "d1", "u2", "b0", "t1"], ["d3", "u3", "d2", "b2", "t2"], strict=True)
    }
    rows = [("ULS", name, load * N) for name, N in forces.items()]
    file = exports.write_csv(folder / "forces.csv", "combination,member,N (kN)", rows)
    return exports.geometry(folder, model or exports.warren()) | {"forces": file, "cap": 8} | keys


def joints_of(case):
    return {joint.node: joint for joint in shelljoint.check(case).joints}


def test_a_node_equals_the_same_joint_typed_by_hand(tmp_path):
    joints = joints_of(by_statics(tmp_path, weld=5))
    brace = {"section": "RHS 80x60x4", "on": "c", "weld": 5}
    members = {"c": {"section": "RHS 150x100x6", "through": True}, "a": brace | {"angle": 180 - ANGLE}}
    typed = {"kind": "joint", "material": "S355", "members": members | {"b": brace | {"angle": ANGLE}}}
    bottom = {"a": {"N": 25e3 / SIN}, "b": {"N": -25e3 / SIN}, "c.end": {"N": 125e3 * COS / SIN}}
    top = {"a": {"N": -25e3 / SIN}, "b": {"N": -25e3 / SIN}, "c.end": {"N": -100e3 * COS / SIN}}
    top["purlin"] = {"on": "c", "at": [0, -75, 0], "width": 100, "force": [0, 50e3, 0]}
    for node, loads in (("B1", bottom), ("T2", top)):
        report = shelljoint.check(typed | {"loads": {"ULS": loads}})
        assert joints[node].utilisation == pytest.approx(report.quantities["design_utilisation"], rel=1e-4)
        assert joints[node].layout == report.title.partition(",")[0]
    assert (joints["T2"].load_kN, joints["B1"].load_kN, joints["B0"].load_kN) == (50, 0, 75)
    assert joints["B1"].group == joints["B2"].group != joints["T2"].group


def test_a_gap_moves_the_braces_and_the_chord_takes_the_moment_of_their_eccentricity(tmp_path):
    case = by_statics(tmp_path, gap=60)
    assert joints_of(case)["B1"].gaps_mm == (60,)
    joint = shelljoint.expand(case, node="B1")
    eccentricity = (80 / SIN + 60) * SIN / COS / 2 - 75
    for end in ("chord.start", "chord.end"):
        assert abs(joint.loads["ULS"][end].Mz) == pytest.approx(50e3 * COS / SIN * eccentricity / 2, rel=1e-4)
    assert not shelljoint.check(joint).warnings
    assert joints_of(by_statics(tmp_path, least_gap=10))["B1"].gaps_mm == pytest.approx([(150 * COS - 80) / SIN], 1e-3)


def test_the_narrower_brace_overlaps_unless_the_case_names_the_other(tmp_path):
    case = by_statics(tmp_path, gap=-40, member_data={"d1": {"section": "SHS 50x4"}})

    def overlapping(**keys):
        joint = shelljoint.expand(case | keys, node="B1")
        return next(member.width for member in joint.members.values() if len(member.on) == 2)

    assert (overlapping(), overlapping(joints={"B1": {"overlapping": "u2"}})) == (50, 60)
    assert "overlap" in joints_of(case)["B1"].layout


def test_a_chord_that_changes_has_its_lighter_section_unless_the_case_names_the_other(tmp_path):
    case = by_statics(tmp_path, member_data={"b1": {"section": "RHS 150x100x8"}})
    assert shelljoint.expand(case, node="B1").members["chord"].thickness == 6
    assert shelljoint.expand(case | {"joints": {"B1": {"chord": "b1"}}}, node="B1").members["chord"].thickness == 8


def test_a_chords_end_is_questioned_until_the_case_describes_it(tmp_path):
    case = by_statics(tmp_path)
    del case["cap"]
    assert any("taken to be open" in why for why in joints_of(case)["B0"].reasons)
    assert (
        joints_of(case | {"overhang": 20})["B0"].utilisation
        > joints_of(case | {"overhang": 20, "cap": 8})["B0"].utilisation
    )


def test_a_node_that_is_no_joint_of_tubes_is_listed_as_not_checked(tmp_path):
    report = shelljoint.check(by_statics(tmp_path, member_data={"b0": {"section": "HEA 140"}}, load=10))
    assert {joint.node for joint in report.joints if joint.verdict == "not-checked"} == {"B0", "B1"}
    assert report.verdict != "passes"


@pytest.mark.parametrize(("load", "keys"), [(75, {}), (30, {"gap": 4}), (110, {"weld": 8})])
def test_a_remedy_passes_when_it_is_applied(load, keys, tmp_path):
    case = (
        by_statics(
            tmp_path, exports.warren((120, 120, 5), (70, 70, 4)), load, **{"least_gap": 26} if "gap" not in keys else {}
        )
        | keys
    )
    remedied = [joint for joint in shelljoint.check(case).joints if joint.remedy and "passes" in joint.remedy]
    assert remedied
    for joint in remedied:
        if gap := re.search(r"gap = (-?\d+)", joint.remedy):
            change = {"joints": {joint.node: {"gap": int(gap[1])}}}
        else:
            section, whom = re.match("(.*) for (.*) passes", joint.remedy).groups()
            role = {"the chord": "chord", "all braces": "brace"}.get(whom)
            names = [name for own, name in joint.members.items() if own.startswith(role)] if role else [whom]
            change = {"member_data": {name: {"section": section} for name in names}}
        assert joint.verdict != "passes" == joints_of(case | change)[joint.node].verdict


def _rigid(folder, model, **keys):
    loads = [("ULS", f"T{n}", 0, 0, -30) for n in (1, 2, 3)]
    model = exports.analysed(folder, model, loads, {"B0": "pinned", "B3": ["z"]})
    return joints_of(exports.plain(folder, model) | {"convention": "joint", "cap": 10, "least_gap": 20} | keys)


def test_secondary_moments_are_neglected_only_where_the_code_allows(tmp_path):
    model = exports.warren((168.3, 6.3), (76.1, 4))
    neglected, kept = _rigid(tmp_path, model)["B1"], _rigid(tmp_path, model, secondary_moments="keep")["B1"]
    assert (neglected.secondary_moments, kept.secondary_moments) == ("neglected", "kept")
    assert neglected.utilisation < kept.utilisation
    assert _rigid(tmp_path, model, least_gap=None, gap=3)["B1"].secondary_moments == "kept"  # outside the range
    stocky = exports.Model({name: place / 3 for name, place in model.nodes.items()}, model.members)
    assert _rigid(tmp_path, stocky)["B1"].secondary_moments == "kept"
    open_panel = exports.Model(model.nodes, {name: own for name, own in model.members.items() if name != "u2"})
    assert _rigid(tmp_path, open_panel)["B1"].secondary_moments == "kept"  # its moments now carry the shear


def test_a_chord_that_is_loaded_between_its_nodes_keeps_its_moments(tmp_path):
    model = exports.warren((168.3, 6.3), (76.1, 4))
    halves = {"t1": replace(model.members["t1"], end="P"), "t1b": replace(model.members["t1"], start="P")}
    model = exports.Model(model.nodes | {"P": np.array([2800.0, 0, 1500])}, model.members | halves)
    model = exports.analysed(tmp_path, model, [("ULS", "P", 0, 0, -30)], {"B0": "pinned", "B3": ["z"]})
    case = exports.plain(tmp_path, model) | {"convention": "joint", "cap": 10}
    loads = shelljoint.expand(case, node="T2").loads["ULS"]
    assert loads["brace1"].Mz == loads["brace2"].Mz == 0 and abs(loads["chord.end"].Mz) > 4e6
    assert joints_of(case)["P"].layout == "no joint"


@pytest.mark.parametrize(("case", "node"), [("truss-roof", "T1"), ("truss-roof", "B3"), ("truss-girder", "B2")])
def test_an_expanded_node_is_a_case_file_with_the_same_result(case, node, capsys):
    code, printed, _ = command(capsys, "expand", case, "--node", node)
    report = shelljoint.check(tomllib.loads(printed))
    assert code == 0 and not report.warnings
    assert report.quantities["design_utilisation"] == pytest.approx(joints_of(case)[node].utilisation, rel=1e-6)


def test_expanding_needs_a_node_of_a_truss():
    with pytest.raises(InputError, match="--node: name the node"):
        shelljoint.expand("truss-roof")
    with pytest.raises(InputError, match="--node: only a truss"):
        shelljoint.expand("node-kk", node="T1")


def test_json_lists_each_node_with_the_worst_first(capsys):
    code, printed, _ = command(capsys, "check", "truss-roof", "--json", "--set", "member_data.D1.section=SHS 50x3")
    found = json.loads(printed)
    assert (code, found["verdict"], len(found["joints"])) == (1, "fails", 19)
    assert {"node": "B0", "verdict": "fails", "combination": "snow"}.items() <= found["joints"][0].items()
    assert found["joints"][0]["utilisation"] > 1 and found["joints"][1]["layout"] == "2 braces on a kinked chord"


@pytest.mark.slow
def test_names_stay_text_on_the_page_and_its_links_lead_to_calculations(pinned, tmp_path):
    model = pinned.renamed(lambda name: f'=<script>"{name}"/../\\1')
    case = exports.saved(tmp_path / "a.xlsx", exports.saf_sheets(model)) | {"cap": 8}
    shelljoint.check(case, report=tmp_path / "out" / "roof.html")
    page = (tmp_path / "out" / "roof.html").read_text()
    links = re.findall(r'href="([^#"]+)"', page)
    assert len(set(links)) == 7 and page.count("<circle") == 7 and '=<script>"B1"' in unescape(page)
    for text in (page, *((tmp_path / "out" / unquote(link)).read_text() for link in links)):
        assert "<script>" not in text
    (tmp_path / "mine.html").write_text("notes")
    with pytest.raises(InputError, match="is there already"):
        shelljoint.check(case, report=tmp_path / "mine.html")
