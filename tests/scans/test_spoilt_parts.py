"""`compare` tells what the lathe did to a blank from damage to its teeth, and warns of what it leaves out."""

import json
import re

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d

SPUR = {"teeth": 20, "module": 2, "face_width": 16}
WORMS = {"two starts": gear3d.load("worm-2x30"), "one start": gear3d.Worm(teeth=(1, 40), module=1.5)}


@pytest.fixture(scope="module")
def spur():
    return gear3d.Cylindrical(**SPUR).build().gear


@pytest.fixture(scope="module", params=WORMS)
def worm(request):
    return WORMS[request.param].build().pinion


def scanned(mesh, count=30_000, noise=0.002):
    points, _ = trimesh.sample.sample_surface(mesh, count, seed=1)
    return points + np.random.default_rng(0).normal(0, noise, points.shape)


def on_lathe(mesh, under_size=0.0, short=0.0, chamfer=0.0):
    """A member's mesh, cut by a body of revolution. `under_size` is on the diameter."""
    if not (under_size or short or chamfer):
        return mesh
    tip, (back, front) = np.hypot(*mesh.vertices[:, :2].T).max(), mesh.bounds[:, 2]
    # Faces that are not cut are cleared, since a boolean is slow where two coincide.
    tip += -under_size / 2 if under_size else 0.1
    back, front = back - 0.1, front - short if short else front + 0.1
    corners = [(tip - chamfer, back), (tip, back + chamfer), (tip, front - chamfer), (tip - chamfer, front)]
    body = trimesh.creation.revolve([(0, back), *corners, (0, front)], sections=720)
    return mesh.intersection(body, check_volume=False)


@pytest.mark.halved
@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("cut", [{"under_size": 0.1}, {}, {"under_size": 0.6}, {"short": 0.4}])
def test_what_the_lathe_did_to_a_worm_is_no_error_of_its_flanks(worm, cut):
    points = scanned(on_lathe(worm.meshed(0.003), **cut), 50_000)
    assert np.nanmax(np.abs(worm.compare(points).deviations)) < 0.012


@pytest.mark.parametrize("cut", [{}, {"short": 0.4}, {"under_size": 0.04}])
def test_a_sound_gear_gets_no_warning(spur, cut):
    assert not spur.compare(scanned(on_lathe(spur.meshed(0.001), **cut))).warnings


@pytest.mark.parametrize(("cut", "microns"), [({"under_size": 0.3}, r"15\d"), ({"chamfer": 2.2}, r"14\d\d")])
def test_tips_inside_the_drawn_ones_are_left_out_with_a_warning(spur, cut, microns):
    """Under the chamfer, that is half of a tooth's thickness near its pitch circle."""
    found = spur.compare(scanned(on_lathe(spur.meshed(0.001), **cut)))
    assert np.nanmax(np.abs(found.deviations)) < 0.012
    (warning,) = found.warnings
    assert re.search(f"up to {microns} µm inside the drawn teeth", warning)


@pytest.mark.parametrize("broken", [1, 3])
def test_teeth_that_are_broken_off_at_the_root_are_counted(spur, broken):
    points = scanned(spur.meshed(0.001))
    places = points[:, 0] + 1j * points[:, 1]
    in_pitches = np.angle(places / places[np.abs(places).argmax()]) / np.radians(18)
    gone = (np.abs(places) > 17.6) & (in_pitches > -0.5) & (in_pitches < broken - 0.5)
    (warning,) = spur.compare(points[~gone]).warnings
    assert f"{broken} of the 20 teeth" in warning


def test_a_scan_of_a_few_teeth_does_not_miss_the_others(spur):
    points = scanned(spur.meshed(0.001))
    assert not spur.compare(points[points[:, 0] > 15]).warnings


def test_a_worm_that_is_probed_on_one_of_two_starts_has_lost_none(tmp_path):
    pair = WORMS["two starts"].build()
    pair.export(tmp_path, "grid")
    assert not pair.pinion.compare(tmp_path / "pinion-grid.csv").warnings


def test_a_rough_scan_s_end_faces_are_not_taken_for_damage(spur):
    found = spur.compare(scanned(spur.meshed(0.001), 100_000, noise=0.025))
    assert np.nanmax(np.abs(found.deviations)) < 5 * 0.025
    assert not found.warnings


@pytest.mark.slow
def test_a_pit_of_one_point_is_told_of_though_it_is_left_out_as_a_stray(spur):
    points = scanned(spur.meshed(0.001), 60_000)
    assert not spur.compare(points, align=True).warnings
    pit = np.argmin(np.hypot(np.hypot(*points[:, :2].T) - 20, points[:, 2] - 8))
    points[pit] -= 0.3 * spur.mesh.face_normals[spur.mesh.nearest.on_surface(points[[pit]])[2][0]]
    (warning,) = spur.compare(points, align=True).warnings
    assert re.search(r"1 of the points as strays, up to (29|30)\d µm", warning)


def test_a_burr_at_the_end_face_counts(spur):
    mesh = spur.meshed(0.001)
    points, faces = trimesh.sample.sample_surface(mesh, 100_000, seed=1)
    normals = mesh.face_normals[faces]
    burr = (np.abs(np.hypot(*points[:, :2].T) - 20.5) < 1) & (points[:, 2] < 0.04) & (np.abs(normals[:, 2]) < 0.1)
    points[burr] += 0.08 * normals[burr]
    assert burr.sum() > 20
    assert spur.compare(points).deviations[burr] == approx(np.full(burr.sum(), 0.08), abs=0.002)


def test_a_probed_point_that_is_chipped_so_far_as_to_be_nearer_the_top_land_is_told_of(command, tmp_path):
    design = tmp_path / "gear.toml"
    design.write_text('kind = "cylindrical"\n' + "".join(f"{key} = {value}\n" for key, value in SPUR.items()))
    command("build", "gear.toml", "--format", "grid", "--grid", "9x5", "-o", "nominal")
    rows = np.genfromtxt(tmp_path / "nominal/gear-grid.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    points, normals = np.hsplit(np.column_stack([rows[name] for name in rows.dtype.names[-6:]]), 2)
    chipped = np.hypot(*points[:, :2].T).argmax()
    points[chipped] -= 0.5 * normals[chipped]
    np.savetxt(tmp_path / "probed.csv", points, delimiter=",", header="x,y,z", comments="")
    printed = command("compare", "gear.toml", "probed.csv", "-o", "inspected").stdout
    (warning,) = json.loads((tmp_path / "inspected/deviations.json").read_text())["warnings"]
    assert "leave out 1 of the points at the tips" in warning
    assert f"Warning: {warning}" in printed
