"""Pairs from a drawn pitch curve, judged by their files and by closed forms."""

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh

import gear3d
from gear3d import Noncircular, Refusal
from gear3d.building.build import build_design
from gear3d.errors import OurFault
from gear3d.kinds.noncircular.drawn_law import SmoothedCurve, drawn_curve_of


def lopsided(angles):
    return (30 + 4 * np.cos(angles) + 2 * np.sin(2 * angles) + 0.6 * np.cos(3 * angles + 1)) * np.exp(1j * angles)


def turn(count):
    return 0.3 + np.linspace(0, 2 * np.pi, count, endpoint=False)


def csv(folder, points, decimals=3):
    path = folder / "curve.csv"
    np.savetxt(path, np.column_stack([points.real, points.imag]), f"%.{decimals}f", ",")
    return path


def svg(folder, body):
    path = folder / "curve.svg"
    page = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>')
    return path


def design(path, teeth=(30, 30), **keys):
    return Noncircular(teeth=teeth, face_width=4, motion={"pitch_curve": path}, **keys)


def built_points(path, angles):
    return drawn_curve_of(design(path)).radius(-angles) * np.exp(1j * angles)


def test_the_pinions_files_look_as_the_svg_does(tmp_path):
    """Tips stand a module outside the drawing. Mirrored, they would miss that by 4 mm."""
    on_screen = " ".join(f"{45 + point.real:.3f},{52 - point.imag:.3f}" for point in lopsided(turn(200)))
    pair = design(svg(tmp_path, f'<polygon points="{on_screen}"/><circle cx="45" cy="52" r="1"/>')).build()
    pair.export(tmp_path, "dxf,stl")
    curve = lopsided(turn(3000))
    drawn = shapely.Polygon(np.column_stack([curve.real, curve.imag]))
    (polyline,) = ezdxf.readfile(tmp_path / "pinion.dxf").modelspace()
    for corners in (np.array(polyline.get_points("xy")), trimesh.load(tmp_path / "pinion.stl").vertices[:, :2]):
        heights = shapely.distance(drawn, shapely.points(corners)) - pair.report["design"]["module"]
        assert heights.max() < 0.005
        tips = np.sort(np.arctan2(*corners[heights > -0.005].T))
        assert np.diff(tips, append=tips[0] + 2 * np.pi).max() < np.radians(15)  # so every tooth has one


def test_an_ellipse_about_its_focus_has_the_closed_forms_ratio(tmp_path):
    pair = design(svg(tmp_path, '<ellipse cx="50" cy="50" rx="25" ry="24"/><circle cx="43" cy="50" r="1"/>')).build()
    assert pair.report["centre_distance"] == pytest.approx(50, abs=1e-5)
    assert pair.report["motion"]["ratio"] == pytest.approx([18 / 32, 32 / 18], abs=1e-5)
    assert pair.report["motion"]["drawn_curve"]["departure"] < 1e-4


@pytest.mark.parametrize(("count", "decimals", "error"), [(16, 2, 0.01), (72, 3, 0.001), (9000, 2, 0.003)])
def test_rounded_points_give_the_curve_that_they_came_from(tmp_path, count, decimals, error):
    path = csv(tmp_path, lopsided(-turn(count)), decimals)
    assert np.abs(built_points(path, turn(500)) - lopsided(turn(500))).max() < error


def test_uneven_steps_are_not_taken_for_straight_sides(tmp_path):
    angles = np.sort(np.random.default_rng(1).uniform(0, 2 * np.pi, 80))
    assert np.abs(built_points(csv(tmp_path, lopsided(angles), 2), turn(500)) - lopsided(turn(500))).max() < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"shaft_angle": 70}, {"teeth": (30, 90), "internal": True}], ids=["bevel", "ring"])
def test_a_drawn_curve_serves_other_axes(tmp_path, keys):
    assert build_design(design(csv(tmp_path, lopsided(turn(60))), **keys)).proof.keeps_contact


def test_a_polylines_long_sides_stay_straight(tmp_path):
    end = 10 + 20 * np.exp(1j * np.radians(np.arange(-90, 91, 10)))
    points = built_points(csv(tmp_path, np.append(end, -end)), np.radians(np.arange(70, 111)))
    assert points.imag == pytest.approx(20, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("height", "radius", "teeth"), [(60, 18, (32, 32)), (40, 20, (24, 36))])
def test_a_rounded_square_and_a_stadium_run(tmp_path, height, radius, teeth):
    path = svg(tmp_path, f'<rect x="20" y="{50 - height / 2}" width="60" height="{height}" rx="{radius}"/>')
    built = build_design(design(path, teeth))
    assert built.proof.keeps_contact
    perimeter = 2 * (60 + height) - (8 - 2 * np.pi) * radius
    assert built.keys["module"] == pytest.approx(perimeter / np.pi / teeth[0], rel=1e-4)
    assert any("middle of the page, (50.000, 50.000)" in warning for warning in built.warnings)


@pytest.mark.slow
def test_an_inch_design_finds_its_curve_and_scales_it(tmp_path):
    csv(tmp_path, lopsided(turn(60)) / 25.4, 5)
    keys = 'kind = "noncircular"\nunits = "inch"\nteeth = [30, 60]\nmotion.pitch_curve = "curve.csv"'
    (tmp_path / "pair.toml").write_text(keys)
    as_drawn = gear3d.load(tmp_path / "pair.toml").build()
    module = np.abs(np.diff(lopsided(np.linspace(0, 2 * np.pi, 9000)))).sum() / np.pi / 30
    assert as_drawn.report["design"]["module"] == pytest.approx(module, rel=1e-5)

    as_drawn.export(tmp_path / "out", "dxf")
    scaled = gear3d.load(tmp_path / "out" / "report.json", {"module": 2 * module}).build().report
    assert scaled["motion"]["drawn_curve"]["scale"] == pytest.approx(2, rel=1e-5)
    assert scaled["centre_distance"] == pytest.approx(2 * as_drawn.report["centre_distance"], rel=1e-5)


def test_a_noticeable_departure_is_warned_of(tmp_path):
    points = lopsided(turn(720) - 0.3)
    points[180] += 0.02j
    assert not drawn_curve_of(design(csv(tmp_path, points))).warnings(1.0)
    points[160:201] += 0.3j * np.exp(-(np.arange(-20, 21) ** 2) / 32) * np.cos(np.arange(-20, 21) / 5)
    (warning,) = drawn_curve_of(design(csv(tmp_path, points))).warnings(1.0)
    assert "was smoothed" in warning
    assert " 90°" in warning


@pytest.mark.parametrize("mark", ["point", "centre lines"])
def test_a_mark_that_is_not_taken_for_the_axis_is_warned_of(tmp_path, mark):
    def warnings(x):
        document = ezdxf.new(units=ezdxf.units.MM, setup=True)
        space = document.modelspace()
        space.add_ellipse((4, 0), (30, 0), 0.9)
        if mark == "point":
            space.add_point((x, 0))
        else:
            space.add_line((x, -40), (x, 40), {"linetype": "CENTER"})
            space.add_line((-40, 0), (40, 0), {"linetype": "CENTER"})
        document.saveas(tmp_path / "curve.dxf")
        return drawn_curve_of(design(tmp_path / "curve.dxf")).warnings(1.0)

    assert not warnings(0)
    assert "not its point or centre lines at (4.000, 0.000) mm" in warnings(4)[0]


def test_a_table_of_radii_is_not_read_as_x_and_y(tmp_path):
    (tmp_path / "curve.csv").write_text("angle,radius\n" + "".join(f"{10 * n},30\n" for n in range(36)))
    with pytest.raises(Refusal, match="gives radii"):
        drawn_curve_of(design(tmp_path / "curve.csv"))


def test_teeth_that_need_symmetry_are_refused_without_it(tmp_path):
    with pytest.raises(Refusal, match=r"must repeat every 180°.* at \("):
        build_design(design(csv(tmp_path, lopsided(turn(60))), (24, 36)))


@pytest.mark.parametrize(("height", "words"), [(5, "bends"), (-5, "is hollow")])
def test_a_refusal_of_the_teeth_says_where(tmp_path, height, words):
    angles = turn(300)
    points = (30 + height * np.exp(-(((angles - np.radians(120)) / 0.25) ** 2))) * np.exp(1j * angles)
    with pytest.raises(Refusal, match=rf"the curve {words} to a radius of [\d.]+ modules at \([^)]*\) mm, 120°"):
        build_design(design(csv(tmp_path, points)), in_haste=True)


@pytest.mark.parametrize(
    "slip",
    [lambda radius, t: radius(-t), lambda radius, t: radius(t + 0.01), lambda radius, t: 1.001 * radius(t)],
    ids=["mirrored", "turned", "larger"],
)
def test_the_proof_holds_the_pinion_to_the_drawing(tmp_path, monkeypatch, slip):
    radius = SmoothedCurve.radius
    monkeypatch.setattr(SmoothedCurve, "radius", lambda self, t: slip(radius.__get__(self), t))
    with pytest.raises(OurFault, match="drawn pitch curve"):
        build_design(design(csv(tmp_path, lopsided(turn(60)))))
