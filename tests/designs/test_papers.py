"""The papers' own examples as solids. `tests/profiles` holds their curves to the closed forms."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.integrate import quad

import gear3d
from gear3d import Cylindrical
from tests import cutting, oracle

CASES = Path(__file__).parents[1] / "cases"


def outline(folder, name):
    return oracle.outline_in(folder / f"{name}.dxf")[0]


def apart(one, other):
    """The most, between two outlines; from some of the points of each, since they have very many."""
    samples = (np.array(shape.exterior.coords)[::37] @ [1, 1j] for shape in (one, other))
    return max(
        np.abs(oracle.distance_to(shape)(points)).max() for shape, points in zip((other, one), samples, strict=True)
    )


def off_outline(shape, curve):
    """The least, over all turns and mirrorings, of how far a curve x + iy that lies within a flank is from that."""
    xy = np.array(shape.exterior.coords) @ [1, 1j]
    radius, misses = abs(curve[len(curve) // 2]), []
    for i in np.flatnonzero(np.diff(np.abs(xy) > radius))[:2]:
        share = (radius - abs(xy[i])) / (abs(xy[i + 1]) - abs(xy[i]))
        for one in (curve, curve.conj()):
            placed = one * (xy[i] + share * (xy[i + 1] - xy[i])) / one[len(one) // 2]
            misses.append(shapely.distance(shape.exterior, shapely.points(placed.real, placed.imag)).max())
    return min(misses)


def assert_clear(folder):
    meshes = oracle.Meshes(folder)
    assert max(meshes.overlap(step) for step in range(0, len(meshes.report["poses"]), 3)) < 1e-9


def test_baer_1_a_radial_flank_gives_the_pinion_epicycloids(exported):
    folder, t = exported(str(CASES / "radial-flank.toml"), {"backlash": 0.05}, "dxf,stl"), np.linspace(0.01, 0.12, 31)
    assert off_outline(outline(folder, "pinion"), (35 - 5 * np.exp(6j * t)) * np.exp(1j * t)) < 1e-3
    assert off_outline(outline(folder, "gear"), np.linspace(9.1, 10, 9) + 0j) < 1e-3
    assert_clear(folder)


def test_an_addendum_alone_gives_the_same_pair(exported):
    t = np.linspace(0, 0.16, 40)
    tips = (35 - 5 * np.exp(6j * t)) * np.exp(1j * t)
    keys = {"teeth": (30, 10), "module": 2}
    given = Cylindrical(**keys, profile={"pinion_flank": np.column_stack([tips.real, tips.imag])[1:].tolist()})
    named = Cylindrical(**keys, profile={"rack": "cycloidal", "rolling_radius": 5})
    one, other = (outline(exported(design, format="dxf"), "gear") for design in (given, named))
    assert apart(one, other) < 2e-3


def test_baer_3_a_line_of_action_as_a_formula(exported):
    s = "(1.3*u - 0.6)"
    line = {"x": f"20*{s} + 2*{s}^2 - 2*{s}^3", "y": f"20*sqrt(3)*{s} - 9*{s}^3"}
    folder = exported(Cylindrical(teeth=(10, 12), module=10, profile={"line_of_action": line}), format="dxf,stl")
    u, v = np.polynomial.Polynomial([50, 20, 2, -2]), np.polynomial.Polynomial([0, 20 * np.sqrt(3), 0, -9])
    s = np.linspace(-0.2, 0.3, 20)
    t = np.array(
        [quad(lambda x: ((50 - u(x)) * u.deriv()(x) - v(x) * v.deriv()(x)) / (50 * v(x)), 0, end)[0] for end in s]
    )
    assert off_outline(outline(folder, "pinion"), (u(s) + 1j * v(s)) * np.exp(1j * t)) < 1e-3
    assert_clear(folder)


def test_baer_4_a_linear_rack_angle_gives_trochoids_on_teeth_as_low_as_they_must_be(exported):
    folder = exported(Cylindrical(teeth=(9, 3), module=100 / 9, profile={"rack_angle": "20 + 20*u"}), format="dxf,stl")
    t, start = np.linspace(-0.06, 0.06, 21), np.pi / 9
    trochoid = (
        100 * np.exp(1j * t) + 50 * np.exp(2j * (t + start)) - 100 * np.cos(start) * np.exp(1j * (1.5 * t + start))
    )
    assert off_outline(outline(folder, "pinion"), trochoid) < 1e-3
    assert any("addendum_factor = 0.12" in warning for warning in oracle.report_in(folder)["warnings"])
    assert_clear(folder)


@pytest.mark.parametrize("internal", [False, True])
def test_two_flanks_are_involutes_of_their_own_angles_and_the_first_faces_anticlockwise(exported, internal):
    keys = {"teeth": (20, 60), "module": 2, "backlash": 0.1, "internal": internal}
    folder = exported(Cylindrical(**keys, profile={"pressure_angle": [28, 18]}), format="dxf,stl")
    xy = np.array(outline(folder, "pinion").exterior.coords) @ [1, 1j]
    xy = xy[(np.abs(np.angle(xy)) < np.pi / 20) & (np.abs(np.abs(xy) - 20.7) < 1)]
    for side, angle in ((1, 28), (-1, 18)):
        flank = xy[side * xy.imag > 0]
        pressure = np.arccos(20 * np.cos(np.radians(angle)) / np.abs(flank))
        assert 20 * np.ptp(side * np.angle(flank) + np.tan(pressure) - pressure) < 1e-3
    oracle.Meshes(folder).assert_runs(0.05 / 60, more=1.5, stride=3)


@pytest.mark.slow
@pytest.mark.parametrize("teeth", [40, 80])
def test_bendefy_table_1_as_printed_with_its_shaper(exported, teeth):
    keys = {"teeth": (teeth, teeth), "face_width": 2, "motion": {"ellipse": {"eccentricity": 0.2}}}
    folder = exported(gear3d.Noncircular(**keys, profile={"table": str(CASES / "bendefy-table-1.tsv")}), format="stl")
    meshes = oracle.Meshes(folder)
    assert meshes.report["design"]["module"] == approx(1.4)
    assert max(meshes.overlap(step) for step in range(0, 6 * teeth, 17)) < 1e-9


def test_each_flank_has_the_root_of_its_own_type(exported, tmp_path):
    """Flanks 0 and 1 bound the gear's slot on +X, and flanks 2 and 3 the next."""
    (tmp_path / "roots.csv").write_text("root,shaper_radius\n1,40\n1,40\n2,0\n2,0\n")
    keys = {"teeth": (20, 20), "module": 2, "motion": {"ratio": 1}}
    profiles = ({"table": str(tmp_path / "roots.csv")}, {"root": "shaper", "shaper_teeth": 40}, {})
    mixed, shaped, mated = (
        outline(exported(gear3d.Noncircular(**keys, profile=p), format="dxf"), "gear") for p in profiles
    )
    for slot, (same, other) in enumerate([(shaped, mated), (mated, shaped)]):
        place = 18 * np.exp(1j * slot * np.pi / 10)
        near = shapely.Point(place.real, place.imag).buffer(2.4)
        assert ((mixed ^ same) & near).area < 1e-3 < ((mixed ^ other) & near).area


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("harmonics", [1, 5, 9, 29, 47, 99])
def test_roots_lobes_of_any_count_of_harmonics_pass_each_other(exported, harmonics):
    design = Cylindrical(teeth=(2, 2), module=2, face_width=1, profile={"rack": "roots", "harmonics": harmonics})
    assert_clear(exported(design, format="stl,dxf"))


def test_lobes_of_exact_half_circles_are_those_circles_and_the_series_tends_to_them(exported):
    keys = {"teeth": (2, 2), "module": 2, "backlash": 0}
    lobes = outline(exported(Cylindrical(**keys, profile={"rack": "semicircles"}), format="dxf"), "pinion")
    lobe, hollow = (
        2 + np.pi / 2 * np.exp(1j * np.linspace(-1.4, 1.4)),
        2j - np.pi / 2 * 1j * np.exp(1j * np.linspace(-0.3, 0.3)),
    )
    for arc in (lobe, hollow):
        assert shapely.distance(lobes.exterior, shapely.points(arc.real, arc.imag)).max() < 1e-3
    designs = (Cylindrical(**keys, profile={"rack": "roots", "harmonics": count}) for count in (5, 31))
    few, many = ((outline(exported(design, format="dxf"), "pinion") ^ lobes).area for design in designs)
    assert many < few / 3


def test_a_rack_as_a_parametric_curve_is_that_of_its_graph(exported):
    warped = "(u + 0.05*sin(2*pi*u))"
    racks = ({"along": f"pi*{warped}", "height": f"1.1*sin(2*pi*{warped})"}, "1.1*sin(2*pi*u)")
    one, other = (
        exported(Cylindrical(teeth=(20, 30), module=2, profile={"rack": rack}), format="dxf") for rack in racks
    )
    assert apart(outline(one, "gear"), outline(other, "gear")) < 1e-3


def test_equation_30_a_shift_moves_the_rack_off_its_pitch_line(exported):
    keys = {"teeth": (20, 30), "module": 2}
    shifted = exported(Cylindrical(**keys, profile={"rack": "sin(2*pi*u)", "profile_shift": 0.2}), format="dxf")
    moved = exported(Cylindrical(**keys, profile={"rack": "0.2 + sin(2*pi*u)"}), format="dxf")
    for name in ("pinion", "gear"):
        assert apart(outline(shifted, name), outline(moved, name)) < 1e-3
    folder = exported(str(CASES / "shifted-series.toml"), None, "stl")
    assert "profile_shift was made [0.2, -0.2]" in oracle.report_in(folder)["warnings"][0]
    assert_clear(folder)


def test_free_teeth_that_come_to_a_point_are_cut_back(exported):
    keys = {"teeth": [9, 60], "profile.profile_shift": 0.7}
    folder = exported(str(CASES / "shifted-series.toml"), keys, "stl")
    report = oracle.report_in(folder)
    assert "would come to a point" in " ".join(report["warnings"])
    assert report["members"]["pinion"]["top_land"] == approx(0.15 * 1.34, rel=0.3)
    assert_clear(folder)


def test_a_blade_of_any_curve_leaves_its_own_envelope(exported):
    def proud(height):
        return 0.03 * np.sin(height / 2)

    profile = [[height, proud(height)] for height in np.linspace(0, 11, 23)]
    folder = exported("litvin-9x33", {"gear.cutter.profile": profile, "gear.machine.modified_roll": [0.002]}, "step")
    report = oracle.report_in(folder)
    gear, figures = report["design"]["gear"], report["members"]["gear"]

    def cut(blade):
        apex = figures["mounting_distance"] + figures["apex"]
        return lambda points: cutting.milled(points, gear["cutter"], gear["machine"], apex, blade=blade)

    def drawn(x, y, angle, radius):
        return (x + y * np.tan(angle) - proud(-y)) * np.cos(angle)

    faces = [oracle.face_points(face) for face in oracle.tooth_faces(oracle.solid_in(folder / "gear.step"))[2:5:2]]
    assert (
        cutting.cut_error(faces, 33, cut(drawn))
        < 1e-3
        < 0.02
        < cutting.cut_error(faces, 33, cut(cutting.tooth_distance))
    )


@pytest.mark.parametrize(("lowest", "tips"), [(19.998, 60.004), (20.0, 63.2)])
def test_a_flank_that_crosses_its_pitch_circle_by_a_hair_is_still_a_whole_flank(lowest, tips):
    """The first release built it so, with a gear that has next to no addendum."""
    radii = np.linspace(lowest, 22, 30)
    pressure = np.arccos(20 * np.cos(np.radians(20)) / radii)
    flank = radii * np.exp(1j * (np.tan(pressure) - pressure))
    pair = Cylindrical(
        teeth=(20, 30), module=2, profile={"pinion_flank": np.c_[flank.real, flank.imag].tolist()}
    ).build()
    found = pair.report["members"]["gear"]["outside_diameter"]
    assert found == approx(tips, abs=1e-4) if lowest < 20 else found > tips
