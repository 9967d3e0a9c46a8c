"""Differentials, judged by their exported meshes."""

import pickle
from functools import cache

import numpy as np
import pytest
from manifold3d import Manifold
from pytest import approx

import gear3d
from gear3d.building.set_loading import shared_load
from gear3d.building.sets import build_set
from gear3d.designs.table import flattened
from gear3d.errors import Collision, OurFault
from gear3d.kinds.differential import layout
from tests.sets.outside import about_z, judge

NEST = {"teeth": (10, 16), "module": 1}
# Its ring is smaller than the case, and so must stand beside it.
SMALL_DRIVE = NEST | {"teeth": (10, 15), "spiders": 3, "drive": {"teeth": (12, 30)}}


@cache
def example():
    return gear3d.load("differential-10x16").build()


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("differential")
    example().export(folder, "stl")
    return judge(folder, count=2)


def vertices(solid):
    return np.asarray(solid.to_mesh64().vert_properties)


def require_room_for_case(exported, wall):
    """Turn the nest with its case. The ring and the pinion must stay a wall away from it."""
    placed = exported.placed(0)
    nest = [solid for name, solid in placed.items() if name.startswith(("spider", "side"))]
    for angle in (0.0, 0.7):
        for solid in nest:
            turned = solid.transform(about_z(angle)[:3])
            assert all(turned.min_gap(placed[name], wall) > wall - 0.02 for name in ("pinion", "gear"))


def test_the_example_runs(exported):
    report = exported.report
    assert exported.ratio == approx(-1)
    assert set(report["instances"]) == {
        "side1",
        "side2",
        "cross",
        "pinion",
        "gear",
        *(f"spider{n}" for n in range(1, 5)),
    }
    assert (report["input"], report["output"], len(report["meshes"])) == ("side1", "side2", 9)
    assert [exported.motions[name].spin for name in ("cross", "gear", "pinion")] == approx([0, 0, 0])
    assert report["drive_ratio"] == 43 / 13
    assert report["warnings"] == []
    # With the case held, each of two meshes in a row lets a side gear turn by its backlash.
    assert report["output_backlash"] == approx(np.degrees(2 * 0.1 / 8), rel=0.01)


def test_the_report_gives_the_room_that_the_parts_take(exported):
    case = exported.report["case"]
    placed = exported.placed(0)
    spider, side, cross, gear = (vertices(placed[name]) for name in ("spider1", "side2", "cross", "gear"))
    radii = np.hypot(side[:, 0], side[:, 1])
    on_hub = side[:, 2] > case["over_side_gears"] / 2 + 1e-3
    measured = {
        "sphere_diameter": 2 * np.linalg.norm(spider, axis=1).max(),
        "cavity_diameter": 2 * np.linalg.norm(spider, axis=1).max(),
        "over_spiders": 2 * spider[:, 0].max(),
        "side_gear_diameter": 2 * radii.max(),
        "over_side_gears": 2 * side[radii > 6, 2].max(),
        "hub_bore": 2 * radii[on_hub].max(),
        "over_hubs": 2 * side[:, 2].max(),
        "arm_bore": 2 * np.hypot(cross[:, 1], cross[:, 2])[cross[:, 0] > 5].max(),
        "outside_diameter": 2 * (np.linalg.norm(spider, axis=1).max() + 2),
        "seat_diameter": 2 * np.hypot(gear[:, 0], gear[:, 1]).min(),
        "seat_distance": -gear[:, 2].min(),
        "pinion_axis_distance": -exported.motions["pinion"].first[2, 3],
    }
    assert case == approx(measured, abs=0.01)
    assert case["seat_diameter"] >= case["outside_diameter"]
    # The back is a sphere: it lies against one of that size, far from its flat.
    seat = Manifold.cube((40, 40, 40), True) - Manifold.sphere(case["sphere_diameter"] / 2 + 0.03, 96)
    assert placed["spider1"].trim_by_plane((0, 0, 1), 3).min_gap(seat, 1) == approx(0.02, abs=0.015)
    require_room_for_case(exported, wall=2)


def test_three_spiders_and_a_ring_beside_the_case(tmp_path):
    gear3d.Differential(**SMALL_DRIVE).build().export(tmp_path, "stl")
    exported = judge(tmp_path, count=2)
    case = exported.report["case"]
    assert case["seat_diameter"] < case["outside_diameter"]
    assert case["pinion_axis_distance"] > 5
    require_room_for_case(exported, wall=2)

    with pytest.raises(Collision, match=r"case: the drive's .* its wall") as caught:
        gear3d.Differential(**SMALL_DRIVE, case={"seat_distance": case["seat_distance"] - 0.5}).build()
    assert caught.value.remedy == {"case.seat_distance": approx(case["seat_distance"], abs=0.2)}


def test_two_spiders_on_one_pin_with_keys_of_their_own(tmp_path):
    keys = {
        "spider": {"bore": 0.14, "back_radius": 0},
        "side": {"bore": 0.25, "hub": False},
        "cross": {"arm_diameter": 0.125, "arm_length": 0.6},
        "case": {"wall": 0.2},
    }
    design = gear3d.Differential(units="inch", teeth=(9, 17), diametral_pitch=24, **keys)
    design.build().export(tmp_path, "stl")
    exported = judge(tmp_path, count=2)
    case = exported.report["case"]
    assert np.ptp(vertices(exported.parts["cross"]), axis=0) == approx([30.48, 3.175, 3.175], abs=0.01)
    assert exported.report["checks"]["least_clearance"]["value"] == approx(25.4 * 0.015 / 2)
    assert "sphere_diameter" not in case
    assert case["over_hubs"] == case["over_side_gears"]
    assert case["outside_diameter"] == approx(case["cavity_diameter"] + 2 * 5.08)
    again = gear3d.load(tmp_path / "report.json").build().report
    assert flattened(again["members"]) == approx(flattened(exported.report["members"]))


def test_the_report_builds_the_same_set_and_that_pickles(exported):
    built = pickle.loads(pickle.dumps(build_set(gear3d.Differential(**exported.report["design"]))))
    assert built.sections["case"] == approx(exported.report["case"])
    for name, pose in built.train.poses(np.array(0.0)).items():
        assert pose == approx(exported.motions[name].first, abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "words", "mended"),
    [
        ({"spiders": 3}, "3 cannot all mesh with side gears of 16 teeth.* 15 or 18", "spiders"),
        ({"teeth": (10, 15), "spiders": 4}, "14 or 16", "spiders"),
        ({"teeth": (14, 16), "spiders": 4}, "spider1 and spider2 run .* into each other", "spiders"),
        ({"cross": {"arm_diameter": 4}}, "cross and spider1 run 0.05 mm", "cross.arm_diameter"),
        ({"cross": {"arm_length": 7}}, "does not reach through the spiders", "cross.arm_length"),
        ({"side": {"front_shaft": {"diameter": 4, "length": 4}}}, "cross and side1", "side.front_shaft.length"),
        ({"drive": {"teeth": (13, 43), "pressure_angle": 44}}, "the slots close", "drive.pressure_angle"),
        ({"teeth": (6, 8)}, "no room for a sphere", "spider.back_radius"),
        ({"spider": {"back_radius": 9}}, "spider: back_radius: 9 mm cuts into the teeth", "spider.back_radius"),
        ({"drive": {"teeth": (12, 40), "gear": {"bore": 6}}}, "gear runs .* round the axle", "drive.gear.bore"),
    ],
)
def test_what_cannot_run_is_refused_with_a_remedy(keys, words, mended):
    with pytest.raises(gear3d.Refusal, match=words) as caught:
        gear3d.Differential(**NEST | keys).build()
    assert list(caught.value.remedy) == [mended]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spider": {"bore": 3, "keyway": True}}, "spider.keyway is not for a spider"),
        ({"drive": {"teeth": (9, 40), "load": {"torque": 1}}}, "drive.load is for the whole set"),
        ({"drive": {"teeth": (9, 40), "gear": {"shaft": {"diameter": 9, "length": 9}}}}, "drive.gear is a ring"),
        ({"gear": {"bore": 3}}, "The ring gear is drive.gear"),
        ({"spiders": 5}, "spiders: 5 is not allowed"),
    ],
)
def test_keys_that_make_no_sense(keys, words):
    with pytest.raises(gear3d.Refusal, match=words):
        gear3d.Differential(**NEST | keys)


def test_teeth_by_their_thickness_and_a_thin_wall_round_an_arm():
    keys = {"spider": {"tooth_thickness": 1.45, "bore": 5}, "side": {"tooth_thickness": 1.15}}
    built = build_set(gear3d.Differential(**NEST | keys))
    mean_pitch = np.pi * (1 - 0.3 / 2)
    assert built.keys["backlash"] == approx((mean_pitch - 1.45 - 1.15) / (1 - 0.3 / 2), abs=0.001)
    assert build_set(gear3d.Differential(**built.keys)).keys["backlash"] == approx(built.keys["backlash"])
    (warning,) = built.warnings
    assert warning.endswith("Use a smaller spider.bore.")


def test_the_proof_catches_a_key_that_the_pair_was_not_given(monkeypatch):
    made = layout.nest_pair
    monkeypatch.setattr(layout, "nest_pair", lambda design: made(design).model_copy(update={"pressure_angle": 20.0}))
    with pytest.raises(OurFault, match="pressure_angle"):
        gear3d.Differential(**NEST).build()


@pytest.mark.parametrize("side", ["drive", "coast"])
def test_the_drive_bears_the_torque_of_both_side_gears(side):
    load = shared_load(example()._built, {"torque": 3, "speed": 200, "side": side})
    nest, drive = load.mesh_figures(0), load.mesh_figures(8)
    assert (nest["torque"], nest["speed"]) == approx((3 / 4 * 10 / 16, 0.01 * 200 * 16 / 10))
    assert (nest["contacts"], nest["alternating"]) == ([1, 4], [True, False])
    assert (drive["torque"], drive["speed"]) == approx((2 * 3 * 13 / 43, 200 * 43 / 13))
    assert (drive["side"], drive["driver"]) == (side, "pinion")
