"""`compare` on the points of a whole part, ends and body too, that are in the member's frame but for a turn."""

from functools import cache

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d

DESIGNS = {
    "spur": gear3d.Cylindrical(teeth=(20, 40), module=2, face_width=16.3, gear={"bore": 10}),
    "clock": gear3d.Cylindrical(teeth=(7, 84), module=0.6, face_width=1.5, backlash=0.1, profile={"rack": "cycloidal"}),
    "straight bevel": gear3d.Bevel(teeth=(15, 32), module=2.5),
    "two lobes": gear3d.Noncircular(
        teeth=(34, 34), module=1.5, motion={"ellipse": {"eccentricity": 0.2, "lobes": [2, 2]}}
    ),
}


@cache
def built(name):
    return DESIGNS[name].build()


@pytest.fixture(scope="module", params=DESIGNS)
def pair(request):
    return built(request.param)


def turned(points, degrees):
    return trimesh.transform_points(points, trimesh.transformations.rotation_matrix(np.radians(degrees), (0, 0, 1)))


@pytest.mark.parametrize("turn", [0, 1.7])
def test_an_stl_of_straight_teeth_is_exact_though_it_has_points_only_at_their_ends(pair, tmp_path, turn):
    pair.export(tmp_path, "stl")
    mesh = trimesh.load(tmp_path / "gear.stl")
    trimesh.Trimesh(turned(mesh.vertices, turn), mesh.faces).export(tmp_path / "part.stl")
    found = pair.gear.compare(tmp_path / "part.stl")
    assert found.turn == approx(-turn, abs=1e-4)
    assert np.nanmax(np.abs(found.deviations)) < 1e-4
    on_flanks = found.along[found.flanks != ""]
    assert len(on_flanks) > 0.2 * len(found.flanks)
    assert np.mean(on_flanks > on_flanks.max() / 2) == approx(0.5, abs=0.05)  # both ends count, however they round


def test_points_on_the_end_faces_are_not_taken_for_missing_metal(pair):
    points, _ = trimesh.sample.sample_surface(pair.gear.meshed(0.0005), 20_000, seed=1)
    found = pair.gear.compare(turned(points, 1.7))
    assert found.turn == approx(-1.7, abs=1e-3)
    assert np.nanmax(np.abs(found.deviations)) < 0.003


def test_an_stl_of_thinner_teeth_shows_by_how_much(tmp_path):
    """Each member gives up half of the backlash, and each flank half of that."""
    gear3d.Cylindrical(teeth=(20, 40), module=2, backlash=0.5).build().export(tmp_path, "stl")
    flanks = gear3d.Cylindrical(teeth=(20, 40), module=2, backlash=0.1).build().gear.compare(tmp_path / "gear.stl")
    for flank in flanks.figures["flanks"].values():
        assert flank["mean"] == approx(-0.1 * np.cos(np.radians(20)), abs=1e-3)
    assert flanks.figures["flanks"].keys() == {"ccw", "cw"}


@pytest.mark.parametrize("more", [0.8, 1.4])
def test_teeth_that_are_much_too_thin_share_that_between_their_flanks(more):
    thin = gear3d.Cylindrical(teeth=(20, 40), module=2, backlash=0.1 + more).build().gear
    points, _ = trimesh.sample.sample_surface(thin.meshed(0.001), 20_000, seed=1)
    found = gear3d.Cylindrical(teeth=(20, 40), module=2, backlash=0.1).build().gear.compare(turned(points, 1.7))
    assert found.turn == approx(-1.7, abs=0.02)
    for name in ("ccw", "cw"):
        assert np.median(found.deviations[found.flanks == name]) == approx(-more / 4 * np.cos(np.radians(20)), rel=0.03)


@pytest.mark.parametrize("rise", [-0.3, 0.3])
def test_the_end_of_a_bevel_that_sits_too_high_or_low_is_no_flank(rise):
    """No point has moved by more than the rise."""
    pinion = gear3d.Bevel(teeth=(10, 15), module=8).build().pinion
    points, _ = trimesh.sample.sample_surface(pinion.mesh, 30_000, seed=1)
    deviations = pinion.compare(points + np.array([0, 0, rise])).deviations
    assert np.nanmax(np.abs(deviations)) < 0.3
    assert np.nanmean(deviations) * rise > 0


def test_a_chipped_corner_and_a_pit_beside_the_end_still_count():
    gear = built("spur").gear
    points, faces = trimesh.sample.sample_surface(gear.meshed(0.001), 200_000, seed=1)
    radii, normals = np.hypot(*points[:, :2].T), gear.meshed(0.001).face_normals[faces]
    spoilt = (np.abs(radii - 40) < 0.8) & (points[:, 2] > 0.1) & (points[:, 2] < 1.5) & (points[:, 0] > 30)
    points[spoilt] -= 0.6 * normals[spoilt]
    assert gear.compare(points).deviations[spoilt] == approx(np.full(spoilt.sum(), -0.6), abs=0.002)


@pytest.mark.parametrize(
    "part", [{"outside_diameter": 83.8}, {"outside_diameter": 84.3}, {"corner_chamfer": 0.3}, {"corner_chamfer": 1.6}]
)
def test_what_the_lathe_did_to_the_tips_is_no_error_of_the_flanks(part):
    drawn = {"teeth": 40, "module": 2, "face_width": 12, "gear": {"outside_diameter": 84}}
    made = gear3d.Cylindrical(**drawn | {"gear": drawn["gear"] | part}).build().gear
    points, _ = trimesh.sample.sample_surface(made.meshed(0.0005), 40_000, seed=1)
    noise = np.random.default_rng(0).normal(0, 0.002, points.shape)
    found = gear3d.Cylindrical(**drawn).build().gear.compare(turned(points + noise, 1.7))
    assert np.nanmax(np.abs(found.deviations)) < 0.012
    assert np.nanmax(found.height[found.flanks != ""]) > 1.89


def test_flanks_that_are_worn_up_to_their_tips_on_every_tooth_still_count():
    gear = built("spur").gear
    mesh = gear.meshed(0.001)
    points, faces = trimesh.sample.sample_surface(mesh, 60_000, seed=1)
    normals = mesh.face_normals[faces]
    on_flank = np.abs(np.cross(points, normals)[:, 2]) > 20
    worn = on_flank & (np.hypot(*points[:, :2].T) > 41.5) & (np.abs(points[:, 2] - 8) < 4)
    points[worn] -= 0.04 * normals[worn]
    worn &= np.hypot(*points[:, :2].T) < 41.95  # any higher is nearer to the top land
    assert gear.compare(points).deviations[worn] == approx(np.full(worn.sum(), -0.04), abs=0.002)


def test_one_tooth_whose_tip_is_broken_off_still_shows():
    gear = built("spur").gear
    points, _ = trimesh.sample.sample_surface(gear.mesh, 60_000, seed=1)
    places = points[:, 0] + 1j * points[:, 1]
    broken = (np.abs(places) > 41.5) & (np.abs(np.angle(places / places[np.abs(places).argmax()])) < 0.06)
    points[broken, :2] *= 41.5 / np.abs(places[broken, None])
    by_flanks = broken & (np.abs(places) > 41.7) & (np.abs(places) < 41.95) & (np.abs(points[:, 2] - 8) < 7)
    assert gear.compare(points).deviations[by_flanks].max() < -0.05


@pytest.mark.slow
def test_a_gear_that_fits_either_way_up_is_said_to(command, tmp_path):
    (tmp_path / "gear.toml").write_text('kind = "cylindrical"\nteeth = 40\nmodule = 2\nface_width = 10\n')
    points, _ = trimesh.sample.sample_surface(gear3d.load(tmp_path / "gear.toml").build().gear.mesh, 60_000, seed=1)
    trimesh.PointCloud(points[:, [1, 2, 0]]).export(tmp_path / "scan.ply")
    assert "ccw and cw may be swapped" in command("compare", "gear.toml", "scan.ply", "--align").stdout


def test_teeth_that_all_differ_cannot_be_aligned_whatever_the_scan():
    gear = built("two lobes").gear
    with pytest.raises(gear3d.Refusal, match="this member has no five teeth that are alike"):
        gear.compare(gear.mesh.vertices, align=True)


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("tilt", [0, 140])
@pytest.mark.parametrize("helix", [0, 20])
def test_a_chamfer_at_one_end_tells_which_way_up_a_gear_is(helix, tilt):
    gear = gear3d.Cylindrical(teeth=40, module=2, face_width=10, helix_angle=helix, gear={"chamfer": 0.3}).build().gear
    points, _ = trimesh.sample.sample_surface(gear.meshed(0.001), 80_000, seed=1)
    pose = trimesh.transformations.rotation_matrix(np.radians(tilt), (1, 2, 0), (5, 0, 9))
    noise = np.random.default_rng(0).normal(0, 0.003, points.shape)
    found = gear.compare(trimesh.transform_points(points, pose) + noise, align=True)
    assert (found.alignment["pose"] @ pose)[2, 2] == approx(1, abs=1e-4)
    assert not found.alignment["either_way_up"]
    assert np.nanmax(np.abs(found.deviations)) < 0.02
