import re
import tomllib
from pathlib import Path

import cadquery
import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from tests import cutting, oracle
from tests.reports import plain_report

EXAMPLE = "litvin-9x33"
SLANT = np.sin(np.radians(3)) / np.cos(np.radians(22 - 3))  # of a toprem of 3°, for each mm of its height
PINION_MILL = {
    "pinion.cutter": {"radius": 63.5, "blade_angle": 16, "point_width": 2.0, "edge_radius": 0.5},
    "pinion.machine": {"radial_distance": 58.2, "cradle_angle": 62.0, "root_angle": 11.5, "roll_ratio": 3.79},
}
VARIANTS = {
    "example": {},
    "right hand": {"gear.machine.cradle_angle": 56.78},
    "blank offset": {
        "gear.machine.blank_offset": 2.0,
        "gear.machine.centre_to_back": 0.2,
        "gear.machine.sliding_base": -0.39,
    },
    "modified roll": {"gear.machine.modified_roll": [0.004, 0.01]},
    "tilt": {"gear.machine.tilt": 1.0, "gear.machine.swivel": 150, "gear.machine.sliding_base": -0.9},
    "helical motion": {"gear.machine.helical_motion": 0.8},
    "formed": {"gear.machine.roll_ratio": 0, "gear.machine.sliding_base": -0.5},
    "unequal blades": {"gear.cutter.blade_angle": [20, 23]},
    "undercut mate": {"gear.addendum": 2.8, "pinion.dedendum": 3.8},
}


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_slot_surface_in_the_step_is_what_the_cutter_leaves(exported, variant):
    folder = exported(EXAMPLE, VARIANTS[variant])
    report, solid = oracle.report_in(folder), oracle.solid_in(folder / "gear.step")
    gear = report["design"]["gear"]
    assert solid.isValid()
    # Every face of the example; a few teeth are enough for the variants.
    faces = oracle.slot_points(solid, report["members"]["gear"])[:: 1 if variant == "example" else 11]
    error = cutting.cut_error(
        faces, 33, lambda p: cutting.milled(p, gear["cutter"], gear["machine"], 45, samples=61, zooms=6)
    )
    assert error < 1e-3


def test_the_pinions_flanks_in_the_step_are_conjugate_to_what_the_cutter_leaves(exported):
    """Two nested searches: over the mesh cycle, of the distance to the gear as the cutter's sweep defines it."""
    folder = exported(EXAMPLE, {"backlash": 0}, "step")
    report = oracle.report_in(folder)
    gear, pose = report["design"]["gear"], {name: np.array(m) for name, m in report["poses"][0].items()}
    faces = oracle.slot_points(oracle.solid_in(folder / "pinion.step"), report["members"]["pinion"])
    flanks = sorted(faces, key=lambda points: np.linalg.norm(points[12] - points[17]))[-18:]
    points = np.concatenate([flank[[7, 8, 15, 16, 21, 22]] for flank in flanks[::4]])
    placed = np.linalg.inv(pose["gear"]) @ pose["pinion"]

    def gap(t):
        seen = oracle.turned(
            oracle.turned(points, (0, 0, 1), t) @ placed[:3, :3].T + placed[:3, 3], (0, 0, 1), t * 9 / 33
        )
        slots = np.round(np.arctan2(seen[..., 1], seen[..., 0]) * 33 / 2 / np.pi) + np.arange(-1, 2)[:, None, None]
        seen = oracle.turned(seen, (0, 0, 1), -slots * 2 * np.pi / 33)
        cut = cutting.milled(seen.reshape(-1, 3), gear["cutter"], gear["machine"], 45, samples=31, zooms=5)
        return -cut.reshape(slots.shape).min(axis=0)

    facing = -np.arctan2(points[:, 1], points[:, 0]) + np.arctan2(*-pose["pinion"][2, 1::-1])  # down, to the gear
    gaps = cutting.minimum(
        lambda t: np.abs(gap(t) + 1e-3) if len(t) > 9 else gap(t), facing - 0.75, facing + 0.75, 61, 6
    )
    assert np.abs(gaps).max() < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_meshes_run_with_their_backlash(exported, variant):
    meshes = oracle.Meshes(exported(EXAMPLE, VARIANTS[variant]))
    meshes.assert_runs(0.15 / 2 / (33 * 4.8338 / 2), stride=1 if variant == "example" else 4)
    assert any("undercut" in warning for warning in meshes.report["warnings"]) == (
        variant in ("undercut mate", "formed")
    )


@pytest.mark.slow
def test_an_undercut_pinion_from_its_own_settings_and_a_gear_as_its_mate(exported):
    design = gear3d.MachineCut(
        teeth=(9, 33),
        module=4.8338,
        face_width=24,
        backlash=0.15,
        pinion={"addendum": 3.6, "face_angle": 18, **{key[7:]: table for key, table in PINION_MILL.items()}},
    )
    folder = exported(design)
    report, pinion = oracle.report_in(folder), design.pinion.model_dump()
    assert report["members"]["pinion"]["undercut"]
    points = np.concatenate(
        oracle.slot_points(oracle.solid_in(folder / "pinion.step"), report["members"]["pinion"])[:10]
    )
    apex = report["members"]["pinion"]["mounting_distance"]
    cuts = [
        cutting.milled(oracle.turned(points, (0, 0, 1), k * 2 * np.pi / 9), pinion["cutter"], pinion["machine"], apex)
        for k in range(-3, 3)
    ]
    assert np.abs(np.min(cuts, axis=0)).max() < 1e-3
    oracle.Meshes(folder).assert_runs(0.15 / 2 / (33 * 4.8338 / 2), stride=4)


@pytest.mark.parametrize(("name", "teeth"), [("pinion", 12), ("gear", 36)])
def test_the_published_flank_points_lie_on_the_step(exported, name, teeth):
    published = tomllib.loads((Path(__file__).parents[1] / "reference/nasa-cr-191009.toml").read_text())[name]
    member = {"addendum": 0.16 if name == "pinion" else 0.06}
    for flank, settings in published.items():
        member[flank] = {
            "cutter": {"radius": settings["point_radius"], "blade_angle": settings["blade_angle"], "edge_radius": 0.01},
            "machine": {k: v for k, v in settings.items() if k not in ("point_radius", "blade_angle", "point")},
        }
    folder = exported(
        gear3d.MachineCut(units="inch", teeth=(12, 36), module=1 / 6, face_width=0.9, **{name: member}), format="step"
    )
    shell = oracle.solid_in(folder / f"{name}.step").Shells()[0]
    apex = oracle.report_in(folder)["members"][name]["mounting_distance"]
    for settings in published.values():
        x, y, z = 25.4 * np.array(settings["point"])
        assert shell.distance(cadquery.Vertex.makeVertex(x, -y, apex - z)) / 25.4 < 1e-6


def test_an_arc_blade_crowns_a_formed_tooth_by_its_sagitta():
    formed = VARIANTS["formed"] | {"gear.cutter.profile_height": 5}
    arc = gear3d.load(EXAMPLE, formed | {"gear.cutter.profile_radius": 200}).build()
    gear = plain_report(arc)["design"]["gear"]
    points = np.concatenate(oracle.slot_points(arc.gear.solid, plain_report(arc)["members"]["gear"])[:5])
    points = points[np.abs(cut := cutting.milled(points, gear["cutter"], gear["machine"], 45)) < 0.2]
    cut, depth = cut[np.abs(cut) < 0.2], -cutting.to_machine(points, gear["machine"], 45, 0)[:, 2]
    flank = depth > 1.2
    assert flank.sum() > 20
    assert cut[flank] == approx(((depth[flank] - 5) / np.cos(np.radians(22))) ** 2 / 400, abs=1.5e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "relief"),
    [
        ({"toprem": {"height": 2.6, "angle": 3}}, lambda depth, cos: np.maximum(2.6 - depth, 0) * SLANT),
        ({"toprem": {"height": 3.4, "radius": 40}}, lambda depth, cos: (np.maximum(3.4 - depth, 0) / cos) ** 2 / 80),
        ({"flankrem": {"height": 4, "radius": 200}}, lambda depth, cos: (np.maximum(depth - 4, 0) / cos) ** 2 / 400),
    ],
    ids=["straight toprem", "blended toprem", "flankrem"],
)
def test_a_rem_relieves_a_formed_tooth_by_its_closed_form(keys, relief):
    """Measured against the plain blade, whose angle is 22°."""
    pair = gear3d.load(EXAMPLE, VARIANTS["formed"] | {f"gear.cutter.{name}": keys[name] for name in keys}).build()
    gear = plain_report(pair)["design"]["gear"]
    faces = oracle.tooth_faces(pair.gear.solid)
    tooth = [oracle.face_points(face, 5, 25) for face in faces[: len(faces) // 33]]
    points = np.concatenate(tooth[: len(tooth) // 2] + tooth[len(tooth) // 2 + 1 :])  # all but the top land
    cut = cutting.milled(points, gear["cutter"], gear["machine"], 45)
    depth = -cutting.to_machine(points, gear["machine"], 45, 0)[:, 2]
    flank = (depth > 1.2) & (cut > -1e-3) & (cut < 0.2)
    wanted = relief(depth[flank], np.cos(np.radians(22)))
    assert wanted.max() > 0.02
    assert cut[flank] == approx(wanted, abs=1.5e-3)


TWO_MACHINES = Path(__file__).parents[1] / "cases/two-machines.toml"


def single_sided(turn):
    """The published pair, with a machine table for each flank of the pinion; the convex one `turn` degrees on."""
    keys = tomllib.loads(TWO_MACHINES.read_text())
    machine = keys["pinion"].pop("machine")
    for flank in ("concave", "convex"):
        keys["pinion"][flank]["cutter"]["edge_radius"] = 0.6
    keys["pinion"]["concave"]["machine"] = machine
    keys["pinion"]["convex"]["machine"] = machine | {"cradle_angle": machine["cradle_angle"] + turn}
    return keys


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("backlash", [0.1, 0.2])
def test_a_single_sided_pinions_work_angle_is_found_from_the_backlash(exported, backlash):
    meshes = oracle.Meshes(exported(gear3d.MachineCut(**single_sided(3), backlash=backlash), None, "stl", 0.001))
    assert meshes.report["design"]["pinion"]["convex"]["machine"]["work_angle"] != 0
    angle = backlash / (47 * 4 / 2)
    steps = range(0, 24, 6)
    assert max(meshes.overlap(step, side * 0.47 * angle) for step in steps for side in (1, -1)) < 1e-10
    assert any(all(meshes.overlap(step, side * 0.53 * angle) > 1e-10 for side in (1, -1)) for step in steps)


def test_settings_that_build_keep_their_slot_and_are_told_the_work_angle_for_a_backlash():
    keys = single_sided(0) | {"backlash": 0.3}
    report = gear3d.MachineCut(**keys).build().report
    assert report["backlash"] == approx(gear3d.load(TWO_MACHINES).build().report["backlash"], abs=1e-4)
    (angle,) = re.findall(r"work_angle = (\S+) would give", " ".join(report["warnings"]))
    keys["pinion"]["convex"]["machine"]["work_angle"] = float(angle)
    assert gear3d.MachineCut(**keys).build().report["backlash"] == approx(0.3, abs=1e-3)


@pytest.mark.parametrize(
    ("key", "wrong", "right", "message"),
    [
        ("pinion.machine.cradle_angle", 56.4795, -56.4795, "both members have the same hand, right"),
        ("pinion.machine.roll_ratio", 1 / 2.939, 2.939, "pinion.machine.roll_ratio looks inverted"),
    ],
)
def test_a_slip_in_a_summary_is_named_and_mended(key, wrong, right, message):
    with pytest.raises(gear3d.Refusal, match=message) as refused:
        gear3d.load(TWO_MACHINES, {key: wrong}).build()
    assert refused.value.remedy == {key: approx(right)}


def test_one_flank_of_the_wrong_hand_and_a_slot_that_is_too_narrow_are_mended_by_their_own_keys():
    for key, wrong in (("cradle_angle", 56.4795), ("work_angle", -1.0)):
        keys = single_sided(0)
        keys["pinion"]["convex"]["machine"][key] = wrong
        with pytest.raises(gear3d.Refusal) as refused:
            gear3d.MachineCut(**keys).build()
        assert list(refused.value.remedy) == [f"pinion.convex.machine.{key}"]


def test_both_members_from_settings_report_the_backlash_that_results(exported):
    """Complementary cutters in the pitch plane give a conjugate pair; widening one slot gives the play."""
    shared = {"radial_distance": 64.0, "sliding_base": -4.0}
    members = {}
    for name, teeth, hand, play in (("pinion", 20, 1, 0.003), ("gear", 30, -1, 0.0)):
        pitch = np.arctan2(teeth, 50 - teeth)
        members[name] = {"addendum": 3.0, "face_angle": np.degrees(pitch)}
        for flank, side in (("concave", 1), ("convex", -1)):
            cradle = hand * (57 - side * np.degrees(np.pi / 2 / np.hypot(20, 30) + play / 2))
            members[name][flank] = {
                "cutter": {"radius": 63.5 - side * 4 * np.tan(np.radians(20)), "blade_angle": 20, "edge_radius": 0.5},
                "machine": {
                    **shared,
                    "cradle_angle": cradle,
                    "root_angle": np.degrees(pitch),
                    "roll_ratio": 1 / np.sin(pitch),
                },
            }
    meshes = oracle.Meshes(
        exported(gear3d.MachineCut(teeth=(20, 30), module=4, face_width=18, **members), format="stl")
    )
    assert meshes.report["backlash"] == approx(0.003 * np.hypot(20, 30) * 2, rel=0.01)
    meshes.assert_runs(meshes.report["backlash"] / 120, stride=4)


def test_a_drawn_root_that_the_machine_does_not_cut_gets_a_warning():
    assert (
        "off its dedendum and root_angle" in gear3d.load(EXAMPLE, {"gear.root_angle": 68}).build().report["warnings"][0]
    )


@pytest.mark.slow
def test_files_and_frames(exported):
    folder = exported(EXAMPLE, {})
    report = oracle.report_in(folder)
    assert {p.name for p in folder.iterdir()} == {
        "pinion.step", "gear.step", "pair.step", "pinion.stl", "gear.stl", "report.json"
    }  # fmt: skip
    assert report["members"]["gear"]["mean_cone_distance"] == approx(68.92, abs=0.005)
    assert report["members"]["gear"]["mean_spiral_angle"] == approx(32, abs=0.3)
    assert [m["hand"] for m in report["members"].values()] == ["right", "left"]
    placed = cadquery.importers.importStep(str(folder / "pair.step")).solids().vals()
    for name, in_pair in zip(("pinion", "gear"), placed, strict=True):
        solid, mesh = oracle.solid_in(folder / f"{name}.step"), trimesh.load(folder / f"{name}.stl")
        member, pose = report["members"][name], np.array(report["poses"][0][name])
        assert solid.isValid()
        assert {face.geomType() for face in solid.Faces()} == {"BSPLINE", "CONE", "CYLINDER", "PLANE"}
        assert oracle.volume(solid) == approx(mesh.volume, rel=1e-3)
        assert mesh.bounds[0, 2] == 0
        assert 2 * np.hypot(*mesh.vertices[:, :2].T).max() == approx(member["outside_diameter"], abs=1e-3)
        assert pose @ [0, 0, member["mounting_distance"], 1] == approx([0, 0, 0, 1])
        assert in_pair.Center().toTuple() == approx((pose @ [*mesh.center_mass, 1])[:3], abs=0.01)
    step = np.linalg.inv(report["poses"][0]["pinion"]) @ report["poses"][1]["pinion"]
    assert step == approx(oracle.about_z(2 * np.pi / 9 / len(report["poses"])))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"gear.cutter.edge_radius": 3}, r"gear: edge_radius: 3 mm does not fit.*Use 1\.\d+ mm or less"),
        ({"gear.cutter.radius": 15}, "gear: the cutter does not span the face"),
        ({"gear.cutter.point_width": 5.5}, "gear: .*pointed"),
        ({"gear.bore": 110}, r"gear: bore: 110 mm breaks into the root. It must stay under 10\d"),
        ({"gear.mounting_distance": 20}, r"gear: mounting_distance: 20 mm cuts into the teeth. It must be 29\."),
        ({"pinion.addendum": 7.7}, "interference: the pinion runs .* into the gear's (fillet|root)"),
        ({"pinion.dedendum": 1.5}, "pinion: its root leaves -0.2"),
        ({"gear.machine.rol_ratio": 1}, "gear.machine.rol_ratio is not a known key. The nearest is 'roll_ratio'"),
        ({"gear.cutter.point_width": 0}, "cutter.point_width is missing"),
        ({"module": -1}, "module: -1 is not allowed"),
        ({"module": float("nan")}, "module: nan is not allowed"),
        ({"teeth": [9]}, "teeth: needs one more value"),
        ({"gear.bore": True}, "gear.bore takes no true or false"),
    ],
)
def test_refusals_name_the_cause(overrides, message):
    with pytest.raises(gear3d.Refusal, match=message):
        gear3d.load(EXAMPLE, overrides).build()
