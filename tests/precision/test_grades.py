"""The tolerances of a grade, the limits of thickness that follow from them, and the grade that is rated."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gear3d
from gear3d.precision.grades import CylindricalSizes, NotCovered, flank_tolerances
from gear3d.views.gear_data import MOST_LINES, gear_data
from tests.strength.analyses import strength_rating

PUBLISHED = tomllib.loads((Path(__file__).parents[1] / "reference/tolerances.toml").read_text("utf-8"))["iso_1328"]
HELICAL = {"teeth": (17, 41), "module": 2, "helix_angle": 20, "face_width": 20}
GRADES = {"pinion": {"quality": 6}, "gear": {"quality": 8}}


@cache
def graded(internal=False, backlash=None):
    return gear3d.Cylindrical(**HELICAL, **GRADES, internal=internal, backlash=backlash).build()


def test_iso_1328_gives_the_published_figures():
    gear = CylindricalSizes(**PUBLISHED["gear"])
    assert gear.unrounded(5) == approx(PUBLISHED["grade_5"], abs=1e-9)
    for symbol, grade, microns in PUBLISHED["rounded"]:
        assert flank_tolerances(gear, grade)[symbol] == microns
    with pytest.raises(NotCovered, match="a grade of 1 to 11, and not 12"):
        flank_tolerances(gear, 12)


def test_a_member_is_graded_at_its_own_sizes():
    built = gear3d.Cylindrical(teeth=100, module=0.5, face_width=10, gear={"quality": 5}).build()
    assert built.report["members"]["gear"]["tolerances"] == {
        "standard": "ISO 1328-1:2013", "grade": 5, "fpT": 5.5, "FpT": 16, "FrT": 15,
        "FaT": 7, "ffaT": 5.5, "fHaT": 4.3, "FbT": 8, "ffbT": 6, "fHbT": 5.5,
    }  # fmt: skip


def test_a_bevel_is_graded_in_the_middle_of_its_working_depth():
    grades = {"pinion": {"quality": 11}, "gear": {"quality": 11}}
    report = gear3d.Bevel(teeth=(12, 40), module=8, profile_shift=0.4, **grades).build().report
    iso = report["iso_23509"]
    for number, figures in enumerate(report["members"].values(), 1):
        over_pitch_cone = iso[f"ham{number}"] - iso["hmw"] / 2
        diameter = iso[f"dm{number}"] + 2 * over_pitch_cone * np.cos(np.radians(iso[f"delta{number}"]))
        single = 2**3.5 * (0.003 * diameter + 0.3 * iso["m_mn"] + 5)
        total = 2**3.5 * (0.025 * diameter + 0.3 * iso["m_mn"] + 19)
        wanted = {"fptT": round(single), "FpT": round(total), "FrT": round(0.8 * total)}
        assert figures["tolerances"] == {"standard": "ISO 17485", "grade": 11} | wanted
        assert np.ptp(figures["chordal_thickness_limits"]) == approx(wanted["FrT"] / 1000)


@pytest.mark.parametrize(
    ("design", "name", "words"),
    [
        (gear3d.Cylindrical(teeth=40, module=0.3, gear={"quality": 7}), "gear", "of 0.5 to 70, and not 0.3"),
        (gear3d.Rack(teeth=3, module=2, rack={"quality": 7}), "rack", "only of bevel gears"),
    ],
)
def test_where_no_standard_holds_there_is_a_reason_and_no_figure(design, name, words):
    report = design.build().report
    tolerances = report["members"][name]["tolerances"]
    assert tolerances == {"standard": None, "grade": 7, "reason": tolerances["reason"]}
    assert words in tolerances["reason"]
    assert any(words in warning for warning in report["warnings"])
    assert "chordal_thickness_limits" not in report["members"][name]
    assert ("Grade (tolerances to be agreed)", "7") in gear_data(report, name)["Inspection"]


@pytest.mark.parametrize(("internal", "thickest"), [(False, True), (True, False)])
def test_teeth_that_are_cut_to_one_limit_measure_the_others(internal, thickest):
    report = graded(internal).report
    ends = {"pinion": int(thickest), "gear": int(thickest != internal)}  # a ring's gauges grow as its teeth thin
    tables = {}
    for name, end in ends.items():
        balls = report["members"][name]["over_balls"]
        tables[name] = {"over_balls": {"diameter": balls["diameter"], "size": balls["limits"][end]}}
    shifts = {"profile": {"profile_shift": [0, 0]}}
    cut = gear3d.Cylindrical(**HELICAL, **tables, **shifts, internal=internal).build().report
    for name, end in ends.items():
        drawn, found = report["members"][name], cut["members"][name]
        assert found["span"]["width"] == approx(drawn["span"]["limits"][end], abs=2e-4)
        assert found["chordal_thickness"] == approx(drawn["chordal_thickness_limits"][thickest], abs=1e-3)
    for name in ("backlash", "normal_backlash"):
        assert cut[name] == approx(report[f"{name}_limits"][not thickest], abs=2e-4)


def test_the_thickest_teeth_leave_room_for_every_deviation():
    report = graded().report
    tolerances = [member["tolerances"] for member in report["members"].values()]
    needed = sum(of["FrT"] / 2 + of["fpT"] + of["FaT"] + of["FbT"] for of in tolerances) / 1000
    assert report["normal_backlash"] < needed == approx(report["normal_backlash_limits"][0])

    (warning,) = (warning for warning in report["warnings"] if "could bind" in warning)
    enough = graded(backlash=float(warning.split("a backlash of ")[1].split()[0])).report
    assert enough["normal_backlash"] == approx(needed, abs=1e-3)
    assert not enough["warnings"]
    assert all(member["span"]["limits"][1] == member["span"]["width"] for member in enough["members"].values())


def test_the_table_has_the_limits_and_fits_its_sheet():
    report = graded().report
    table = gear_data(report, "pinion")
    least, most = report["members"]["pinion"]["span"]["limits"]
    assert ("Span over 3 teeth", f"{least:.3f} to {most:.3f}") in table["Inspection"]
    assert ("Grade, ISO 1328-1:2013 (from second-hand sources)", "6") in table["Inspection"]
    assert ("Runout, FrT", "0.021") in table["Inspection"]
    assert table["In mesh"][0] == ("Mate", "gear, 41 teeth")
    assert sum(1 + len(rows) for rows in gear_data(report | {"typed_units": "inch"}, "pinion").values()) <= MOST_LINES


@pytest.mark.parametrize(
    ("pinion", "gear", "of_load", "rated"),
    [(6, 8, None, 8), (9, 5, None, 9), (5, 5, 9, 9), (5, None, None, 7), (5, None, 4, 5), (8, 8, 5, 8)],
)
def test_the_coarsest_grade_is_rated(pinion, gear, of_load, rated):
    def rating(pinion, gear, of_load):
        tables = {name: {"material": None, "quality": grade} for name, grade in (("pinion", pinion), ("gear", gear))}
        return strength_rating(graded(), load={"torque": 50, "speed": 3000, "quality": of_load}, **tables)

    found = rating(pinion, gear, of_load)
    assert found.factors == rating(None, None, rated).factors != rating(None, None, rated + 1).factors
    assert any("load.quality has no effect" in warning for warning in found.warnings) == (gear == 8 and of_load == 5)
