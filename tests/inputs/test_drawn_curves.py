"""Pitch curves as drawing programs save them, and those that cannot work."""

# ruff: noqa: E501

import re

import ezdxf
import numpy as np
import pytest

from gear3d import Refusal
from gear3d.inputs.drawn_curve import read_drawn_curve
from gear3d.inputs.outlines import read_outline

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
ANGLES = np.linspace(0, 2 * np.pi, 120, endpoint=False)
CIRCLE = np.exp(1j * ANGLES)


def svg(folder, body, page=PAGE):
    path = folder / "curve.svg"
    path.write_text(f'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>')
    return path


def csv(folder, points):
    path = folder / "curve.csv"
    path.write_text("x,y\n" + "".join(f"{point.real:.3f},{point.imag:.3f}\n" for point in points))
    return path


def off_ellipse(points):
    """How far points are from an ellipse of 30 by 20 whose long axis rises to the right at 30°, as a share."""
    upright = points * np.exp(-1j * np.radians(30))
    return np.abs(np.hypot(upright.real / 30, upright.imag / 20) - 1).max()


TILTED = '<ellipse rx="30" ry="20" transform="translate({}) rotate(-30)"/>'
SVGS = {
    "on the page": (TILTED.format("50 50"), PAGE, "page", (50, 50)),
    "off its middle": (TILTED.format("40 40"), 'width="21cm" height="29.7cm" viewBox="0 0 210 297"', "centroid", (40, 40)),
    "round the origin": (TILTED.format("0 0"), 'width="80mm" height="70mm" viewBox="-35 -30 80 70"', "origin", (0, 0)),
    "marked": (TILTED.format("45 55") + '<circle cx="45" cy="55" r="1"/><circle cx="45" cy="55" r="4"/>', PAGE, "circle", (45, 55)),
    "a squashed circle": ('<g transform="rotate(-30 50 50)"><circle r="10" transform="matrix(3 0 0 2 50 50)"/></g>', PAGE, "page", (50, 50)),
    "mirrored arcs": ('<path transform="translate(50 50) scale(1 -1) rotate(30)" d="m30 0a30 20 0 01-60 0 30 20 0 0160 0z"/>', PAGE, "page", (50, 50)),
    "in points": (f'<g transform="scale({72 / 25.4})">{TILTED.format("50.8 50.8")}</g>', 'width="4in" height="4in" viewBox="0 0 288 288"', "page", (144, 144)),
    "with no height": (TILTED.format("50 50"), 'width="100mm" viewBox="0 0 100 100"', "page", (50, 50)),
    "with no viewBox": (f'<g transform="scale({96 / 25.4})">{TILTED.format("50.8 50.8")}</g>', 'width="384" height="384"', "page", (192, 192)),
    "among other things": (
        '<rect width="100%" height="100%" fill="white"/><defs><path d="M0 0L9 9"/></defs><text x="3" y="9">Egg</text>'
        '<circle cx="45" cy="55" r="1" opacity="0"/>'
        f'<g style="display:none"><rect width="9" height="9"/></g>{TILTED.format("50 50")}', PAGE, "page", (50, 50),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", SVGS)
def test_an_svg_is_read_as_it_looks(tmp_path, name):
    body, page, axis_from, axis = SVGS[name]
    curve = read_drawn_curve(svg(tmp_path, body, page), 1.0)
    assert off_ellipse(curve.points) < 1e-4
    assert curve.axis_from == axis_from
    assert curve.drawing.own(curve.axis) == pytest.approx(complex(*axis), abs=1e-3)
    assert curve.drawing.in_pixels == (name == "with no viewBox")


def test_a_dxf_in_inches_may_mark_its_axis(tmp_path):
    document = ezdxf.new(units=ezdxf.units.IN)
    long_axis = 30 / 25.4 * np.exp(1j * np.radians(30))
    document.modelspace().add_ellipse((4, 3), (long_axis.real, long_axis.imag), 2 / 3)
    document.modelspace().add_circle((4, 3), 0.1)
    document.saveas(tmp_path / "curve.dxf")
    assert off_ellipse(read_drawn_curve(tmp_path / "curve.dxf", 1.0).points) < 1e-4


def test_a_bore_keeps_the_arcs_of_an_svg(tmp_path):
    """A D of radius 5, whose flat is 3 above the axis on the screen."""
    bore = read_outline(svg(tmp_path, '<path d="M46 47A5 5 0 1 0 54 47Z"/>'), 1.0)
    (flat,) = (stroke for stroke in bore if not stroke.sweep)
    assert [flat.start, flat.end] == pytest.approx([4 + 3j, -4 + 3j])
    assert sum(stroke.area for stroke in bore) == pytest.approx(25 * (np.pi - np.arccos(0.6)) + 12)
    with pytest.raises(Refusal, match="pixels"):
        read_outline(svg(tmp_path, '<circle r="5"/>', 'viewBox="-9 -9 18 18"'), 1.0)


ROUND = '<circle cx="50" cy="50" r="30"/>'
HOOKED = (30 + 8 * np.sin(4 * ANGLES)) * np.exp(1j * (ANGLES + 0.5 * np.sin(4 * ANGLES)))
FAULTS = {
    "open path": ('<path d="M80 50A30 30 0 1 0 50 80"/>', r"open at \(50.000, 80.000\) mm, 270°"),
    "open table": (30 * CIRCLE[:91], r"open at \(0.000, -30.000\) mm, 270°"),
    "off its axis": (50j + 30 * CIRCLE, r"not go round its axis.* at \(0.000, 20.000\) mm, 90°"),
    "crossing": (10 + 30 * np.cos(ANGLES) + 9j * np.sin(2 * ANGLES), r"crosses itself at \(10.0\d+, -?0.0\d+\) mm, 0°"),
    "doubling back": (HOOKED, r"doubles back at \(.*\) mm, (55|145|235|325)°"),
    "a drop": ('<path d="M50 10L74 42A30 30 0 1 1 26 42Z"/>', r"corner of 106° at \(50.000, 10.000\) mm, 90°"),
    "a flat": ('<path d="M36 98A50 50 0 1 1 64 98Z"/>', r"corner of 16° at \((36|64).000, 98.000\) mm, (254|286)°"),
    "a hexagon": (30 * CIRCLE[::20], "corner of 60°.* give more points"),
    "two outlines": (ROUND + '<rect x="50" y="40" width="5" height="5"/>', r"second outline.* \(50.000, 40.000\) mm, 90°"),
    "two axes": (ROUND + '<circle cx="50" cy="50" r="2"/><circle cx="60" cy="50" r="1"/>', r"second outline.* \(61.000, 50"),
    "nothing": ("<text>Egg</text>", "0 lines and arcs"),
    "damage": ('<path d="M0 0', "no sound SVG"),
}  # fmt: skip


@pytest.mark.parametrize("name", FAULTS)
def test_a_curve_that_cannot_work_is_told_where(tmp_path, name):
    drawn, message = FAULTS[name]
    with pytest.raises(Refusal) as refusal:
        read_drawn_curve((svg if isinstance(drawn, str) else csv)(tmp_path, drawn), 1.0)
    assert re.search(message, str(refusal.value))
