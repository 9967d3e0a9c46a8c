"""The paper, the scale, the user's text, and the files of the drawings."""

import re

import numpy as np
import pypdfium2
import pytest
from pytest import approx

import gear3d
from tests import oracle
from tests.drawings.reading import Dxf, faults_of_layout, words_in
from tests.whole_parts import step

pytestmark = pytest.mark.usefixtures("without_advice")
CODES = r"$x^2$ \P{b} %%c 5%% <> \U+0041 ^J <b> ü"


def spur(**keys):
    return gear3d.Cylindrical(**{"teeth": 18, "module": 2, "gear": {"bore": 10}} | keys).build()


def size_in_mm(path):
    return tuple(round(side * 25.4 / 72, 1) for side in pypdfium2.PdfDocument(path)[0].get_size())


def test_the_users_text_stays_text_and_none_is_lost(tmp_path):
    long_notes = [" ".join(f"n{note}w{word}" for word in range(60)) for note in range(12)]
    table = {"number": CODES, "author": "W" * 100, "sheet": "a4", "notes": [CODES, "x" * 200, *long_notes]}
    gear = {"heat_treatment": CODES, "shaft": step(10, 20, thread=CODES)}
    spur(name=CODES, drawing=table, gear=gear).export(tmp_path, "pdf,drawing")
    dxf = Dxf(tmp_path / "gear-drawing.dxf")
    for words in (words_in(tmp_path / "gear.pdf"), " ".join(dxf.texts() + dxf.figures)):
        assert words.count(CODES) >= 5
        assert re.findall(r"n\d+w\d+", words) == " ".join(long_notes).split()
        assert sum(map(len, re.findall("x{2,}", words))) == 200
        assert "Sheet 2 of 2" in words
    assert faults_of_layout(tmp_path / "gear.pdf") == []


@pytest.mark.parametrize(
    ("keys", "paper", "scale"),
    [
        ({}, (297, 210), 2),
        ({"module": 0.2, "gear": {"bore": 1}}, (297, 210), 20),
        ({"teeth": 60, "module": 25}, (297, 210), 1 / 20),
        ({"drawing": {"sheet": "A2"}}, (594, 420), 5),
        ({"units": "inch", "module": None, "diametral_pitch": 16, "gear": {"bore": 0.25}}, (279.4, 215.9), 2),
    ],
)
@pytest.mark.slow
def test_the_part_is_to_the_scale_that_is_stated_and_true_to_size_in_the_dxf(tmp_path, keys, paper, scale):
    pair = spur(**keys)
    pair.export(tmp_path, "pdf,drawing")
    assert size_in_mm(tmp_path / "gear.pdf") == paper
    up, down = map(float, re.search(r"Scale (\d+):(\d+)", words_in(tmp_path / "gear.pdf")).groups())
    assert up / down == scale

    dxf = Dxf(tmp_path / "gear-drawing.dxf")
    (bore,) = dxf.document.modelspace().query('CIRCLE[layer=="OUTLINE"]')
    assert 2 * bore.dxf.radius * dxf.unit == approx(pair.report["design"]["gear"]["bore"])
    assert dxf.unit == (25.4 if "units" in keys else 1)

    # The teeth of the end view are one path.
    paths = pypdfium2.PdfDocument(tmp_path / "gear.pdf")[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH])
    heights = np.array([(bounds[3] - bounds[1]) * 25.4 / 72 for bounds in (path.get_bounds() for path in paths)])
    assert np.abs(heights - scale * pair.report["members"]["gear"]["outside_diameter"]).min() < 1


@pytest.mark.parametrize(("projection", "side"), [("third", 1), ("first", -1)])
def test_the_end_view_stands_where_its_projection_puts_it(tmp_path, projection, side):
    path = spur(drawing={"projection": projection}).gear.export(tmp_path / "sheet.dxf", drawing="part")
    dxf = Dxf(path)
    assert np.sign(dxf.origins["END"].real) == side
    assert f"{projection.capitalize()} angle" in dxf.texts()


@pytest.mark.slow
def test_a_sheet_that_is_too_small_is_refused(tmp_path):
    shaft = [step(20, 9) for _ in range(28)]
    with pytest.raises(gear3d.Refusal, match=r"drawing\.sheet: .* do not fit on A4\. Use a larger"):
        spur(gear={"shaft": shaft}, drawing={"sheet": "A4"}).export(tmp_path, "pdf")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"sheet": "A5"}, "drawing.sheet: 'A5' is not allowed"),
        ({"notes": ["a\x07"]}, "drawing.notes: it has a control character"),
    ],
)
def test_a_bad_key_is_named(table, message):
    with pytest.raises(gear3d.Refusal, match=message):
        spur(drawing=table)


def test_the_files_of_a_rack_and_those_that_an_earlier_design_left(tmp_path):
    written = gear3d.Rack(teeth=5, module=2).build().export(tmp_path, "drawing,blank")
    assert [path.name for path in written] == ["rack-blank-drawing.dxf", "rack-drawing.dxf", "report.json"]
    spur().export(tmp_path, "dxf")
    assert "rack-blank-drawing.dxf, rack-drawing.dxf." in oracle.report_in(tmp_path)["warnings"][-1]


def test_a_member_writes_its_blanks_drawing_and_a_plain_dxf_is_still_its_outline(tmp_path):
    gear = spur().gear
    assert "Cylindrical gear blank" in words_in(gear.export(tmp_path / "a.pdf", drawing="blank"))
    assert not Dxf(gear.export(tmp_path / "a-drawing.dxf")).dimensions
    with pytest.raises(gear3d.Refusal, match="a drawing is a PDF or a DXF"):
        gear.export(tmp_path / "a.step", drawing="part")
    with pytest.raises(gear3d.Refusal, match="would give it the same files as the pinion"):
        spur(teeth=(18, 20), gear={"name": "pinion-drawing"})


@pytest.mark.slow
def test_a_worms_sheets_define_its_hob_and_stay_small(tmp_path):
    gear3d.Worm(teeth=(1, 20), module=1, form="ZK", hob_oversize=0.7).build().export(tmp_path, "pdf")
    assert "Over 3 wires" in words_in(tmp_path / "pinion.pdf")
    for words in ("grinding cone 40.000", "Its pitch diameter 10.000", "oversize 0.700"):
        assert words in words_in(tmp_path / "gear.pdf")
    assert (tmp_path / "pinion.pdf").stat().st_size < 1e6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "keys", "name", "rows"),
    [
        (
            "helical-17x40",
            {"profile": {"pressure_angle": [28, 18]}},
            "pinion",
            ["anticlockwise flank 28°", "s clockwise flank 18°"],
        ),
        ("oval-bevel-30", {"teeth": [20, 20]}, "gear", ["Tooth form octoid", "Back cone angle"]),
        ("elliptical-25", {"rack_teeth": 3}, "rack", ["axis, from the back"]),
    ],
)
def test_a_sheet_names_what_is_special_about_its_teeth(tmp_path, design, keys, name, rows):
    path = gear3d.load(design, keys).build().members[name].export(tmp_path / "sheet.pdf")
    assert [row for row in rows if row not in words_in(path)] == []
    assert faults_of_layout(path) == []


def test_a_grade_of_steel_is_named_and_a_circlip_groove_is_no_datum(tmp_path):
    shaft = [step(25, 15, fit="k6"), step(23.9, 1.3, fit="h12"), step(25, 5)]
    pair = spur(gear={"shaft": shaft, "material": {"name": "42CrMo4"}})
    words = words_in(pair.gear.export(tmp_path / "gear.pdf"))
    assert "42CrMo4" in words
    assert "from datum A." in words
    assert not pair.warnings
