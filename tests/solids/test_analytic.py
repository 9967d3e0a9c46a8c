"""What is flat, round or straight is so in the solid, and a CadQuery script can work on it."""

from functools import cache

import cadquery
import numpy as np
import pytest
from pytest import approx

import gear3d
from tests import oracle
from tests.solids import forms, gaps

MODULE, WIDTH, RACK_TEETH = 2, 10, 4
SPUR = gear3d.Cylindrical(teeth=(17, 20), module=MODULE, face_width=WIDTH, rack_teeth=RACK_TEETH, gear={"bore": 8})
BROKEN = {"tip_chamfer": 0.15, "corner_chamfer": 0.6, "chamfer": 0.3, "bore": 8}
DESIGNS = {
    "spur": SPUR,
    "herringbone": gear3d.Cylindrical(teeth=(12, 14), module=20, helix_angle=25, herringbone=True, rack_teeth=2),
    "chamfered": gear3d.Cylindrical(teeth=14, module=2, gear=BROKEN),
    "ring": gear3d.Cylindrical(teeth=30, module=0.5, internal=True),
    "straight bevel": gear3d.Bevel(teeth=(10, 12), module=2),
    "worm": gear3d.Worm(teeth=(2, 20), module=2),
}


@cache
def built(design):
    return DESIGNS[design].build()


@pytest.fixture(params=["solid", "step"])
def solid_of(request, exported):
    """A member of a design, as Python gives it and as its STEP file is read."""
    if request.param == "solid":
        return lambda design, name: getattr(built(design), name).solid
    return lambda design, name: oracle.solid_in(exported(DESIGNS[design], format="step") / f"{name}.step")


def test_a_racks_faces_and_edges_can_be_selected(solid_of):
    rack = cadquery.Workplane(obj=solid_of("spur", "rack"))
    assert {face.geomType() for face in rack.faces().vals()} == {"PLANE", "CYLINDER"}
    assert rack.faces("%CYLINDER").size() == 2 * RACK_TEETH
    fillet = 0.25 * MODULE / (1 - np.sin(np.radians(20)))  # it fills the clearance
    assert [edge.radius() for edge in rack.edges("%CIRCLE").vals()] == approx([fillet] * 4 * RACK_TEETH)
    assert rack.edges("|Z").size() == rack.faces().size() - 2
    assert rack.faces("+Y").faces(">Y").size() == RACK_TEETH
    flanks = [face.normalAt() for face in rack.faces("%PLANE").vals() if 0.1 < face.normalAt().y < 0.9]
    assert [np.degrees(np.arcsin(normal.y)) for normal in flanks] == approx([20] * 2 * RACK_TEETH)


def test_a_racks_back_takes_a_hole_a_fillet_and_a_chamfer(solid_of):
    solid = solid_of("spur", "rack")
    back = cadquery.Workplane(obj=solid).faces("<Y")
    assert back.val().normalAt().toTuple() == approx((0, -1, 0))
    changes = [
        (back.workplane(centerOption="CenterOfMass").hole(4, 1), np.pi * 2**2),
        (back.edges("|Z").fillet(1), 2 * (1 - np.pi / 4) * WIDTH),
        (back.edges("|X").chamfer(0.5), 2 * 0.5**2 / 2 * solid.BoundingBox().xlen),
    ]
    for changed, removed in changes:
        assert changed.val().isValid()
        assert solid.Volume() - changed.val().Volume() == approx(removed, rel=1e-6)


def test_a_spur_gear_has_its_circles_and_lines_and_takes_a_hole(solid_of):
    solid = solid_of("spur", "gear")
    gear = cadquery.Workplane(obj=solid)
    radii = sorted(edge.radius() for edge in gear.faces(">Z").edges("%CIRCLE").vals())
    assert radii == approx([4, *[20 - 1.25 * MODULE] * 20, *[20 + MODULE] * 20])
    assert gear.edges("|Z").size() == 6 * 20 + 1  # and the bore's seam
    drilled = gear.faces(">Z").workplane().center(10, 0).hole(3).val()
    assert drilled.isValid()
    assert oracle.volume(solid) - oracle.volume(drilled) == approx(np.pi * 1.5**2 * WIDTH, rel=1e-5)


def test_a_herringbone_racks_back_and_lands_are_one_face_each(solid_of):
    rack = cadquery.Workplane(obj=solid_of("herringbone", "rack"))
    assert rack.faces("-Y").size() == 1
    assert rack.faces("+Y").faces(">Y").size() == 2
    assert rack.faces("<Y").workplane(centerOption="CenterOfMass").hole(10, 5).val().isValid()


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
def test_no_spline_is_really_analytic_and_no_form_leaves_a_gap(exported, design):
    folder = exported(DESIGNS[design], format="step")
    module = DESIGNS[design].module
    for name in oracle.report_in(folder)["members"]:
        solid = oracle.solid_in(folder / f"{name}.step")
        assert solid.isValid()
        assert {form: miss for form, miss in forms.spline_misses(solid, 24).items() if miss < 1e-5 * module} == {}
        assert max(gaps.uncertainties(folder / f"{name}.step")) < 2e-5 * module


def test_the_search_finds_splines_that_are_really_analytic():
    cone = cadquery.Solid.makeCone(5, 3, 4, (1, 2, 3), (1, 1, 1), angleDegrees=40)
    upright = cadquery.Solid.makeCylinder(5, 4, angleDegrees=40)
    misses = forms.spline_misses(cadquery.Compound.makeCompound([cone, upright]).toNURBS(), 24)
    assert len(misses) == 6
    assert max(misses.values()) < 1e-6


@pytest.mark.slow
def test_a_flank_whose_edge_comes_to_a_halt_keeps_a_small_tolerance(exported):
    """A radial flank is a hypocycloid, which stands still on the pitch circle."""
    design = gear3d.Cylindrical(teeth=(8, 20), module=0.8, profile={"rack": "cycloidal"}, helix_angle=15)
    path = exported(design, format="step") / "pinion.step"
    assert gaps.widest_gap(gaps.unhealed(path)) < max(gaps.uncertainties(path)) < 1e-5
