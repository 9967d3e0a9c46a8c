"""The limits of ISO 286, and the keys that ask for them."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gear3d
from gear3d.precision.fits import limits_of
from gear3d.views.sheet import sheet

PUBLISHED = tomllib.loads((Path(__file__).parents[1] / "reference/tolerances.toml").read_text("utf-8"))["iso_286"]
STEP = {"diameter": 20, "length": 10}


def test_the_limits_are_the_published_ones():
    for fit, size, *deviations in PUBLISHED["limits"]:
        assert 1000 * (np.array(limits_of(fit, size)) - size) == approx(deviations), fit


def test_over_500_mm_they_follow_the_standards_formulas():
    """The standard rounds its formulas coarsely: m has 58 for 55.5."""
    ends = np.array([500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150])
    for size, mean in zip(ends[1:], np.sqrt(ends[1:] * ends[:-1]), strict=True):
        width = 16 * (0.004 * mean + 2.1)
        for fit, lower in (
            ("H7", 0),
            ("m7", 0.024 * mean + 12.6),
            ("F7", 5.5 * mean**0.41),
            ("p7", 0.072 * mean + 37.8),
        ):
            assert 1000 * (np.array(limits_of(fit, size)) - size) == approx([lower, lower + width], rel=0.05)


def test_a_size_that_only_rounding_takes_past_its_range_stays_in_it():
    assert limits_of("H7", np.nextafter(30, 31)) == [30, 30.021]
    assert limits_of("H7", 30.001) == [30.001, 30.026]


def test_the_report_has_the_limits_in_mm_and_the_solid_stays_nominal():
    steps = [{"diameter": 1.25, "length": 0.5, "fit": "j6"}, {"diameter": 1, "length": 0.5}]
    pinion = {"shaft": steps, "front_shaft": {"diameter": 1, "length": 0.5, "fit": " k 6"}}
    gear = {"bore": 1, "bore_fit": "H7", "hub": {"diameter": 2, "length": 0.5, "fit": "h9"}}
    pair = gear3d.Cylindrical(units="inch", teeth=(20, 31), diametral_pitch=10, pinion=pinion, gear=gear).build()
    pinion, gear = pair.report["members"].values()
    assert [step.get("limits") for step in pinion["shaft"]] == [approx([31.745, 31.761]), None]
    assert pinion["front_shaft"][0]["limits"] == approx([25.402, 25.415])
    assert (gear["bore_limits"], gear["hub_limits"]) == (approx([25.4, 25.421]), approx([50.726, 50.8]))
    assert np.hypot(*pair.gear.mesh.vertices[:, :2].T).min() == approx(12.7, abs=1e-4)
    assert ("bore limits, in", "", "1.0000 to 1.0008") in sheet(pair.report)[0]
    assert ("shaft.0 limits, in", "1.2498 to 1.2504", "") in sheet(pair.report)[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shaft": [STEP, STEP | {"fit": "H7"}]}, "gear.shaft.1.fit: H7 is not a fit for a shaft.*Write h7"),
        ({"hub": STEP | {"fit": "q6"}}, "gear.hub.fit: 'q6' is not a known fit.*such as k6"),
        ({"shaft": STEP | {"fit": "j9"}}, "Use js9"),
        ({"shaft": STEP | {"fit": "k6", "end_diameter": 18}}, "taper. Remove fit"),
        ({"shaft": STEP | {"fit": "g6", "thread": "M20"}}, "a thread takes no fit"),
        ({"bore": 20, "bore_fit": "h7"}, "takes capitals. Write H7"),
        ({"bore": 20, "bore_fit": "H7/k6"}, "Give one class"),
        ({"bore_fit": "H7"}, "Give bore"),
        ({"bore": 20, "bore_fit": "H7", "bore_allowance": 0.1}, "Remove one"),
        ({"bore": 600, "bore_fit": "S7"}, "gear.*bore_fit: this fit is known up to 500 mm"),
    ],
)
@pytest.mark.usefixtures("without_advice")
def test_a_fit_that_cannot_hold_is_refused(keys, words):
    with pytest.raises(gear3d.Refusal, match=words):
        gear3d.Cylindrical(teeth=40, module=20, gear=keys).build()
