import tomllib
from pathlib import Path

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from tests import hobbing, oracle

PUBLISHED = tomllib.loads((Path(__file__).parents[1] / "reference/worms.toml").read_text("utf-8"))
FORMS = ["ZA", "ZN", "ZI", "ZK"]
STEEP = {"teeth": (4, 29), "module": 2, "backlash": 0.1}  # at a lead angle of 22°, where the forms differ
HOBBED = {
    **{form: STEEP | {"form": form} for form in FORMS},
    "left hand, shifted": {"teeth": (1, 24), "module": 2, "worm_diameter": 22, "centre_distance": 36, "hand": "left"},
    "oversize hob": STEEP | {"form": "ZN", "hob_oversize": 3},
}


def faces_in(path, count):
    """Points on the splines among the first faces of the teeth."""
    faces = oracle.tooth_faces(oracle.solid_in(path))[:count]
    return [oracle.face_points(face) for face in faces if face.geomType() == "BSPLINE"]


@pytest.mark.halved
@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("case", HOBBED)
def test_the_wheel_in_the_step_is_what_a_turning_hob_leaves(exported, case):
    folder = exported(gear3d.Worm(**HOBBED[case]), format="step")
    report = oracle.report_in(folder)
    design, solid = report["design"], oracle.solid_in(folder / "gear.step")
    assert solid.isValid()
    assert (folder / "gear.step").stat().st_size < 15e6
    faces = oracle.tooth_faces(solid)
    tooth = [oracle.face_points(face) for face in faces[: len(faces) // design["teeth"][1]]]

    def on_blank(points):
        radius = np.hypot(points[:, 0], points[:, 1])
        from_worm = np.hypot(design["centre_distance"] - radius, points[:, 2] - design["face_width"] / 2)
        throat = from_worm - design["worm_diameter"] / 2 + design["addendum_factor"] * design["module"]
        return np.abs(np.minimum(throat, design["gear"]["outside_diameter"] / 2 - radius)).max() < 1e-3

    slot = [points for points in tooth if not on_blank(points)]
    assert 6 * len(slot) == 5 * len(tooth)
    assert np.abs(hobbing.hobbed(report, np.vstack(slot))).max() < 1e-3


@pytest.mark.parametrize("case", [*FORMS, "left hand, shifted"])
def test_the_worm_in_the_step_has_its_form_its_fillet_and_its_hand_and_no_other(exported, case):
    folder = exported(gear3d.Worm(**HOBBED[case]), format="step")
    design = oracle.report_in(folder)["design"]
    points = np.vstack(faces_in(folder / "pinion.step", 200)) - [0, 0, design["worm_length"] / 2]

    def miss(keys, form=None):
        return np.abs(hobbing.Thread(keys, form=form).distance(points)).max()

    assert miss(design) < 1e-3
    assert miss(design | {"hand": {"left": "right", "right": "left"}[design["hand"]]}) > 0.5
    if case in FORMS:
        assert min(miss(design, form) for form in FORMS if form != case) > 5e-3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("teeth", "form"), [((1, 20), "ZN"), ((2, 30), "ZA"), ((8, 40), "ZI"), ((12, 48), "ZA"), ((1, 100), "ZK")], ids=str
)
def test_the_meshes_run_in_line_contact(tmp_path, teeth, form):
    pair = gear3d.Worm(teeth=teeth, module=1, form=form, backlash=0.08).build()
    pair.export(tmp_path, "stl")
    oracle.Meshes(tmp_path).assert_runs(0.08 / teeth[1], more=1.4, stride=4)
    contact = pair.check()["contact"]
    assert contact["transmission_error"] < 0.5
    assert contact["backlash"] == approx(0.08, abs=1e-4)
    assert contact["mapped_on"] == "gear"
    assert contact["drive"]["ease_off"] < 1e-3
    assert contact["drive"]["pattern"]["from_toe"] == approx([0, 1], abs=0.03)
    assert pair.report["warnings"] == []


def test_the_sizes_are_khks(exported):
    khk, folder = PUBLISHED["khk"], exported("worm-2x30", {})
    report, wheel = oracle.report_in(folder), trimesh.load(folder / "gear.stl")
    figures = report["members"]["gear"]
    assert report["worm"]["lead_angle"] == approx(khk["lead_angle"], abs=1e-6)
    assert report["centre_distance"] == khk["centre_distance"]
    assert (figures["throat_diameter"], figures["throat_radius"]) == approx(
        (khk["throat_diameter"], khk["throat_radius"])
    )
    middle = wheel.section((0, 0, 1), (0, 0, figures["face_width"] / 2)).vertices
    assert 2 * np.hypot(middle[:, 0], middle[:, 1]).max() == approx(khk["throat_diameter"], abs=0.02)


def test_the_sizes_and_the_efficiency_are_agmas():
    agma = PUBLISHED["agma"]
    keys = {name: agma[name] for name in ("teeth", "lead_angle", "friction")}
    report = gear3d.Worm(**keys, module=agma["normal_module"] / np.cos(np.radians(6))).build().report
    drive, members = report["worm"], report["members"]
    assert [member["pitch_diameter"] for member in members.values()] == approx(agma["pitch_diameters"], abs=1e-4)
    assert members["pinion"]["axial_pitch"] == approx(agma["axial_pitch"], abs=0.005)
    assert report["centre_distance"] == approx(agma["centre_distance"], abs=0.005)
    for name in ("efficiency", "efficiency_backwards"):
        assert drive[name] == approx(agma[name], abs=5.5e-4)  # the friction is printed to four digits too
    lost = drive["sliding_speed"] * agma["speed"] / 1000 * agma["friction_force"] / 1000
    assert lost == approx(agma["power_lost"], abs=0.002)


def test_it_can_lock_above_the_friction_that_it_names_and_promises_nothing():
    limit = gear3d.load("worm-2x30").build().report["worm"]["locking_friction"]
    free, locked = (gear3d.load("worm-2x30", {"friction": share * limit}).build().report for share in (0.98, 1.02))
    assert (free["worm"]["can_lock"], locked["worm"]["can_lock"]) == (False, True)
    assert 0 < free["worm"]["efficiency_backwards"] < 0.03
    assert locked["worm"]["efficiency"] < 0.5
    assert free["warnings"] == []
    assert "Do not count on that to hold a load" in locked["warnings"][0]


def test_an_oversize_hob_draws_the_contact_in_and_an_involute_stays_conjugate():
    def pattern(oversize):
        contact = gear3d.load("worm-2x30", {"form": "ZI", "hob_oversize": oversize}).build().check()["contact"]
        assert contact["transmission_error"] < 0.5
        return contact["drive"]["pattern"]["from_toe"]

    (start, end), (later, earlier) = pattern(1), pattern(5)
    assert 0.05 < start < later < 0.5 < earlier < end < 0.95


def test_the_threads_run_out_with_no_feather_edge(exported):
    """A thread that met the end face whole would stand as high there as anywhere."""
    vertices = trimesh.load(exported("worm-2x30", {}) / "pinion.stl").vertices
    from_end = np.minimum(vertices[:, 2], vertices[:, 2].max() - vertices[:, 2])
    height = np.hypot(vertices[:, 0], vertices[:, 1]) - 36.5 / 2
    assert height.max() == approx(6.75, abs=1e-4)
    assert (height - from_end).max() < 1.2


def test_a_shaft_runs_on_at_both_ends(exported):
    keys = {"teeth": (2, 20), "module": 1, "worm_length": 15, "pinion": {"shaft": {"diameter": 6, "length": 10}}}
    folder = exported(gear3d.Worm(**keys), format="stl")
    meshes = oracle.Meshes(folder)
    assert meshes.parts[0].bounding_box()[2::3] == approx((0, 35))
    assert [meshes.parts[0].slice(z).area() for z in (1, 34)] == approx([np.pi * 9] * 2, rel=0.01)
    meshes.assert_runs(0.04 / 20, more=1.8, stride=6)


def test_the_two_ends_may_differ_and_be_thicker_than_the_root(exported):
    stems = {"shaft": {"diameter": 8, "length": 10}, "hub": {"diameter": 5, "length": 4}}
    folder = exported(gear3d.Worm(teeth=(1, 20), module=1, worm_length=15, pinion=stems))
    worm = oracle.manifold_in(folder / "pinion.stl")
    assert [2 * np.sqrt(worm.slice(z).area() / np.pi) for z in (1, 9.5, 28)] == approx([8, 7.4, 5], abs=0.02)
    assert oracle.solid_in(folder / "pinion.step").isValid()
    assert "shaft is wider than its root" in oracle.report_in(folder)["warnings"][0]


@pytest.mark.parametrize("case", ["ZK", "left hand, shifted"])
def test_a_wire_at_the_reports_size_just_touches_both_flanks(exported, case):
    report = oracle.report_in(folder := exported(gear3d.Worm(**HOBBED[case]), format="step"))
    wire, size = report["members"]["pinion"]["over_wires"].values()
    middle = (report["design"]["worm_length"] + 2 * np.pi) / 2  # of a slot, half a pitch from the middle thread
    shell = oracle.solid_in(folder / "pinion.step").Shells()[0]
    assert oracle.distance(shell, ((size - wire) / 2, 0, middle)) == approx(wire / 2, abs=3e-4)


def test_a_wide_face_gets_a_higher_rim_and_a_rim_that_is_not_reached_is_told():
    table = gear3d.Worm(teeth=(1, 90), module=1.5, worm_diameter=24, face_width=18).build().report
    assert table["members"]["gear"]["face_width"] == 18
    keys = {"teeth": (1, 40), "module": 2, "worm_diameter": 22, "gear": {"outside_diameter": 90}}
    whole, narrow = (gear3d.Worm(**keys, face_width=width).build().report for width in (None, 8))
    assert whole["members"]["gear"]["outside_diameter"] == approx(90)
    assert f"only {narrow['members']['gear']['outside_diameter']:.3f} mm over all" in narrow["warnings"][0]


def test_a_boolean_and_a_distance_find_the_right_turn_of_a_thread(exported):
    """Both went wrong on a top land that ran more than once round."""
    import cadquery

    folder = exported("worm-2x30", {})
    solid, mesh = oracle.solid_in(folder / "pinion.step"), oracle.manifold_in(folder / "pinion.stl")
    half = solid.intersect(cadquery.Solid.makeBox(60, 60, 60, (3, -30, -1)))
    assert oracle.volume(half) == approx(mesh.trim_by_plane((1, 0, 0), 3).volume(), rel=0.002)


@pytest.mark.parametrize("teeth", [(1, 20), (6, 31), (1, 360)], ids=str)
def test_the_default_wheel_stops_short_of_undercut_and_thin_tips(teeth):
    gear = gear3d.Worm(teeth=teeth, module=1, form="ZN").build().report["members"]["gear"]
    assert not gear["undercut"]
    assert gear["top_land"] > 0.19
    assert gear["face_width"] > 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"centre_distance": 80}, "needs a profile shift of 4.33"),
        ({"worm_diameter": 8, "pinion": {}}, "leaves no core"),
        ({"face_width": 45}, "wider than the worm's root"),
        ({"pinion.wire_diameter": 2}, "does not lie on the flanks"),
        ({"worm_length": 5}, "worm_length: 5 mm is out of range"),
        ({"teeth": [6, 31], "worm_diameter": 33, "form": "ZI", "pinion": {}}, "inside its base cylinder"),
    ],
)
def test_a_refusal_has_a_remedy_that_builds(keys, message):
    with pytest.raises(gear3d.Refusal, match=message) as refused:
        gear3d.load("worm-2x30", keys).build()
    assert gear3d.load("worm-2x30", keys | refused.value.remedy).build().report["kind"] == "worm"


def test_slips_are_named(tmp_path):
    with pytest.raises(gear3d.Refusal, match="up to 12 starts, and they come first"):
        gear3d.Worm(teeth=(30, 1), module=2)
    with pytest.raises(gear3d.Refusal, match="worm_diameter and lead_angle disagree"):
        gear3d.load("worm-2x30", {"lead_angle": 10}).build()
    with pytest.raises(gear3d.Refusal, match=r'shaft_angle .*"crossed".*"worm"'):
        gear3d.load("helical-17x40", {"shaft_angle": 90})
    with pytest.raises(gear3d.Refusal, match="dxf is a flat outline"):
        gear3d.load("worm-2x30").build().export(tmp_path, "dxf")


@pytest.mark.parametrize(("starts", "angle"), [(1, 20), (1, 14.5), (4, 20)])
def test_a_worms_top_land_is_its_axial_one_seen_square_to_the_thread(starts, angle):
    keys = {"module": 2, "worm_diameter": 20, "pressure_angle": angle, "addendum_factor": 1, "backlash": 0.1}
    report = gear3d.Worm(teeth=(starts, 41), **keys).build().report
    axial_slope = np.tan(np.radians(angle)) / np.cos(np.arctan(starts * 2 / 20))
    axial_land = np.pi - 0.05 - 2 * 2 * axial_slope
    assert report["members"]["pinion"]["top_land"] == approx(axial_land * np.cos(np.arctan(starts * 2 / 24)), abs=2e-3)
