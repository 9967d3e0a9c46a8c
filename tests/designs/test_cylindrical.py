import cadquery
import numpy as np
import pytest
import shapely
import trimesh
from pytest import approx
from scipy.integrate import quad
from shapely import affinity

import gear3d
from gear3d import Cylindrical
from tests import cutting, oracle

S = np.linspace(0, 1, 81)
ROLL = np.linspace(0.12, 0.62, 40)
INVOLUTE = 20 * np.cos(np.radians(20)) * (1 - 1j * ROLL) * np.exp(1j * ROLL)


def pairs(*columns):
    return np.column_stack(columns).tolist()


PAIRS = {
    "steep helix": {"teeth": (22, 22), "module": 1.5, "helix_angle": 40, "profile": {"pressure_angle": 14}},
    "8/20": {"teeth": (8, 20), "profile": {"pressure_angle": 14.5}},
    "20/100": {"teeth": (20, 100), "profile": {"pressure_angle": 14.5}},
    "herringbone": {"teeth": (12, 25), "helix_angle": 30, "herringbone": True, "centre_distance": 43.5},
    "internal": {"teeth": (17, 44), "internal": True, "helix_angle": 15, "profile": {"profile_shift": (0.3, -0.5)}},
    "cycloidal": {"teeth": (10, 24), "profile": {"rack": "cycloidal"}},
    "internal cycloidal": {"teeth": (10, 30), "internal": True, "profile": {"rack": "cycloidal"}},
    "internal cosine": {"teeth": (14, 41), "internal": True, "profile": {"rack": "cosine"}},
    "lopsided series": {"teeth": (14, 21), "profile": {"fourier": [[0, 1], [0, 0.08]]}},
    "points": {"teeth": (14, 21), "helix_angle": 10, "profile": {"points": pairs(S, np.sin(2 * np.pi * S))}},
    "closed line": {
        "teeth": (14, 21),
        "profile": {"line_of_action": pairs(2 * np.sin(2 * np.pi * S), -2 * np.sin(4 * np.pi * S))},
    },
    "open line": {
        "teeth": (14, 21),
        "profile": {"line_of_action": pairs(4.4 * (S - 0.5), -10 * (S - 0.5) + 4 * (S - 0.5) ** 3)},
    },
    "pinion's flank": {"teeth": (20, 31), "profile": {"pinion_flank": pairs(INVOLUTE.real, INVOLUTE.imag)}},
    "gear's flank": {"teeth": (31, 20), "profile": {"gear_flank": pairs(INVOLUTE.real, INVOLUTE.imag)}},
    "sharp tool": {"teeth": (18, 25), "profile": {"edge_radius": 0}},
    "rounded points": {
        "teeth": (20, 31),
        "profile": {"pinion_flank": pairs(INVOLUTE.real.round(3), INVOLUTE.imag.round(3))},
    },
    "rack angle": {"teeth": (12, 31), "profile": {"rack_angle": "70 - 8*u^2"}},
}


def outline(exported, design, name="pinion", sagitta=1e-5):
    return oracle.outline_in(exported(design, format="dxf") / f"{name}.dxf", sagitta)[0]


def boundary_distance(polygon, points):
    return shapely.distance(polygon.exterior, shapely.points(points.real, points.imag))


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.usefixtures("without_advice")
def test_each_pair_is_two_valid_solids_that_run(exported, name):
    folder = exported(Cylindrical(**{"module": 2, "face_width": 10, "backlash": 0.12} | PAIRS[name]), tolerance=0.002)
    meshes = oracle.Meshes(folder)
    assert all(oracle.solid_in(folder / f"{member}.step").isValid() for member in ("pinion", "gear"))
    # A sine of one module has a contact ratio of 0.9, and deep undercut leaves less than 1 too.
    lets_go = name in ("8/20", "lopsided series", "closed line")
    assert any("lose contact" in warning for warning in meshes.report["warnings"]) == lets_go
    meshes.assert_runs(0.06 / (meshes.report["members"]["gear"]["pitch_diameter"] / 2), more=1.3, stride=2)


@pytest.mark.slow
@pytest.mark.parametrize(("helix", "shift"), [(0, 0), (0, 0.4), (20, 0.2)])
def test_the_span_over_three_teeth_on_the_step(exported, helix, shift):
    design = Cylindrical(teeth=(17, 40), module=2, helix_angle=helix, backlash=0, profile={"profile_shift": (shift, 0)})
    solid = oracle.solid_in(exported(design) / "pinion.step")
    alpha, beta = np.radians([20, helix])
    transverse = np.arctan(np.tan(alpha) / np.cos(beta))
    handbook = 2 * np.cos(alpha) * (2.5 * np.pi + 17 * (np.tan(transverse) - transverse) + 2 * shift * np.tan(alpha))
    # The micrometer's axis is tangent to the base cylinder in mid-face, and square to the base helix.
    lean, base = np.arcsin(np.sin(beta) * np.cos(alpha)), 17 / np.cos(beta) * np.cos(transverse)
    axis = np.array([0, np.cos(lean), -np.sin(lean)])
    line = cadquery.Edge.makeLine(*(tuple([base, 0, 8] + end * (handbook / 2 + 0.5) * axis) for end in (-1, 1)))
    hits = [np.dot(vertex.toTuple(), axis) for vertex in solid.intersect(line).Vertices()]
    assert np.ptp(hits) == approx(handbook, abs=1e-3)


def test_the_undercut_gear_of_nine_teeth_is_what_a_rack_really_cuts(exported):
    design = Cylindrical(teeth=(9, 30), module=1.34, backlash=0, profile={"edge_radius": 0.2})
    found, radius = outline(exported, design), 4.5 * 1.34
    points = np.array(found.exterior.coords) @ [1, 1j]
    points = points[(np.abs(np.angle(points) - np.pi / 9) < np.pi / 9) & (np.abs(points) < radius + 1.33)][::4]
    points = points * np.exp(-1j * np.pi / 9)

    def distance(t):
        on_rack = points * np.exp(-1j * t)
        aside, depth = np.abs(on_rack.imag + radius * t), radius - 1.25 * 1.34 - on_rack.real
        return cutting.tooth_distance(
            aside - 1.34 * (np.pi / 4 - 1.25 * np.tan(np.radians(20))), depth, np.radians(20), 0.2
        )

    assert np.abs(cutting.minimum(distance, -1.2, 1.2, 2001)).max() < 2e-4
    assert oracle.report_in(exported(design, format="dxf"))["members"]["pinion"]["undercut"]


def test_a_helical_root_is_cut_by_the_rack_of_the_normal_section(exported):
    solid, beta = oracle.solid_in(exported("helical-17x40", {}) / "pinion.step"), np.radians(20)
    radius = 17 / np.cos(beta)
    points = np.concatenate([oracle.face_points(face) for face in oracle.tooth_faces(solid)[:6]])
    points = points[np.hypot(*points[:, :2].T) < radius + 1.99]
    xy = points[:, :2] @ [1, 1j]

    def distance(t):
        on_rack, pitch = xy * np.exp(-1j * t), 2 * np.pi
        across = (on_rack.imag + radius * t - (points[:, 2] - 8) * np.tan(beta)) * np.cos(beta) % pitch - pitch / 2
        corner = pitch / 4 - 2.5 * np.tan(np.radians(20)) + 0.03 * np.cos(beta)
        return cutting.tooth_distance(np.abs(across) - corner, radius - 2.5 - on_rack.real, np.radians(20), 0.76)

    assert np.abs(cutting.minimum(distance, np.angle(xy) - 0.7, np.angle(xy) + 0.7, 801)).max() < 1e-3


def rolled(u, height, slope, radius):
    """Equation 8 of Laczik, Zentay and Horváth, with the rack's height measured from the pitch line."""
    return (radius + height - 1j * height * slope) * np.exp(1j * (u + height * slope) / radius)


def test_the_cosine_gear_on_the_outline(exported):
    u = np.linspace(0, 10 * np.pi, 200)
    found = outline(exported, gear3d.load("cosine-10x15", {"backlash": 0}))
    assert boundary_distance(found, rolled(u, 10 * np.cos(u / 5), -2 * np.sin(u / 5), 50)).max() < 2e-4


def test_roots_lobes_follow_the_series_of_half_circles_less_their_loops(exported):
    def half_circles(u):
        return np.sqrt(max((np.pi / 2) ** 2 - (u % np.pi - np.pi / 2) ** 2, 0)) * np.sign(np.pi - u)

    k, u = np.array([1, 3]), np.linspace(-np.pi, np.pi, 801)[:, None]
    terms = (
        np.array([quad(lambda x, j=j: half_circles(x) * np.sin(j * x), 0, 2 * np.pi, points=[np.pi])[0] for j in k])
        / np.pi
    )
    phase = k * (u + np.pi / 2)
    curve = 10 * rolled(u[:, 0], np.sin(phase) @ terms, np.cos(phase) @ (k * terms), 2)
    design = Cylindrical(teeth=(2, 2), module=20, face_width=30, backlash=0, profile={"rack": "roots"})
    found = outline(exported, design)
    on = boundary_distance(found, curve) < 5e-4
    assert found.is_valid
    assert 0.25 < on.mean() < 1
    assert not shapely.contains_xy(found, curve[~on].real, curve[~on].imag).any()
    assert "lose contact" in oracle.report_in(exported(design, format="dxf"))["warnings"][0]


def test_a_helix_may_wind_right_round(exported):
    design = Cylindrical(
        teeth=(3, 3), module=10, face_width=240, helix_angle=30, profile={"rack": "cycloidal", "rolling_radius": 2.5}
    )
    meshes = oracle.Meshes(exported(design, format="stl"))
    assert max(meshes.overlap(step) for step in (0, 7)) < 1e-9


def test_the_tips_reach_as_far_as_a_given_flank():
    roll = np.linspace(0.15, 0.55, 30)
    flank = 20 * np.cos(np.radians(20)) * (1 - 1j * roll) * np.exp(1j * roll)
    pair = Cylindrical(teeth=(20, 31), module=2, profile={"pinion_flank": pairs(flank.real, flank.imag)}).build()
    assert pair.report["members"]["pinion"]["outside_diameter"] == approx(2 * abs(flank[-1]), abs=1e-4)
    assert pair.check()["contact"]["transmission_error"] < 0.5


def test_whole_cycloidal_lobes(exported):
    design = Cylindrical(
        teeth=(2, 2), module=20, face_width=30, backlash=0, profile={"rack": "cycloidal", "rolling_radius": 5}
    )
    t = np.linspace(0, np.pi / 2, 100)
    lobe = (25 * np.exp(1j * t) - 5 * np.exp(5j * t)) * np.exp(-0.25j * np.pi)
    waist = (15 * np.exp(1j * t) + 5 * np.exp(-3j * t)) * np.exp(0.25j * np.pi)
    assert boundary_distance(outline(exported, design), np.append(lobe, waist)).max() < 5e-4


def test_a_given_involute_flank_gives_the_involute_mate(exported):
    given = outline(exported, Cylindrical(module=2, **PAIRS["pinion's flank"]), "gear")
    points = np.array(outline(exported, Cylindrical(teeth=(20, 31), module=2), "gear", 1e-3).exterior.coords) @ [1, 1j]
    assert boundary_distance(given, points[np.abs(np.abs(points) - 31) < 1]).max() < 2e-4


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"helix_angle": 20}, {"profile": {"rack": "cosine"}}], ids=str)
def test_the_rack_is_a_part_that_runs_with_the_pinion(exported, keys):
    folder = exported(Cylindrical(teeth=(18, 30), module=2, backlash=0.1, rack_teeth=7, **keys), tolerance=0.002)
    pinion, rack = (oracle.manifold_in(folder / f"{name}.stl") for name in ("pinion", "rack"))
    radius = oracle.report_in(folder)["members"]["pinion"]["pitch_diameter"] / 2
    assert oracle.solid_in(folder / "rack.step").Volume() == approx(rack.volume(), rel=1e-3)

    def overlap(t, slip):
        # The rack has a tooth in its middle, so the pinion shows it a slot.
        placed = pinion.rotate([0, 0, np.degrees(t) - 90 + 10]).translate([slip - radius * t, radius, 0])
        return (placed ^ rack).volume()

    assert max(overlap(t, 0) for t in np.linspace(0, 0.35, 9)) < 1e-9
    assert min(overlap(0.1, slip) for slip in (-0.06, 0.06)) > 1e-6


@pytest.mark.slow
def test_dxf_and_svg_are_the_top_of_the_solid(exported):
    import re

    import ezdxf

    gear = {"bore": 10, "keyway": True, "bolts": {"count": 4, "circle": 30, "diameter": 5}}
    folder = exported(Cylindrical(teeth=(12, 25), module=2, helix_angle=15, gear=gear), format="dxf,svg,step")
    document, (outer, *holes) = ezdxf.readfile(folder / "gear.dxf"), oracle.outline_in(folder / "gear.dxf")
    audit = document.audit()
    assert (document.units, audit.errors, audit.fixes, len(holes)) == (ezdxf.units.MM, [], [], 5)
    top = cadquery.Workplane(obj=oracle.solid_in(folder / "gear.step")).faces(">Z").val()
    assert outer.area - sum(hole.area for hole in holes) == approx(top.Area(), rel=1e-5)
    edge = np.array([vertex.toTuple()[:2] for vertex in top.outerWire().Vertices()]) @ [1, 1j]
    assert boundary_distance(outer, edge).max() < 1e-4
    drawn = max(trimesh.load_path(folder / "gear.svg").polygons_closed, key=lambda polygon: polygon.area)
    assert affinity.scale(drawn, 1, -1, origin=(0, 0)).symmetric_difference(outer).area < 2e-4 * outer.area
    width, box = re.search(r'width="(\d+)mm".*viewBox="\S+ \S+ (\d+)', (folder / "gear.svg").read_text()).groups()
    assert width == box


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"profile": {"rack": "sin(u)"}}, "misses itself by"),
        ({"profile": {"rack": "abs(sin(pi*u))"}}, "has a corner"),
        ({"profile": {"rack": "sin(4*pi*u)"}}, "one tooth in a pitch"),
        ({"profile": {"rack": "involut"}}, "'involut' is not known"),
        ({"profile": {"rack": "cosine", "pressure_angle": 20}}, 'pressure_angle needs rack = "involute"'),
        ({"profile": {"rack": "cosine", "rack_angle": "70"}}, "each fix the rack"),
        ({"profile": {"profile_shift": (1.5, -1)}}, "pinion: the teeth are pointed"),
        ({"profile": {"edge_radius": 1.5}}, r"edge_radius: 1.5 mm does not fit.*Use 0\.9"),
        (
            {"profile": {"line_of_action": pairs(3 * np.sin(2 * np.pi * S), -2 * np.sin(4 * np.pi * S))}},
            "Scale the line by",
        ),
        ({"internal": True, "teeth": (20, 22)}, "interference"),
        ({"centre_distance": 20}, "too small for these teeth"),
        ({"centre_distance": 50}, "which no teeth can take"),
        ({"pressure_angle": 25}, "The nearest is 'profile.pressure_angle'"),
        ({"teeth": "10,10"}, r"a list in brackets"),
        ({"teeth": (5, 30), "profile": {"profile_shift": -0.8}}, "a tooth would be cut through"),
        ({"herringbone": True}, "needs a helix_angle"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(gear3d.Refusal, match=message):
        Cylindrical(**{"teeth": (14, 21), "module": 2} | keys).build()
