"""Members placed from a script, judged on their STL files by an outside library."""

import pickle

import cadquery
import numpy as np
import pytest
from pytest import approx
from scipy.spatial import KDTree

import gear3d
from tests import oracle
from tests.slips import KINDS, sound_pair

ANGLES = (430.3, -1234.5, 36111.7)  # none lies at the step of a spiral, where no teeth drive
CHORD = 0.01
OTHERS = {
    "hypoid": lambda: gear3d.Bevel(teeth=(9, 25), module=3, offset=8, pinion={"shaft": {"diameter": 12, "length": 20}}),
    "ring": lambda: gear3d.Cylindrical(teeth=(17, 43), module=2, internal=True),
    "lobed ring": lambda: gear3d.load("ring-30x60"),
    "changing distance": lambda: gear3d.load("varying-30"),
    "two lobes and three": lambda: gear3d.Noncircular(
        teeth=(20, 30), module=2, motion={"ellipse": {"eccentricity": 0.1, "lobes": (2, 3)}}
    ),
    "lobed bevel": lambda: gear3d.load("oval-bevel-30"),
    "with a step": lambda: gear3d.load("nautilus-24"),
}
WITH_RACKS = {
    "single, shifted, on a shaft": lambda: gear3d.Cylindrical(
        teeth=11,
        module=2,
        rack_teeth=29,
        helix_angle=20,
        profile={"profile_shift": 0.4},
        gear={"shaft": {"diameter": 10, "length": 12}},
        rack={"face_width": 25},
    ),
    "herringbone pair": lambda: gear3d.Cylindrical(
        teeth=(13, 20), module=2, rack_teeth=34, helix_angle=25, herringbone=True, rack={"face_width": 11}
    ),
    "cycloidal": lambda: gear3d.Cylindrical(teeth=(12, 18), module=2, rack_teeth=32, profile={"rack": "cycloidal"}),
    "elliptical": lambda: gear3d.load("elliptical-25", {"teeth": [15, 15], "rack_teeth": 41}),
}


def parts_of(pair, folder):
    return {role: oracle.welded(member.export(folder / f"{role}.stl", CHORD)) for role, member in pair.members.items()}


def overlap(parts, first, second, motion):
    """The volume that two parts share, where `motion` (4, 4) takes the first into the frame of the second."""
    moved = oracle.within(parts[first], parts[second], np.linalg.inv(motion)[None])
    return (moved.transform(motion[:3].copy()) ^ parts[second]).volume()


def relative(pair, first, second, angle):
    return np.linalg.inv(pair.members[second].matrix(angle)) @ pair.members[first].matrix(angle)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*KINDS, *OTHERS])
def test_the_members_stay_in_mesh_through_many_turns(kind, tmp_path):
    pair = sound_pair(kind) if kind in KINDS else OTHERS[kind]().build()
    parts = parts_of(pair, tmp_path)
    # The gear strikes within its whole backlash, either way. As an angle, that is most at its least radius.
    mesh = pair._built.train.meshes[0]
    least_radius = np.hypot(*pair.gear._part.surface.poles[..., :2].T).min()
    play = 2 * mesh.half_backlash * max(mesh.pairing.pitch_radius / least_radius, 1) + 2 * CHORD / least_radius
    for angle in ANGLES:
        motion = relative(pair, "pinion", "gear", angle)
        assert overlap(parts, "pinion", "gear", motion) < 1e-9
        for side in (1, -1):
            assert overlap(parts, "pinion", "gear", oracle.about_z(side * play) @ motion) > 1e-7


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_RACKS)
def test_a_rack_stays_in_mesh_and_clear_of_the_gear(name, tmp_path):
    pair = WITH_RACKS[name]().build()
    parts = parts_of(pair, tmp_path)
    driver = next(iter(parts))
    backlash = pair._built.keys["backlash"]
    assert not [warning for warning in pair.warnings if "rack runs" in warning]
    for angle in (0, 397.3, -371.9):
        motion = relative(pair, driver, "rack", angle)
        assert overlap(parts, driver, "rack", motion) < 1e-9
        for side in (1, -1):
            slid = np.eye(4)
            slid[0, 3] = side * (backlash + 4 * CHORD)
            assert overlap(parts, driver, "rack", slid @ motion) > 1e-7
        if driver == "pinion":
            assert overlap(parts, "gear", "rack", relative(pair, "gear", "rack", angle)) == 0
            assert overlap(parts, "pinion", "gear", relative(pair, "pinion", "gear", angle)) < 1e-9


def test_a_rack_travels_its_pinions_pitch_circle_in_a_turn():
    pair = gear3d.Cylindrical(teeth=20, module=2, rack_teeth=8).build()
    assert pair.rack.matrix(720)[:3, 3] - pair.rack.matrix(0)[:3, 3] == approx([2 * np.pi * 40, 0, 0])
    assert pair.rack.matrix()[1, 3] == approx(-20)
    assert pair.gear.matrix(90) == approx(oracle.about_z(np.pi / 2))


def test_a_rack_that_runs_into_its_pinion_is_a_failure_and_is_still_made():
    pair = gear3d.Cylindrical(teeth=20, module=2, rack_teeth=4, gear={"span": {"teeth": 3, "width": 15.6}}).build()
    assert pair.report["severities"][0] == "failure"
    # The standard span is 15.321 mm. Each flank stands out by half the excess, and the rack's is set back a little.
    assert float(pair.warnings[0].split()[3]) == approx((15.6 - 15.321) / 2, abs=0.02)


def test_the_rack_of_a_ring_pair_is_left_out_of_the_assembly():
    pair = gear3d.Cylindrical(teeth=(18, 50), module=1, internal=True, rack_teeth=4).build()
    assert [part.name for part in pair.assembly().children] == ["pinion", "gear"]
    assert any("rack is left out" in warning for warning in pair.warnings)
    assert pair.rack.matrix()[0, 3] == approx(-9)


def test_a_solid_that_was_moved_in_place_does_not_move_the_assembly():
    pair = gear3d.Cylindrical(teeth=(17, 21), module=1).build()
    before = pair.assembly().toCompound().BoundingBox()
    pair.gear.solid.move(pair.gear.location(30))
    assert pair.assembly().toCompound().BoundingBox().xmax == approx(before.xmax)


def test_the_assembly_the_locations_the_report_and_the_step_file_agree(tmp_path):
    pair = gear3d.Cylindrical(teeth=(17, 19), module=2, rack_teeth=3, rack={"name": "slide"}).build()
    pair.export(tmp_path, "step")
    written = cadquery.importers.importStep(str(tmp_path / "pair.step")).solids().vals()
    parts = pair.assembly().children
    assert [part.name for part in parts] == ["pinion", "gear", "slide"]
    assert len({part.color.toTuple() for part in parts}) == 3
    for solid, part, (role, member) in zip(written, parts, pair.members.items(), strict=True):
        assert member.matrix() == approx(np.array(pair.report["poses"][0][role]))
        placed = [vertex.toTuple() for vertex in part.obj.moved(part.loc).Vertices()]
        assert KDTree(placed).query([vertex.toTuple() for vertex in solid.Vertices()])[0].max() < 1e-6


def test_a_location_moves_a_point_as_the_matrix_does():
    pair = sound_pair("bevel")
    for member, part in zip(pair.members.values(), pair.assembly(500).children, strict=True):
        point = cadquery.Vertex.makeVertex(3, 5, 7)
        assert point.moved(member.location(500)).toTuple() == approx((member.matrix(500) @ (3, 5, 7, 1))[:3])
        assert point.moved(part.loc).toTuple() == approx((member.matrix(500) @ (3, 5, 7, 1))[:3])


def test_the_main_sizes_are_the_closed_forms():
    bevel = sound_pair("bevel")
    assert (bevel.pinion.pitch_diameter, bevel.gear.pitch_diameter) == approx((33, 57))
    for member in bevel.members.values():
        assert member.matrix(77) @ (*member.apex, 1) == approx([0, 0, 0, 1], abs=1e-9)
    spur = gear3d.Cylindrical(teeth=20, module=2, face_width=9, rack_teeth=3).build()
    assert (spur.gear.pitch_diameter, spur.gear.outside_diameter, spur.gear.face_width) == approx((40, 44, 9))
    assert (spur.gear.apex, spur.rack.apex, spur.rack.pitch_diameter, spur.rack.outside_diameter) == (None,) * 4
    assert (sound_pair("face").gear.apex, sound_pair("noncircular").gear.pitch_diameter) == (None, None)


def test_an_angle_that_cannot_be_reached_is_refused():
    sectors = gear3d.Noncircular(teeth=(8, 8), module=2, motion={"ratio": "1 + 0.1*t", "sweep": 100}).build()
    assert sectors.pinion.matrix(100)[:2, 0] == approx(oracle.about_z(np.radians(100))[:2, 0])
    with pytest.raises(gear3d.Refusal, match="Use 0 to 100°"):
        sectors.gear.matrix(101)
    with pytest.raises(gear3d.Refusal, match="angle: nan"):
        sound_pair("bevel").assembly(float("nan"))


def test_a_member_keeps_its_place_through_a_pickle_and_needs_no_kernel_for_it(command):
    gear = sound_pair("noncircular").gear
    assert pickle.loads(pickle.dumps(gear)).matrix(800) == approx(gear.matrix(800))
    script = "import sys, gear3d\ngear3d.load('helical-17x40').build().gear.matrix(5)\nsys.exit('OCP' in sys.modules)"
    assert command(before=script).returncode == 0
