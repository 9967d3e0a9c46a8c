"""Real axle sets and high-ratio hypoids, from their teeth, size and offset alone."""

from copy import copy
from functools import cache

import numpy as np
import pytest
from pytest import approx

import gear3d
from benchmarks.hypoids import AXLE_TEETH, axle, high_ratio
from tests import cutting, oracle

HOBBED = {"formed": True, "method": "face-hobbed"}
EXTREMES = {
    "9 inch 13/40": axle(9, 2.25, (13, 40)),
    "9 inch 7/38 hobbed": axle(9, 2.25, (7, 38), **HOBBED),
    "8.5 inch 7/38 formed": axle(8.5, 1.75, (7, 38), formed=True),
    "5/50": high_ratio((5, 50), 0.3),
    "3/45": {"teeth": (3, 45), "module": 1.067, "offset": 10},
    "2/60 right": high_ratio((2, 60), 0.25) | {"hand": "right"},
    "1/30": high_ratio((1, 30), 0.2),
    "1/100": high_ratio((1, 100), 0.2),
    "1/100 far": high_ratio((1, 100), 0.3),
}


@cache
def built(name):
    return gear3d.Bevel(**EXTREMES[name]).build()


def piece_points(solid, teeth, piece, along, across):
    """On one of the six pieces of the first tooth. One that winds round is several faces, from toe to heel."""
    faces = oracle.tooth_faces(solid)
    bands, spare = divmod(len(faces), 6 * teeth)
    assert not spare
    own = faces[piece * bands : (piece + 1) * bands]
    return np.vstack([oracle.face_points(face, along, max(across // bands + 1, 2)) for face in own])


def flanks_of(solid, report, along=5, across=9):
    """Points on both flanks of the pinion's first tooth, which lie either side of its top land."""
    return [piece_points(solid, report["members"]["pinion"]["teeth"], piece, along, across) for piece in (2, 4)]


def working(report, places):
    """Which places on the gear lie on its flanks: within its face, under its tips and above its fillets."""
    gear, cone = report["members"]["gear"], np.radians(report["members"]["gear"]["pitch_angle"])
    r, z = np.hypot(*places[:, :2].T), places[:, 2] - gear["mounting_distance"] - gear["apex"]
    to_heel, height = gear["cone_distance"] - r * np.sin(cone) + z * np.cos(cone), r * np.cos(cone) + z * np.sin(cone)
    tip = gear["addendum"] - to_heel * np.tan(np.radians(gear["face_angle"]) - cone)
    return (to_heel > 0) & (to_heel < gear["face_width"]) & (height < tip)


@pytest.mark.halved
@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("name", EXTREMES)
@pytest.mark.usefixtures("without_advice")
def test_the_step_files_are_what_a_brute_force_cut_leaves(tmp_path, name):
    built(name).export(tmp_path, "step")
    report = oracle.report_in(tmp_path)
    pinion, gear = (oracle.solid_in(tmp_path / f"{member}.step") for member in ("pinion", "gear"))
    assert pinion.isValid()
    assert not any(member["undercut"] for member in report["members"].values())
    faces = [oracle.face_points(face) for face in oracle.tooth_faces(gear)[:6]]
    # Two hobs' blades may leave a step in the root, where gear3d warns that it draws a slope.
    faces = [faces[i] for i in ((2, 4) if "leave a step" in str(report["warnings"]) else (0, 1, 2, 4, 5))]
    assert cutting.cut_error(faces, report["design"]["teeth"][1], cutting.gear_cutter(report), reach=7) < 1e-3
    for points in flanks_of(pinion, report):
        found = [cutting.against_gear(report, points, side) for side in (1, -1)]
        depths, places, _ = min(found, key=lambda result: np.median(np.abs(result[0])))
        assert working(report, places).sum() > 15
        assert np.abs(depths[working(report, places)]).max() < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["9 inch 13/40", "3/45", "1/100"])
def test_the_meshes_run(tmp_path, name):
    built(name).export(tmp_path, "stl", 0.002)
    meshes = oracle.Meshes(tmp_path)
    meshes.assert_runs(0.04 / meshes.report["design"]["teeth"][1], more=1.6, stride=3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["8.5 inch 7/38 formed", "3/45", "1/30", "1/100"])
def test_the_contact_ratio_is_how_long_a_brute_force_contact_lasts(name):
    pair = copy(built(name))  # `check` adds to a pair's report
    report = pair.check()
    ratios = []
    for points in flanks_of(pair.pinion.solid, report, 41, 81):
        found = [cutting.against_gear(report, points, side) for side in (1, -1)]
        depths, places, times = min(found, key=lambda result: np.median(np.abs(result[0])))
        ratios.append(np.ptp(times[working(report, places) & (np.abs(depths) < 1e-3)]))
    assert sorted(report["contact"][side]["contact_ratio"] for side in ("drive", "coast")) == approx(
        sorted(ratios), rel=0.03
    )


def test_a_tooth_winds_more_than_once_round_its_pinion():
    x, y, _ = piece_points(built("1/100").pinion.solid, 1, 3, along=2, across=400)[::2].T
    assert np.ptp(np.unwrap(np.arctan2(y, x))) > 5 * 2 * np.pi


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("cut", [{}, HOBBED], ids=["generated", "hobbed"])
@pytest.mark.parametrize("teeth", AXLE_TEETH[1:5], ids=str)
def test_axle_sets_of_the_largest_offset_build_at_their_size(teeth, cut):
    report = gear3d.Bevel(**axle(8, 2, teeth, **cut)).build().check()
    assert report["contact"]["contact_ratio"] > 1.2
    assert report["members"]["gear"]["pitch_diameter"] == approx(8 * 25.4)
    assert (report["design"]["formed"], report["design"]["offset"]) == (bool(cut), approx(50.8))


def test_keys_that_are_given_stay_and_the_others_are_named():
    given = {"face_width": 6.0, "pressure_angle": 20.0, "formed": False, "taper": "standard"}
    report = gear3d.Bevel(teeth=(3, 45), module=1, offset=9, **given).build().report
    assert {name: report["design"][name] for name in given} == given
    for name in ("pinion_spiral_angle", "cutter_radius"):
        assert f"{name} = {report['design'][name]}" in report["warnings"][0]
    assert not any(name in report["warnings"][0] for name in given)


@pytest.mark.parametrize("name", ["1/30", "3/45"])
def test_its_report_and_its_settings_give_the_same_pair(tmp_path, name):
    pair = built(name)
    pair.export(tmp_path, "settings")
    for file in ("report.json", "settings.toml"):
        again = gear3d.load(tmp_path / file).build()
        assert np.abs(again.pinion.mesh.vertices - pair.pinion.mesh.vertices).max() < 1e-6


def test_only_a_hypoid_has_a_pinion_of_one_tooth():
    with pytest.raises(gear3d.Refusal, match="only a hypoid's pinion can have one tooth"):
        gear3d.Bevel(teeth=(1, 40), module=1)
