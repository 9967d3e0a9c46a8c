"""Grooves, and a member's own width, thickness and chamfer angle: read from the files, and held to closed forms."""

import numpy as np
import pytest
import shapely
from pytest import approx

import gear3d
from gear3d.errors import Refusal
from tests import oracle
from tests.blanks.test_whole_parts import FORMATS, cylinders, faces, section
from tests.whole_parts import HERRINGBONE, PARTS

pytestmark = pytest.mark.usefixtures("without_advice")
COS = np.cos(np.radians(25))
TAN = np.tan(np.radians(20))
PAIR = {"teeth": (21, 34), "module": 2, "helix_angle": 25}


def thickness(stl, diameter, z):
    """The normal circular thickness of the teeth of an STL, whose helix angle on that diameter is 25°."""
    entries, exits = oracle.crossings(oracle.welded(stl), diameter / 2, z)
    arcs = (np.subtract.outer(exits, entries) % (2 * np.pi)).min(axis=1)
    return arcs.mean() * diameter / 2 * COS


@pytest.mark.parametrize(
    ("name", "member", "floor", "levels"),
    [
        ("double helical", "pinion", 26 / COS + 4 * (0.3 - 1.5), (24 + 12.5, 24 + 17.5)),
        ("double helical", "gear", 38 / COS - 4 * 1.5, (10.5, 15.5)),
        ("grooved ring", "gear", 60 / COS + 4 * 1.5, (11, 15)),
    ],
)
def test_a_groove_lies_in_mid_face_and_a_quarter_of_a_module_under_the_root(exported, name, member, floor, levels):
    folder = exported(PARTS[name], format=FORMATS)
    for step in (f"{member}.step", f"{member}-blank.step"):
        assert np.abs(cylinders(folder / step) - (floor, *levels)).max(axis=1).min() < 1e-6
    area = np.pi / 4 * {"grooved ring": 84**2 - floor**2}.get(name, floor**2 - 12**2 * (member == "gear"))
    for z in (levels[0] + 0.01, levels[1] - 0.01):
        assert section(folder / f"{member}.stl", z).area == approx(area, rel=2e-3)
    reported = oracle.report_in(folder)["members"][member]["herringbone_groove"]
    assert reported == approx({"width": levels[1] - levels[0], "diameter": floor})


def test_the_flanks_beside_a_groove_are_those_of_the_whole_herringbone(exported):
    whole, grooved = (
        oracle.solid_in(
            exported(gear3d.Cylindrical(teeth=9, **HERRINGBONE, groove=groove), format="step") / "gear.step"
        )
        for groove in (None, 5)
    )
    patches = [face for face in grooved.Faces() if face.geomType() == "BSPLINE"][:8]
    points = np.concatenate([oracle.face_points(face, 2, 2) for face in patches])
    assert sorted(set(points[:, 2].round(6))) == [0, 10.5, 15.5, 26]
    assert max(oracle.distance(whole.Shells()[0], point) for point in points[::3]) < 1e-5


def test_a_racks_groove_takes_all_above_its_floor(exported):
    holes = {"count": 2, "diameter": 4}
    keys = {"teeth": 5, **HERRINGBONE, "backlash": 0, "profile": {"edge_radius": 0}}
    folder = exported(gear3d.Rack(**keys, groove=6, rack={"height": 12, "holes": holes}))
    length = 5 * np.pi * 2 / COS
    teeth = 5 * 4.5 * (np.pi + 0.5 * TAN) / COS  # each is a trapezium, whose middle lies 0.25 under the pitch line
    wanted = 20 * (teeth + 9.5 * length) + 6 * 9 * length - 26 * 2 * np.pi * 2**2
    solid = oracle.solid_in(folder / "rack.step")
    assert solid.isValid()
    assert solid.Volume() == approx(wanted, rel=1e-6)
    assert oracle.welded(folder / "rack.stl").volume() == approx(wanted, rel=1e-3)
    assert oracle.report_in(folder)["members"]["rack"]["herringbone_groove"] == approx({"width": 6, "depth": 3})


def test_a_wider_pinion_is_centred_and_in_phase_and_has_the_backlash_that_its_thickness_leaves(exported):
    folder = exported(PARTS["double helical"], format=FORMATS)
    report = oracle.report_in(folder)
    pose = report["poses"][0]
    assert np.dot(pose["pinion"], [0, 0, 24 + 15, 1])[2] == approx(np.dot(pose["gear"], [0, 0, 13, 1])[2])
    assert [member["face_width"] for member in report["members"].values()] == [30, 26]
    assert thickness(folder / "pinion.stl", 26 / COS, 25) == approx(3.5, abs=0.01)

    to_working = report["centre_distance"] / (32 / COS)
    backlash = to_working * (2 * (np.pi / 2 + 0.6 * TAN) - 3.5) / COS + 0.04
    assert report["backlash"] == approx(backlash, abs=1e-4)
    oracle.Meshes(folder).assert_runs(backlash / 2 / (19 / COS * to_working), more=1.4, stride=12)


def test_a_rings_thickness_is_that_of_its_teeth(exported):
    stl = exported(PARTS["grooved ring"], format=FORMATS) / "gear.stl"
    pitch_circle = shapely.Point(0, 0).buffer(30 / COS, quad_segs=256).exterior
    assert section(stl, 5).intersection(pitch_circle).length * COS / 30 == approx(3, abs=0.01)


@pytest.mark.parametrize(
    ("name", "member", "height", "degrees"),
    [("double helical", "pinion", 1, 20), ("double helical", "gear", 0.6, 30), ("grooved ring", "gear", 0.3, 60)],
)
def test_a_chamfers_angle_is_from_the_axis_and_its_size_is_along_it(exported, name, member, height, degrees):
    step = exported(PARTS[name], format=FORMATS) / f"{member}.step"
    on_bed = [(face, surface) for face, surface in faces(step, "CONE") if face.Center().z < height]
    angles = [abs(np.degrees(surface.Cone().SemiAngle())) for _, surface in on_bed]
    assert angles and angles == approx([degrees] * len(angles), abs=0.01)
    assert max(vertex.Z for face, _ in on_bed for vertex in face.Vertices()) == approx(height)


def test_the_teeth_lean_by_the_chamfers_angle(exported):
    stl = exported(PARTS["double helical"], format=FORMATS) / "gear.stl"
    lost = thickness(stl, 38 / COS, 2) - thickness(stl, 38 / COS, 0.1)
    assert lost == approx(2 * 0.5 * np.tan(np.radians(30)) * np.hypot(COS, TAN), abs=0.015)


@pytest.mark.parametrize(
    "keys",
    [
        {"face_width": 12, "pinion": {"face_width": 17.3}},
        {"pinion": {"face_width": 12}, "gear": {"face_width": 37}},
        {"face_width": 32, "herringbone": True, "groove": 8, "pinion": {"face_width": 35}},
    ],
)
def test_the_contact_ratio_counts_only_the_teeth_that_meet(keys):
    radii = np.array([21, 34]) / COS
    angle = np.arctan(TAN / COS)
    path = np.sqrt((radii + 2) ** 2 - (radii * np.cos(angle)) ** 2).sum() - radii.sum() * np.sin(angle)
    wanted = path / (2 * np.pi / COS * np.cos(angle)) + 12 * np.sin(np.radians(25)) / (2 * np.pi)
    report = gear3d.Cylindrical(**PAIR, **keys).build().check()
    assert report["contact"]["drive"]["contact_ratio"] == approx(wanted, abs=0.002)


@pytest.mark.slow
def test_a_grooved_herringbone_bears_as_two_helical_pairs_and_a_wider_pinion_is_rated_for_it():
    one = gear3d.Cylindrical(**PAIR, face_width=8, load={"torque": 30}).build().check()
    keys = {"face_width": 20, "herringbone": True, "groove": 4, "pinion": {"face_width": 25}}
    two = gear3d.Cylindrical(**PAIR, **keys, load={"torque": 60}).build().check()
    assert two["rating"]["nominal_contact_stress"] == approx(one["rating"]["nominal_contact_stress"])
    for member, share in (("pinion", 16 / 20), ("gear", 1)):  # a module counts at each end
        wanted = share * one["rating"][member]["nominal_root_stress"]
        assert two["rating"][member]["nominal_root_stress"] == approx(wanted)
        assert two["loaded"][member]["root_stress"] == approx(one["loaded"][member]["root_stress"], rel=0.06)


@pytest.mark.parametrize("kind", [gear3d.Cylindrical, gear3d.Crossed, gear3d.Bevel])
def test_one_thickness_keeps_a_given_backlash_and_two_set_it(kind):
    keys = {"teeth": (20, 31), "module": 2}
    module = 2 * (1 - 5 / np.hypot(20, 31)) if kind is gear3d.Bevel else 2
    tooth = {"tooth_thickness": module * (np.pi / 2 - 0.05)}
    keys |= {"face_width": 10, "pinion": tooth}
    assert kind(**keys, backlash=0.17).build().report["backlash"] == approx(0.17, abs=1e-4)
    wanted = 0.2 * (2**0.5 if kind is gear3d.Crossed else 1)
    report = kind(**keys, gear=tooth).build().report
    assert report["backlash"] == approx(wanted, abs=1e-4)
    assert kind(**report["design"]).build().report["backlash"] == approx(wanted, abs=1e-4)
    with pytest.raises(Refusal, match=f"thicknesses leave {wanted:.4f} mm"):
        kind(**keys, gear=tooth, backlash=0.17).build()


GROOVED = {"teeth": (20, 31), **HERRINGBONE, "groove": 5}
REFUSED = {
    "groove is the gap in a herringbone": (gear3d.Cylindrical, PAIR | {"groove": 3}),
    "leave each helix 1 mm": (gear3d.Cylindrical, GROOVED | {"gear": {"face_width": 6}}),
    "bore: 38.5 mm breaks into the root": (gear3d.Cylindrical, GROOVED | {"pinion": {"bore": 38.5}}),
    "rim_diameter: 74 mm breaks": (gear3d.Cylindrical, GROOVED | {"internal": True, "gear": {"rim_diameter": 74}}),
    "chamfer_angle needs a chamfer": (gear3d.Cylindrical, PAIR | {"gear": {"chamfer_angle": 30}}),
    "take the tips off": (gear3d.Cylindrical, PAIR | {"gear": {"chamfer": 0.5, "chamfer_angle": 60}}),
    "each set the teeth's thickness": (
        gear3d.Cylindrical,
        PAIR | {"gear": {"tooth_thickness": 3, "span": {"teeth": 5, "width": 27.7}}},
    ),
    "far from the 3.142 mm": (gear3d.Cylindrical, PAIR | {"gear": {"tooth_thickness": 6}}),
    "too thick": (gear3d.Crossed, PAIR | {"gear": {"tooth_thickness": 3.3}}),
    "tooth_thickness makes it": (
        gear3d.Bevel,
        {"teeth": (20, 31), "module": 2, "thickness_modification": 0.1, "gear": {"tooth_thickness": 2.6}},
    ),
    "less than the gear's": (gear3d.Bevel, {"teeth": (20, 31), "module": 2, "pinion": {"face_width": 8}}),
    "A worm's is worm_length": (gear3d.Worm, {"teeth": (2, 30), "module": 2, "pinion": {"face_width": 30}}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_keys_that_contradict_are_refused(message):
    kind, keys = REFUSED[message]
    with pytest.raises(Refusal, match=message):
        kind(**keys).build()
