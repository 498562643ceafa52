"""Every format gives the same truss, and a bad file a clear refusal."""

import random
import zipfile
from dataclasses import replace

import frame_exports as exports
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import shelljoint
from shelljoint import InputError
from shelljoint.trusses.structure import structure_of

DETAILS = {"cap": 8, "weld": 6, "supports": {"B0": "fixed", "B3": "fixed"}, "loaded": ["T1", "T2", "T3"]}
FORMATS = {
    "saf": lambda folder, model: exports.saved(folder / "a.xlsx", exports.saf_sheets(model)),
    "sap workbook": lambda folder, model: exports.sap_workbook(folder / "a.xlsx", exports.sap_tables(model)),
    "s2k": lambda folder, model: exports.s2k(folder / "a.s2k", exports.sap_tables(model)),
    "s2k with decimal commas": lambda folder, model: exports.s2k(folder / "a.s2k", exports.sap_tables(model), ","),
    "printed": lambda folder, model: exports.printed(folder / "a.txt", exports.sap_tables(model)),
}


def outcome(case, rename=str, **keys):
    report = shelljoint.check(case | DETAILS | keys)
    assert not report.warnings
    return {rename(j.node): (j.verdict, j.combination, pytest.approx(j.utilisation, rel=1e-4)) for j in report.joints}


@pytest.fixture(scope="module")
def expected(in_space, tmp_path_factory):
    found = outcome(exports.plain(tmp_path_factory.mktemp("plain"), in_space), convention="joint")
    assert len({round(used.expected, 3) for _, _, used in found.values()}) == 7
    return {node: (verdict, combination, used.expected) for node, (verdict, combination, used) in found.items()}


@pytest.mark.parametrize("form", FORMATS)
def test_each_format_gives_the_same_results(form, in_space, expected, tmp_path):
    assert outcome(FORMATS[form](tmp_path, in_space)) == expected


@pytest.mark.parametrize("convention", ["right-handed", "sap2000", "saf", "staad"])
def test_plain_tables_in_each_convention_give_them_too(convention, in_space, expected, tmp_path):
    model = in_space.reversed({"b1", "u2", "d3"})
    assert outcome(exports.plain(tmp_path, model, convention), convention=convention, up="z") == expected


@pytest.mark.parametrize("convention", ["joint", "right-handed", "sap2000", "saf"])
def test_equilibrium_finds_the_convention_and_says_so(convention, in_space, expected, tmp_path):
    case = exports.plain(tmp_path, in_space.reversed({"b1", "u2"}), convention)
    assert outcome(case) == expected
    assert any(f'convention "{convention}"' in note for note in shelljoint.check(case | DETAILS).notes)


def test_end_forces_are_not_guessed_since_tension_could_be_compression(in_space, tmp_path):
    with pytest.raises(InputError, match=r'one sign at both ends.*convention = "staad"'):
        shelljoint.check(exports.plain(tmp_path, in_space, "staad"))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", ["saf", "s2k"])
def test_reversing_renumbering_and_turning_in_space_change_nothing(form, seed, in_space, expected, tmp_path):
    draw = random.Random(seed)
    numbers = {name: str(draw.random())[2:8] for name in (*in_space.nodes, *in_space.members)}
    model = in_space.reversed(draw.sample(list(in_space.members), 6)).turned(Rotation.random(rng=seed).as_matrix())
    model = model.renamed(numbers.get, lambda items: draw.sample(list(items), len(items)))
    keys = {"supports": {numbers[n]: "fixed" for n in ("B0", "B3")}, "loaded": [numbers[n] for n in DETAILS["loaded"]]}
    assert outcome(FORMATS[form](tmp_path, model), {new: old for old, new in numbers.items()}.get, **keys) == expected


def test_a_chord_that_is_one_member_is_divided_at_its_nodes(in_space, expected, tmp_path):
    sheets, tables = exports.saf_sheets(in_space), exports.sap_tables(in_space)
    sheets["StructuralCurveMember"] = [row for row in sheets["StructuralCurveMember"] if row[0] not in ("b1", "b2")]
    sheets["StructuralCurveMember"][1][2:4] = "B0;B3", "B2;B1"
    for row in (row for row in sheets["ResultInternalForce1D"] if row[1] in ("b1", "b2")):
        row[1], row[3] = "b0", row[3] + 2.8 * int(row[1][1])
    assert outcome(exports.saved(tmp_path / "a.xlsx", sheets)) == expected
    tables["Connectivity - Frame"][2][:3] = [["b0", "B0", "B3"]]
    for row in (row for row in tables["Element Forces - Frames"][2] if row[0] in ("b1", "b2")):
        row[:2] = "b0", row[1] + 2.8 * int(row[0][1])
    assert outcome(exports.s2k(tmp_path / "a.s2k", tables)) == expected


def test_sets_of_forces_under_one_name_are_kept_apart(in_space, tmp_path):
    sheets = exports.saf_sheets(in_space)
    for row in sheets["ResultInternalForce1D"][1:]:
        row[2] = "ULS"
    case = exports.saved(tmp_path / "a.xlsx", sheets) | DETAILS
    assert structure_of(shelljoint.load(case)).frame.combinations == ["ULS/1", "ULS/2"]
    assert not shelljoint.check(case).warnings


def test_an_imperial_workbook_without_units_in_its_headers(in_space, expected, tmp_path):
    sheets, sizes = exports.saf_sheets(in_space), {"m": 0.3048, "kN": 4.4482216, "kNm": 0.3048 * 4.4482216}
    sheets["Model"][0][1] = "Imperial"
    for title in ("StructuralPointConnection", "ResultInternalForce1D"):
        header, *rows = sheets[title]
        for place, (name, _, unit) in enumerate(cell.rstrip("]").partition(" [") for cell in list(header)):
            header[place] = name
            for row in rows if unit else ():
                row[place] /= sizes[unit]
    assert outcome(exports.saved(tmp_path / "a.xlsx", sheets)) == expected


def test_an_envelope_is_no_combination(in_space, tmp_path):
    tables = exports.sap_tables(in_space)
    rows = tables["Element Forces - Frames"][2]
    for row in (row for row in rows if row[2] == "wind"):
        row[4] = "Max"
    case = exports.s2k(tmp_path / "a.s2k", tables) | DETAILS
    report = shelljoint.check(case)
    assert {joint.combination for joint in report.joints} == {"snow"}
    assert [warning.code for warning in report.warnings] == ["not-a-combination"]
    assert not shelljoint.check(case | {"combinations": ["snow"]}).warnings
    with pytest.raises(InputError, match='"wind" is an envelope'):
        shelljoint.check(case | {"combinations": ["wind"]})
    for row in rows:
        row[4] = "Min"
    with pytest.raises(InputError, match="only envelopes"):
        shelljoint.check(exports.s2k(tmp_path / "a.s2k", tables))


def test_axes_that_do_not_fit_the_forces_are_named_and_the_named_key_mends_them(in_space, expected, tmp_path):
    sheets = exports.saf_sheets(in_space)
    next(row for row in sheets["StructuralCurveMember"] if row[0] == "u2")[5] = -90
    case = exports.saved(tmp_path / "a.xlsx", sheets)
    report = shelljoint.check(case | DETAILS)
    assert "B1, T2" in report.warnings[0] and "u2 has axes" in report.warnings[1] and "roll = 90" in report.warnings[1]
    assert outcome(case, member_data={"u*2": {"roll": 90}}) == expected


@pytest.mark.parametrize("member", ["b1", "d1", "t2"])
@pytest.mark.parametrize("declared", [{}, DETAILS])
def test_one_wrong_sign_never_passes(member, declared, pinned, tmp_path):
    case = exports.plain(tmp_path, pinned, change=lambda name, row: -row if name == member else row, columns=1)
    report = shelljoint.check(case | {"cap": 8} | declared)
    ends = {pinned.members[member].start, pinned.members[member].end}
    assert report.verdict != "passes" and f"{member} has N with the wrong sign." in report.warnings
    assert {joint.node for joint in report.joints if any("wrong sign" in why for why in joint.reasons)} == ends


def test_a_load_on_a_node_that_is_not_listed_is_questioned(pinned, tmp_path):
    case = exports.plain(tmp_path, pinned) | DETAILS | {"loaded": ["T1", "T3"], "convention": "joint"}
    (joint,) = (joint for joint in shelljoint.check(case).joints if joint.node == "T2")
    assert joint.verdict != "passes" and "out of equilibrium by 50 kN in ULS" in " ".join(joint.reasons)


def test_missing_forces_are_no_zeros(in_space, tmp_path):
    members = in_space.members | {"u2": replace(in_space.members["u2"], actions={})}
    members["d3"] = replace(members["d3"], actions={"snow": members["d3"].actions["snow"]})
    report = shelljoint.check(exports.plain(tmp_path, exports.Model(in_space.nodes, members)) | DETAILS)
    assert {joint.node for joint in report.joints if joint.verdict == "no-answer"} == {"B1", "T2"}
    lacking = {joint.node for joint in report.joints if "There are no forces here for d3 in wind." in joint.reasons}
    assert lacking == {"T3", "B3"}


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("nodes", "x (m),y (m),z (m)", "x,y,z", r'8.4 mm across; state the unit, as in "x \(m\)"'),
        ("nodes", '"B1"', '"B0"', 'line 3: the name "B0" is on line 2 too'),
        ("nodes", "2.8,", "nan,", 'line 3: x: "nan" is not a number'),
        ("members", '"B0","B1"', '"B0","X"', 'line 2: there is no node "X"'),
        ("members", '"B0","B1"', '"B0","B0"', "line 2: its ends B0 and B0 are at one place"),
        ("members", '"S355"', '"steel"', r"material: the export has no grade .*\(steel\)"),
        ("forces", "Mz (kNm)", "M3 (kNm)", 'the column "M3" is not known'),
        ("forces", "Mz (kNm)", "Mz", "state that of Mz too"),
        ("forces", "N (kN)", "N (kNm)", "column N: .* is a unit of moment"),
        ("forces", '"b0","B1"', '"b0","B0"', "line 3: line 2 has forces for b0 in snow too; an envelope"),
        ("forces", '"b0","B1"', '"b0","B2"', '"B2" is no end of b0'),
        ("forces", '"snow"', '"Snow"', 'line 3: "snow" and "Snow" look like one combination'),
        ("nodes", "z (m)", "height (m)", "all its nodes are in one line"),
        ("forces", '"b0"', '"b9"', 'line 2: there is no member "b9"'),
    ],
)
def test_a_bad_table_is_refused_with_its_line(file, old, new, message, in_space, tmp_path):
    case, path = exports.plain(tmp_path, in_space), tmp_path / f"{file}.csv"
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        shelljoint.check(case)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"joints": {"B7": {"gap": 20}}}, 'joints: the truss has no node "B7"'),
        ({"joints": {"B1": {"chord": "t1"}}}, 'joints.B1.chord: "t1" does not meet this node'),
        ({"supports": ["Q"]}, 'supports: the truss has no "Q"'),
        ({"member_data": {"z*": {"roll": 90}}}, 'member_data: the truss has no "z\\*"'),
        ({"sections": {"RHS 80x60x4": "SHS 80"}}, "sections.RHS 80x60x4: .*not a tube"),
        ({"steels": {"S355": "S356"}}, 'steels.S355: "S356" is no grade'),
        ({"combinations": ["snwo"]}, 'combinations: .* did you mean "snow"'),
        ({"gap": 20, "least_gap": 10}, "gap: give it or least_gap"),
        ({"forces": "nothing.csv"}, "forces: there is no file nothing.csv"),
    ],
)
def test_a_key_that_fits_nothing_is_refused(keys, message, in_space, tmp_path):
    with pytest.raises(InputError, match=message):
        shelljoint.check(exports.plain(tmp_path, in_space) | keys)


def _repacked(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content) if name.endswith("sheet6.xml") else content)


ENTITIES = b'<!DOCTYPE w [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:3000]), "damaged"),
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)), "password or the old .xls"),
        (lambda path: _repacked(path, lambda xml: xml[: len(xml) // 2]), "damaged"),
        (lambda path: _repacked(path, lambda xml: xml + b" " * 30_000_000), "unpacks to 30 MB"),
        (lambda path: _repacked(path, lambda xml: xml.replace(b'<row r="9"', b'<row r="900000000"')), "over 1048576"),
        (lambda path: _repacked(path, lambda xml: xml.replace(b"<worksheet", ENTITIES + b"<worksheet")), "damaged"),
        (lambda path: exports.saved(path, {"Sheet": [["a", 1]]}), "no SAF workbook"),
    ],
)
def test_a_damaged_or_oversized_workbook_is_refused(damage, message, in_space, tmp_path):
    case = exports.saved(tmp_path / "a.xlsx", exports.saf_sheets(in_space))
    damage(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=message):
        shelljoint.check(case)


def test_moments_without_shears_get_those_that_they_need(in_space, tmp_path):
    def forces(**options):
        case = exports.plain(tmp_path, in_space, **options) | {"convention": "joint"}
        return structure_of(shelljoint.load(case)).frame.forces

    assert np.allclose(forces(change=lambda name, row: row * [1, 0, 0, 1, 1, 1]), forces(), atol=0.01)
