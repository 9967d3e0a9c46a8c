"""Planetary sets: their files against an outside library, their sizes against published ones, and their refusals."""

import pickle
import tomllib
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gear3d
from gear3d.building.sets import build_set
from gear3d.designs.files import make, overridden
from gear3d.errors import OurFault
from gear3d.kinds.planetary import layout, pairs
from gear3d.kinds.planetary.counts import planet_places
from tests.sets.outside import ExportedSet, about_z, judge
from tests.slips import before, inject

REFERENCE = tomllib.loads((Path(__file__).parents[1] / "reference/planetary-geometry.toml").read_text())
SIMPLE = {"kind": "planetary", "teeth": {"sun": 18, "planet": 27, "ring": 72}, "module": 1}
STEPPED = {"teeth": {"sun": 15, "planet": 31, "second_planet": 14, "ring": 60}}
SPLIT = {"teeth": {"sun": 15, "planet": 18, "ring": 51, "second_ring": 54}}
COARSE = 0.02  # mm: a chord tolerance


def planetary(**keys):
    return make(overridden(SIMPLE, keys), Path())


# Each ratio is Willis's, worked by hand.
RUNNING = {
    "shifted, from the carrier": ({"teeth": [19, 17, 56], "input": "carrier"}, 19 / 75),
    "in an X, on a fixed carrier": ({"teeth": [18, 17, 52], "planets": 4, "fixed": "carrier"}, -52 / 18),
    "stepped and helical, with the carrier in front": (
        STEPPED | {"helix_angle": 15, "face_width": 4, "sun.shaft": {"diameter": 6, "length": 9}},
        1 + 60 * 31 / (15 * 14),
    ),
    "a split ring, in inches": (SPLIT | {"units": "inch", "diametral_pitch": 24}, (1 + 51 / 15) / (1 - 51 / 54)),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", RUNNING)
def test_the_exported_parts_run_through_a_whole_turn(exported, case):
    keys, ratio = RUNNING[case]
    folder = exported(planetary(**keys), format="stl", tolerance=COARSE)
    assert judge(folder, count=2, chord=COARSE).ratio == approx(ratio)


@pytest.mark.slow
def test_the_outside_judge_finds_a_planet_out_of_phase(exported, monkeypatch):
    folder = exported(planetary(**RUNNING["shifted, from the carrier"][0]), format="stl", tolerance=COARSE)
    out_of_phase = ExportedSet(folder)
    planet = out_of_phase.motions["planet2"]
    planet.first = planet.first @ about_z(0.02)
    monkeypatch.setattr("tests.sets.outside.ExportedSet", lambda _: out_of_phase)
    with pytest.raises(AssertionError, match="planet2"):
        judge(folder, count=1, chord=COARSE)


@pytest.mark.slow
def test_each_timing_mark_stands_where_the_report_says(exported):
    keys, _ = RUNNING["stepped and helical, with the carrier in front"]
    exported_set = ExportedSet(exported(planetary(**keys), format="stl", tolerance=COARSE))
    report = exported_set.report
    assert len(set(report["timing_marks"])) == 3
    for number, direction in enumerate(report["timing_marks"], 1):
        planet = exported_set.placed(0)[f"planet{number}"]
        loops = planet.slice(planet.bounding_box()[5] - 0.01).to_polygons()
        mark = min(loops, key=lambda loop: np.ptp(loop[:, 0])).mean(axis=0)
        from_axis = complex(*(mark - exported_set.motions[f"planet{number}"].first[:2, 3]))
        assert np.angle(from_axis * np.exp(-1j * np.radians(direction))) == approx(0, abs=0.01)


@pytest.mark.parametrize("published", REFERENCE["set"], ids=lambda published: published["name"])
def test_a_wind_turbines_stage_has_its_published_sizes(published):
    keys = {name: published[name] for name in ("teeth", "planets", "module", "helix_angle", "face_width")}
    sun_shift, planet_shift, ring_shift = published["shifts"]
    train = planetary(**keys, profile={"profile_shift": {"sun": sun_shift, "planet": planet_shift}}).build()
    report = train.report
    assert report["centre_distance"] == approx(published["centre_distance"], abs=0.005)
    assert report["members"]["ring"]["profile_shift"] == approx(ring_shift, abs=2e-4)
    if "tip" in published:
        members = [report["members"][name] for name in ("sun", "planet", "ring")]
        assert [member["tip_diameter"] for member in members] == approx(published["tip"], abs=0.02)
        assert [member["root_diameter"] for member in members] == approx(published["root"], abs=0.02)
        assert report["ratio"] == approx(published["ratio"], abs=5e-4)
        contact_ratios = [mesh["contact"]["contact_ratio"] for mesh in train.check()["meshes"][::3]]
        assert contact_ratios == approx(published["contact_ratio"], rel=0.003)


def test_a_helicopters_stepped_planet_has_its_published_sizes():
    published = REFERENCE["stepped"]
    module, second_module = published["modules"]
    keys = {"second_planet.module": second_module, "profile.profile_shift": published["shifts"]}
    report = planetary(teeth=published["teeth"], module=module, **keys).build().report
    gears = report["members"] | report["members"]["planet"]["gears"]
    assert report["centre_distance"] == approx(published["centre_distance"], abs=0.002)
    assert {name: gears[name]["base_diameter"] / 2 for name in published["teeth"]} == approx(
        published["base_radius"], abs=0.01
    )


def fitting_places(counts):
    """Count by brute force the carrier's angles at which some turn of a planet suits all its mates."""
    sun, planet, ring = (counts[name] for name in ("sun", "planet", "ring"))
    second = counts.get("second_planet", planet)
    rings = [(planet, ring), (second, counts["second_ring"])] if "second_ring" in counts else [(second, ring)]
    steps = sun * rings[0][0] + ring * planet  # all that the first ring could allow
    places = 0
    for place in (Fraction(step, steps) for step in range(steps)):
        turns = ((sun * place + tooth) / planet for tooth in range(planet))
        places += any(all((teeth * turn + mate * place).denominator == 1 for teeth, mate in rings) for turn in turns)
    return places


@pytest.mark.parametrize(
    "more",
    [{}, {"second_planet": 4}, {"second_planet": 5}, {"second_ring": 23}, {"second_planet": 8, "second_ring": 22}],
)
def test_the_rule_of_assembly_is_what_a_search_of_phases_finds(more):
    for sun, planet in product((7, 8), (6, 9)):
        counts = {"sun": sun, "planet": planet, "ring": 20} | more
        assert planet_places(counts) == fitting_places(counts)


@pytest.mark.parametrize(
    ("keys", "arrangement"),
    [
        ({"ratio": 5, "outside_diameter": 60}, "simple"),
        ({"ratio": 3.6, "planets": 5, "sun": {"bore": 30}}, "simple"),
        ({"ratio": 14}, "stepped"),
        ({"ratio": 80, "ring": {"bolts": {"count": 6, "diameter": 3.2, "circle": 82}}}, "split-ring"),
        ({"ratio": -174}, "split-ring"),
    ],
    ids=str,
)
def test_the_teeth_for_a_ratio_are_sound_and_evenly_spaced(keys, arrangement):
    report = gear3d.Planetary(module=1, **keys).build().report
    assert report["design"]["arrangement"] == arrangement
    assert report["ratio"] == approx(keys["ratio"], rel=0.01)
    assert np.diff(report["planet_angles"]) == approx(360 / report["design"]["planets"])
    assert not [warning for warning in report["warnings"] if "undercut" in warning or "crack" in warning]
    assert "failure" not in report["severities"]
    assert report["members"]["ring"]["outside_diameter"] <= keys.get("outside_diameter", np.inf)
    other = report["alternatives"][0]
    assert planetary(teeth=other["teeth"], planets=keys.get("planets", 3)).build().ratio == approx(other["ratio"])


def test_a_report_and_a_pickle_give_the_same_set(tmp_path):
    train = gear3d.Planetary(ratio=7.3, diametral_pitch=32, units="inch", helix_angle=12).build()
    train.export(tmp_path, "")
    for again in (gear3d.load(tmp_path / "report.json").build(), pickle.loads(pickle.dumps(train))):
        assert np.array(again.report["poses"][5]["planet3"]) == approx(np.array(train.report["poses"][5]["planet3"]))
        assert again.report["members"]["ring"]["tip_diameter"] == approx(
            train.report["members"]["ring"]["tip_diameter"]
        )


def test_the_keys_of_the_whole_set_reach_its_parts():
    keys = {"hand": "left", "helix_angle": 10, "axial_gap": 2, "face_width": 5, "second_planet.face_width": 7}
    keys |= {"planet.bore": 6, "carrier": {"pin_diameter": 4, "thickness": 2.5, "diameter": 60}, "ring.face_width": 9}
    train = planetary(**STEPPED, **keys).build()
    members = train.members
    extents = {name: member.meshed(0.1).apply_transform(member.matrix()).bounds for name, member in members.items()}
    heights = {name: bounds[:, 2].round(9).tolist() for name, bounds in extents.items()}
    assert heights == {"sun": [0, 5], "planet": [0, 15], "ring": [7, 16], "carrier": [-4.5, 15]}
    assert train.report["swept_diameter"] == approx(2 * extents["planet"][1, 0], abs=0.1)
    assert extents["carrier"][1, 0] == approx(30)
    assert members["sun"].teeth == 15
    assert members["carrier"].face_width is None


def test_the_hand_is_the_suns():
    members = planetary(hand="left", helix_angle=10, face_width=3).build().report["members"]
    assert [members[name]["hand"] for name in ("sun", "planet", "ring")] == ["left", "right", "right"]


@pytest.mark.parametrize(
    ("keys", "words", "remedy"),
    [
        ({"planets": 6}, "tips of 6 planets would run 6.50 mm into each other", {"planets": 4}),
        ({"teeth": SPLIT["teeth"], "planets": 4}, "only 3 places", {"planets": 3}),
        ({"teeth.ring": 80}, "one centre distance", {"teeth.ring": 72}),
        ({"teeth.second_ring": 72}, "would turn alike", {"teeth.second_ring": 69}),
        ({"profile.profile_shift": [0.2, 0.2, 0.2]}, "it must be -0.6", {"profile.profile_shift.ring": -0.6}),
        ({"ratio": -4}, "no set with 3 evenly spaced planets", {"output": "ring"}),
        ({"ratio": 4, "input": "carrier"}, "turns for one of the output", {"ratio": 0.25}),
        ({"planet.bore": 26}, "planet: bore: 26 mm breaks into the root", {"planet.bore": 24.2}),
    ],
    ids=str,
)
def test_a_set_that_cannot_be_is_refused_with_its_remedy(keys, words, remedy):
    with pytest.raises(gear3d.Refusal, match=words) as refused:
        planetary(**keys).build()
    assert refused.value.remedy == remedy


def test_a_herringbone_set_says_that_it_cannot_be_put_together():
    assert "cannot be put together" in gear3d.load("planetary-18x27x72").build().warnings[0]


def changing(function, change):
    return lambda *arguments: change(function(*arguments))


def thinner_planet(design):
    thickness = design.pinion.tooth_thickness
    return design.model_copy(
        update={"pinion": design.pinion.model_copy(update={"tooth_thickness": thickness and thickness - 0.01})}
    )


SLIPS = {
    "a planet at a place that does not fit": (layout, "planet_angles", lambda angles: 1.001 * angles, "poses are not"),
    "a planet that its second mate wants thinner": (pairs, "_pair_design", thinner_planet, "from what the tool really"),
    "a pair with another backlash": (
        pairs, "_pair_design", lambda design: design.model_copy(update={"backlash": 0.05}), "backlash was built as",
    ),
}  # fmt: skip


@pytest.mark.parametrize("slip", SLIPS)
def test_the_proof_catches_a_slip(monkeypatch, slip):
    module, name, change, words = SLIPS[slip]
    monkeypatch.setattr(module, name, changing(getattr(module, name), change))
    with pytest.raises(OurFault, match=words):
        planetary().build()


def test_a_planet_is_cut_once_for_both_its_mates():
    with_sun, with_ring = (pair.built.train.parts["pinion"] for pair in build_set(planetary()).pairs.values())
    assert with_sun is with_ring


def test_the_proof_catches_a_planet_that_is_cut_again_and_otherwise(monkeypatch):
    inject(monkeypatch, before("building.built.cut", lambda laid_out, mending: (replace(laid_out, made={}), mending)))
    monkeypatch.setattr(pairs, "_pair_design", changing(pairs._pair_design, thinner_planet))
    with pytest.raises(OurFault, match="planet's teeth are"):
        planetary().build()
