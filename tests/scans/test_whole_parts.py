"""`compare` on the points of a whole part, ends and body too, that are in the member's frame but for a turn."""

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


@pytest.fixture(scope="module", params=DESIGNS)
def pair(request):
    return DESIGNS[request.param].build()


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
