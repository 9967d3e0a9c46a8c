"""The proof that parts never touch refuses what manifold3d finds to overlap, and passes what it does not."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from manifold3d import CrossSection, Manifold, Mesh64
from pytest import approx
from scipy.spatial.transform import Rotation

import gear3d
from gear3d.blanks.plain_body import Cylinder
from gear3d.building.build import build_design
from gear3d.building.sets import build_set
from gear3d.checks.swept import Revolved, gap_between, gap_on_parallel_axes
from gear3d.designs.plates import PlainBody, Plate
from gear3d.errors import Collision
from gear3d.kinds.compounding import compound_gear
from gear3d.kinds.plates import cross_part, pinned_plate, turned_part
from gear3d.kinematics.assembly import Ratio
from gear3d.kinematics.se3 import inverse, transform, translation
from gear3d.trains.clearance import least_clearance
from gear3d.trains.set_proof import prove_set
from gear3d.trains.train import Joint, Train

# Half sections: a pin, a washer, a cup that the others fit into, and a bevel's blank with its hub.
SECTIONS = [
    np.array([-4j, 0.6 - 4j, 0.6 + 4j, 4j]),
    np.array([2, 5, 5 + 0.4j, 2 + 0.4j]),
    np.array([1 - 2j, 7 - 2j, 7 + 3j, 6 + 3j, 6 - 1j, 1 - 1j]),
    np.array([1 - 3j, 2 - 3j, 2 - 1j, 4 - 1j, 5, 3 + 1.5j, 2.5 + 1j, 1 + 1j]),
]
SAG = 0.02  # of two such volumes, with 72 sides each


def revolved(section):
    return Manifold.revolve(CrossSection([np.column_stack([section.real, section.imag])]), 72)


def agrees(gap, first, second):
    """Hold a gap to the outside library's. Return whether the two overlap."""
    overlaps = (first ^ second).volume() > 1e-9
    if gap < -SAG:
        assert overlaps
    else:
        assert gap < SAG or not overlaps
        assert first.min_gap(second, gap + 1) == approx(gap, abs=SAG)
    return overlaps


@pytest.mark.parametrize("is_parallel", [True, False])
def test_gaps_between_volumes_in_any_pose(is_parallel):
    random = np.random.default_rng(28)
    overlapping = []
    for _ in range(40):
        first, second = (SECTIONS[index] for index in random.integers(len(SECTIONS), size=2))
        motion = translation(*random.normal(0, (3, 3, 2) if is_parallel else 4.5, 3))
        flip = random.choice([1, -1])
        motion[:3, :3] = np.diag([1, flip, flip]) if is_parallel else Rotation.random(None, random).as_matrix()
        gap = gap_between(Revolved(first), Revolved(second), motion)
        overlapping.append(agrees(gap, revolved(first), revolved(second).transform(motion[:3])))
    assert 8 < sum(overlapping) < 32


def test_rings_that_cross_off_the_line_of_centres_overlap():
    ring = Revolved.from_cylinder(10, 0, 1, np.eye(4), bore=9.5)
    assert gap_on_parallel_axes(ring, ring, (5, 5), 0.0) == approx(-0.5, abs=0.01)
    assert gap_on_parallel_axes(ring, ring, (0, 0), 0.0) == approx(-0.5, abs=0.01)
    assert gap_on_parallel_axes(ring, ring, (5, 5), 1.0) == 0


def test_a_volume_inside_another_overlaps_it():
    tilted = translation(1, 1, 0)
    tilted[:3, :3] = Rotation.from_euler("x", 0.7).as_matrix()
    small, large = (Revolved.from_cylinder(size, -size, size, np.eye(4)) for size in (1, 10))
    assert gap_between(small, large, tilted) < -1
    assert gap_between(large, small, tilted) < -1


def test_a_pin_that_grazes_another_across_it():
    pin = Revolved.from_cylinder(2, -50, 50, np.eye(4))
    for gap in (0.01, -0.01):
        across = translation(4 + gap, 7.3, 11.1)
        across[:3, :3] = Rotation.from_euler("x", 1.2).as_matrix()
        assert gap_between(pin, pin, across) == approx(gap, abs=0.001)


def overlapping(train, times):
    """Name each two instances whose meshes overlap at one of some times."""
    meshes = {name: part.mesh(0.002) for name, part in train.parts.items()}
    solids = {name: Manifold(Mesh64(mesh.vertices, mesh.faces.astype(np.uint64))) for name, mesh in meshes.items()}
    found = set()
    for time in times:
        poses = train.poses(np.array(time))
        placed = {name: solids[part.name].transform(poses[name][:3]) for name, part in train.instances.items()}
        found |= {
            frozenset(two) for two in combinations(placed, 2) if (placed[two[0]] ^ placed[two[1]]).volume() > 1e-6
        }
    return found


def plate(name, pin_diameter, loose, circle=24.0, bore=0.0, count=4):
    centres = circle / 2 * np.exp(2j * np.pi * np.arange(count) / count)
    sizes = {"diameter": circle + 12, "thickness": 4, "pin_length": 4.5, "module": 1, "file_unit": 1}
    return pinned_plate(name, Plate(bore=bore), centres=centres, pin_diameter=pin_diameter, loose_pins=loose, **sizes)


def orbiting_disc(pin=4.94, cam=9.94, output_speed=-1 / 9):
    """A disc on a cam of 1 mm, whose holes of 7 mm drive the pins of an output, as in a cycloidal drive."""
    parts = {
        "eccentric": turned_part("eccentric", None, [Cylinder(cam, 4, centre=1.0)], module=1, bottom=-4),
        "disc": plate("disc", 7.0, loose=True, bore=10),
        "output": plate("output", pin, loose=False),
    }
    joints = {
        "eccentric": Joint("eccentric", turn=Ratio()),
        "disc": Joint("disc", translation(x=1.0), Ratio(-1 - 1 / 9), carrier="eccentric"),
        "output": Joint("output", translation(z=-4.5), Ratio(output_speed)),
    }
    return Train(parts, joints)


@pytest.mark.parametrize(
    ("sizes", "gap", "between"),
    [
        ({"cam": 9.9}, 0.03, {"disc", "output"}),
        ({"cam": 9.96}, 0.02, {"disc", "eccentric"}),
        ({"pin": 5.06}, -0.03, {"disc", "output"}),
        ({"cam": 10.06}, -0.03, {"disc", "eccentric"}),
    ],
)
def test_pins_that_orbit_in_holes_and_a_cam_in_a_bore(sizes, gap, between):
    train = orbiting_disc(**sizes)
    found = least_clearance(train)
    assert found.gap == approx(gap, abs=0.001)
    assert set(found.between) == between
    assert overlapping(train, [0.0, 2.0, 31.0]) == ({frozenset(between)} if gap < 0 else set())


def test_a_collision_that_comes_only_late_in_the_motion():
    train = orbiting_disc(output_speed=-1 / 9 + 1e-4)
    assert not overlapping(train, [0.0, 6.0])
    assert overlapping(train, [3000.0]) == {frozenset({"disc", "output"})}
    assert least_clearance(train).gap < -1


@pytest.mark.parametrize(("height", "gap"), [(5.0, 0.5), (4.0, -0.5)])
def test_pins_that_orbit_past_a_shaft_across_their_axis(height, gap):
    parts = {
        "plate": plate("plate", 3.0, False, count=1),
        "shaft": turned_part("shaft", None, [Cylinder(2, 9)], module=1),
    }
    across = translation(y=16, z=height + 1)
    across[:3, :3] = Rotation.from_euler("x", np.pi / 2).as_matrix()
    train = Train(parts, {"plate": Joint("plate", turn=Ratio()), "shaft": Joint("shaft", across)})
    assert least_clearance(train).gap == approx(gap, abs=0.002)
    assert not overlapping(train, [0.0])
    assert bool(overlapping(train, [np.pi / 2])) == (gap < 0)


def test_parts_that_are_fixed_together_may_touch_but_not_overlap():
    washer = turned_part("washer", None, [Cylinder(8, 2)], module=1)

    def stacked(height, speed):
        joints = {"a": Joint("washer", turn=Ratio()), "b": Joint("washer", translation(z=height), Ratio(speed))}
        return least_clearance(Train({"washer": washer}, joints))

    assert stacked(2.0, 1.0) is None
    assert stacked(2.0, 2.0).gap == 0
    assert stacked(1.9, 1.0).gap == approx(-0.1, abs=0.001)


@cache
def nest():
    return build_set(gear3d.Differential(teeth=(10, 16), module=1, spiders=4)).train


def test_only_the_gears_of_a_proved_mesh_are_exempt():
    train = nest()
    assert prove_set(train).figures["least_clearance"]["value"] == approx((3.9 - 3.86) / 2, abs=1e-6)
    with pytest.raises(Collision, match=r"side2 and spider4 run \d\.\d\d mm into each other") as caught:
        prove_set(replace(train, meshes=train.meshes[:-1]))
    assert caught.value.between == ("side2", "spider4")


def gears_of(design):
    return list(build_design(design).train.parts.values())


def compounds():
    hub = {"diameter": 12, "length": 4}
    small, large = gears_of(gear3d.Cylindrical(teeth=(14, 30), module=1, gear={"bore": 5, "hub": hub}))
    return [compound_gear("both", large, small, gap=1, side=side, flipped=side < 0) for side in (1, -1)]


def plain_parts():
    centres = 12 * np.exp(1j * np.array([0, 2, 4]))
    sizes = {"diameter": 32, "thickness": 3, "pin_diameter": 4, "pin_length": 6, "module": 1, "file_unit": 1}
    table = Plate(shaft=[{"diameter": 9, "length": 4, "fillet": 1}, {"diameter": 6, "length": 5}])
    cams = [Cylinder(14, 4, centre=1.0), Cylinder(14, 4, centre=-1.0)]
    return [
        pinned_plate("carrier", table, centres=centres, loose_pins=False, **sizes),
        turned_part("eccentric", PlainBody(bore=5, hub={"diameter": 9, "length": 3}), cams, module=1),
        cross_part("cross", None, arms=3, arm_diameter=3, reach=10, module=1),
    ]


PARTS = {
    "nest": lambda: nest().parts.values(),
    "ring": lambda: gears_of(gear3d.Cylindrical(teeth=(18, 45), module=1, internal=True, helix_angle=15)),
    "worm": lambda: gears_of(gear3d.load("worm-2x30")),
    "compound": compounds,
    "plain": plain_parts,
}


@pytest.mark.parametrize("parts", PARTS.values(), ids=PARTS)
def test_an_envelope_holds_its_part_and_is_no_wider(parts):
    for part in parts():
        mesh = part.mesh()
        points = mesh.vertices - [0, 0, part.lift]
        within = [transform(inverse(volume.pose), points) for volume in part.envelope]
        outside = np.min([volume.distance(own) for volume, own in zip(part.envelope, within, strict=True)], axis=0)
        assert outside.max() < 0.002 * part.module, part.name
        for volume, own in zip(part.envelope, within, strict=True):
            in_volume = own[volume.distance(own) < 0.01]
            assert np.hypot(*in_volume.T[:2]).max() == approx(volume.section.real.max(), abs=0.01), part.name
