"""A ring whose pinion's teeth make no fit shaper is cut by a larger one."""

import numpy as np
import pytest

import gear3d
from tests import cutting, oracle

SHIFTED = {"teeth": (21, 54), "module": 0.8, "backlash": 0.12, "centre_distance": 13.8}
WIDE = {"teeth": (24, 58), "module": 1, "centre_distance": 18}


def ring(keys, shift, **more):
    return gear3d.Cylindrical(internal=True, profile={"profile_shift": (shift, 0)}, **keys, **more)


def from_shaper(places, report):
    """How near a whole shaper comes to places x + iy of the ring's slot on +X, as it rolls through."""
    design, pressure = report["design"], np.radians(20)
    module, (few, many), count = design["module"], design["teeth"], design["gear"]["shaper_teeth"]
    edge, distance = design["profile"]["edge_radius"], module * (many - count) / 2
    base, tip = module * count / 2 * np.cos(pressure), report["members"]["gear"]["root_diameter"] / 2 - distance
    play = design["backlash"] / 2 * module * (many - few) / 2 / design["centre_distance"]
    thickness = module * (np.pi / 2 - 2 * design["profile"]["profile_shift"][1] * np.tan(pressure)) + play

    def half_angle(radius):
        lean = np.arccos(np.minimum(base / radius, 1))
        return thickness / (module * count) + np.tan(pressure) - pressure - np.tan(lean) + lean

    centre = (tip - edge) * np.exp(1j * (half_angle(tip - edge) - edge / base))
    assert centre.imag > 0  # the shaper's two rounds leave it a land

    def to_tooth(t):
        seen = (places * np.exp(1j * t) - distance) * np.exp(-1j * t * many / count)
        seen = seen.real + 1j * np.abs(seen.imag)
        bearing = np.angle((seen - centre) / centre)
        on_round = (bearing > 0) & (bearing < np.arcsin(base / abs(centre)))
        to_flank = base * (np.angle(seen) - half_angle(np.abs(seen)))
        return np.where(on_round, np.abs(seen - centre) - edge, np.maximum(to_flank, np.abs(seen) - tip))

    return cutting.minimum(to_tooth, np.full(len(places), -1.5), np.full(len(places), 1.5), 3001)


@pytest.mark.parametrize(("keys", "shift"), [(SHIFTED, 0.431), (WIDE, 0.4)])
def test_a_larger_shaper_cuts_the_ring_that_is_written(exported, keys, shift):
    folder = exported(ring(keys, shift), format="dxf")
    report, (few, many) = oracle.report_in(folder), keys["teeth"]
    count = report["design"]["gear"]["shaper_teeth"]
    assert few < count <= many - 10
    assert any(f"gear.shaper_teeth = {count}" in warning for warning in report["warnings"])
    assert_cut_by_shaper(folder)


def test_a_shaper_may_be_smaller_than_the_pinion(exported):
    assert_cut_by_shaper(exported(ring({"teeth": (36, 93), "module": 2}, 0, gear={"shaper_teeth": 24}), format="dxf"))


def assert_cut_by_shaper(folder):
    report = oracle.report_in(folder)
    many = report["design"]["teeth"][1]
    places = np.array(oracle.outline_in(folder / "gear.dxf")[1].exterior.coords) @ [1, 1j]
    in_slot = np.abs(np.angle(places)) < np.pi / many
    under_tips = np.abs(places) > report["members"]["gear"]["tip_diameter"] / 2 + 1e-3
    places = places[in_slot & under_tips]
    assert len(places) > 20
    assert np.abs(from_shaper(places, report)).max() < 1e-3


def test_a_shaper_that_was_given_is_kept():
    with pytest.raises(gear3d.Refusal, match="the slots close"):
        ring(SHIFTED, 0.431, gear={"shaper_teeth": 21}).build()


def test_lower_teeth_come_before_a_larger_shaper():
    design = ring(WIDE, 0).build().report["design"]
    assert design["gear"]["shaper_teeth"] is None
    assert design["profile"]["clearance_factor"] == 0.15
