"""Heavy crowning and sharp tools: the ends of what the trimmer is handed."""

import numpy as np
import pytest
from pytest import approx

import gear3d
from tests import oracle


def test_heavy_profile_crowning_is_as_deep_as_asked(exported):
    design = gear3d.Cylindrical(teeth=(20, 40), module=4, backlash=0, crowning={"profile": 0.13})
    (outline,) = oracle.outline_in(exported(design, format="dxf") / "pinion.dxf")
    places = np.array(outline.exterior.coords) @ [1, 1j]
    tips = places[np.abs(places) > 44 - 1e-5]
    around = (np.angle(tips / tips[0]) + np.pi / 20) % (np.pi / 10)
    base, unwound = 40 * np.cos(np.radians(20)), lambda angle: np.tan(angle) - angle
    exact = np.pi / 40 + unwound(np.radians(20)) - unwound(np.arccos(base / 44))
    assert (exact - np.ptp(around) / 2) * base == approx(0.13, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [
        gear3d.Cylindrical(teeth=(20, 40), module=1, crowning={"profile": 0.05}),
        gear3d.Bevel(teeth=(11, 41), module=8, spiral_angle=45, offset=40, crowning={"profile": 0.15}),
        gear3d.Bevel(teeth=(23, 59), module=4, spiral_angle=35, crowning={"tip_relief": 0.12}),
        gear3d.Bevel(teeth=(11, 41), module=4, spiral_angle=35, formed=True, edge_radius=0),
    ],
    ids=["spur", "hypoid", "tip relief", "sharp formed"],
)
def test_the_meshes_do_not_overlap(exported, design):
    meshes = oracle.Meshes(exported(design, format="stl"))
    assert max(meshes.overlap(step) for step in (0, 7, 15)) < 1e-9


def test_a_rack_from_a_sharp_tool_has_corners_for_fillets(exported):
    design = gear3d.Cylindrical(teeth=(20, 40), module=2, rack_teeth=3, profile={"edge_radius": 0})
    (outline,) = oracle.outline_in(exported(design, format="dxf") / "rack.dxf")
    sides = np.diff(np.array(outline.simplify(1e-4).exterior.coords) @ [1, 1j])
    slopes = np.degrees(np.angle(sides)) % 90
    assert set(np.minimum(slopes, 90 - slopes).round(2)) == {0, 20}


def test_the_settings_of_a_report_build_without_a_warning_of_idle_keys():
    settings = gear3d.load("spiral-14x39").build().report["machine_cut"]
    assert not [text for text in gear3d.MachineCut(**settings).build().report["warnings"] if "no effect" in text]
