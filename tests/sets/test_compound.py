"""Two gears in one piece."""

import pickle
from dataclasses import replace

import cadquery
import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from gear3d.building.build import build_design
from gear3d.errors import OurFault, Unsound
from gear3d.kinds.compounding import compound_gear
from gear3d.solids.brep_measures import measure_solid
from gear3d.solids.measures import measure_mesh
from gear3d.solids.step import write_step


@pytest.fixture(scope="module")
def gears():
    design = gear3d.Cylindrical(teeth=(12, 18), module=1, helix_angle=15, face_width=4, gear={"bore": 4})
    return build_design(design).train.meshes[0].gears


@pytest.mark.slow
def test_it_is_both_gears_and_a_neck_round_one_bore(gears, tmp_path):
    small, large = gears
    part = compound_gear("both", large, small, gap=1.5, turn=0.3, timing_mark=True, side=-1, flipped=True)
    part = pickle.loads(pickle.dumps(part))
    neck = part.figures["neck_diameter"]
    assert 0 < small.figures["root_diameter"] - neck < 0.3
    mark = part.figures["timing_mark"]["diameter"]
    added = np.pi / 4 * (neck**2 * 1.5 - 4**2 * (1.5 + 4) - mark**2 * 0.3 * mark)
    volume = sum(gear.solid().Volume() for gear in gears) + added

    part.check("solid", measure_solid(part.solid()))
    write_step(part.solid(), tmp_path / "both.step", "both")
    (solid,) = cadquery.importers.importStep(str(tmp_path / "both.step")).solids().vals()
    assert solid.isValid()
    assert solid.Volume() == approx(volume, rel=1e-4)
    mesh = trimesh.Trimesh(*part.mesh()[:2])
    assert mesh.is_volume
    assert mesh.euler_number == 0
    assert mesh.volume == approx(volume, rel=2e-3)
    points = mesh.vertices[::20] - [0, 0, part.lift]
    outside = [one.distance(trimesh.transform_points(points, np.linalg.inv(one.pose))) for one in part.envelope]
    assert np.min(outside, axis=0).max() < 1e-3
    assert mesh.bounds[:, 2] == approx([0, 9.5], abs=1e-9)


def test_a_mesh_whose_upper_gear_is_turned_fails_the_check(gears):
    small, large = gears
    turned = compound_gear("both", large, small, gap=1, turn=0.01).mesh()
    with pytest.raises(OurFault, match="off the proved part"):
        compound_gear("both", large, small, gap=1).check("mesh", measure_mesh(turned.vertices, turned.faces, 0.01))


def test_a_bore_must_fit_within_both_gears(gears):
    wide = build_design(gear3d.Cylindrical(teeth=18, module=1, gear={"bore": 10})).train.parts["gear"]
    with pytest.raises(Unsound, match="bore: it runs through both"):
        compound_gear("both", wide, replace(gears[0], name="upper"), gap=1)


def test_the_roughed_solid_has_the_upper_gears_stock(gears):
    small = build_design(gear3d.Cylindrical(teeth=18, module=1, gear={"stock": 0.05})).train.parts["gear"]
    part = compound_gear("both", gears[1], replace(small, name="upper"), gap=1)
    finished, rough = (measure_solid(part.solid(rough)) for rough in (False, True))
    assert rough.volume - finished.volume == approx(36 * 8 * 2.25 * 0.05, rel=0.25)  # on 36 flanks
