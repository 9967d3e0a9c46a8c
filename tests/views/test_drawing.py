"""MEMBER.pdf, as another program reads and renders it."""

import re

import numpy as np
import pypdfium2
import pytest
import trimesh
from pytest import approx

import gear3d
from tests import oracle

FITTED = {
    "name": "Drive $x^2$ \\(ü) <b>",
    "gear": {
        "bore": 20,
        "keyway": True,
        "hub": {"diameter": 36, "length": 12},
        "set_screw": 5,
        "bolts": {"count": 5, "circle": 55, "diameter": 6},
        "corner_chamfer": 0.6,
    },
}
KINDS = {
    "helical": ("helical-17x40", FITTED | {"rack_teeth": 4}),
    "ring": ("helical-17x40", {"internal": True}),
    "straight": ("straight-20x40", {}),
    "hypoid": ("hypoid-13x42", {}),
    "face": ("face-24x60", {}),
    "noncircular": ("elliptical-25", {}),
    "rack": ("rack-40", {}),
}


def page_in(path):
    (page,) = pypdfium2.PdfDocument(path)
    return page


def words(path):
    return " ".join(page_in(path).get_textpage().get_text_bounded().split())


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("kind", KINDS)
def test_a_drawing_has_the_sizes_of_its_member_and_stays_in_its_frame(exported, kind):
    folder = exported(*KINDS[kind], "pdf,stl")
    for name, member in oracle.report_in(folder)["members"].items():
        text, mesh = words(folder / f"{name}.pdf"), trimesh.load(folder / f"{name}.stl")
        numbers = np.array([float(number) for number in re.findall(r"\d+\.?\d*", text)])
        wanted = [np.ptp(mesh.vertices[:, 2]), member.get("outside_diameter", member.get("length"))]
        wanted += [
            member[key] for key in ("chordal_thickness", "smallest_fillet_radius", "mounting_distance") if key in member
        ]
        for size in wanted:
            assert np.abs(numbers - size).min() < (0.025 if kind == "noncircular" else 1e-3)
        assert f"Number of teeth {member['teeth']}" in text
        ink = page_in(folder / f"{name}.pdf").render(scale=2, grayscale=True).to_numpy().squeeze() < 128
        border = int(7 / 25.4 * 144)
        assert ink.sum() == ink[border:-border, border:-border].sum()


def test_its_fittings_are_named_and_its_title_stays_text(exported):
    folder = exported(*KINDS["helical"], "pdf,stl")
    text, gear = words(folder / "gear.pdf"), oracle.report_in(folder)["members"]["gear"]
    for phrase in (
        FITTED["name"],
        "Keyway 6 wide, 22.8 over the bore",
        "5 × Ø6 through, on Ø55",
        "Set screw: Ø5 in the hub, 22 from the back",
        "20°, left hand",
        f"Span over 6 teeth {gear['span']['width']:.3f}",
        "Ø36",
    ):
        assert phrase in text


def test_the_end_view_is_to_the_scale_that_it_states(exported):
    path = exported(*KINDS["ring"], "pdf,stl") / "pinion.pdf"
    up, down = map(float, re.search(r"Scale ([\d.]+):([\d.]+)", words(path)).groups())
    paths = (item.get_bounds() for item in page_in(path).get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH]))
    squares = [right - left for left, low, right, high in paths if abs((high - low) / (right - left) - 1) < 0.01]
    pinion = oracle.report_in(path.parent)["members"]["pinion"]
    assert np.array(squares) / 72 * 25.4 * down / up == approx(
        [pinion["outside_diameter"], pinion["outside_diameter"] + 6 * down / up, pinion["pitch_diameter"]], abs=0.25
    )


@pytest.mark.slow
def test_a_worms_sheets_define_its_hob_and_stay_small(tmp_path):
    gear3d.Worm(teeth=(1, 20), module=1, form="ZK", hob_oversize=0.7).build().export(tmp_path, "pdf")
    worm, wheel = (pypdfium2.PdfDocument(tmp_path / f"{name}.pdf")[0].get_textpage() for name in ("pinion", "gear"))
    assert "Over 3 wires" in worm.get_text_range()
    for words in ("grinding cone 40.000", "Its pitch diameter 10.000", "oversize 0.700"):
        assert words in wheel.get_text_range()
    assert (tmp_path / "pinion.pdf").stat().st_size < 1e6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "keys", "name", "rows"),
    [
        (
            "helical-17x40",
            {"profile": {"pressure_angle": [28, 18]}},
            "pinion",
            ["anticlockwise flank 28°", "s clockwise flank 18°"],
        ),
        ("oval-bevel-30", {"teeth": [20, 20]}, "gear", ["Tooth form octoid", "Back cone angle"]),
        ("rack-40", {}, "rack", ["4 × Ø6.6 through", "31.416", "62.832"]),
        ("elliptical-25", {"rack_teeth": 3}, "rack", ["axis, from the back"]),
    ],
)
@pytest.mark.usefixtures("without_advice")
def test_a_sheet_names_what_is_special_about_its_teeth(tmp_path, design, keys, name, rows):
    gear3d.load(design, keys).build().export(tmp_path, "pdf")
    text = pypdfium2.PdfDocument(tmp_path / f"{name}.pdf")[0].get_textpage().get_text_range()
    assert [row for row in rows if row not in text] == []
