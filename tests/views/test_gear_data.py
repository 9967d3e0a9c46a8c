"""The drawing's table of gear data; and an inch design, there and on its sheet and its page."""

import html
import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gear3d
from gear3d.names import BACK, FORWARD
from gear3d.views.gear_data import gear_data
from gear3d.views.sheet import sheet
from tests.measuring import MeasuredMember

CASES = Path(__file__).parents[1] / "cases"


@cache
def built(case, **keys):
    return gear3d.load(CASES / f"drawing-{case}.toml", keys).build()


def rows_of(pair, name):
    return dict(row for rows in gear_data(pair.report, name).values() for row in rows)


def curving(member, facing):
    """A concave flank lies under its own chord, in mid-face."""
    (toe, _), (middle, normal), (heel, _) = (member.on_pitch(v, facing) for v in (0.2, 0.5, 0.8))
    return "concave" if ((toe + heel) / 2 - middle) @ normal > 0 else "convex"


def assert_sides_are_as_built(pair):
    for name, member in pair.members.items():
        measured = MeasuredMember(member)
        rows = rows_of(pair, name)
        for facing in (FORWARD, BACK):
            (label,) = (label for label in rows if f"({curving(measured, facing)})" in label)
            assert float(rows[label].removesuffix("°")) == approx(measured.pressure_angle(facing), abs=0.7)
            assert ("drive" in label) == (
                (name, curving(measured, facing)) in [("pinion", "concave"), ("gear", "convex")]
            )


@pytest.mark.parametrize("keys", [{}, {"hand": "right"}])
def test_each_side_of_a_hypoid_is_named_as_it_is_built(keys):
    pair = built("hypoid", **keys)
    assert_sides_are_as_built(pair)
    for name in pair.members:
        assert [value for label, value in rows_of(pair, name).items() if "Pressure" in label] == ["14.88°", "27.62°"]


def test_so_are_those_that_come_from_machine_settings():
    assert_sides_are_as_built(gear3d.load("litvin-9x33").build())


def test_and_those_of_straight_teeth():
    pair = gear3d.Bevel(teeth=(20, 30), module=2, pressure_angle=(18, 25)).build()
    for name, member in pair.members.items():
        assert rows_of(pair, name)["Pressure angle, drive (anticlockwise from the toe)"] == "18°"
        measured = MeasuredMember(member)
        toe, heel = (measured.root(v) for v in (0, 1))
        assert toe[2] > heel[2]  # so it is seen from +Z, where a flank that faces forward faces anticlockwise
        assert measured.pressure_angle(FORWARD) == approx(18, abs=0.05)


def test_crowning_leaves_the_nominal_pressure_angle():
    for name in ("pinion", "gear"):
        assert [value for label, value in rows_of(built("crowned"), name).items() if "Pressure" in label] == ["20°"] * 2


def test_a_lesser_clearance_than_gleasons_is_explained_with_a_key_that_restores_it():
    (note,) = built("crowned").report["warnings"]
    assert "is 0.640 mm, and not the 0.752 mm" in note
    deeper = built("crowned", dedendum_factor=float(note.split("dedendum_factor = ")[1].removesuffix("."))).report
    assert deeper["members"]["gear"]["dedendum"] - deeper["members"]["pinion"]["addendum"] == approx(0.752, abs=1e-3)
    assert not deeper["warnings"]


def test_each_member_of_a_hypoid_has_its_own_pitch_in_inches():
    pinion, gear = (rows_of(built("hypoid"), name) for name in ("pinion", "gear"))
    assert list(gear.items())[1] == ("Outer transverse diametral pitch", "4.659")
    assert (gear["Offset"], gear["Backlash"], gear["Mate"]) == ("1.5000", "0.0100", "pinion, 11 teeth")
    assert 11 / float(pinion["Outer transverse diametral pitch"]) == approx(float(pinion["Pitch diameter"]), abs=2e-4)
    assert 11 * float(pinion["Outer transverse module, mm"]) == approx(83.5, abs=1e-3)


def test_an_inch_design_is_printed_in_both_units_and_reported_in_mm():
    report = built("hypoid").report
    rows = {row[0]: row[1:] for table in sheet(report, brief=True) for row in table}
    assert rows["mounting distance, in (mm)"][1] == "2.4000 (60.960)"
    assert rows["pitch angle, °"][1] == "69.858"
    assert (report["design"]["units"], report["design"]["offset"]) == ("mm", approx(38.1))


def test_its_page_has_the_same_charts_as_in_mm_with_their_figures_in_inches(tmp_path):
    def page(units, size):
        sizes = {"module": 2.54 / size, "face_width": 12.7 / size, "crowning": {"lengthwise": 0.01 / size}}
        gear3d.Cylindrical(teeth=(20, 21), units=units, **sizes).build().view(tmp_path / units)
        return (tmp_path / units / "report.html").read_text("utf-8").split("<script")[0]

    def readings(text, unit):
        charts = (json.loads(html.unescape(chart)) for chart in re.findall(r'data-readout="([^"]*)"', text))
        lines = "\n".join(words for chart in charts for _, _, words in chart)
        return np.array(re.findall(rf"(-?[\d.]+) {unit}\b", lines), dtype=float)

    metric, inch = page("mm", 1), page("inch", 25.4)
    assert readings(inch, "in").size > 100
    assert 25.4 * readings(inch, "in(?:ches)?") == approx(readings(metric, "mm"), abs=0.02)
    assert 25.4 * readings(inch, "thou") == approx(readings(metric, "µm"), abs=0.2)
    assert re.findall(r"[\w, ]*\b(?:mm|µm)\b", inch.split("</style>")[1]) == ["module, mm"]
    assert "<td>pitch diameter, in</td><td>2.0000</td><td>2.1000</td>" in inch
    assert "<td>face_width</td><td>0.5</td>" in inch


def test_a_face_gear_has_its_depth_and_its_shaper():
    pair = gear3d.Face(teeth=(17, 45), module=2, shaper_teeth=19).build()
    rows = rows_of(pair, "gear")
    assert float(rows["Whole depth"]) == approx(MeasuredMember(pair.gear).depth(), abs=0.001)
    assert rows["Teeth of the shaper"] == "19"
