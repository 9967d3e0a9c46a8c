import json

import numpy as np
import pytest
from pytest import approx
from scipy.spatial import KDTree

import gear3d
from tests import oracle
from tests.bundled import PAIRS
from tests.contact.reports import checked

SPUR = {"helix_angle": 0}
ARC_SECONDS = 648_000 / np.pi


def contact(design, keys):
    return checked(gear3d.load(design, keys))["contact"]


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("design", [name for name in PAIRS if name != "cosine-10x15"])
def test_each_bundled_pair_runs_true_without_crowning(design):
    report = gear3d.load(design, {"crowning": {}}).build().check()
    found = json.loads(json.dumps(report, allow_nan=False))["contact"]
    assert found["transmission_error"] < 0.5
    assert found["contact_ratio"] > 1
    assert found["backlash"] == approx(report["design"]["backlash"], abs=1e-4)
    assert found["drive"]["edge_contact"] == found["coast"]["edge_contact"] == []


def test_the_bundled_cosine_pair_lets_go_for_a_tenth_of_each_pitch():
    """Its rack h(u) touches at u + h h'. Over one flank that spans less than a pitch, whatever the solid."""
    u = np.linspace(0, 5 * np.pi, 2001)
    report = gear3d.load("cosine-10x15").build().check()
    assert report["contact"]["contact_ratio"] == approx(np.ptp(u - 10 * np.sin(2 * u / 5)) / (10 * np.pi), abs=0.015)
    assert any("lose contact" in warning for warning in report["warnings"])
    assert contact("cosine-10x15", {"teeth": [20, 30], "profile.rack": "1.2*sin(2*pi*u)"})["transmission_error"] < 0.5


@pytest.mark.parametrize(("teeth", "helix"), [((20, 40), 0), ((31, 77), 0), ((20, 40), 20)])
def test_the_contact_ratio_of_involutes(teeth, helix):
    beta, teeth = np.radians(helix), np.array(teeth)
    alpha, radii = np.arctan(np.tan(np.radians(20)) / np.cos(beta)), teeth / np.cos(beta)
    path = np.sqrt((radii + 2) ** 2 - (radii * np.cos(alpha)) ** 2) - radii * np.sin(alpha)
    formula = path.sum() / (2 * np.pi / np.cos(beta) * np.cos(alpha)) + 16 * np.sin(beta) / (2 * np.pi)
    found = contact("helical-17x40", {"teeth": teeth.tolist(), "helix_angle": helix})
    assert found["contact_ratio"] == approx(formula, abs=0.01)
    # Sliding is the distance from the pitch point times the relative speed of turning.
    assert found["drive"]["sliding"] == approx(path.max() * (1 + teeth[0] / teeth[1]), rel=0.02)
    assert found["along_face"]["gear"]["root_clearance"][5] == approx(0.5, abs=0.005)


def test_a_parabolic_relief_gives_the_error_that_theory_predicts():
    """Along the line of action the relief is 0.01·(h/m)². Pairs a base pitch apart take over at equal relief."""
    base, alpha = 30 * np.cos(np.radians(20)), np.radians(20)
    along = np.linspace(-2 * np.pi * np.cos(alpha), 0, 2001) + 30 * np.sin(alpha)
    relief = [0.01 * ((np.hypot(base, s) - 30) / 2) ** 2 for s in (along, along + 2 * np.pi * np.cos(alpha))]
    theory = np.minimum(*relief).max() / (45 * np.cos(alpha)) * ARC_SECONDS
    found = contact("helical-17x40", SPUR | {"teeth": [30, 45], "crowning.profile": 0.01})
    assert found["transmission_error"] == approx(theory, rel=0.05)
    assert found["drive"]["ease_off"] == approx(0.01, rel=0.05)


@pytest.mark.parametrize("helix", [0, 20])
def test_an_involute_keeps_its_motion_when_the_centre_distance_changes(helix):
    found = contact("helical-17x40", {"helix_angle": helix, "misalignment.centre_distance": 0.2})
    assert found["transmission_error"] < 0.05
    assert found["backlash"] == approx(0.12 + 2 * 0.2 * np.tan(np.radians(20)) / np.cos(np.radians(helix)), rel=0.02)


@pytest.fixture(scope="module")
def level():
    return contact("straight-20x40", {"crowning.lengthwise": 0.02})


@pytest.mark.slow
@pytest.mark.parametrize("error", [0.04, -0.04])
def test_a_crowned_bevels_pattern_moves_as_the_geometry_says(level, error):
    """Opening the shaft angle by ε parts the flanks by ε·R·sin α, so the crown's top moves to the toe by its slope."""
    found = contact("straight-20x40", {"crowning.lengthwise": 0.02, "misalignment.shaft_angle": error})
    shift = np.radians(error) * np.sin(np.radians(20)) * 22 / (8 * 0.02)
    # That parting grows with R just as the moment arm does, so it is a pure turn of the gear, and the pattern stays.
    assert abs(found["drive"]["pattern"]["centre"] - level["drive"]["pattern"]["centre"]) < 0.3 * abs(shift)
    # An offset E moves the flanks by E·cos α all along. Against the growing moment arm that is a slope of E·cos α / R.
    offset = contact("straight-20x40", {"crowning.lengthwise": 0.02, "misalignment.offset": error})
    moved = abs(error) * np.cos(np.radians(20)) / 56.08 * 22 / (8 * 0.02)
    centres = sorted(offset[side]["pattern"]["centre"] for side in ("drive", "coast"))
    assert centres == approx([0.5 - moved, 0.5 + moved], abs=0.15 * moved)


def test_drawing_a_straight_pinion_back_moves_the_pattern_to_the_heel():
    found = contact("straight-20x40", {"crowning.lengthwise": 0.01, "misalignment.pinion_axial": 0.2})
    assert min(found[side]["pattern"]["centre"] for side in ("drive", "coast")) > 0.55


def test_edge_contact_is_named_and_crowning_removes_it():
    keys = SPUR | {"misalignment.skew": 0.03}
    found = gear3d.load("helical-17x40", keys).build().check()
    ends = [
        {edge.split("'s ")[1] for edge in found["contact"][side]["edge_contact"]} - {"tip"}
        for side in ("drive", "coast")
    ]
    assert sorted(map(sorted, ends)) == [["bottom end"], ["top end"]]
    assert any("Edge contact" in warning for warning in found["warnings"])
    crowned = contact("helical-17x40", keys | {"crowning": {"lengthwise": 0.02, "profile": 0.01}})
    assert crowned["drive"]["edge_contact"] == []


def test_a_pair_that_is_mounted_too_tight_is_said_to_jam():
    report = gear3d.load("helical-17x40", {"misalignment.centre_distance": -0.25}).build().check()
    assert "jams" in report["warnings"][0]
    assert report["severities"][0] == "failure"


def test_a_contact_ratio_under_one_is_a_failure_that_relief_would_not_mend():
    report = gear3d.load("helical-17x40", SPUR | {"misalignment.centre_distance": 1.6}).build().check()
    assert "contact ratio" in report["warnings"][0]
    assert report["severities"][0] == "failure"
    assert "gear's tip" in report["contact"]["drive"]["edge_contact"]
    assert not any("relief" in warning for warning in report["warnings"])


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize(
    ("design", "keys", "radius"),
    [
        ("spiral-14x39", {"crowning": {"lengthwise": 0.06, "profile": 0.04}}, 88.4),
        ("helical-17x40", SPUR | {"crowning.profile": 0.06}, 40),
        ("cosine-10x15", {}, 75),
    ],
)
def test_turning_the_fine_meshes_until_they_touch_agrees(exported, design, keys, radius):
    meshes, found = oracle.Meshes(exported(design, keys, "stl", 0.0005)), contact(design, keys)
    lead, steps = meshes.report["design"]["backlash"] / radius / 2, range(0, 24, 4)
    side = "drive"  # the gear is turned forward, and a right-hand one's convex flank faces that way
    if design == "cosine-10x15":
        steps = [0, 5, int(np.argmin(found[side]["error_curve"][::2]))]
    computed = -np.array(found[side]["error_curve"])[2 * np.array(steps)] / ARC_SECONDS
    assert np.ptp(computed) * radius > 0.008
    for step, lag in zip(steps, computed, strict=True):  # they first touch within 2 µm of where they should
        assert meshes.overlap(step, lead + lag - 0.002 / radius) <= 1e-10
        assert meshes.overlap(step, lead + lag + 0.002 / radius) > 1e-10


def test_check_prints_json_and_never_loads_the_kernel(command):
    guard = "import sys; sys.modules['OCP'] = sys.modules['cadquery'] = None"
    done = command("check", "litvin-9x33", "--json", before=guard)
    assert json.loads(done.stdout)["contact"]["transmission_error"] < 0.5
    assert "contact ratio" in command("check", "litvin-9x33", before=guard).stdout


def test_lobed_gears_that_are_moved_apart_do_not_jam():
    """The figures are those of the two outlines, turned until they touch at 24 poses."""
    keys = {
        "teeth": (24, 24),
        "module": 2,
        "motion": {"ratio": "1 + 0.2*cos(t)"},
        "misalignment": {"centre_distance": 0.3},
    }
    found = gear3d.Noncircular(**keys).build().check()["contact"]
    assert (found["transmission_error"], found["backlash"]) == approx((622, 0.28), rel=0.04)


def test_a_pinion_far_wider_than_its_face_gear_runs_the_same():
    narrow, wide = (gear3d.load("face-24x60", {"face_width": width}).build().check() for width in (12, 40))
    assert wide["members"]["gear"] == narrow["members"]["gear"]
    assert wide["warnings"] == []
    assert wide["contact"]["contact_ratio"] == approx(narrow["contact"]["contact_ratio"], abs=0.1)


def test_the_clearance_at_the_tips_has_no_gaps_and_is_that_to_the_root_in_the_step():
    """This pinion's slots are so narrow that a flank is often nearer to the gear's top land than the root is."""
    pair = gear3d.load("litvin-9x33").build()
    report, sections = pair.check(), np.linspace(0, 1, 11)
    faces = oracle.tooth_faces(pair.pinion.solid)
    floor = np.vstack([oracle.face_points(face, 12, 400) for i, face in enumerate(faces) if i % 6 in (0, 1, 5)])
    surface, lift = pair.gear._part.surface, pair.gear._part.body.lift
    land = surface.at(surface.tips().mean(), sections) + np.array([0, 0, lift])
    lands = oracle.turned(land, (0, 0, 1), np.arange(33)[:, None] * 2 * np.pi / 33)
    motions = np.array([np.linalg.inv(pose["pinion"]) @ pose["gear"] for pose in report["poses"]])
    seen = lands @ motions[:, None, :3, :3].swapaxes(2, 3) + motions[:, None, None, :3, 3]
    nearest = KDTree(floor).query(seen, distance_upper_bound=2)[0].min(axis=(0, 1))
    assert report["contact"]["along_face"]["gear"]["root_clearance"] == approx(nearest, abs=0.01)


def test_a_small_corner_chamfer_adds_to_the_clearance_at_the_very_ends():
    design = gear3d.Cylindrical(teeth=(20, 40), module=2, face_width=30, pinion={"corner_chamfer": 0.25})
    clearance = design.build().check()["contact"]["along_face"]["pinion"]["root_clearance"]
    assert clearance == approx([0.75, *[0.5] * 9, 0.75], abs=0.005)


def test_the_error_curve_of_a_crowned_pair_has_no_spikes():
    """It is made of two arcs, so it bends the other way only at the cusp where they meet."""
    pair = gear3d.Bevel(teeth=(11, 37), module=1.25, spiral_angle=35, crowning={"lengthwise": 0.01, "profile": 0.004})
    curve = np.array(pair.build().check()["contact"]["drive"]["error_curve"])
    bends = np.roll(curve, 1) - 2 * curve + np.roll(curve, -1)
    assert np.abs(np.flatnonzero(bends > 0.2) - curve.argmin()).max() <= 1


def test_the_path_on_a_worm_wheel_stays_under_its_throat():
    report = gear3d.load("worm-2x30").build().check()
    wheel, (along, height) = report["members"]["gear"], np.transpose(report["contact"]["drive"]["path"])
    rise = wheel["throat_radius"] - np.sqrt(wheel["throat_radius"] ** 2 - (along - wheel["face_width"] / 2) ** 2)
    assert len(along) > 8
    assert (height - rise).max() < 3 + 0.5  # the addendum, and a fiftieth of the face
