"""What a machinist measures: against published figures, closed forms, and gauges laid on the exported solid."""

import tomllib
from pathlib import Path

import cadquery
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import gear3d
from tests import oracle

PUBLISHED = tomllib.loads((Path(__file__).parents[1] / "reference/spans.toml").read_text("utf-8"))
GAUGES = ("span", "over_pins", "over_balls")
# The reports print a shift that follows from a centre distance to four places only, which is 3 µm of span.
MATES = {
    "kisssoft_helical_gear": (24, 0.48),
    "kisssoft_planet": (19, 0.617),
    "kisssoft_ring": (17, 0.8021345),  # the planet's, as it follows from the sun's
}


def published_gear(name, gear):
    given = PUBLISHED[name]
    keys = {key: given[key] for key in ("teeth", "module", "helix_angle", "internal") if key in given}
    keys["profile"] = {"profile_shift": given["shift"]}
    if name in MATES:
        teeth, shift = MATES[name]
        keys |= {"teeth": (teeth, given["teeth"]), "centre_distance": given["centre_distance"]}
        keys["profile"] = {"profile_shift": (shift, 0)}
    return gear3d.Cylindrical(**keys, backlash=0, gear=gear).build().report["members"]["gear"]


@pytest.mark.parametrize("name", PUBLISHED)
def test_spans_and_pins_are_the_published_ones(name):
    given = {gauge: PUBLISHED[name][gauge] for gauge in GAUGES if gauge in PUBLISHED[name]}
    figures = published_gear(name, {gauge: dict([next(iter(sizes.items()))]) for gauge, sizes in given.items()})
    for gauge, sizes in given.items():
        assert figures[gauge] == approx(sizes, abs=1e-3)


MEASURED = {
    "spur": {"teeth": 21, "gear": {"span": {"teeth": 3, "width": 15.1}}},
    "helical": {"teeth": 19, "helix_angle": 25, "gear": {"over_balls": {"diameter": 3.5, "size": 46.5}}},
    "shifted": {"teeth": 14, "profile": {"profile_shift": 0.4}, "gear": {"over_pins": {"diameter": 4, "size": 35.4}}},
    "ring": {"teeth": 41, "internal": True, "gear": {"over_pins": {"diameter": 3.3, "size": 77.6}}},
    "as it comes": {"teeth": (13, 26), "helix_angle": 12, "backlash": 0.3},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MEASURED)
def test_a_ball_and_jaws_on_the_step_read_what_the_report_says(exported, name):
    folder = exported(gear3d.Cylindrical(module=2, **MEASURED[name]), format="step")
    report = oracle.report_in(folder)
    gear, outward = report["members"]["gear"], -1 if name == "ring" else 1
    for gauge, sizes in MEASURED[name].get("gear", {}).items():
        assert gear[gauge] == approx(sizes, abs=1e-4)
    faces = oracle.tooth_faces(oracle.solid_in(folder / "gear.step"))
    flanks = [face for number, face in enumerate(faces) if number % 6 in (2, 4)]

    # The first slot lies on +X in mid-face.
    ball, pitch, slot = (
        gear["over_balls"],
        gear["pitch_diameter"] / 2,
        cadquery.Compound.makeCompound(flanks[:: len(flanks) - 1]),
    )
    centre = brentq(
        lambda r: oracle.distance(slot, (r, 0, 8)) - ball["diameter"] / 2, pitch - 1.5, pitch + 2.5, xtol=1e-6
    )
    opposite = centre * np.exp(2j * np.pi * (gear["teeth"] // 2) / gear["teeth"])
    assert abs(opposite - centre) + outward * ball["diameter"] == approx(ball["size"], abs=1e-3)
    if name == "ring":
        return

    count, helix = gear["span"]["teeth"], np.radians(report["design"]["helix_angle"])
    lean = np.arcsin(np.sin(helix) * np.cos(np.radians(20))) * (1 if gear["hand"] == "right" else -1)
    square = oracle.turned(np.array([0, np.cos(lean), -np.sin(lean)]), (0, 0, 1), np.pi * count / gear["teeth"])
    first, last = (oracle.face_points(flanks[i], 150, 7) @ square for i in (0, 2 * count - 1))
    assert last.max() - first.min() == approx(gear["span"]["width"], abs=1e-3)


def test_a_measured_member_leaves_the_rest_of_a_given_backlash_to_its_mate(exported):
    keys = {"teeth": (20, 31), "module": 2, "pinion": {"span": {"teeth": 3, "width": 15.2}}}
    thinner = (15.3209 - 15.2) / np.cos(np.radians(20))  # than the handbook's span of standard teeth
    assert gear3d.Cylindrical(**keys).build().report["backlash"] == approx(thinner + 0.04, abs=1e-3)
    meshes = oracle.Meshes(exported(gear3d.Cylindrical(**keys, backlash=0.1), None, "stl", 0.001))
    assert meshes.report["members"]["pinion"]["span"]["width"] == approx(15.2, abs=1e-4)
    meshes.assert_runs(0.05 / 31, stride=4)


@pytest.mark.parametrize(
    ("pinion", "message"),
    [
        ({"span": {"teeth": 7}}, "jaws over 7 teeth would not rest on the flanks"),
        ({"over_pins": {"diameter": 1}}, "one of 1 mm would not rest on the flanks"),
        ({"span": {"teeth": 2, "width": 15.3}}, r"that over 3 teeth; over 2 it would be 9\.417 mm"),
        ({"span": {"teeth": 2, "width": 12.4}}, r"far from the 9\.417 mm of standard teeth"),
        ({"span": {"teeth": 3, "width": 15.9}}, "too thick for this centre distance"),
    ],
)
def test_a_size_that_cannot_have_been_measured_is_refused_with_a_remedy(pinion, message):
    keys = {"teeth": [20, 31], "helix_angle": 0, "backlash": None, "pinion": pinion}
    with pytest.raises(gear3d.Refusal, match=message) as refused:
        gear3d.load("helical-17x40", keys).build()
    assert gear3d.load("helical-17x40", keys | refused.value.remedy).build().report["backlash"] > 0


@pytest.mark.parametrize("helix", [0, 20])
def test_the_chord_of_an_involute_is_the_handbooks(helix):
    gear = gear3d.Cylindrical(teeth=16, module=3, helix_angle=helix, backlash=0, profile={"profile_shift": 0.3})
    figures, like_spur = gear.build().report["members"]["gear"], 16 / np.cos(np.radians(helix)) ** 3
    half = (np.pi / 2 + 0.6 * np.tan(np.radians(20))) / like_spur
    assert figures["chordal_thickness"] == approx(3 * like_spur * np.sin(half), abs=2e-3)
    assert figures["chordal_height"] == approx(3 * (like_spur / 2 * (1 - np.cos(half)) + 1.3), abs=2e-3)


@pytest.mark.parametrize("design", ["straight-20x40", "spiral-14x39", "face-hobbed-13x35", "hypoid-13x42"])
def test_a_bevels_mean_chord_is_that_of_iso_23509(design):
    report = gear3d.load(design, {"crowning": {}}).build().report
    # The pinion's is the mate of the gear's, which the standard only estimates.
    for number, name, within in ((1, "pinion", 0.05), (2, "gear", 0.01)):
        assert report["members"][name]["chordal_thickness"] == approx(report["iso_23509"][f"smnc{number}"], abs=within)
        assert report["members"][name]["chordal_height"] == approx(report["iso_23509"][f"hamc{number}"], abs=0.05)


def test_a_straight_bevel_is_also_gauged_at_its_heel():
    pinion = gear3d.Bevel(teeth=(20, 40), module=3, backlash=0, profile_shift=0).build().report["members"]["pinion"]
    assert pinion["outer_chordal_thickness"] == approx(60 * np.sin(np.pi / 40), abs=1e-3)
    rise = 30 * (1 - np.cos(np.pi / 40)) * np.cos(np.arctan(0.5))
    assert pinion["outer_chordal_height"] == approx(pinion["addendum"] + rise, abs=2e-3)


@pytest.mark.parametrize(("teeth", "edge"), [(14, 0.5), (60, 0.7), (25, 0.1)])
def test_the_smallest_radius_is_that_of_the_trochoid(teeth, edge):
    figures = gear3d.Cylindrical(teeth=teeth, module=2, profile={"edge_radius": edge}).build().report["members"]["gear"]
    assert figures["smallest_fillet_radius"] == approx(edge + (2.5 - edge) ** 2 / (teeth + 2.5 - edge), rel=0.01)


@pytest.mark.parametrize("edge", [0, 0.6])
def test_a_formed_gears_smallest_radius_is_its_cutters(edge):
    report = gear3d.load("spiral-14x39", {"formed": True, "edge_radius": edge, "dedendum_factor": 1.3}).build().report
    assert report["members"]["gear"]["smallest_fillet_radius"] == approx(edge, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "keys", "share"),
    [
        ("helical-17x40", {}, np.cos(np.radians(20)) ** 2),
        ("straight-20x40", {}, np.cos(np.radians(20))),
        ("spiral-14x39", {"crowning": {}}, None),
    ],
)
def test_normal_backlash_is_the_gap_between_the_flanks(exported, design, keys, share):
    folder = exported(design, keys | {"normal_backlash": 0.1}, "stl", 0.001)
    meshes = oracle.Meshes(folder)
    assert meshes.report["normal_backlash"] == approx(0.1, abs=1e-4)
    assert gear3d.load(folder / "report.json").build().report["backlash"] == approx(meshes.report["backlash"])
    if share is None:  # ISO 23509's, with the spiral angle at the heel
        share = np.cos(np.radians(20)) * np.cos(np.radians(meshes.report["iso_23509"]["beta_e2"]))
    assert meshes.report["backlash"] == approx(0.1 / share, rel=0.01)
    meshes.assert_runs(0.1 / share / meshes.report["members"]["gear"]["pitch_diameter"], stride=6)


def test_two_keys_for_one_size_must_agree():
    with pytest.raises(gear3d.Refusal, match="backlash and normal_backlash disagree"):
        gear3d.Cylindrical(teeth=(20, 30), module=2, backlash=0.1, normal_backlash=0.1).build()
    with pytest.raises(gear3d.Refusal, match="module and circular_pitch disagree"):
        gear3d.Cylindrical(teeth=(20, 30), module=2, circular_pitch=6).build()
    gear = gear3d.Cylindrical(teeth=20, units="inch", circular_pitch=0.25).build().report["members"]["gear"]
    assert np.pi * gear["pitch_diameter"] == approx(20 * 0.25 * 25.4)
