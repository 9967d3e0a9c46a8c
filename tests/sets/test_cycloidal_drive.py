"""Cycloidal drives, judged by their exported files and by the closed forms of tests/reference/cycloidal.toml."""

import pickle
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx

import gear3d
from gear3d.building.sets import build_set
from gear3d.designs.table import flattened
from gear3d.errors import OurFault
from gear3d.kinds.cycloidal_drive import layout, pair, proportions
from gear3d.kinematics.se3 import translation
from tests.sets.outside import judge

REFERENCE = tomllib.loads((Path(__file__).parents[1] / "reference/cycloidal.toml").read_text("utf-8"))
# Every key that changes a solid has a value of its own here.
WHOLE = {
    "ratio": 10, "pin_circle": 60, "pin_diameter": 5.4, "eccentricity": 1.3, "discs": 2, "face_width": 5,
    "spacing": 0.8, "backlash": 0.2, "radial_clearance": 0.13, "loose_pins": True,
    "output_pins": {"count": 4, "circle": 35, "diameter": 5, "play": 0.3, "loose": True},
    "disc": {"bore": 19, "bore_allowance": 0.2, "chamfer": 0.2},
    "ring": {"root_diameter": 60.6, "rim_diameter": 84, "pocket_allowance": 0.1,
             "bolts": {"count": 5, "circle": 75, "diameter": 3}},
    "eccentric": {"cam_diameter": 12, "shaft": {"diameter": 8, "length": 15}},
    "output": {"bore": 8, "thickness": 4},
}  # fmt: skip
STEEL = 206_000


@cache
def example():
    return gear3d.load("cycloidal-19").build()


def judged(drive, folder):
    drive.export(folder, "stl")
    return judge(folder, count=2)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return judged(example(), tmp_path_factory.mktemp("cycloidal"))


def loops(solid, z):
    """The loops of a level section, the longest first."""
    return sorted(map(shapely.LinearRing, solid.slice(z).to_polygons()), key=lambda loop: -loop.length)


def radii(loop):
    return np.hypot(*np.array(loop.coords).T)


def path_of_pins(pins, circle, eccentricity):
    t = np.linspace(0, 2 * np.pi, 20_000)
    path = circle * np.exp(1j * t) - eccentricity * np.exp(1j * pins * t)
    return np.column_stack([path.real, path.imag])


def loaded(**keys):
    report = gear3d.load("cycloidal-19", {"load.torque": 2} | keys).build().check()
    return report, report["meshes"][0]["loaded"]


def test_the_example_runs_at_its_ratio_with_its_backlash(exported):
    report = exported.report
    assert (exported.ratio, report["ratio"]) == approx((-19, -19))
    assert list(report["members"]) == ["disc", "second_disc", "ring", "eccentric", "output"]
    assert [mesh["backlash"] for mesh in report["meshes"]] == approx([0.1, 0.1], abs=1e-4)
    assert not report["warnings"]


def test_the_disc_keeps_half_the_backlash_from_every_place_of_a_pin(exported):
    outline, *_ = loops(exported.parts["disc"], 3)
    path = shapely.LinearRing(path_of_pins(20, 40, 1.2))
    assert shapely.distance(path, shapely.points(outline.coords[::7])) == approx(3.05, abs=0.01)
    assert (radii(outline).min(), radii(outline).max()) == approx((35.75, 38.15), abs=0.01)


def test_the_exported_parts_have_the_output_backlash_of_the_report(exported):
    """Turn a disc about its cam until it meets the ring, and the output until it meets the disc, both ways."""
    placed = exported.placed(0.0)
    ring, output, disc = (placed[name].slice(3) for name in ("ring", "output", "disc"))

    def free_angle(moved, fixed, centre):
        angles = np.arange(0, 0.3, 0.002)
        moved, fixed = (section.translate((-centre, 0)) for section in (moved, fixed))
        return sum(next(a for a in angles if (moved.rotate(way * a) ^ fixed).area() > 0) for way in (1, -1))

    measured = free_angle(disc, ring, 1.2) + free_angle(output, disc, 0.0)
    assert measured == approx(exported.report["output_backlash"], rel=0.1)
    assert exported.report["output_backlash"] == approx(np.degrees(0.1 / (1.2 * 19) + 0.1 / 23), rel=1e-3)


@pytest.mark.parametrize(("dr", "shift", "minutes"), REFERENCE["backlash_computed"]["rows"])
def test_the_reference_backlash_takes_the_reference_modifications(dr, shift, minutes):
    study = REFERENCE["rv_study"]
    backlash = np.radians(minutes / 60) * study["e"] * (study["N"] - 1)
    sizes = {"pin_circle": 2 * study["R"], "pin_diameter": 2 * study["r"], "eccentricity": study["e"]}
    play = {"backlash": backlash * 0.9995, "radial_clearance": dr + shift, "output_pins": {"play": 0}}
    report = gear3d.CycloidalDrive(ratio=study["N"] - 1, **sizes, **play).build().report
    disc = report["cycloid"]
    assert (disc["equidistant"], disc["radial_shift"]) == approx((dr, shift), abs=5e-5)
    assert 60 * report["output_backlash"] == approx(minutes, abs=0.004)


@pytest.mark.slow
def test_each_key_gives_the_size_that_it_names(tmp_path):
    drive = gear3d.CycloidalDrive(**WHOLE).build()
    drive.export(tmp_path, "stl")
    exported = judge(tmp_path, count=1)
    parts = exported.parts
    outline, bore, *holes = loops(parts["second_disc"], 2)
    assert radii(outline).max() == approx(30 + 1.3 - 2.7 - 0.13, abs=0.01)
    assert radii(loops(parts["second_disc"], 1e-4)[0]).max() == approx(radii(outline).max() - 0.2, abs=0.01)
    assert radii(bore).max() == approx(9.6, abs=1e-3)
    assert [hole.length / np.pi for hole in holes] == approx([5 + 2.6 + 0.3] * 4, abs=0.02)
    assert [radii(hole).max() for hole in holes] == approx([17.5 + 3.95] * 4, abs=0.01)

    pockets, rim, *bolts = sorted(loops(parts["ring"], 5), key=lambda loop: (radii(loop).min(), -loop.length))
    assert (radii(pockets).min(), radii(pockets).max()) == approx((30.3, 32.75), abs=0.01)
    assert sorted(radii(loop).max() for loop in (rim, *bolts)) == approx([39] * 5 + [42], abs=0.01)
    heights = {name: part.bounding_box()[5] for name, part in parts.items()}
    wanted = {
        "disc": 5,
        "second_disc": 5,
        "ring": 10.8,
        "pin": 10.8,
        "eccentric": 25.8,
        "output": 4,
        "output_pin": 15.6,
    }
    assert heights == approx(wanted, abs=1e-4)
    assert loops(parts["eccentric"], 17)[0].length / np.pi == approx(12, abs=0.02)

    placed = exported.placed(5.0)
    assert placed["eccentric"].bounding_box()[5] == approx(25.8, abs=1e-4)  # its shaft leaves by the top
    gaps = [placed[f"pin{number}"].min_gap(placed["second_disc"], 1) for number in range(1, 12)]
    assert min(gaps) == approx(0.1, abs=0.02)


@pytest.mark.parametrize("keys", [{"backlash": 1.1}, {"radial_clearance": 0.3}])
def test_the_backlash_is_exact_however_far_the_disc_is_from_its_pins(keys):
    mesh, _ = gear3d.load("cycloidal-19", {"output_pins.play": 0.1} | keys).build().report["meshes"]
    assert mesh["backlash"] == approx(keys.get("backlash", 0.1), abs=3e-4)


@pytest.mark.parametrize(
    ("keys", "gap"), [({}, 0.025), ({"eccentric.cam_diameter": 18}, 0.05), ({"output_pins.play": 0.02}, 0.01)]
)
def test_the_least_clearance_is_that_at_a_cam_or_in_a_hole(keys, gap):
    report = gear3d.load("cycloidal-19", keys).build().report
    assert report["checks"]["least_clearance"]["value"] == approx(gap, abs=1e-6)


def test_a_newcomer_needs_two_keys_and_the_report_builds_again():
    drive = gear3d.CycloidalDrive(ratio=-29, pin_circle=4, units="inch", ring={"fillet_radius": 0.03}).build()
    keys = drive.report["design"]
    assert drive.ratio == -29
    assert 0.65 < keys["eccentricity"] * 30 / 50.8 < 0.9  # the handbooks' ranges of K and K2
    assert 1.25 < 101.6 * np.sin(np.pi / 30) / keys["pin_diameter"] < 2
    assert drive.report["members"]["ring"]["smallest_fillet_radius"] == approx(0.762, rel=0.01)
    again = pickle.loads(pickle.dumps(build_set(gear3d.CycloidalDrive(**keys))))
    assert flattened(again.keys) == flattened(keys)


def test_a_chord_across_a_lobes_inflection_keeps_within_the_tolerance():
    """The middle of such a chord may lie on the flank while its quarters do not."""
    drive = gear3d.CycloidalDrive(ratio=5, pin_circle=100).build()
    keys = drive.report["design"]
    corners = drive.members["disc"].mesh.triangles.reshape(-1, 3, 3)
    chords = corners[(np.ptp(corners[..., 2], axis=1) > 1) & (np.hypot(*corners[:, 0, :2].T) > 37)][..., :2]
    quarters = 0.75 * chords + 0.25 * np.roll(chords, 1, axis=1)
    path = shapely.LinearRing(path_of_pins(6, 50, keys["eccentricity"])[::4])
    wanted = keys["pin_diameter"] / 2 + keys["backlash"] / 2
    assert shapely.distance(path, shapely.points(quarters.reshape(-1, 2)[::3])) == approx(wanted, abs=0.0105)


def test_the_outlines_are_those_of_the_solids(tmp_path, exported):
    import ezdxf
    from ezdxf import path

    example().export(tmp_path, "dxf,svg")
    for name in ("second_disc", "ring"):
        drawn = [path.make_path(entity) for entity in ezdxf.readfile(tmp_path / f"{name}.dxf").modelspace()]
        outer, *inner = sorted(shapely.Polygon([p.vec2 for p in one.flattening(0.002)]).area for one in drawn)[::-1]
        assert outer - sum(inner) == approx(exported.parts[name].slice(3).area(), rel=2e-3)
        assert (tmp_path / f"{name}.svg").exists()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"eccentricity": 2}, "K = 1.000"),
        ({"eccentricity": 1.9, "pin_diameter": 7}, "undercut the disc"),
        ({"pin_diameter": 12.6}, "pins of 12.6 mm run into each other"),
        ({"pin_diameter": 1.2}, "does not hold pins"),
        ({"backlash": 2}, "slip past"),
        ({"radial_clearance": 0.01}, "does not go with a backlash"),
        ({"disc.bore": 36}, "break into the disc's bore"),
        ({"output_pins.circle": 62}, "break into the disc's root"),
        ({"output_pins.count": 14}, "break into each other"),
        ({"ring.root_diameter": 78}, "struck by the discs"),
        ({"ring.fillet_radius": 9}, "fillets of 9 mm"),
        ({"eccentric.cam_diameter": 25}, "does not fit the discs' bore"),
        ({"ring.bolts": {"count": 4, "circle": 80, "diameter": 4}}, "ring: bolts"),
    ],
)
def test_a_refusal_names_its_cause_and_its_remedy_builds(keys, cause):
    with pytest.raises(gear3d.Refusal, match=cause) as refused:
        gear3d.load("cycloidal-19", {"discs": 1} | keys).build()
    assert gear3d.load("cycloidal-19", {"discs": 1} | keys | refused.value.remedy).build().ratio == -19


@pytest.mark.parametrize(("pins", "k"), [(20, 0.9), (6, 0.3)])  # the sharpest bend is beside the root, or at the tip
def test_pins_are_refused_only_where_they_outgrow_the_bends_of_their_path(pins, k):
    x, y = path_of_pins(pins, 40, 40 * k / pins).T
    dx, dy = np.gradient(x), np.gradient(y)
    sharpest = 1 / ((dx * np.gradient(dy) - dy * np.gradient(dx)) / np.hypot(dx, dy) ** 3)[2:-2].max()
    assert proportions.least_convex_radius(pins, 40, 40 * k / pins) == approx(sharpest, rel=1e-3)
    if pins == 20:
        keys = {"ratio": 19, "pin_circle": 80, "eccentricity": 1.8, "backlash": 0}
        gear3d.CycloidalDrive(**keys, pin_diameter=2 * 0.97 * sharpest).build()
        with pytest.raises(gear3d.Refusal, match="undercut"):
            gear3d.CycloidalDrive(**keys, pin_diameter=2 * sharpest).build()


def _with_joint(name, motion):
    def lay_out(design, build):
        laid = layout.lay_out(design, build)
        joint = laid.joints[name]
        return replace(laid, joints=laid.joints | {name: replace(joint, frame=joint.frame @ motion)})

    return lay_out


@pytest.mark.parametrize(
    ("target", "slip", "fault"),
    [
        ("lay_out", _with_joint("output", translation(z=-1.0)), "holes are 1.0000 mm off the output's pins"),
        ("lay_out", _with_joint("pin3", translation(z=0.01)), "loose pins are 0.0100 mm off"),
        (
            "_round",
            lambda count, radius, start=0.0, real=layout._round: real(count, radius, 1.001 * start),
            "holes are",
        ),
        ("turned_part", lambda n, t, c, real=layout.turned_part, **k: real(n, t, _shifted(c), **k), "off their cams"),
        ("Pin", lambda facing, radius, *rest, real=pair.Pin: real(facing, radius + 0.005, *rest), "flank|tip"),
    ],
)
def test_the_proof_finds_a_slip(monkeypatch, target, slip, fault):
    from gear3d.kinds import cycloidal_drive

    if target == "lay_out":
        monkeypatch.setattr(cycloidal_drive, "KIND", replace(cycloidal_drive.KIND, lay_out=slip))
    else:
        monkeypatch.setattr(pair if target == "Pin" else layout, target, slip)
    with pytest.raises(OurFault if target != "Pin" else gear3d.Refusal, match=fault):
        build_set(gear3d.CycloidalDrive(ratio=7, pin_circle=50, loose_pins=True))


def _shifted(cylinders):
    return [cylinder._replace(centre=cylinder.centre * 1.005) for cylinder in cylinders]


def test_without_clearance_the_forces_are_the_closed_forms():
    report, found = loaded(backlash=0)
    torque = 0.55 * 19 * 2000
    assert found["torque"] == approx(torque / 1000)
    f = np.radians(found["pins"]["angle"])
    s = 1 + 0.36 - 1.2 * np.cos(f)
    forces = 4 * torque / (0.6 * 19 * 40) * np.sin(f) / np.sqrt(s)
    assert found["pins"]["force"] == approx(forces, abs=0.005 * forces.max())
    flank_radii = 40 * s**1.5 / (1 + 20 * 0.36 - 0.6 * 21 * np.cos(f)) - 3
    pressures = 0.418 * np.sqrt(STEEL * forces / 6 * (1 / 3 + 1 / flank_radii))
    assert found["peak_pressure"] == approx(pressures.max(), rel=0.005)
    assert report["meshes"][0]["rating"]["contact_stress"] == approx(found["peak_pressure"])
    assert found["output_pins"]["greatest_force"] == approx(4 * torque / (6 * 23), rel=1e-3)

    outward = 20 / 2 * np.mean(forces * (0.6 - np.cos(f)) / np.sqrt(s))
    assert found["bearing"]["tangential"] == approx(torque / (1.2 * 19))
    assert found["bearing"]["radial"] == approx(4 * torque / (np.pi * 23) - outward, rel=0.01)
    assert report["meshes"][0]["contact"]["contact_ratio"] == 10


def test_with_clearance_fewer_pins_balance_the_same_torque_and_a_plastic_lets_more_bear():
    of_steel, of_plastic = (loaded(discs=1, **keys)[1]["pins"] for keys in ({}, {"disc.material": "POM"}))
    for pins in (of_steel, of_plastic):
        f = np.radians(pins["angle"])
        levers = 1.2 * 19 * np.sin(f) / np.sqrt(1 + 0.36 - 1.2 * np.cos(f))
        moments = (pins["force"] * levers)[:-1].reshape(10, -1)  # each column has the pins of one instant
        assert moments.sum(axis=0) == approx(19 * 2000, rel=1e-4)
    without_clearance = 4 * 19 * 2000 / (0.6 * 19 * 40)
    assert of_steel["greatest_force"] > 2 * without_clearance > 2 * of_plastic["greatest_force"] / 1.3
    assert of_steel["fewest_in_contact"] < of_plastic["fewest_in_contact"]


def test_the_loss_is_the_work_of_friction_at_all_pins():
    # For each radian of the input, the disc turns by 1/z about the pole, and slides by e N/z on the output's pins.
    f = np.linspace(0, np.pi, 2000)
    to_pole = 40 * np.sqrt(1 + 0.36 - 1.2 * np.cos(f))
    forces = 4 / (0.6 * 19) * np.sin(f) / to_pole  # for a torque of 1 on the output
    work = 10 * np.mean(forces * (to_pole - 3)) / 19 + 4 / (np.pi * 23) * 1.2 * 20 / 19
    report = gear3d.load("cycloidal-19", {"load": {"torque": 1, "friction": 0.002}}).build().report
    assert gear3d.CycloidalDrive(ratio=19, pin_circle=80, eccentricity=0.1).build().report["can_lock"]
    assert 1 - report["efficiency"]["forward"] == approx(0.002 * work * 19, rel=0.015)


@pytest.mark.slow
def test_size_finds_the_least_pin_circle_that_bears_the_load_and_the_page_shows_its_pins(tmp_path):
    sized = gear3d.size(gear3d.CycloidalDrive(ratio=15, pin_circle=40, load={"torque": 10}), contact_safety=1.2)
    drive = sized.build()
    assert drive.check()["meshes"][0]["rating"]["pinion"]["contact_safety"] >= 1.2
    smaller = gear3d.CycloidalDrive(ratio=15, pin_circle=sized.pin_circle / 1.12, load={"torque": 10}).build()
    assert smaller.check()["meshes"][0]["rating"]["pinion"]["contact_safety"] < 1.2
    drive.export(tmp_path, "html")
    assert "The force on one pin" in (tmp_path / "report.html").read_text("utf-8")
