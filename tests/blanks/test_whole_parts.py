"""Stems, recesses, spokes, blind holes and spherical backs: read from the exported files, and held to closed forms."""

import numpy as np
import pytest
import shapely
from OCP.BRepAdaptor import BRepAdaptor_Surface
from pytest import approx

import gear3d
from tests import oracle
from tests.whole_parts import PARTS, recess, step

FORMATS = "step,stl,blank"
pytestmark = pytest.mark.usefixtures("without_advice")


def faces(path, kind):
    """Each face of one kind, with the kernel's own account of its surface."""
    return [
        (face, BRepAdaptor_Surface(face.wrapped)) for face in oracle.solid_in(path).Faces() if face.geomType() == kind
    ]


def levels(face):
    heights = [vertex.Z for vertex in face.Vertices()]
    return min(heights), max(heights)


def cylinders(path):
    """The diameter, bottom and top of each cylinder about Z that runs right round it."""
    whole = [(face, surface) for face, surface in faces(path, "CYLINDER") if surface.IsUClosed()]
    on_axis = [(face, surface.Cylinder()) for face, surface in whole if surface.Cylinder().Location().X() == 0]
    return np.array(sorted((2 * cylinder.Radius(), *levels(face)) for face, cylinder in on_axis))


def section(path, z):
    """The metal of an STL at a level."""
    loops = [shapely.Polygon(loop) for loop in oracle.welded(path).slice(z).to_polygons()]
    outside, *holes = sorted(loops, key=lambda loop: -loop.area)
    return outside - shapely.union_all(holes)


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("name", PARTS)
def test_the_step_and_the_stl_are_one_valid_part_inside_its_blank(exported, name):
    folder = exported(PARTS[name], format=FORMATS)
    for member in oracle.report_in(folder)["members"]:
        solid = oracle.solid_in(folder / f"{member}.step")
        blank = oracle.solid_in(folder / f"{member}-blank.step")
        assert solid.isValid() and blank.isValid()
        volume = oracle.volume(solid)
        assert oracle.welded(folder / f"{member}.stl").volume() == approx(volume, rel=2e-3)
        assert oracle.volume(blank) > volume


def test_each_step_has_its_size_its_fillet_and_its_chamfer(exported):
    folder = exported(PARTS["pinion shaft"], format=FORMATS)
    wanted = [(16, 1, 12), (24.9, 117, 121), (24.95, 107, 117), (25, 27, 56), (30, 57.5, 75.5), (30, 102, 107)]
    for path in (folder / "gear.step", folder / "gear-blank.step"):
        assert cylinders(path)[:6] == approx(np.array(wanted))
        tori = [surface.Torus() for _, surface in faces(path, "TORUS")]
        fillets = sorted((torus.MinorRadius(), torus.MajorRadius(), torus.Location().Z()) for torus in tori)
        assert np.array(fillets) == approx(np.array([(1, 13.5, 56), (1, 16, 102), (1.5, 16.5, 75.5)]))
    stl = folder / "gear.stl"
    for z, diameter in ((0.25, 14.5), (19.5, 23), (57.25, 29.5), (121.5, 23.9)):
        assert section(stl, z).area == approx(np.pi * diameter**2 / 4, rel=2e-3)
    steps = oracle.report_in(folder)["members"]["gear"]["shaft"]
    assert [(one["start"], one["end"]) for one in steps] == [(77, 57), (57, 27), (27, 12), (12, 0)]


def test_a_shafts_keyway_is_din_6885s_and_is_not_in_the_blank(exported):
    folder = exported(PARTS["pinion shaft"], format=FORMATS)
    (floor,) = [face for face, _ in faces(folder / "gear.step", "PLANE") if face.normalAt().x > 0.999]
    box = floor.BoundingBox()
    assert (box.xmin, box.ylen, box.zlen, box.center.z) == approx((12.5 - 4, 8, 20, 42), abs=1e-5)
    assert not section(folder / "gear.stl", 42).intersects(shapely.box(8.51, -3.99, 13, 3.99))
    assert all(abs(face.normalAt().z) == 1 for face, _ in faces(folder / "gear-blank.step", "PLANE"))


def test_an_inch_keyway_in_a_shaft_is_ansi_b17_1s():
    """Its table gives S = 0.859 for a shaft of one inch, with a square key of a quarter."""
    keys = {"shaft": step(1, 2, keyway="inch")}
    report = gear3d.Cylindrical(teeth=24, diametral_pitch=12, units="inch", gear=keys).build().report
    keyway = report["members"]["gear"]["shaft"][0]["keyway"]
    assert (keyway["width"] / 25.4, 1 - keyway["depth"] / 25.4) == approx((0.25, 0.859), abs=5e-4)


def test_the_shoulder_lies_its_distance_from_the_crossing_point(exported):
    folder = exported(PARTS["straddled"], format=FORMATS)
    report = oracle.report_in(folder)
    assert report["members"]["pinion"]["mounting_distance"] == approx(62 + 65)
    pose = np.array(report["poses"][0]["pinion"])
    distances = [
        -(pose[:3, 2] @ (pose @ (0, 0, face.Center().z, 1))[:3]) for face, _ in faces(folder / "pinion.step", "PLANE")
    ]
    assert min(abs(distance - 62) for distance in distances) < 1e-6
    assert gear3d.load(folder / "report.json").build().report["design"] == report["design"]


def test_blind_holes_end_under_the_teeth_at_their_depth(exported):
    folder = exported(PARTS["straddled"], format=FORMATS)
    holes = [
        face for face, surface in faces(folder / "gear.step", "CYLINDER") if surface.Cylinder().Radius() == approx(3.4)
    ]
    assert [levels(face) for face in holes] == [approx((0, 7))] * 8
    assert [len(section(folder / "gear.stl", z).interiors) for z in (6.9, 7.1)] == [9, 1]


def test_recesses_take_their_closed_form_and_count_from_one_face(exported):
    folder = exported(PARTS["idler"], format=FORMATS)
    assert cylinders(folder / "gear.step") == approx(np.array([(12, 8.4, 13), (28, 2, 8), (28, 13, 16), (66, 0, 2)]))
    rings = [section(folder / "gear.stl", z) for z in (1, 5, 12, 15)]
    inner = [2 * shapely.distance(ring, shapely.Point(0, 0)) for ring in rings]
    assert inner == approx([66, 28, 12, 28], abs=0.02)


@pytest.mark.parametrize(
    ("name", "z", "count", "width", "radius"), [("spoked wheel", 10, 5, 10, 35), ("clock wheel", 1, 6, 2.5, 14)]
)
def test_spokes_have_their_count_and_width(exported, name, z, count, width, radius):
    metal = section(exported(PARTS[name], format=FORMATS) / "gear.stl", z)
    assert len(metal.interiors) == count + 1
    for angle in 2 * np.pi * np.arange(count) / count:
        ends = (radius + 0.6j * width * np.array([-1, 1])) * np.exp(1j * angle)
        assert (metal & shapely.LineString(np.column_stack([ends.real, ends.imag]))).length == approx(width, abs=1e-4)


def test_a_flat_outline_has_what_passes_through_and_nothing_else(exported):
    assert len(oracle.outline_in(exported(PARTS["clock wheel"], format="dxf") / "gear.dxf")) == 1 + 1 + 6
    _, bore = oracle.outline_in(exported(PARTS["idler"], format="dxf") / "gear.dxf")
    assert bore.area == approx(np.pi * 36, rel=1e-4)


def test_a_spherical_back_lies_about_the_crossing_point(exported):
    folder = exported(PARTS["differential"], format=FORMATS)
    for member, radius in (("pinion", 41), ("gear", 43)):
        ((face, surface),) = faces(folder / f"{member}.step", "SPHERE")
        pose = np.array(oracle.report_in(folder)["poses"][0][member])
        assert surface.Sphere().Radius() == approx(radius)
        assert pose @ (*surface.Sphere().Location().Coord(), 1) == approx([0, 0, 0, 1], abs=1e-9)
        points = np.array(oracle.welded(folder / f"{member}.stl").to_mesh64().vert_properties)
        bottom, top = levels(face)
        on_back = points[
            (bottom + 0.01 < points[:, 2])
            & (points[:, 2] < top - 0.01)
            & (np.hypot(*points.T[:2]) > 17.1 - 8 * (member == "pinion"))
        ]
        assert np.linalg.norm(on_back @ pose[:3, :3].T + pose[:3, 3], axis=1) == approx(radius, abs=1e-4)


SPUR = {"kind": "cylindrical", "teeth": 40, "module": 2}
BEVEL = {"kind": "bevel", "teeth": [12, 24], "module": 4}
BOTH_SIDES = [recess("back", 60, 8), recess("front", 60, 7.8)]
SET_SCREW = {"bore": 10, "hub": step(30, 12), "set_screw": 4}
REFUSED = {
    "fillet": (
        SPUR,
        {"shaft": [step(30, 9), step(28, 9, fillet=2)]},
        r"shaft\.1\.fillet: 2 mm does not fit on its shoulder",
    ),
    "no shoulder": (SPUR, {"shaft": [step(30, 9), step(30, 9, fillet=1)]}, "there is no shoulder"),
    "chamfer": (SPUR, {"front_shaft": step(30, 2, chamfer=3)}, r"front_shaft\.chamfer: 3 mm does not fit on its step"),
    "no edge": (SPUR, {"shaft": [step(30, 9), step(20, 9, chamfer=1), step(30, 9)]}, "has no edge"),
    "long keyway": (
        SPUR,
        {"shaft": step(25, 20, keyway={"width": 8, "depth": 4, "length": 20})},
        "runs out of its step",
    ),
    "keyway and bore": (SPUR, {"bore": 17, "shaft": step(25, 30, keyway=True)}, "between its floor and the bore"),
    "bore and step": (SPUR, {"bore": 17, "shaft": [step(25, 9), step(16, 9)]}, "breaks into the hub or shaft"),
    "thin web": (SPUR, {"recesses": BOTH_SIDES}, "would leave only 0.20 mm to the other faces"),
    "through": (SPUR, {"bore": 10, "recesses": [recess("back", 60, 17)]}, "break into the other faces"),
    "under the teeth": (SPUR, {"recesses": [recess("back", 76, 3)]}, "does not lie within a flat face"),
    "thin rim": (SPUR, {"recesses": [recess("back", 74.5, 3)]}, "only 0.25 mm to the root"),
    "within the bore": (SPUR, {"bore": 20, "recesses": [recess("back", 60, 3, inner_diameter=15)]}, "must lie between"),
    "no deeper": (SPUR, {"recesses": [recess("back", 60, 3), recess("back", 30, 2)]}, "cuts nothing"),
    "set screw": (SPUR, SET_SCREW | {"recesses": [recess("front", 20, 5)]}, "break into the set screw"),
    "wide spokes": (SPUR, {"bore": 10, "spokes": {"count": 8, "width": 25}}, "leave no windows"),
    "bolts in windows": (
        SPUR,
        {"bore": 10, "spokes": {"count": 4, "width": 6}, "bolts": {"count": 4, "circle": 24, "diameter": 4}},
        "break into the windows",
    ),
    "deep holes": (BEVEL, {"bolts": {"count": 6, "circle": 78, "diameter": 5, "depth": 12}}, "break into the root"),
    "shoulder": (
        BEVEL,
        {"shaft": step(30, 20), "shoulder_distance": 20},
        "shoulder_distance: 20 mm cuts into the teeth",
    ),
    "two distances": (
        BEVEL,
        {"shaft": step(30, 20), "shoulder_distance": 40, "mounting_distance": 55},
        "which make 60 mm",
    ),
    "sphere": (BEVEL, {"back_radius": 45}, "back_radius: 45 mm cuts into the teeth"),
    "front shaft": (BEVEL, {"front_shaft": step(70, 3)}, "does not fit within the front face"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_features_that_collide_are_refused_with_a_remedy(name):
    keys, table, message = REFUSED[name]
    kind = gear3d.Bevel if keys is BEVEL else gear3d.Cylindrical
    with pytest.raises(gear3d.Refusal, match=message) as refusal:
        kind(**keys, gear=table).build()
    assert refusal.value.remedy  # it has been built


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"shaft": [step(20, 5), {"diameter": 9}]}, r"gear\.shaft\.1\.length is missing"),
        ({"shaft": [step(20, 5), step(-9, 5)]}, r"gear\.shaft\.1\.diameter: -9 is not allowed"),
        ({"shaft": [step(20, 5, filet=1)]}, r"gear\.shaft\.0\.filet is not a known key. The nearest is 'fillet'"),
        ({"recesses": [recess("top", 30, 2)]}, r"gear\.recesses\.0\.side"),
        ({"recesses": recess("back", 30, 2)}, r"gear\.recesses.* a list in brackets"),
        ({"hub": step(20, 5), "front_shaft": step(9, 5)}, "both stand on top"),
    ],
)
def test_a_wrong_table_is_named_by_its_number(table, message):
    with pytest.raises(gear3d.Refusal, match=message):
        gear3d.Cylindrical(**SPUR, gear=table).build()


def test_a_thin_web_gets_a_warning():
    warnings = gear3d.Cylindrical(**SPUR, gear={"recesses": [recess("back", 60, 15.2)]}).build().warnings
    assert "Only 0.8 mm is left between the gear's recess and its other faces" in warnings[0]


def test_a_taper_takes_a_fillet_in_an_acute_corner_and_a_keyway_beside_a_chamfer():
    taper = step(14, 20, end_diameter=20, fillet=0.5, chamfer=1, keyway={"width": 4, "depth": 3})
    pair = gear3d.Cylindrical(teeth=24, module=1, gear={"shaft": taper}).build()
    assert pair.report["members"]["gear"]["shaft"][0]["keyway"]["length"] == approx(20 - 2 * 1 - 4)
    assert pair.gear.solid.isValid()


def test_a_recess_in_the_end_of_a_hub_counts_from_there_and_not_from_the_web():
    keys = {"bore": 8, "hub": step(20, 10), "recesses": [recess("front", 40, 2), recess("front", 14, 3)]}
    solid = gear3d.Cylindrical(teeth=25, module=2, face_width=8, gear=keys).build().gear.solid
    planes = {round(face.Center().z, 6) for face in solid.Faces() if face.geomType() == "PLANE"}
    assert planes == {0, 6, 8, 15, 18}


def test_a_splined_bore_takes_a_flat_countersink():
    spline = {"standard": "ISO 4156", "teeth": 13, "module": 0.5}
    keys = {"spline": spline, "shaft": step(15, 10), "chamfer": 0.3, "chamfer_angle": 60}
    pair = gear3d.Cylindrical(teeth=20, module=1, gear=keys).build()
    mouth = np.hypot(*pair.gear.mesh.vertices[pair.gear.mesh.vertices[:, 2] < 1e-6, :2].T).min()
    assert mouth == approx(pair.report["members"]["gear"]["spline"]["minor_diameter"] / 2 + 0.3 * np.sqrt(3))
    assert pair.gear.solid.isValid()


def test_a_chamfer_and_a_fillet_that_share_too_small_a_shoulder_are_both_named():
    design = {"shaft": [step(21, 10, chamfer=0.5), step(20, 10, fillet=1)]}
    with pytest.raises(gear3d.Refusal, match=r"shaft\.0\.chamfer and shaft\.1\.fillet need 1\.50 mm") as caught:
        gear3d.Cylindrical(teeth=30, module=1, gear=design).build()
    assert caught.value.remedy.keys() == {"gear.shaft.0.chamfer", "gear.shaft.1.fillet"}
