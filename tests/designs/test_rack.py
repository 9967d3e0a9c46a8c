"""A rack alone, the `[rack]` table of any rack, and racks that join. All are judged by their files."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

import gear3d
from gear3d import Cylindrical, Rack, Refusal
from tests import oracle
from tests.slips import FIVE, after, before, inject, refused_as_ours

CHORD = 0.001
HOLES = {"count": 2, "diameter": 6}
CATALOGUE = {"teeth": 9, "module": 2, "face_width": 24, "backlash": 0.1, "rack": {"height": 22, "holes": HOLES}}
HELICES = {
    "straight": {},
    "helical": {"helix_angle": 19.528, "hand": "left"},
    "herringbone": {"helix_angle": 30, "herringbone": True},
}


def pitch_of(keys):
    return 2 * np.pi / np.cos(np.radians(keys.get("helix_angle", 0)))


def section(path, z):
    """The section of an STL, as a polygon."""
    outside, *holes = sorted(
        oracle.manifold_in(path).slice(z).to_polygons(), key=lambda loop: -shapely.Polygon(loop).area
    )
    return shapely.Polygon(outside, holes)


def on_line(polygon, y):
    """The ends (n, 2) of the stretches of metal along a line, from -X."""
    pieces = shapely.get_parts(polygon.intersection(shapely.LineString([(-1e4, y), (1e4, y)])))
    return np.array(sorted(piece.bounds[::2] for piece in pieces))


def holes_in_step(path):
    """The x, y, diameter and length of each cylinder that runs right round, from -X."""
    boxes = [face.BoundingBox() for face in oracle.solid_in(path).Faces() if face.geomType() == "CYLINDER"]
    return np.array(
        sorted((b.center.x, b.center.y, b.xlen, b.zlen) for b in boxes if b.xlen == approx(b.ylen, abs=1e-4))
    )


@pytest.fixture(params=HELICES)
def catalogue(request, exported):
    keys = CATALOGUE | HELICES[request.param]
    return keys, exported(Rack(**keys), None, "step,stl,dxf", CHORD)


def test_its_teeth_and_its_bar_have_their_closed_forms(catalogue):
    keys, folder = catalogue
    pitch = pitch_of(keys)
    slope = np.tan(np.radians(20)) * pitch / (2 * np.pi)
    for polygon in (section(folder / "rack.stl", 5), oracle.outline_in(folder / "rack.dxf")[0]):
        left, back, right, tips = polygon.bounds
        assert (right - left, back, tips) == approx((9 * pitch, -22, 2), abs=1e-4)
        for y in (-1.5, 0, 1.5):
            teeth = on_line(polygon, y)
            assert teeth.mean(axis=1) - left == approx(pitch * (np.arange(9) + 0.5), abs=1e-4)  # it ends in mid-slot
            assert np.ptp(teeth, axis=1) == approx(pitch / 2 - 0.05 - 2 * y * slope, abs=1e-4)
    figures = oracle.report_in(folder)["members"]["rack"]
    assert [figures[name] for name in ("length", "height", "face_width", "pitch")] == approx([9 * pitch, 22, 24, pitch])


def test_its_holes_are_cylinders_in_every_file_and_their_spacing_carries_on(catalogue):
    keys, folder = catalogue
    length = 9 * pitch_of(keys)
    left = np.mean([section(folder / "rack.stl", z).bounds[0] for z in (1e-4, 24 - 1e-4)])
    centres = np.array([(left + length / 4, -12.25), (left + 3 * length / 4, -12.25)])
    assert oracle.solid_in(folder / "rack.step").isValid()
    assert holes_in_step(folder / "rack.step") == approx(np.hstack([centres, [[6, 24]] * 2]), abs=1e-3)
    in_stl = map(shapely.Polygon, section(folder / "rack.stl", 12.5).interiors)
    for holes in (in_stl, oracle.outline_in(folder / "rack.dxf")[1:]):
        found = np.array(sorted((hole.centroid.x, hole.centroid.y, np.sqrt(4 * hole.area / np.pi)) for hole in holes))
        assert found == approx(np.hstack([centres, [[6]] * 2]), abs=2e-3)


def test_two_copies_neither_overlap_nor_leave_a_gap(catalogue, exported):
    keys, folder = catalogue
    length = 9 * pitch_of(keys)
    rack = oracle.manifold_in(folder / "rack.stl")
    one, other = (rack.translate((x, 0, 0)) for x in (-length / 2, length / 2))
    end_area = 24 * 19.5
    assert (one ^ other).volume() / end_area < 1e-5
    assert (one ^ other.translate((-0.01, 0, 0))).volume() / end_area == approx(0.01, rel=0.01)  # all over the end

    twice = keys | {"teeth": 18, "rack": {"height": 22, "holes": HOLES | {"count": 4}}}
    whole = oracle.manifold_in(exported(Rack(**twice), None, "stl", CHORD) / "rack.stl")
    assert (whole - one - other).volume() + ((one + other) - whole).volume() < 0.05


def test_a_pinion_rolls_over_the_joint(catalogue, exported):
    keys, folder = catalogue
    helix = {name: value for name, value in keys.items() if name in ("helix_angle", "herringbone")}
    hand = {"hand": "right" if keys.get("hand") == "left" else "left"} if helix else {}
    design = Cylindrical(teeth=20, module=2, face_width=24, backlash=0.1, **helix, **hand)
    pinion = oracle.manifold_in(exported(design, None, "stl", CHORD) / "gear.stl")
    rack = oracle.manifold_in(folder / "rack.stl")
    pitch = pitch_of(keys)
    joined = rack.translate((-4.5 * pitch, 0, 0)) + rack.translate((4.5 * pitch, 0, 0))
    radius = 10 * pitch / np.pi
    for x in pitch * np.array([-0.7, 0.0, 0.4]):  # at x = 0 a tooth stands in the joint's slot
        placed = pinion.rotate((0, 0, -90 + 9 - np.degrees(x / radius))).translate((x, radius, 0))
        overlaps = [(placed ^ joined.translate((slid, 0, 0))).volume() for slid in (-0.045, 0.045, -0.06, 0.06)]
        assert max(overlaps[:2]) < 1e-9 < 1e-3 < min(overlaps[2:])


@pytest.mark.parametrize(("hand", "sign"), [("right", -1), ("left", 1)])
def test_its_hand_is_its_own(exported, hand, sign):
    """A right-hand tooth turns anticlockwise as it rises, which on the +Y side of a gear is toward -X."""
    path = exported(Rack(teeth=2, module=2, helix_angle=30, hand=hand), None, "stl") / "rack.stl"
    lower, upper = (on_line(section(path, z), 0)[0, 0] for z in (3, 13))
    assert upper - lower == approx(sign * 10 * np.tan(np.radians(30)), abs=1e-4)


def test_an_inch_rack_with_a_normal_backlash(exported):
    """A catalogue's 12 DP rack of ¾ inch square stock has its pitch line 0.667 inch from its back."""
    rack = {"height": 0.667, "face_width": 0.75, "holes": {"count": 2, "diameter": 0.25, "first": 0.5}}
    design = Rack(
        teeth=12, units="inch", diametral_pitch=12, normal_backlash=0.004, profile={"pressure_angle": 14.5}, rack=rack
    )
    folder = exported(design, None, "stl,svg,3mf")
    polygon = shapely.transform(section(folder / "rack.stl", 0.74 * 25.4), lambda points: points / 25.4)
    left, back, right, tips = polygon.bounds
    assert (right - left, tips - back) == approx((np.pi, 0.75), abs=5e-4)
    assert np.ptp(on_line(polygon, 0), axis=1) == approx(np.pi / 24 - 0.002 / np.cos(np.radians(14.5)), abs=1e-6)
    assert sorted(hole.centroid.x - left for hole in polygon.interiors) == approx([0.5, np.pi - 0.5], abs=1e-5)
    assert gear3d.load(folder / "report.json").build().report["members"] == oracle.report_in(folder)["members"]


@pytest.mark.parametrize(
    ("keys", "from_end", "from_back", "height"),
    [
        ({"spacing": 20}, [5 * np.pi * 2 - 10, 5 * np.pi * 2 + 10], 6, 14.5),
        ({"spacing": 20, "first": 8}, [8, 28], 6, 14.5),
        ({"first": 8, "from_back": 5}, [8, 20 * np.pi - 8], 5, 13.5),
        ({"count": 1, "first": 8, "diameter": 2}, [8], 3, 8.5),
    ],
    ids=str,
)
def test_each_key_places_the_holes(exported, keys, from_end, from_back, height):
    folder = exported(Rack(teeth=10, module=2, rack={"holes": HOLES | keys}), None, "dxf")
    outline, *holes = oracle.outline_in(folder / "rack.dxf")
    left, back, _, _ = outline.bounds
    assert back == approx(-height)
    assert sorted(hole.centroid.x - left for hole in holes) == approx(from_end, abs=1e-4)
    assert [hole.centroid.y - back for hole in holes] == approx([from_back] * len(holes), abs=1e-4)


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize(
    ("design", "keys"),
    [
        ("helical-17x40", {"herringbone": True}),
        ("cosine-10x15", {"module": 2, "backlash": 0.1}),
        ("elliptical-25", {"teeth": [15, 15], "helix_angle": 15}),
    ],
)
def test_the_rack_of_a_pair_takes_the_table_and_keeps_its_teeth(exported, design, keys):
    keys = keys | {"rack_teeth": 8, "face_width": 10}
    plain = exported(design, keys, "stl", CHORD) / "rack.stl"
    folder = exported(design, keys | {"rack": {"height": 25, "face_width": 16, "holes": HOLES}}, "step,stl", CHORD)
    assert np.array(oracle.manifold_in(folder / "rack.stl").bounding_box())[[1, 2, 5]] == approx([-25, 0, 16])
    assert holes_in_step(folder / "rack.step")[:, 2:] == approx(np.array([[6, 16]] * 2), abs=1e-3)
    for z in (1, 5, 8):  # the wider face overhangs by 3 mm on each side
        narrow, wide = section(plain, z), section(folder / "rack.stl", z + 3)
        assert on_line(wide, 0.5).ravel()[1:-1] == approx(on_line(narrow, 0.5).ravel()[1:-1], abs=0.01)


@pytest.mark.parametrize(
    ("rack", "message"),
    [
        ({"height": 2.5}, "no metal under the root"),
        ({"height": 9, "holes": HOLES}, "wall under the root"),
        ({"height": 20, "holes": HOLES | {"from_back": 16}}, "wall under the root"),
        ({"holes": HOLES | {"from_back": 3.1}}, "wall at the back"),
        ({"holes": HOLES | {"spacing": 6.2}}, "they meet"),
        ({"holes": HOLES | {"first": 30}}, "they meet"),
        ({"holes": HOLES | {"count": 12}}, "at an end"),
        ({"holes": HOLES | {"first": 4}}, "at an end"),  # only the helix brings the end so near
        ({"holes": HOLES | {"first": 70}}, "at an end"),
        ({"holes": HOLES | {"count": 3, "spacing": 40}}, "at an end"),
    ],
    ids=str,
)
def test_a_body_that_cannot_be_is_refused_with_keys_that_build(rack, message):
    with pytest.raises(Refusal, match=f"^rack: .*{message}") as caught:
        gear3d.load("rack-40", {"teeth": 10, "helix_angle": 10, "rack": rack}).build()
    gear3d.load("rack-40", {"teeth": 10, "helix_angle": 10, "rack": rack} | caught.value.remedy).build()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Rack(teeth=[20, 30], module=2), "teeth"),
        (lambda: Rack(teeth=5, module=2, gear={"bore": 5}), "use kind = .cylindrical"),
        (lambda: Rack(teeth=5, module=2, load={"torque": 5}), "load needs a pinion"),
        (lambda: Rack(teeth=5, module=2, crowning={"profile": 0.01}), "crowning needs a pinion"),
        (lambda: Rack(teeth=5, module=2, rack={"bore": 5}), "A rack takes"),
        (lambda: Rack(teeth=5, module=2, height=5), "rack.height"),
        (lambda: Cylindrical(teeth=20, module=2, rack={"height": 9}), "Give rack_teeth"),
        (lambda: Cylindrical(teeth=20, module=2, rack="cosine"), "profile.rack"),
        (lambda: Rack(teeth=5, module=2).build().export("out", "grid"), "grid is for gears"),
        (lambda: Rack(teeth=5, module=2).build().check(torque=5), "a load needs a pair"),
        (
            lambda: gear3d.load(
                "elliptical-25", {"rack_teeth": 3, "rack.face_width": 30, "profile.pressure_angle": "20 + w"}
            ).build(),
            "need the pair's width",
        ),
    ],
)
def test_what_makes_no_sense_for_a_rack_is_refused(make, message):
    with pytest.raises(Refusal, match=message):
        make()


def drilled(change):
    return before("blanks.rack_body.drill_through", lambda body, *rest: (body, *change(*rest)))


SLIPS = {
    "height": before("teeth.closing._closed", lambda surface, back, knots: (surface, back - [0, FIVE, 0], knots)),
    "end": ("teeth.closing._from_mid_slot", lambda original: lambda surface: surface),
    "length": ("kinds.cylindrical.members.joining_bar", lambda original: gear3d.teeth.closing.bar),
    "hole": drilled(lambda caps, centres, diameter: (caps, centres + FIVE, diameter)),
    "hole is": drilled(lambda caps, centres, diameter: (caps, centres, diameter + FIVE)),
    "count of holes": drilled(lambda caps, centres, diameter: (caps, centres[1:], diameter)),
    "flank": after("kinds.rack.layout.RackBar", lambda bar: replace(bar, widening=bar.widening + 2 * FIVE)),
}


@pytest.mark.parametrize("what", SLIPS)
def test_the_proof_catches_a_slip(monkeypatch, what):
    inject(monkeypatch, SLIPS[what])
    design = Rack(teeth=9, module=2, helix_angle=10, rack={"holes": HOLES})
    refused_as_ours("really leaves" if what == "flank" else f"rack: the ({what}|end)", design.build)


@pytest.mark.slow
def test_the_commands_take_a_rack(command, tmp_path):
    assert "251.327" in command("check", "rack-40").stdout
    assert "a rack has none" in command("compare", "rack-40", "points.csv").stderr
    command("sweep", "rack-40", "--vary", "rack.height=8,20", "-o", "swept")
    (table,) = (tmp_path / "swept").glob("*.csv")
    assert "too thin a wall" in table.read_text()
    assert "members.rack.length" in table.read_text()
