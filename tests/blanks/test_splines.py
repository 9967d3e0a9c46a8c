"""Splines: held to published figures, and gauged with pins on the exported solid.

No standard was read. Each figure is another party's transcription, from the source that stands beside it.
"""

import pickle
from functools import cache

import cadquery
import numpy as np
import pytest
import shapely
from pytest import approx

import gear3d
from gear3d.blanks.splines.splined import splined
from gear3d.designs.spline import Spline
from gear3d.views.spline_data import spline_rows
from gear3d.views.units import INCHES, MILLIMETRES
from tests import oracle
from tests.whole_parts import DIN_30, PARTS, recess, step

pytestmark = pytest.mark.usefixtures("without_advice")
SHAFT, BORE = "shaft", ""


def figures(place, standard, teeth, **keys):
    return splined(Spline(standard=standard, teeth=teeth, **keys), place, 0.0, False).figures


def widths(found, name):
    return [*found[f"effective_{name}_limits"], *found[f"{name}_limits"]]


# The worked examples of ISO 4156-1:2005 annex A, from test/test_splines.py of github.com/ivanokhotnikov/splines.


@pytest.mark.parametrize(
    ("keys", "diameters", "limits"),
    [
        ({"fit": "5H"}, (26.74, 26.20, 24.09), (1.571, 1.603, 1.593, 1.626)),
        ({"fit": "7H", "root": "fillet", "engaged_length": 25}, (27.04, 26.20, 24.09), (1.571, 1.660, 1.620, 1.708)),
    ],
)
def test_iso_4156s_worked_hubs(keys, diameters, limits):
    found = figures(BORE, "ISO 4156", 25, module=1, **keys)
    assert (found["major_diameter_limits"][1], found["form_diameter"], found["minor_diameter"]) == approx(
        diameters, abs=0.005
    )
    assert widths(found, "space_width") == approx(limits, abs=5e-4)
    assert found["space_width"] == approx(np.mean(limits[2:]), abs=5e-4)


@pytest.mark.parametrize(
    ("keys", "diameters", "limits"),
    [
        ({"fit": "4h"}, (26.00, 23.89, 23.26), (1.552, 1.571, 1.536, 1.555)),
        ({"fit": "6e", "root": "fillet"}, (25.93, 23.83, 22.89), (1.477, 1.531, 1.445, 1.498)),
        ({"fit": "js", "tolerance_class": 5}, (26.00, 23.93, 23.31), (1.566, 1.599, 1.544, 1.576)),
    ],
)
def test_iso_4156s_worked_shafts(keys, diameters, limits):
    found = figures(SHAFT, "ISO 4156", 25, module=1, **keys)
    assert (found["major_diameter"], found["form_diameter"], found["minor_diameter_limits"][0]) == approx(
        diameters, abs=0.005
    )
    assert widths(found, "thickness") == approx(limits, abs=5e-4)
    assert (found["pitch_diameter"], found["base_diameter"]) == approx((25, 21.6506), abs=5e-5)


# ANSI B92.1's tables 2 and 3, from assets/ansi_b921_* of github.com/YsDirector/Open-CAD-Studio-Mechinacal.


@pytest.mark.parametrize(
    ("pitch", "spaces"),
    [
        (10, (0.1571, 0.1671, 0.1771)),
        (12, (0.1309, 0.1392, 0.1476)),
        (16, (0.0982, 0.1044, 0.1107)),
        (24, (0.0654, 0.0696, 0.0738)),
        (32, (0.0491, 0.0522, 0.0553)),
    ],
)
def test_ansi_b92_1s_space_widths(pitch, spaces):
    found = [figures(BORE, "ANSI B92.1", 30, diametral_pitch=pitch, pressure_angle=angle) for angle in (30, 37.5, 45)]
    assert [one["space_width"] / 25.4 for one in found] == approx(spaces, abs=5e-5)


@pytest.mark.parametrize(
    ("keys", "shaft", "hub"),  # major, form and minor diameters, and pins, times the pitch; for 30 teeth
    [
        ({"diametral_pitch": 12}, (31, 28.94, 28.65, 1.92), (31.35, 31.06, 29, 1.728)),
        ({"diametral_pitch": 12, "fit": "major"}, (31, 28.94, 28.65, 1.92), (31, 30.812, 29, 1.728)),
        ({"diametral_pitch": 12, "root": "fillet"}, (31, 28.94, 28.2, 1.92), (31.8, 31.06, 29, 1.728)),
        ({"diametral_pitch": "16/32", "root": "fillet"}, (31, 28.936, 28, 1.92), (31.8, 31.064, 29, 1.728)),
        ({"diametral_pitch": 12, "pressure_angle": 37.5}, (31, 29.14, 28.7, 1.92), (31.6, 31.06, 29.2, 1.728)),
        ({"diametral_pitch": 12, "pressure_angle": 45}, (31, 29.34, 29, 1.92), (31.4, 31.06, 29.4, 1.92)),
    ],
)
def test_ansi_b92_1s_diameters(keys, shaft, hub):
    for place, wanted in ((SHAFT, shaft), (BORE, hub)):
        found = figures(place, "ANSI B92.1", 30, **keys)
        assert [found[f"{name}_diameter"] / found["module"] for name in ("major", "form", "minor", "pin")] == approx(
            wanted
        )


def test_a_real_hubs_limits_between_pins():
    """From a part's drawing, in scripts/selfcheck.py of spline-to-step."""
    found = figures(BORE, "ANSI B92.1", 18, module=1.5875, pin_diameter=3, limits=(2.532, 2.563), major_diameter=31)
    assert found["between_pins_limits"] == approx([23.761, 23.832], abs=0.0013)


# DIN 5480-2:2006, from tests/test_din5480_anchors.py of github.com/halfb00t/spur, and from the same assets as above.


@pytest.mark.parametrize(
    ("diameter", "module", "teeth", "pin", "over_pins", "sizes"),
    [
        (25, 1.25, 18, 2.75, 28.050, (2.613, 24.75, 22.25)),
        (26, 1.25, 19, 2.75, 29.026, (2.469, 25.75, 23.25)),
        (30, 2, 14, 4, 34.144, (3.026, 29.6, 25.6)),
        (30, 2, 13, 5, 35.984, (4.181, 29.6, 25.6)),
        (50, 2, 24, 4, 54.218, (3.026, 49.6, 45.6)),
    ],
)
def test_din_5480s_shafts(diameter, module, teeth, pin, over_pins, sizes):
    found = figures(SHAFT, "DIN 5480", teeth, module=module, diameter=diameter, pin_diameter=pin)
    names = ("over_pins", "thickness", "major_diameter", "minor_diameter")
    assert [found[name] for name in names] == approx([over_pins, *sizes], abs=5e-4)


@pytest.mark.parametrize(
    ("diameter", "module", "teeth", "hub", "shaft"),
    [
        (10, 0.5, 18, (1, 7.803), (1.25, 11.601)),
        (15, 1, 13, (2, 10.508), (2.7, 18.475)),
        (20, 1, 18, (2, 15.606), (2.5, 23.202)),
    ],
)
def test_din_5480s_pairs(diameter, module, teeth, hub, shaft):
    for place, name, (pin, size) in ((BORE, "between_pins", hub), (SHAFT, "over_pins", shaft)):
        found = figures(place, "DIN 5480", teeth, module=module, diameter=diameter, pin_diameter=pin)
        assert found[name] == approx(size, abs=0.0013)  # these rows were read by OCR


@pytest.mark.parametrize(("diameter", "module", "teeth", "form"), [(25, 1.25, 18, 22.44), (120, 3, 38, 113.91)])
def test_din_5480s_fillets_end_under_its_form_diameters(diameter, module, teeth, form):
    outline = splined(
        Spline(standard="DIN 5480", teeth=teeth, module=module, diameter=diameter), SHAFT, 0, False
    ).outline
    fillets = [side for side in outline.sides if side.sweep < 0]
    assert len(fillets) == 2 * teeth
    assert 2 * np.abs([side[:2] for side in fillets]).max() < form


def test_din_5480s_figure_6():
    keys = {"module": 3, "diameter": 120}
    shaft = figures(SHAFT, "DIN 5480", 38, **keys, fit="8f", limits=(6.180, 6.220), pin_diameter=6)
    hub = figures(BORE, "DIN 5480", 38, **keys, fit="9H", limits=(6.305, 6.361), pin_diameter=5.25)
    assert shaft["over_pins_limits"] == approx([125.956, 126.017], abs=5e-4)
    assert hub["between_pins_limits"] == approx([109.169, 109.266], abs=0.0021)  # the formula gives 109.264
    diameters = [one[f"{name}_diameter"] for one in (shaft, hub) for name in ("major", "minor")]
    assert diameters == approx([119.4, 113.4, 120, 114])
    assert figures(SHAFT, "DIN 5480", 38, **keys)["thickness"] == approx(6.271, abs=5e-4)
    assert (shaft["designation"], hub["designation"]) == (
        "DIN 5480 - W 120 x 3 x 38 x 8f",
        "DIN 5480 - N 120 x 3 x 38 x 9H",
    )


@pytest.mark.parametrize(
    ("teeth", "keys", "sizes"),
    [
        (6, {"diameter": 13}, (13, 16, 3.5)),
        (6, {"diameter": 26, "series": "light"}, (26, 30, 6)),
        (8, {"diameter": 32, "series": "medium"}, (32, 38, 6)),
        (8, {"diameter": 65}, (56, 65, 10)),  # no size has that minor diameter
        (10, {"diameter": 112, "series": "Light"}, (112, 120, 18)),
    ],
)
def test_iso_14s_sizes(teeth, keys, sizes):
    found = figures(SHAFT, "ISO 14", teeth, **keys)
    assert (found["minor_diameter"], found["major_diameter"], found["thickness"]) == sizes


# On the exported solid

GAUGED = {
    "ISO 4156, odd": {"standard": "ISO 4156", "teeth": 13, "module": 1.5, "tolerance_class": 6, "root": "fillet"},
    "ISO 4156, even": {"standard": "ISO 4156", "teeth": 16, "module": 1.25, "pressure_angle": 45},
    "ANSI, odd": {"standard": "ANSI B92.1", "teeth": 9, "diametral_pitch": 16, "fit": "major"},
    "ANSI, even": {"standard": "ANSI B92.1", "teeth": 6, "diametral_pitch": 12, "allowance": 0.1},
    "DIN, odd": {"standard": "DIN 5480", "teeth": 13, "module": 1, "diameter": 15},
    "DIN, even": {"standard": "DIN 5480", "teeth": 8, "module": 2, "diameter": 18},
    "ISO 14": {"standard": "ISO 14", "teeth": 6, "diameter": 16},
}


@cache
def coupled(name):
    """A pair whose pinion has a splined shaft, and whose gear has the bore for it."""
    spline = GAUGED[name]
    major = splined(Spline(**spline | {"allowance": 0}), SHAFT, 0.0, False).sizes.major
    shaft = step(round(major, 2), 16, spline=spline, chamfer=0.5)
    return gear3d.Bevel(teeth=(9, 10), module=6, face_width=9, pinion={"shaft": shaft}, gear={"spline": spline})


def walls(solid, reach):
    """The faces that run along Z through z = 2, within some reach of the axis."""
    upright = [face for face in solid.Faces() if face.geomType() in ("CYLINDER", "PLANE")]
    corners = [np.array([vertex.toTuple() for vertex in face.Vertices()]) for face in upright]
    return [
        (face, points[0, 0] + 1j * points[0, 1])
        for face, points in zip(upright, corners, strict=True)
        if points[:, 2].min() < 2 < points[:, 2].max() and np.hypot(*points.T[:2]).max() < reach
    ]


def pin_centre(faces, pin, angle, start, inward):
    """Move a pin along a space's middle until the kernel finds it touching. It can always move by its own gap."""
    heading = np.exp(1j * angle)
    near = cadquery.Compound.makeCompound([face for face, at in faces if abs(at - start * heading) < 1.5 * pin])
    radius = start
    for _ in range(60):
        centre = radius * heading
        gap = oracle.distance(near, (centre.real, centre.imag, 2)) - pin / 2
        assert gap > -1e-6
        if gap < 1e-5:
            return centre
        radius += inward * gap
    raise AssertionError("the pin does not settle")


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in GAUGED if name != "ISO 14"])
def test_pins_on_the_step_agree_with_the_report(exported, name):
    folder = exported(coupled(name))
    members = oracle.report_in(folder)["members"]
    for member, found in (("pinion", members["pinion"]["shaft"][0]["spline"]), ("gear", members["gear"]["spline"])):
        teeth, pin = found["teeth"], found["pin_diameter"]
        faces = walls(oracle.solid_in(folder / f"{member}.step"), found["major_diameter"] / 2 + 0.01)
        spaces = 2 * np.pi / teeth * (np.array([1, 1 + teeth // 2]) + (member == "pinion") / 2)
        size, outward = (found["over_pins"], 1) if member == "pinion" else (found["between_pins"], -1)
        clear = (size - outward * pin) / abs(np.diff(np.exp(1j * spaces))[0]) + outward * 0.1
        first, second = (pin_centre(faces, pin, angle, clear, -outward) for angle in spaces)
        assert abs(first - second) + outward * pin == approx(size, abs=0.002)


def loops_at(path, z):
    return sorted(map(shapely.Polygon, oracle.welded(path).slice(z).to_polygons()), key=lambda loop: -loop.area)


@pytest.mark.slow
@pytest.mark.parametrize("name", GAUGED)
def test_the_shaft_enters_its_hub_and_drives_it(exported, name):
    folder = exported(coupled(name))
    (shaft,) = loops_at(folder / "pinion.stl", 2)
    _, bore = loops_at(folder / "gear.stl", 2)
    assert bore.buffer(0.005).contains(shaft)  # the meshes' chords
    assert not bore.buffer(0.005).contains(shapely.affinity.rotate(shaft, 2, (0, 0)))


def test_straight_sides_have_their_width_on_the_step(exported):
    folder = exported(coupled("ISO 14"))
    for member in ("pinion", "gear"):
        faces = [face for face, _ in walls(oracle.solid_in(folder / f"{member}.step"), 10.01)]
        sides = [face for face in faces if face.geomType() == "PLANE"]
        assert [abs(face.normalAt().dot(face.Center())) for face in sides] == approx([2] * 12)
        radii = {round(np.hypot(*face.positionAt(0.5, 0.5).toTuple()[:2]), 6) for face in faces if face not in sides}
        assert radii == {8, 10}


def test_chamfers_and_grooves_are_turned_and_the_blank_has_no_spline(exported):
    folder = exported(PARTS["splined shaft"], format="step,stl,blank")
    _, splined_step, _ = oracle.report_in(folder)["members"]["gear"]["shaft"]
    assert splined_step["grooves"] == [approx({"diameter": 25.2, "start": 42, "end": 37.5})]
    solid, blank = (oracle.solid_in(folder / f"{name}.step") for name in ("gear", "gear-blank"))
    # A chamfer of 1 on a tooth, one of 2 that passes the root, and the groove.
    for point in ((14.3, 0, 12.5), (0, 11.25, 96.75), (0, 12.6, 39)):
        assert [oracle.distance(shape.Shells()[0], point) for shape in (solid, blank)] == approx([0, 0], abs=1e-6)
    in_space = (14.5 * np.cos(np.pi / 14), 14.5 * np.sin(np.pi / 14), 25)
    assert blank.isInside(in_space)
    assert not solid.isInside(in_space)
    for z, diameter in ((12.25, 28.1), (39, 25.2), (96.75, 22.5)):
        (loop,) = loops_at(folder / "gear.stl", z)
        assert 2 * np.hypot(*loop.exterior.xy).max() == approx(diameter, abs=0.01)


def test_a_splined_bore_is_countersunk_and_is_in_the_flat_outline(exported):
    folder = exported(PARTS["splined hub"], format="step,stl,blank")
    inner = [2 * loops_at(folder / "gear.stl", z)[1].exterior.distance(shapely.Point(0, 0)) for z in (0.1, 2)]
    assert inner == approx([26.8, 26], abs=0.01)
    assert oracle.distance(oracle.solid_in(folder / "gear-blank.step"), (0, 0, 2)) == approx(13)
    _, bore = oracle.outline_in(exported(PARTS["splined hub"], format="dxf") / "gear.dxf")
    assert bore.hausdorff_distance(loops_at(folder / "gear.stl", 2)[1]) < 0.01


# Keys

SPUR = {"teeth": 24, "module": 2}
ISO_13 = {"standard": "ISO 4156", "teeth": 13, "module": 1}


def test_an_axles_pinion_builds_in_inches_and_gives_its_table():
    pair = gear3d.load("axle-11x41").build()
    found = pickle.loads(pickle.dumps(pair)).report["members"]["pinion"]["shaft"][3]["spline"]
    assert found["major_diameter"] == approx(25.4 * 28 / 24)
    rows = dict(spline_rows(found, INCHES))
    assert [rows[name] for name in ("Pitch", "Major diameter", "Pin diameter")] == ["24/48", "1.1667", "0.0800"]
    assert any("first 2.5 mm of that step is a groove of 26.8 mm" in warning for warning in pair.warnings)


def test_the_table_gives_limits_where_there_are_any():
    rows = dict(spline_rows(figures(BORE, "ISO 4156", 25, module=1, fit="H5"), MILLIMETRES))
    assert (rows["Spline"], rows["Space width"]) == ("INT 25z x 1m x 30P x 5H ISO 4156", "1.593 to 1.626")
    assert "Over pins" not in dict(spline_rows(figures(SHAFT, "ISO 14", 6, diameter=16), MILLIMETRES))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("iso4156", "ISO 4156"),
        ("ISO 4156-1:2005", "ISO 4156"),
        ("ANSI B92.1-1996", "ANSI B92.1"),
        ("b92.1", "ANSI B92.1"),
        ("DIN_5480", "DIN 5480"),
        (5480, "DIN 5480"),
        ("DIN ISO 14", "ISO 14"),
    ],
)
def test_a_standard_is_known_as_people_type_it(typed, name):
    sizes = {"DIN 5480": {"module": 2, "diameter": 18}, "ISO 14": {}}.get(name, {"module": 2})
    assert Spline(standard=typed, teeth=8, **sizes).standard == name


def test_an_allowance_moves_every_surface_by_half_of_itself():
    exact, eased = (
        gear3d.Cylindrical(**SPUR, gear={"spline": ISO_13} | more).build().gear.mesh.vertices
        for more in ({}, {"spline": ISO_13 | {"allowance": 0.05}, "bore_allowance": 0.15})
    )
    rings = [points[(points[:, 2] == 0) & (np.hypot(*points.T[:2]) < 9), :2] for points in (exact, eased)]
    exact, eased = (shapely.Polygon(ring[np.argsort(np.arctan2(*ring.T))]) for ring in rings)
    assert eased.contains(exact)
    assert eased.exterior.distance(exact.exterior) == approx(0.1, abs=0.01)


def test_a_class_whose_tolerances_are_not_known_gets_a_warning():
    (warning,) = gear3d.Cylindrical(**SPUR, gear={"spline": DIN_30 | {"fit": "9H"}}).build().warnings
    assert "built at its basic size" in warning


MENDED = {
    "step": ({"shaft": step(15, 20, spline=ISO_13)}, "major diameter, which is 14.000", {"gear.shaft.diameter": 14}),
    "bore": ({"bore": 13, "spline": DIN_30}, "minor diameter, which is 26.000", {"gear.bore": 26}),
    "teeth": ({"spline": DIN_30 | {"teeth": 16}}, r"spline\.teeth: 16 .* do not suit", {"gear.spline.teeth": 14}),
    "series": (
        {"spline": {"standard": "ISO 14", "teeth": 6, "diameter": 23}},
        "6 x 23 x 26 .* and 6 x 23 x 28",
        {"gear.spline.series": "medium"},
    ),
    "pin": ({"spline": ISO_13 | {"pin_diameter": 3}}, "does not rest on the involutes", None),
    "run-out": ({"shaft": [step(20, 5), step(14, 4, spline=ISO_13)]}, "run-out .* 2.5 mm of 4", None),
    "chamfer": ({"shaft": [step(14, 20, spline=ISO_13, chamfer=3), step(10, 5)]}, "3 mm does not fit", None),
    "fillet": ({"shaft": [step(14, 20, spline=ISO_13), step(10, 5, fillet=1)]}, "1 mm does not fit", None),
    "hollow": ({"bore": 9, "shaft": step(14, 20, spline=ISO_13, chamfer=3)}, "breaks into the hub or shaft", None),
    "hub": ({"spline": DIN_30, "hub": step(29, 9)}, "spline: .* breaks into the hub", None),
    "recess": (
        {"shaft": step(30, 30, spline=DIN_30), "recesses": [recess("back", 25, 5)]},
        "only 0.30 mm to the root of the spline",
        None,
    ),
}


@pytest.mark.parametrize("name", MENDED)
def test_a_spline_that_does_not_fit_is_refused_with_a_remedy(name):
    table, message, remedy = MENDED[name]
    with pytest.raises(gear3d.Refusal, match=message) as refusal:
        gear3d.Cylindrical(**SPUR, gear=table).build()
    assert refusal.value.remedy == remedy if remedy else refusal.value.remedy


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"spline": ISO_13 | {"standard": "DIN 5482"}}, r"spline\.standard: .* 'ISO 4156'"),
        ({"spline": ISO_13 | {"diametral_pitch": 16}}, "either module or diametral_pitch"),
        ({"spline": ISO_13 | {"standard": "DIN 5480"}}, r"spline\.diameter is missing"),
        ({"spline": ISO_13 | {"series": "light"}}, "not a key of ISO 4156"),
        ({"spline": ISO_13 | {"fit": "5f"}}, r"spline\.fit: 'f' is not a bore's fit"),
        ({"spline": ISO_13 | {"pressure_angle": 20}}, "Use 30, 37.5 or 45"),
        ({"spline": ISO_13 | {"limits": (3, 3)}}, "its flanks meet"),
        ({"spline": ISO_13 | {"minor_diameter": 15}}, "no flanks"),
        ({"spline": ISO_13, "keyway": True}, "takes no keyway"),
        ({"shaft": step(14, 20, spline=ISO_13, end_diameter=12)}, "a spline or a taper"),
        ({"spline": DIN_30 | {"diameter": 46, "teeth": 22}}, "46.00 mm over all, and breaks into the root"),
    ],
)
def test_a_wrong_spline_is_refused(table, message):
    with pytest.raises(gear3d.Refusal, match=message):
        gear3d.Cylindrical(**SPUR, gear=table).build()
