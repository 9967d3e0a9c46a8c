from functools import cache

import numpy as np
import pytest
from pytest import approx

import gear3d
from tests import cutting, oracle
from tests.reports import plain_report

CURVED = {
    "spiral": ("spiral-14x39", {"crowning": {}}),
    "right hand": ("spiral-14x39", {"crowning": {}, "hand": "right", "taper": "duplex"}),
    "zerol": ("spiral-14x39", {"crowning": {}, "spiral_angle": 0}),
    "formed": ("spiral-14x39", {"crowning": {}, "formed": True}),
    "hobbed": ("face-hobbed-13x35", {}),
    "hobbed right": ("face-hobbed-13x35", {"hand": "right"}),
    "spread blade": ("spiral-14x39", {"crowning": {}, "spread_blade": True}),
    "formed spread blade": ("hypoid-13x42", {"formed": True, "spread_blade": True}),
    "hypoid": ("hypoid-13x42", {}),
    "hobbed hypoid": ("hypoid-13x42", {"method": "face-hobbed", "blade_groups": 7, "hand": "right"}),
}
ALL = CURVED | {
    "straight": ("straight-20x40", {}),
    "involute": ("straight-20x40", {"tooth_form": "involute", "proportions": "gleason"}),
    "uniform depth": ("straight-20x40", {"taper": "uniform"}),
    "crown gear": ("straight-20x40", {"shaft_angle": 120}),
    "internal": ("straight-20x40", {"shaft_angle": 140}),
    "internal spiral": ("spiral-14x39", {"shaft_angle": 130}),
    "formed hobbed": ("face-hobbed-13x35", {"formed": True}),
    "tapered hobbed": ("face-hobbed-13x35", {"taper": "standard"}),
    "pinion below": ("hypoid-13x42", {"offset": -8, "pinion_spiral_angle": 28}),
    "crowned": ("spiral-14x39", {}),
}


@cache
def built(name):
    return gear3d.load(*ALL[name]).build()


def on_pitch_cone(part, member, distance):
    pitch = np.radians(member["pitch_angle"])
    z = member["mounting_distance"] + member["apex"] - distance * np.cos(pitch)
    return oracle.crossings(part, distance * np.sin(pitch), z)


def measured_spiral(part, member, distance):
    """Of both flanks, in degrees; positive for a right hand, whose teeth run clockwise outward seen from the apex."""
    pitch = 2 * np.pi / member["teeth"]
    inner, outer = (np.array([angles[0] for angles in on_pitch_cone(part, member, distance + d)]) for d in (-0.4, 0.4))
    turn = (outer - inner + pitch / 2) % pitch - pitch / 2
    return -np.degrees(np.arctan(distance * np.sin(np.radians(member["pitch_angle"])) * turn / 0.8))


def trace_spiral(design, gear, distance):
    """The spiral angle of the cutter's circle or epicycloid, from the curve itself."""
    mean, spiral, radius = gear["mean_cone_distance"], np.radians(gear["mean_spiral_angle"]), design["cutter_radius"]
    rate = (design["blade_groups"] or 0) * np.sin(np.radians(gear["pitch_angle"])) / gear["teeth"]
    lead = np.arcsin(rate * mean * np.cos(spiral) / radius)
    radial = np.sqrt(mean**2 + radius**2 - 2 * mean * radius * np.sin(spiral - lead))
    theta = np.linspace(np.pi - 0.01, 0.01, 20001)
    curve = (radial + radius * np.exp(1j * theta)) * np.exp(1j * theta * rate)
    return np.interp(distance, np.abs(curve), -np.degrees(np.angle(np.gradient(curve) / curve)))


def assert_spiral_angle_and_hand(meshes):
    design, members = meshes.report["design"], list(meshes.report["members"].values())
    hand, gear = 1 if design["hand"] == "right" else -1, members[1]
    asked = [design["pinion_spiral_angle"], design["spiral_angle"]]
    for part, member, angle, sense in zip(meshes.parts, members, asked, (hand, -hand), strict=True):
        middle = measured_spiral(part, member, member["mean_cone_distance"])
        assert middle == approx(sense * (member["mean_spiral_angle"] if angle is None else angle), abs=0.5)
        if member is gear or not design["offset"]:
            for distance in gear["cone_distance"] - np.array([0.5, gear["face_width"] - 0.5]):
                assert measured_spiral(part, member, distance).mean() == approx(
                    sense * trace_spiral(design, gear, distance), abs=0.5
                )


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("name", ALL)
@pytest.mark.usefixtures("without_advice")
def test_the_meshes_have_their_spiral_and_run_with_their_backlash(tmp_path, name):
    built(name).export(tmp_path, "stl", 0.001)
    meshes = oracle.Meshes(tmp_path)  # slow to read, so one test asks both
    if name in CURVED:
        assert_spiral_angle_and_hand(meshes)
    design, steps = meshes.report["design"], range(0, 24, 4)
    angle = design["backlash"] / (design["module"] * design["teeth"][1] / 2)
    assert max(meshes.overlap(step) for step in range(0, 24, 2)) < 1e-9
    if name == "crowned":  # it has its nominal play only as the middle of a flank passes
        assert max(meshes.overlap(step, 0.55 * angle) for step in steps) > 1e-8
        assert max(meshes.overlap(step, 0.475 * angle) for step in steps) < 1e-9
    else:
        touches = [meshes.overlap(5, share * angle) > 1e-10 for share in (-0.525, -0.475, 0.475, 0.525)]
        assert touches == [True, False, False, True]


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("name", CURVED)
@pytest.mark.usefixtures("without_advice")
def test_the_gears_slot_in_the_step_is_what_the_reported_machine_cuts(tmp_path, name):
    built(name).export(tmp_path, "step")
    report = oracle.report_in(tmp_path)
    gear = report["members"]["gear"]
    faces = oracle.slot_points(oracle.solid_in(tmp_path / "gear.step"), gear)
    assert cutting.cut_error(faces[:5], gear["teeth"], cutting.gear_cutter(report)) < 1e-3


def test_an_octoid_is_what_a_flat_flanked_crown_gear_cuts(exported):
    folder = exported(*ALL["straight"], "step")
    for name, member in oracle.report_in(folder)["members"].items():
        pitch, pressure = np.radians([member["pitch_angle"], 20])
        half = (np.pi / 2 * 3 + 0.1) / 2 / member["cone_distance"]
        along, up = np.array([np.sin(pitch), 0, -np.cos(pitch)]), np.array([np.cos(pitch), 0, np.sin(pitch)])

        def cut(points, member=member, pitch=pitch, half=half, along=along, up=up, pressure=pressure):
            def distance(t):
                p = oracle.turned(
                    oracle.turned(points - [0, 0, member["mounting_distance"]], (0, 0, 1), t), up, -t * np.sin(pitch)
                )
                beside = np.abs(p[..., 1]) * np.cos(half) - p @ along * np.sin(half)
                below = -(p @ up) - 1.1 * 3 * np.linalg.norm(p, axis=-1) / member["cone_distance"]
                return np.maximum(beside * np.cos(pressure) - p @ up * np.sin(pressure), below)

            return cutting.minimum(distance, np.full(len(points), -0.7), np.full(len(points), 0.7))

        faces = oracle.slot_points(oracle.solid_in(folder / f"{name}.step"), member)[:10]
        flanks = sorted(faces, key=lambda points: np.linalg.norm(points[12] - points[17]))[-4:]
        assert cutting.cut_error(flanks, member["teeth"], cut) < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("shaft_angle", [90, 140])
def test_spherical_involutes_follow_their_closed_form(exported, shaft_angle):
    """At 140° the gear is internal, and made as the pinion's mate: the mate of a spherical involute is one too."""
    folder = exported("straight-20x40", {"tooth_form": "involute", "shaft_angle": shaft_angle}, "step")
    for name, member in oracle.report_in(folder)["members"].items():
        base = np.sin(np.radians(member["pitch_angle"])) * np.cos(np.radians(20))
        faces = oracle.slot_points(oracle.solid_in(folder / f"{name}.step"), member)[:5]
        for points in sorted(faces, key=lambda points: np.linalg.norm(points[12] - points[17]))[-2:]:
            x, y, z = (points - [0, 0, member["mounting_distance"]]).T
            string = np.arccos(np.abs(z) / np.sqrt((x * x + y * y + z * z) * (1 - base**2)))
            unwound, angle = string / base - np.arctan(np.tan(string) / base), np.unwrap(np.arctan2(y, x))
            assert min(np.ptp(angle - unwound), np.ptp(angle + unwound)) * np.hypot(x, y).max() < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["crowned", "formed", "hobbed", "hypoid", "hobbed hypoid", "internal spiral"])
def test_the_reported_settings_give_the_same_pair(tmp_path, name):
    pair = built(name)
    pair.export(tmp_path, "settings")
    again = gear3d.load(tmp_path / "settings.toml").build()
    assert plain_report(again)["kind"] == "machine-cut"
    for one, other in ((pair.pinion, again.pinion), (pair.gear, again.gear)):
        assert np.abs(one.mesh.vertices - other.mesh.vertices).max() < 1e-6


def slot_bottoms(solid):
    """The width of a milled slot's bottom, from toe to heel: between the far edges of its two fillets."""
    import cadquery

    root = oracle.tooth_faces(solid)[0]
    one, other = sorted(root.Edges(), key=lambda edge: edge.Length())[-2:]
    return np.array([other.distance(cadquery.Vertex.makeVertex(*one.positionAt(t))) for t in (0.15, 0.5, 0.85)])


def test_a_spread_blade_has_one_set_up_and_leaves_a_slot_of_one_width():
    keys = {"crowning": {}, "formed": True, "taper": "duplex", "edge_radius": 0.3}
    apart, spread = (gear3d.load("spiral-14x39", keys | {"spread_blade": on}).build() for on in (False, True))
    tables = plain_report(spread)["machine_cut"]["gear"]
    assert not {"concave", "convex"} & tables.keys()
    rounds = sum(0.3 * np.tan(np.radians(45 - angle / 2)) for angle in tables["cutter"]["blade_angle"])
    assert slot_bottoms(spread.gear.solid) == approx(tables["cutter"]["point_width"] - rounds, abs=1e-3)
    assert np.ptp(slot_bottoms(apart.gear.solid)) > 0.02


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"taper": "uniform"}, {"addendum_angle": 0, "dedendum_angle": 0}], ids=str)
def test_a_straight_mitre_of_even_depth_has_cones_of_45_degrees(exported, keys):
    folder = exported(gear3d.Bevel(teeth=(18, 18), diametral_pitch=24, pressure_angle=14.5, **keys))
    member, solid = oracle.report_in(folder)["members"]["gear"], oracle.solid_in(folder / "gear.step")
    assert member["hand"] == "none"
    heights = []
    for face in oracle.tooth_faces(solid):
        x, y, z = oracle.face_points(face).T
        heights.append((np.hypot(x, y) + z - member["mounting_distance"]) / np.sqrt(2))
    level = {round(float(height.mean()), 3) for height in heights if np.ptp(height) < 1e-3}
    assert sorted(level) == approx([-member["dedendum"], member["addendum"]], abs=1e-3)
    oracle.Meshes(folder).assert_runs(0.04 / 18, more=1.5, stride=3)


def mean_root(pair, name):
    """The height of a member's root over its pitch cone, at the mean point, measured on its solid."""
    member = plain_report(pair)["members"][name]
    x, y, z = oracle.face_points(oracle.tooth_faces(getattr(pair, name).solid)[0], 9, 3)[9:18].T
    place = (np.hypot(x, y) + 1j * (z - member["mounting_distance"] - member["apex"])) * np.exp(
        1j * np.radians(90 - member["pitch_angle"])
    )
    return np.interp(member["mean_cone_distance"], place.real, place.imag)


@pytest.mark.parametrize("design", ["straight-20x40", "spiral-14x39", "hypoid-13x42"])
def test_each_member_has_its_own_clearance(design):
    plain, deeper = (gear3d.load(design, {"dedendum_factor": [1.25, factor]}).build() for factor in (1.25, 1.35))
    module = plain_report(plain)["iso_23509"]["m_mn"]
    for name, more in (("pinion", 0), ("gear", 0.1 * module)):
        assert mean_root(plain, name) - mean_root(deeper, name) == approx(more, abs=0.03)


def test_a_face_hobs_blades_default_to_half_a_group_apart():
    keys = plain_report(gear3d.load("face-hobbed-13x35", {"profile_shift": 0, "backlash": 0}).build())["machine_cut"]
    assert keys["gear"]["cutter"].pop("blade_spacing") == approx(180 / 5, abs=3)
    assert plain_report(gear3d.MachineCut(**keys).build())["members"]["gear"]["top_land"] > 1


def test_a_hypoid_has_its_offset_and_unequal_pressure_angles():
    report = built("hypoid").report
    pinion, gear = (np.array(pose) for pose in report["poses"][0].values())
    assert abs((pinion - gear)[:3, 3] @ np.cross(pinion[:3, 2], gear[:3, 2])) == approx(15)
    assert report["members"]["pinion"]["pitch_diameter"] > 1.2 * 13 * 4.0476
    assert (report["iso_23509"]["alpha_nD"], report["iso_23509"]["alpha_nC"]) == approx((17.747, 22.253), abs=0.01)


def test_crowning_takes_its_amount_from_the_ends_of_the_pinion(exported):
    plain, crowned = (
        oracle.Meshes(
            exported("straight-20x40", {"crowning.lengthwise": c, "pinion.mounting_distance": 80}, "stl", 0.0005)
        )
        for c in (0, 0.05)
    )
    member = plain.report["members"]["pinion"]
    for v in (0.05, 0.5, 0.8):
        distance = member["cone_distance"] - (1 - v) * 22
        before, after = (on_pitch_cone(meshes.parts[0], member, distance)[0][0] for meshes in (plain, crowned))
        relief = (after - before) * distance * np.sin(np.radians(member["pitch_angle"])) * np.cos(np.radians(20))
        assert relief == approx(0.05 * (2 * v - 1) ** 2, abs=1e-3)


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"teeth": (13, 44), "spiral_angle": 35},
        {"teeth": (6, 60), "method": "face-milled", "spiral_angle": 0},
        {"teeth": (9, 36)},
        {"teeth": (15, 30), "spiral_angle": 35, "cutter_radius": 1000},
        {"teeth": (20, 20), "face_width": 0.9 * 10 * 2**0.5 * 3},
        {"teeth": (12, 48), "shaft_angle": 120},
        {"teeth": (40, 15), "spiral_angle": 30},
        {"teeth": (36, 36), "pressure_angle": 40, "addendum_factor": 0.7, "dedendum_factor": 0.85},
    ],
    ids=str,
)
@pytest.mark.usefixtures("without_advice")
def test_pairs_that_defeat_other_generators_build_and_run(exported, keys):
    folder = exported(gear3d.Bevel(module=3, **keys))
    assert all(oracle.solid_in(folder / f"{name}.step").isValid() for name in ("pinion", "gear"))
    oracle.Meshes(folder).assert_runs(0.04 / keys["teeth"][1], more=1.4, stride=3)


def test_an_internal_gears_outside_diameter_is_its_rims():
    pair = gear3d.Bevel(teeth=(20, 60), module=2, shaft_angle=135).build()
    assert pair.report["members"]["gear"]["outside_diameter"] == approx(
        2 * np.hypot(*pair.gear.mesh.vertices[:, :2].T).max()
    )


def test_inches_and_diametral_pitch():
    inch = gear3d.Bevel(teeth=(20, 30), diametral_pitch=8, units="inch", face_width=0.6, gear={"bore": 0.5}).build()
    metric = gear3d.Bevel(teeth=(20, 30), module=3.175, face_width=15.24, gear={"bore": 12.7}).build()
    assert inch.gear.mesh.vertices == approx(metric.gear.mesh.vertices)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        # A rack of 40° closes at π/4/tan 40° = 0.94 modules, short of the dedendum.
        ({"teeth": (36, 36), "pressure_angle": 40}, "the slots close before they reach their depth"),
        ({"teeth": (10, 40), "profile_shift": 0.9}, r"pinion: the teeth are pointed.* Lower the addendum by about \d"),
        ({"face_width": 70}, r"too wide for a cone distance of 67\.1 mm\. Use about 22\.4"),
        ({"spiral_angle": 35, "cutter_radius": 15}, r"Use a cutter_radius of 19\.8 mm or more"),
        ({"pinion": {"bore": 40}}, r"pinion: bore: 40 mm breaks into the root. It must stay under 3\d"),
        (
            {"edge_radius": 1.3, "dedendum_factor": 1.05, "backlash": 0.01},
            "interference: .*'s fillet .* smaller edge radius",
        ),
        ({"offset": 80, "method": "face-milled"}, "offset: ISO method 1 finds no pitch cones"),
        ({"method": "straight", "spiral_angle": 20}, "spiral_angle is not for straight teeth"),
        ({"teeth": (16, 16), "formed": True}, "try formed = false"),
        ({"bore": 10}, "'pinion.bore' or 'gear.bore'"),
        ({"module": None}, "module is missing"),
        ({"hand": "up"}, "hand: 'up' is not allowed: it should be 'left' or 'right'"),
        ({"module": "2,5"}, "module: '2,5' is not allowed.*Write decimals with a point"),
        ({"teeth": (20, 5000)}, "teeth: 5000 is not allowed"),
    ],
)
def test_refusals_name_the_cause_and_the_remedy(keys, message):
    with pytest.raises(gear3d.Refusal, match=message):
        gear3d.Bevel(**{"teeth": (20, 40), "module": 3} | keys).build()


def test_the_default_shift_removes_undercut_and_a_warning_names_it_otherwise():
    assert not gear3d.Bevel(teeth=(11, 33), module=2).build().report["warnings"]
    assert "pinion is undercut" in gear3d.Bevel(teeth=(11, 33), module=2, profile_shift=0).build().report["warnings"][0]
