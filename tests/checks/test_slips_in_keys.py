"""Slips before the teeth are cut, while units are converted and defaults filled in; and slips in the body."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gear3d
from gear3d.blanks import keyways
from gear3d.blanks.cone_body import cone_body
from gear3d.checks.keys import as_asked, check_keys
from gear3d.checks.keyways import keyway_for
from gear3d.designs.body import Step
from gear3d.designs.files import overridden
from gear3d.designs.table import changed, flattened
from gear3d.errors import Inexact, OurFault
from gear3d.kinds.kind import kind_named
from tests.slips import (
    BOLTED,
    FIVE,
    HUB,
    KINDS,
    after,
    before,
    built_once,
    inject,
    layout_of,
    more,
    refused_as_ours,
    sound_pair,
)
from tests.whole_parts import PARTS

CASES = Path(__file__).parents[1] / "cases"
# These are found by a search or from a scan. docs/accuracy.md lists them too.
SEARCHED = {
    "bevel": {"profile_shift", "edge_radius"},
    "machine-cut": set(),
    "measured": {"gear.edge_radius", "gear.bore", "face_width", "clearance", "pinion.face_width", "gear.face_width"},
    "cylindrical": {"profile.edge_radius"},
    "noncircular": {"profile.edge_radius", "module"},
    "face": {"edge_radius", "inner_radius", "outer_radius", "face_width"},
    "worm": {"edge_radius", "face_width", "worm_length", "gear.outside_diameter", "pinion.corner_chamfer"},
    "crossed": {"profile.edge_radius"},
}


def another(value):
    if isinstance(value, list):
        return [another(value[0]), *value[1:]] if value else [0.1]
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 2
    return value + "x" if isinstance(value, str) else 0.98 * value or 0.01


@pytest.mark.parametrize("kind", KINDS)
def test_every_built_key_is_held_to_the_design_or_to_its_default(kind):
    built, asked, rules = sound_pair(kind)._built.claim.keys, as_asked(KINDS[kind]()), kind_named(kind).rules
    passed = set()
    for name, value in flattened(built).items():
        if value is None:
            continue
        try:
            check_keys(asked, overridden(built, {name: another(value)}), rules)
            passed.add(name)
        except OurFault:
            continue
    assert passed <= SEARCHED[kind]


def in_mm(**keys):
    """A fault: the conversion to millimetres also changes some keys."""
    return after("building.build.in_millimetres", lambda design: changed(design, **keys))


def constant(target, value):
    return target, lambda original: value


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (in_mm(backlash=0.0123), "backlash was built as 0.0123"),
        (
            after("building.build.in_millimetres", lambda d: changed(d, gear=changed(d.gear, tip_chamfer=0.1))),
            "gear.tip",
        ),
    ],
    ids=["backlash", "member"],
)
def test_a_key_that_changes_on_the_way_is_our_fault(monkeypatch, kind, slip, message):
    inject(monkeypatch, slip)
    refused_as_ours(message, KINDS[kind]().build)


SPUR = {"teeth": (20, 31), "module": 2}
INCHES = {"teeth": (20, 31), "units": "inch", "diametral_pitch": 12, "face_width": 0.5}
DEFAULTS = {
    "inch": (gear3d.Cylindrical(**INCHES), constant("designs.table.INCH", 25.0), "face_width .* the design gives 12.7"),
    "pitch": (gear3d.Bevel(**INCHES), constant("designs.design.INCH", 25.0), "module .* 2.11667"),
    "backlash": (gear3d.Worm(teeth=(2, 30), module=2), constant("designs.design.USUAL_BACKLASH", 0.05), "backlash"),
    "hand": (gear3d.Bevel(**SPUR, spiral_angle=35, hand="right"), in_mm(hand="left"), 'hand was built as "left"'),
    "spiral": (
        gear3d.Bevel(**SPUR, formed=False, cutter_radius=30),
        constant("kinds.bevel.sizing._USUAL_SPIRAL", 30.0),
        "spiral_angle",
    ),
    "Gleason's shift": (
        gear3d.Bevel(**SPUR, proportions="gleason"),
        after("blanks.proportions.gleason", lambda factors: (*factors[:2], -factors[2])),
        "profile_shift",
    ),
    "edge radius": (
        gear3d.Cylindrical(**SPUR),
        constant("kinds.stacks.USUAL_EDGE", 0.3),
        "room for its larger default",
    ),
    "shifts": (
        gear3d.Cylindrical(**SPUR, centre_distance=51.6, profile={"profile_shift": (0.3, 0)}),
        after("kinds.cylindrical.involutes.Involutes.shifts_for", lambda shifts: shifts[::-1]),
        "profile_shift",
    ),
    "centre distance": (
        gear3d.Cylindrical(**SPUR, profile={"profile_shift": (0.3, 0.2)}),
        after("kinds.cylindrical.involutes.Involutes.distance_for", lambda distance: distance + FIVE),
        "centre_distance",
    ),
    "normal backlash": (
        gear3d.Cylindrical(**SPUR, normal_backlash=0.1),
        ("building.laying_out._circular_backlash", lambda original: lambda design, kind, normal: normal),
        "normal_backlash was built as 0.09",
    ),
    "worm": (gear3d.Worm(teeth=(2, 30), module=2), constant("kinds.worm.sizing._USUAL_QUOTIENT", 11), "worm_diameter"),
    "typed key in a fallback": (
        gear3d.Bevel(teeth=(5, 69), module=1.5, offset=28, face_width=14),
        after("kinds.bevel.defaults._with_depths", lambda design: changed(design, face_width=13.0)),
        "face_width was built as 13, but the design gives 14",
    ),
}


@pytest.mark.parametrize("name", DEFAULTS)
def test_a_wrong_unit_or_default_is_our_fault(monkeypatch, name):
    design, slip, message = DEFAULTS[name]
    inject(monkeypatch, slip)
    refused_as_ours(message, design.build)


def test_our_fault_is_not_retried_with_other_defaults(monkeypatch):
    """This hypoid has other defaults to fall back on, and would have been blamed or rebuilt."""
    proofs = []
    inject(
        monkeypatch, after("kinds.machine_cut.cradles.Blade", lambda blade: replace(blade, angle=blade.angle + 0.01))
    )
    inject(monkeypatch, before("building.built.prove", lambda *given: proofs.append(given) or given))
    refused_as_ours("from what the tool really leaves", gear3d.Bevel(teeth=(13, 42), module=4, offset=15).build)
    assert len(proofs) == 1


def test_heavy_crowning_that_is_first_laid_on_too_roughly_is_no_fault():
    design = gear3d.Bevel(teeth=(11, 19), module=3, spiral_angle=30, crowning={"tip_relief": 0.2})
    pair = design.build()
    with pytest.raises(Inexact):
        built_once(design, layout_of(design))
    assert pair.report["checks"]["pinion_cut_error"]["value"] < 1e-3


def test_our_fault_ends_the_command_with_status_2_and_no_files(command, tmp_path):
    slip = "import gear3d.designs.design as design; design.USUAL_BACKLASH = 0.05"
    (tmp_path / "spur.toml").write_text('kind = "cylindrical"\nteeth = [20, 31]\nmodule = 2')
    done = command("build", "spur.toml", before=slip)
    assert done.returncode == 2
    assert done.stderr.startswith("gear3d: backlash was built as 0.1, but its default is 0.08. That is a fault of")
    assert [path.name for path in tmp_path.iterdir()] == ["spur.toml"]


def test_a_check_that_does_not_apply_is_named():
    assert not any(sound_pair(kind).report["skipped_checks"] for kind in KINDS)
    report = gear3d.load(CASES / "two-machines.toml").build().report
    (skipped,) = report["skipped_checks"]
    assert "backlash_error" in skipped
    assert "backlash_error" not in report["checks"]


@pytest.mark.parametrize("inch", [False, True])
def test_the_two_tables_of_keys_agree(inch):
    bores = 25.4 * np.arange(20, 417) / 64 if inch else np.arange(6, 500.1, 0.5)
    for bore in bores:
        assert keyway_for(bore, "inch" if inch else True) == pytest.approx(keyways.standard_keyway(bore, inch))


def test_a_slip_in_the_table_of_keys_is_our_fault(monkeypatch):
    monkeypatch.setattr(keyways, "_METRIC", ((10, 3, 1.4), *keyways._METRIC[2:]))
    refused_as_ours("keyway", gear3d.Cylindrical(teeth=16, module=2, gear=HUB).build)


def fitted(**change):
    """A fault: the fittings that a body is made from are changed, each by a function of itself."""

    def changed_fittings(fittings):
        return replace(fittings, **{name: how(getattr(fittings, name)) for name, how in change.items()})

    return after("kinds.members.Fittings", changed_fittings)


def longer(value):
    return (*value[:-1], value[-1] + FIVE) if isinstance(value, tuple) else value and value + FIVE


def more_of(name):
    """A change: one size of a table is greater, or that of each table in a list or a stem."""

    def change(tables):
        if isinstance(tables, dict):
            return {key: change(table) for key, table in tables.items()}
        if isinstance(tables, tuple):
            return tuple(map(change, tables))
        return tables and tables.model_copy(update={name: longer(getattr(tables, name))})

    return change


def chamfer_at_the_front(loops):
    rising = [
        i
        for i in range(len(loops) - 2)
        if None not in loops[i : i + 3] and loops[i].z < loops[i + 1].z < loops[i + 2].z
    ]
    for i in rising[:1]:
        mouth, throat, end = loops[i : i + 3]
        loops = [
            *loops[:i],
            throat.moved(mouth.z),
            end.moved(end.z - (throat.z - mouth.z)),
            mouth.moved(end.z),
            *loops[i + 3 :],
        ]
    return (loops,)


BORE, STEM = {"bore": 12}, {"diameter": 30, "length": 8}
BODIES = {
    "standard keyway": (BORE | {"keyway": True}, fitted(keyway=longer), "keyway"),
    "keyway": (BORE | {"keyway": {"width": 4, "depth": 2}}, fitted(keyway=longer), "keyway"),
    "no keyway": (BORE | {"keyway": True}, fitted(keyway=lambda _: None), "keyway"),
    "flat": (BORE | {"flat": 1}, fitted(flat=longer), "flat"),
    "hexagon": (BORE | {"bore_shape": "hexagon"}, fitted(bore=longer), "bore"),
    "double-d": (BORE | {"flat": 2, "bore_shape": "double-d"}, fitted(flat=longer), "bore"),
    "a bore too many": ({}, fitted(bore=lambda _: 5.0), "bore"),
    "set screw": (BORE | {"set_screw": 4, "hub": STEM}, fitted(set_screw=longer), "set screw"),
    "hub": ({"hub": STEM}, fitted(hub=more_of("length")), "(hub|rim)"),
    "shaft": ({"shaft": STEM, "chamfer": 0.5}, fitted(shaft=more_of("length")), "shaft"),
    "a shaft too many": ({}, fitted(shaft=lambda _: {"shaft": Step(diameter=10, length=5)}), "(shaft|rim)"),
    "bolts": (BOLTED, fitted(bolts=more_of("diameter")), "bolt hole"),
    "bolts too many": (
        BOLTED,
        fitted(bolts=lambda bolts: bolts and bolts.model_copy(update={"count": 9})),
        "count of bolt holes",
    ),
    "chamfer": (BORE | {"shaft": STEM, "chamfer": 0.5}, fitted(chamfer=longer), "(chamfer|shaft)"),
    "no chamfer on the edge": (
        {"shaft": STEM, "chamfer": 0.5},
        after("blanks.stems._Profile.setbacks", lambda _: (0.0, 0.0)),
        "chamfer",
    ),
    "chamfer at the wrong end": (
        BORE | {"chamfer": 0.5},
        before("blanks.bores.joined", chamfer_at_the_front),
        "bore's",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", BODIES)
@pytest.mark.parametrize("kind", [gear3d.Bevel, gear3d.Cylindrical])
def test_a_wrong_body_is_our_fault(monkeypatch, kind, name):
    keys, slip, feature = BODIES[name]
    design = kind(teeth=(20, 24), module=3, gear=keys)
    design.build()
    inject(monkeypatch, slip)
    refused_as_ours(f"the .*{feature}.* size that the keys give", design.build)


def spline_with(**amounts):
    """A fault: a spline's outline is drawn to other sizes than those that are reported."""
    return before("blanks.splines.splined.outline_of", lambda sizes: (more(sizes, **amounts),))


WIDER_ISO_14 = {"light": ((6, 23, 26, 6 + FIVE),)}


def last_longer(*arguments):
    return (*arguments[:-1], longer(arguments[-1]))


FEATURES = {
    "step's diameter": ("pinion shaft", fitted(front_shaft=more_of("diameter")), "(front_shaft|chamfer)"),
    "taper": ("pinion shaft", fitted(shaft=more_of("end_diameter")), "shaft"),
    "fillet": ("pinion shaft", fitted(shaft=more_of("fillet")), "fillet"),
    "step's chamfer": ("pinion shaft", fitted(shaft=more_of("chamfer")), "chamfer"),
    "shaft's keyway": ("pinion shaft", after("blanks.keyways._standard_seat", more_of("depth")), "keyway"),
    "recess's depth": ("idler", fitted(recesses=more_of("depth")), "recess"),
    "recess's diameter": ("idler", fitted(recesses=more_of("diameter")), "recess"),
    "web": ("spoked wheel", fitted(recesses=more_of("inner_diameter")), "inner diameter"),
    "a recess too few": ("idler", fitted(recesses=lambda recesses: recesses[:2]), "(recess|bore)"),
    "blind holes": ("idler", fitted(bolts=more_of("depth")), "depth"),
    "spokes": ("clock wheel", fitted(spokes=more_of("width")), "width"),
    "sphere": ("differential", fitted(back_radius=longer), "spherical back"),
    "shoulder": ("straddled", fitted(shoulder_distance=longer), "shoulder distance"),
    "spline's thickness": ("splined shaft", spline_with(width=FIVE), "spline"),
    "spline's space": ("splined hub", spline_with(width=-FIVE), "spline"),
    "spline's tips": ("splined hub", spline_with(minor=FIVE), "spline"),
    "spline's root": ("splined shaft", spline_with(minor=-FIVE), "spline"),
    "spline's angle": ("splined hub", spline_with(pressure_angle=0.005), "spline"),
    "spline's teeth": ("splined shaft", spline_with(teeth=-1), "spline"),
    "spline's fillet": ("splined shaft", after("blanks.splines.teeth.fillet_radius", lambda r: 2 * r), "spline"),
    "size over pins": ("splined shaft", after("blanks.splines.splined.size_with_pins", longer), "over_pins"),
    "ISO 14's table": ("splined shaft", constant("blanks.splines.standards._ISO_14", WIDER_ISO_14), "spline"),
    "no spline": ("splined shaft", fitted(step_splines=lambda _: {}), "(shaft|chamfer)"),
    "no run-out": (
        "splined shaft",
        after("blanks.stems.run_outs", lambda grooves: dict.fromkeys(grooves, (None, None))),
        "(run-out|fillet)",
    ),
    "shallow run-out": ("splined shaft", after("blanks.run_outs.groove_radius", lambda r: r + 0.3), "(groove|run-out)"),
    "spline's chamfer": ("splined shaft", fitted(front_shaft=more_of("chamfer")), "chamfer"),
    "countersink": ("splined hub", before("blanks.bores.SplineChamfer", lambda a, b, c: (a + FIVE, b, c)), "chamfer"),
    "chamfer's angle on a shaft": ("double helical", fitted(chamfer_slope=longer), "chamfer"),
    "groove's width": ("grooved ring", before("kinds.stacks.ParallelMember.with_groove", last_longer), "groove"),
    "groove's floor": ("grooved ring", constant("blanks.groove.UNDER_ROOT", 0.2525), "groove"),
    "no groove": ("grooved ring", after("building.cutting.groove_of", lambda _: None), "groove"),
}


@pytest.mark.parametrize("name", FEATURES)
def test_a_wrong_feature_is_our_fault(monkeypatch, name):
    part, slip, feature = FEATURES[name]
    inject(monkeypatch, slip)
    refused_as_ours(f"the .*{feature}.* size that the keys give", PARTS[part].build)


@pytest.mark.parametrize(
    ("spline", "slip"),
    [
        ({"fit": "5f"}, after("blanks.splines.iso_4156._fundamental_deviation", longer)),
        ({"fit": "5h"}, after("blanks.splines.iso_4156._deviation_allowance", longer)),
        ({"allowance": 0.1}, ("blanks.splines.sizes.Sizes.with_allowance", lambda _: lambda sizes, allowance: sizes)),
    ],
)
def test_a_wrong_fit_of_a_spline_is_our_fault(monkeypatch, spline, slip):
    shaft = {"diameter": 14, "length": 15, "spline": {"standard": "ISO 4156", "teeth": 13, "module": 1} | spline}
    inject(monkeypatch, slip)
    refused_as_ours("size that the keys give", gear3d.Cylindrical(teeth=20, module=2, gear={"shaft": shaft}).build)


THIN = {"teeth": (16, 19), "module": 2, "pinion": {"tooth_thickness": 2.9}}
BEDDED = {"chamfer": 0.5, "chamfer_angle": 30}
STEEPER = fitted(chamfer_slope=lambda slope: slope + 0.02)
OFF_CENTRE = ("kinds.stacks.translation", lambda original: lambda z: original(z=z + FIVE))
OF_MEMBERS = {
    "thickness": (gear3d.Cylindrical(**THIN), after("kinds.cylindrical.thickness.widening_for", longer), "tool"),
    "crossed thickness": (gear3d.Crossed(**THIN), after("kinds.crossed.thickness.widening_for", longer), "tool"),
    "bevel's thickness": (
        gear3d.Bevel(**THIN),
        before("blanks.iso.Dimensions.with_thicknesses", lambda sizes, pinion, gear: (sizes, pinion + FIVE, gear)),
        "tooth thickness",
    ),
    "bevel pinion's width": (
        gear3d.Bevel(**SPUR, spiral_angle=30, pinion={"face_width": 13}),
        after("kinds.bevel.layout.sized", lambda own: own._replace(dimensions=more(own.dimensions, pinion_width=FIVE))),
        "pinion's (toe|heel)",
    ),
    "member's width": (
        gear3d.Cylindrical(**SPUR, pinion={"face_width": 20}),
        before("kinds.stacks.ParallelMember.with_width", last_longer),
        "end of the teeth",
    ),
    "centring": (gear3d.Cylindrical(**SPUR, pinion={"face_width": 20}), OFF_CENTRE, "middle of the face"),
    "lobed centring": (
        gear3d.load("elliptical-25", {"teeth": [15, 15], "gear.face_width": 7}),
        OFF_CENTRE,
        "law of motion",
    ),
    "chamfer's angle on the teeth": (gear3d.Cylindrical(teeth=16, module=2, gear=BEDDED), STEEPER, "(tool|top land)"),
    "chamfer's angle on a rim": (gear3d.Bevel(**SPUR, gear=BEDDED), STEEPER, "chamfer"),
}


@pytest.mark.parametrize("name", OF_MEMBERS)
def test_a_wrong_width_thickness_or_angle_is_our_fault(monkeypatch, name):
    design, slip, message = OF_MEMBERS[name]
    inject(monkeypatch, slip)
    refused_as_ours(message, design.build)


def test_a_wrong_mounting_distance_is_our_fault(monkeypatch):
    def further(blank, toe, heel, fittings, mounting_distance):
        return cone_body(blank, toe, heel, fittings, mounting_distance and mounting_distance + FIVE)

    monkeypatch.setattr("gear3d.kinds.cone_meshing.cone_body", further)
    refused_as_ours("mounting distance", gear3d.Bevel(**SPUR, gear={"mounting_distance": 45}).build)


def test_a_hub_on_the_wrong_side_is_our_fault(monkeypatch):
    inject(monkeypatch, after("kinds.members.Fittings", lambda own: replace(own, hub=None, shaft={"shaft": own.hub})))
    refused_as_ours("size that the keys give", gear3d.Cylindrical(teeth=20, module=2, gear={"hub": STEM}).build)
