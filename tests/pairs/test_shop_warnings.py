"""Stems in a cutter's way, and threads of the wrong size."""

import re

import numpy as np
import pytest
from pytest import approx

import gear3d
from tests.whole_parts import step


def about(words, design):
    return [warning for warning in design.build().warnings if words in warning]


def test_a_pilot_that_stands_over_the_root_cone_is_told_with_the_depth():
    def bevel(**stems):
        return gear3d.Bevel(teeth=(14, 43), module=5, pinion=stems)

    design = bevel(front_shaft=step(35, 25))
    (warning,) = about("root cone", design)
    figures = design.build().report["members"]["pinion"]
    # A straight bevel's root cone has its apex at the crossing point.
    from_apex = figures["mounting_distance"] - figures["front_shaft"][0]["end"]
    root_angle = np.radians(figures["root_angle"])
    depth = 17.5 * np.cos(root_angle) - from_apex * np.sin(root_angle)
    assert float(re.search(r"Beyond the toe.* up to ([\d.]+) mm", warning)[1]) == approx(depth, abs=0.1)
    assert "Beyond the heel" in about("root cone", bevel(shaft=step(75, 30)))[0]
    assert not about("root cone", bevel(shaft=step(50, 30), front_shaft=step(20, 15)))


@pytest.mark.parametrize(
    ("keys", "is_wrong"),
    [
        ({"shaft": step(20, 9, thread="M20x1.5")}, False),
        ({"shaft": step(20, 9, thread="M30x1.5")}, True),
        ({"shaft": [step(30, 9), step(28.5, 9, thread="1 1/8-12 UNF")]}, False),
        ({"shaft": [step(30, 9), step(20, 9, thread="5/8-18 UNF")]}, True),
        ({"shaft": step(20, 9, thread="G 1/2")}, False),
        ({"bolts": {"count": 3, "circle": 30, "diameter": 5, "thread": "M6"}}, False),
        ({"bolts": {"count": 3, "circle": 30, "diameter": 6.6, "thread": "M6"}}, True),
    ],
)
def test_a_thread_must_suit_its_diameter(keys, is_wrong):
    assert bool(about("does not suit", gear3d.Cylindrical(teeth=30, module=2, gear=keys))) == is_wrong
