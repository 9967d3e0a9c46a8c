"""The cones of a `measured` design against its scan. The judge is the true gear's mesh, which gear3d never sees."""

import re
import shutil

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from gear3d.scans.tooth_depth import ToothDepth
from tests import oracle

TRUE = {"dedendum": 7.67, "root_angle": 69.5833, "addendum": 1.76, "face_angle": 76.1167}
PITCH_ANGLE, MOUNTING, MODULE = np.arctan(33 / 9), 45, 4.8338
HEEL = MODULE * 33 / 2 / np.sin(PITCH_ANGLE)
pytestmark = pytest.mark.usefixtures("without_advice")


def over_cones(points):
    """The heights of points of the true gear over its root cone and its tip cone, from the drawing's figures."""
    r, z = np.hypot(*points[:, :2].T), points[:, 2] - MOUNTING
    from_heel = r * np.sin(PITCH_ANGLE) - z * np.cos(PITCH_ANGLE) - HEEL
    height = r * np.cos(PITCH_ANGLE) + z * np.sin(PITCH_ANGLE)
    root, tip = (from_heel * np.tan(np.radians(TRUE[key]) - PITCH_ANGLE) for key in ("root_angle", "face_angle"))
    return height - root + TRUE["dedendum"], height - tip - TRUE["addendum"]


@pytest.fixture(scope="module")
def scans(exported, tmp_path_factory):
    """Scans of the true gear, by what they show."""
    folder, true = tmp_path_factory.mktemp("scans"), exported("litvin-9x33", {}, "stl,grid", 0.002)
    random = np.random.default_rng(0)
    points = trimesh.sample.sample_surface(trimesh.load(true / "gear.stl"), 120_000, seed=0)[0]
    points = np.array(points) + random.normal(0, 0.005, points.shape)
    over_root, over_tip = over_cones(points)
    strays = points + random.normal(0, 0.4, points.shape) * (random.random((len(points), 1)) < 0.02)
    clouds = {
        "whole": points,
        "with strays": strays,
        "fillets": points[(over_root > 0.45) & (over_tip < -0.1)],
        "fillets with strays": strays[(over_root > 0.45) & (over_tip < -0.1)],
        "no root, but the back": points[(over_root > 1.5) | (over_root < -0.5)],
    }
    for name, cloud in clouds.items():
        trimesh.PointCloud(cloud).export(folder / f"{name}.ply")
    return {name: folder / f"{name}.ply" for name in clouds} | {
        "mesh": true / "gear.stl",
        "grid": true / "gear-grid.csv",
    }


def rebuilt(scan, pinion=None, clearance=None, **errors):
    """From the drawing's figures with some errors added; an error of None leaves its key out."""
    cones = {key: value + errors.get(key, 0) for key, value in TRUE.items() if errors.get(key, 0) is not None}
    gear = cones | {"mounting_distance": MOUNTING, "flanks": str(scan)}
    return gear3d.Measured(
        teeth=(9, 33),
        module=MODULE,
        face_width=27.5,
        backlash=0.15,
        clearance=clearance,
        gear=gear,
        pinion=pinion or {},
    ).build()


def overlap(pair, scans, folder):
    """The most volume that the new pinion shares with the true gear."""
    pair.export(folder, "stl")
    shutil.copy(scans["mesh"], folder / "gear.stl")
    meshes = oracle.Meshes(folder)
    return max(meshes.overlap(step) for step in range(0, 24, 3))


def said(refusal, key):
    return float(re.search(rf"{key} = ([\d.]+)", str(refusal.value))[1])


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("scan", ["mesh", "whole", "with strays"])
def test_true_cones_are_confirmed(scans, tmp_path, scan):
    pair = rebuilt(scans[scan])
    cones = pair.report["scan_cones"]
    assert {key: (cones["root"] | cones["tip"])[key] for key in TRUE} == approx(TRUE, abs=0.03)
    assert not [warning for warning in pair.report["warnings"] if "scan" in warning]
    assert overlap(pair, scans, tmp_path) < 1e-9


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("key", "error"), [("dedendum", 1), ("root_angle", 2), ("addendum", 1), ("face_angle", 2)])
@pytest.mark.parametrize("scan", ["mesh", "with strays"])
def test_a_wrong_cone_is_refused_with_its_true_value(scans, scan, key, error, sign):
    with pytest.raises(gear3d.Refusal) as refusal:
        rebuilt(scans[scan], **{key: sign * error})
    assert said(refusal, key) == approx(TRUE[key], abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("key", "error"), [("dedendum", 0.4), ("root_angle", 0.8), ("addendum", -0.3)])
def test_an_error_within_the_clearance_gets_a_warning(scans, tmp_path, key, error):
    pair = rebuilt(scans["whole"], **{key: error})
    (warning,) = [warning for warning in pair.report["warnings"] if f"{key} = " in warning]
    assert float(re.search(rf"{key} = ([\d.]+)", warning)[1]) == approx(TRUE[key], abs=0.03)
    assert overlap(pair, scans, tmp_path) < 1e-9


@pytest.mark.slow
def test_tips_left_to_their_default_are_refused_only_if_the_mate_strikes_them(scans, tmp_path):
    pair = rebuilt(scans["whole"], {"dedendum": 3.5}, addendum=None)
    assert any("addendum = 1.76 mm" in warning for warning in pair.report["warnings"])
    assert overlap(pair, scans, tmp_path) < 1e-9
    with pytest.raises(gear3d.Refusal, match=r"its root leaves -0.16\d mm of clearance under the gear's tips"):
        rebuilt(scans["whole"], {"dedendum": 1.6, "addendum": 6.64}, clearance=0.3, addendum=None)


@pytest.mark.slow
@pytest.mark.parametrize("scan", ["grid", "fillets", "fillets with strays", "no root, but the back"])
def test_a_root_that_the_scan_does_not_show_is_said_to_be_unconfirmed(scans, tmp_path, scan):
    pair = rebuilt(scans[scan])
    assert not pair.report["scan_cones"]["root"]["seen"]
    assert pair.report["scan_cones"]["tip"]["seen"] == (scan == "no root, but the back")
    (warning,) = [warning for warning in pair.report["warnings"] if "scan" in warning]
    assert re.search("dedendum.* root_angle.* could not be confirmed", warning)
    assert overlap(pair, scans, tmp_path) < 1e-9


def test_the_warning_says_how_deep_the_mate_works_unseen(scans):
    lowest = over_cones(np.loadtxt(scans["grid"], delimiter=",", skiprows=1, usecols=(4, 5, 6)))[0].min()
    warnings = " ".join(rebuilt(scans["grid"], dedendum=1).report["warnings"])
    blind = float(re.search(r"goes up to ([\d.]+) mm below the lowest measured points", warnings)[1])
    assert blind == approx(lowest + 1 - 0.188 * MODULE, abs=0.3)


@pytest.mark.parametrize(("key", "error"), [("dedendum", -1), ("addendum", -0.8), ("face_angle", 2)])
def test_flanks_that_run_past_a_cone_contradict_it(scans, key, error):
    with pytest.raises(gear3d.Refusal, match="flanks run on") as refusal:
        rebuilt(scans["fillets"], **{key: error})
    assert 0 < (said(refusal, key) - TRUE[key]) / error < 0.6


@pytest.mark.slow
def test_a_mate_that_strikes_the_real_fillets_is_refused_and_the_remedy_works(exported, tmp_path, monkeypatch):
    """The cones are right, but the real fillets are larger than the rebuilt ones."""
    true = exported("straight-20x40", {"edge_radius": 1.2}, "stl", 0.002)
    drawn = oracle.report_in(true)["members"]["gear"]
    gear = {key: drawn[key] for key in (*TRUE, "mounting_distance")} | {"edge_radius": 0.05}
    keys = {"teeth": (20, 40), "module": 3, "face_width": drawn["face_width"], "backlash": 0.02}

    def build(addendum):
        pinion = {"addendum": addendum}
        return gear3d.Measured(**keys, gear=gear | {"flanks": str(true / "gear.stl")}, pinion=pinion).build()

    with pytest.raises(gear3d.Refusal, match=r"pinion would run .* into the real gear") as refusal:
        build(3.7)
    assert overlap(build(said(refusal, "pinion.addendum")), {"mesh": true / "gear.stl"}, tmp_path) < 1e-9
    assert any(warning.startswith("With the backlash taken up") for warning in build(3.5).report["warnings"])
    monkeypatch.setattr("gear3d.kinds.measured.mating.check_against_scan", lambda *_: None)
    assert overlap(build(3.7), {"mesh": true / "gear.stl"}, tmp_path) > 0.1


def test_depths_in_a_nearly_pointed_tooth_agree_with_its_mesh(scans):
    pinion = rebuilt(scans["grid"], dedendum=1).pinion
    mesh, depth = pinion.meshed(0.002), ToothDepth(pinion._part.surface, pinion._part.blank)
    lift, random = [0, 0, pinion._part.body.lift], np.random.default_rng(0)
    points = trimesh.sample.sample_surface(mesh, 4000, seed=0)[0] + random.normal(0, 0.15, (4000, 3)) - lift
    points = points[(np.abs(pinion._part.blank.across(points) - 0.5) < 0.47) & (depth.under_tips(points) < 6)][:500]
    assert depth(points) == approx(trimesh.proximity.signed_distance(mesh, points + lift).clip(0), abs=0.02)


def test_the_report_says_what_was_read(scans, command, tmp_path):
    done = command("check", "measured-9x33", "--set", f"gear.flanks={scans['grid']}")
    assert "Read 90 points from gear-grid.csv: x_mm, y_mm, z_mm; in mm." in done.stdout
    text = scans["grid"].read_text().replace("x_mm,y_mm,z_mm", "Nom X,Nom Y,Nom Z")
    (tmp_path / "master.csv").write_text(text)
    report = rebuilt(tmp_path / "master.csv").report
    assert [(file["columns"], file["unit"]) for file in report["scan_files"]] == [(["Nom X", "Nom Y", "Nom Z"], "mm")]
    assert "master.csv holds nominal points, not measured ones." in report["warnings"]
