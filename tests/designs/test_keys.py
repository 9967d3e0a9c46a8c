"""Every key changes the solid. Other generators have accepted a backlash and ignored it."""

import json
from functools import cache

import numpy as np
import pytest

import gear3d
from gear3d.designs import files
from gear3d.designs.table import table_of

# Keys that by their meaning leave the solids alone, or that tests of their own vary because they name files or points.
ELSEWHERE = {
    "kind", "name", "marking", "misalignment", "file_units", "flanks", "table", "points", "fourier", "pinion_flank",
    "gear_flank", "line_of_action", "rack_angle", "rack_teeth", "concave", "convex", "stock", "friction",
    "wire_diameter", "load", "material",
}  # fmt: skip
STRAIGHT, SPIRAL, HOBBED, HYPOID = "straight-20x40", "spiral-14x39", "face-hobbed-13x35", "hypoid-13x42"
CUT, HELICAL, OVAL, FACE = "litvin-9x33", "helical-17x40", "elliptical-25", "face-24x60"
WAVE = {"along": "pi*u", "height": "sin(2*pi*u)"}
WORM, CROSSED = "worm-2x30", "crossed-15x24"
BOLTS, STEM = {"count": 4, "circle": 45, "diameter": 4}, {"diameter": 34, "length": 9}
HOB = {"gear.cutter.blade_groups": 1, "gear.cutter.blade_spacing": 0}

# Each is (design, key, value), with perhaps the keys that the change needs.
CHANGES = [
    (STRAIGHT, "gear.edge_radius", 0.5),
    (SPIRAL, "pinion.edge_radius", 0.5),
    (HELICAL, "gear.edge_radius", 0.3),
    (HELICAL, "gear.shaper_teeth", 30, {"internal": True, "gear": {}}),
    *(
        (STRAIGHT, *change)
        for change in [
            ("teeth", [21, 40]),
            ("module", 3.1),
            ("diametral_pitch", 8),
            ("circular_pitch", 9),
            ("normal_backlash", 0.21),
            ("gear.bore_shape", "hexagon", {"gear.keyway": False}),
            ("gear.set_screw", 4, {"gear.hub": STEM}),
            ("gear.tip_chamfer", 0.1),
            ("gear.corner_chamfer", 0.5),
            ("gear.keyway", "inch"),
            ("units", "inch", {"backlash": 0.1, "pinion": {}, "gear": {}}),
            ("backlash", 0.21),
            ("shaft_angle", 85),
            ("face_width", 20),
            ("method", "face-milled"),
            ("tooth_form", "involute"),
            ("pressure_angle", 21),
            ("pressure_angle", [20, 22]),
            ("edge_radius", 0.5),
            ("proportions", "gleason"),
            ("addendum_factor", 0.95),
            ("dedendum_factor", 1.3),
            ("dedendum_factor", [1.25, 1.35]),
            ("taper", "uniform"),
            ("profile_shift", 0.1),
            ("thickness_modification", 0.02),
            ("crowning.lengthwise", 0.01),
            ("crowning.profile", 0.01),
            ("crowning.tip_relief", 0.01),
            ("crowning.tip_relief_start", 0.5, {"crowning.tip_relief": 0.02}),
            ("gear.bore", 21),
            ("gear.bore_allowance", 0.1),
            ("gear.keyway", False),
            ("gear.flat", 1, {"gear.keyway": False}),
            ("gear.chamfer", 0.5),
            ("gear.mounting_distance", 50),
            *((f"gear.keyway.{key}", 3, {"gear.keyway": {"width": 5, "depth": 2}}) for key in ("width", "depth")),
            *((f"gear.{stem}.{key}", 30, {f"gear.{stem}": STEM}) for stem in ("hub", "shaft") for key in STEM),
            *((f"gear.bolts.{key}", BOLTS[key] + 1, {"gear.bolts": BOLTS}) for key in BOLTS),
        ]
    ),
    *(
        (SPIRAL, *change)
        for change in [
            ("spiral_angle", 33),
            ("hand", "right"),
            ("cutter_radius", 100),
            ("formed", True),
            ("spread_blade", True, {"taper": "duplex"}),
            ("taper", "uniform"),
            ("taper", "duplex"),
            ("addendum_angle", 2),
            ("dedendum_angle", 4),
            ("edge_radius", 0.6),
            ("backlash", 0.17),
        ]
    ),
    (HOBBED, "blade_groups", 7),
    *(
        (HYPOID, *change)
        for change in [
            ("offset", 14),
            ("pinion_spiral_angle", 48),
            ("iso_method", 2),
            ("iso_method", 3),
            ("limit_pressure_factor", 0.5),
        ]
    ),
    *(
        (CUT, *change)
        for change in [
            ("backlash", 0.16),
            ("clearance", 0.8, {"pinion": {}}),
            ("gear.addendum", 1.6),
            ("pinion.dedendum", 2.9),
            ("gear.face_angle", 76.3),
            ("pinion.root_angle", 14),
            ("pinion.face_width", 28),
            ("pinion.cone_distance", 83),
            ("gear.cutter.radius", 64),
            ("gear.cutter.blade_angle", 21),
            ("gear.cutter.point_width", 2.6),
            ("gear.cutter.edge_radius", 1.4),
            ("gear.cutter.profile_radius", 500),
            ("gear.cutter.profile_height", 4, {"gear.cutter.profile_radius": 500}),
            ("gear.cutter.blade_groups", 1, {"gear.cutter.blade_spacing": 0, "gear.cutter.blade_groups": 2}),
            ("gear.cutter.blade_offset", 2, HOB),
            ("gear.cutter.blade_spacing", 5, HOB),
            ("gear.machine.radial_distance", 64),
            ("gear.machine.cradle_angle", -56),
            ("gear.machine.root_angle", 69.5),
            ("gear.machine.roll_ratio", 1.03),
            ("gear.machine.sliding_base", -0.3),
            ("gear.machine.blank_offset", 1),
            ("gear.machine.centre_to_back", -0.1),
            ("gear.machine.modified_roll", [0.002]),
            ("gear.machine.work_angle", 2),
            ("gear.machine.helical_motion", 0.5),
            ("gear.cutter.toprem.height", 2.4, {"gear.cutter.toprem": {"height": 2.2, "radius": 30}}),
            ("gear.cutter.toprem.radius", 20, {"gear.cutter.toprem": {"height": 2.2, "radius": 30}}),
            ("gear.cutter.toprem.angle", 3, {"gear.cutter.toprem": {"height": 1.6, "angle": 2}}),
            ("gear.cutter.flankrem.height", 4.5, {"gear.cutter.flankrem": {"height": 5, "radius": 60}}),
            ("gear.cutter.flankrem.radius", 40, {"gear.cutter.flankrem": {"height": 5, "radius": 60}}),
            ("gear.cutter.profile", [[0, 0.02], [3, 0], [6, 0], [9, 0.02]]),
            ("gear.machine.tilt", 0.1),
            ("gear.machine.swivel", 90, {"gear.machine.tilt": 0.1}),
        ]
    ),
    *(
        (HELICAL, *change)
        for change in [
            ("backlash", 0.13),
            ("helix_angle", 18),
            ("hand", "left"),
            ("herringbone", True),
            ("internal", True),
            ("centre_distance", 61),
            ("gear.rim_diameter", 110, {"internal": True}),
            ("gear.tip_diameter", 82.5, {"internal": True}),
            ("gear.outside_diameter", 89),
            ("gear.root_diameter", 80),
            ("gear.span.width", 33.7, {"gear.span.teeth": 6}),
            ("gear.over_pins.size", 89.5, {"gear.over_pins.diameter": 3.4}),
            ("gear.over_balls.size", 89.5, {"gear.over_balls.diameter": 3.4}),
            ("profile.pressure_angle", 22),
            ("profile.profile_shift", [0.1, 0]),
            ("profile.addendum_factor", 0.9),
            ("profile.clearance_factor", 0.3),
            ("profile.edge_radius", 0.4),
            ("profile.rack", "cycloidal", {"profile": {}}),
            ("crowning.lengthwise", 0.01),
            ("profile.rolling_radius", 6, {"profile": {"rack": "cycloidal"}}),
            ("profile.other_flank.pressure_angle", 25, {"profile": {}}),
            ("profile.rack.along", "pi*u + 0.1*sin(4*pi*u)", {"profile": {"rack": WAVE}}),
            ("profile.rack.height", "1.1*sin(2*pi*u)", {"profile": {"rack": WAVE}}),
            ("profile.harmonics", 1, {"profile": {"rack": "roots"}}),
        ]
    ),
    *(
        (OVAL, *change)
        for change in [
            ("backlash", 0.16),
            ("motion.ellipse.eccentricity", 0.2),
            ("motion.ellipse.lobes", [2, 2], {"teeth": [40, 40], "motion.ellipse.eccentricity": 0.1}),
            ("motion.gear_angle", "t + 0.1*sin(t)", {"motion": {"gear_angle": "t"}}),
            ("motion.ratio", "1 + 0.1*sin(t)", {"motion": {"ratio": 1}}),
            ("motion.pitch_curve", "25 + cos(t)", {"motion": {"pitch_curve": "25"}, "module": None}),
            ("motion.centre_distance", 52, {"module": None, "motion.centre_distance": 50}),
            ("motion.sweep", 200),
            ("shaft_angle", 60),
            ("tooth_form", "involute", {"shaft_angle": 90}),
            ("gear.mounting_distance", 50, {"shaft_angle": 90}),
            ("profile.module", "1 + 0.1*sin(t)"),
            ("profile.root", "shaper"),
            ("profile.shaper_teeth", 30, {"profile.root": "shaper"}),
            ("profile.pressure_angle", 22),
            ("profile.profile_shift", 0.1),
            ("profile.addendum_factor", 0.9),
            ("profile.clearance_factor", 0.3),
            ("profile.edge_radius", 0.3),
            ("crowning.profile", 0.01),
        ]
    ),
    *(
        (FACE, *change)
        for change in [
            ("backlash", 0.16),
            ("shaft_angle", 85),
            ("offset", 2),
            ("pressure_angle", 22),
            ("helix_angle", 5),
            ("hand", "left", {"helix_angle": 5}),
            ("profile_shift", 0.1),
            ("addendum_factor", 0.9),
            ("clearance_factor", 0.3),
            ("shaper_teeth", 26),
            ("edge_radius", 0.3),
            ("inner_radius", 59),
            ("outer_radius", 67),
            ("face_width", 14),
            ("profile.rack", "cycloidal"),
        ]
    ),
    *(
        (WORM, *change)
        for change in [
            ("backlash", 0.16),
            ("worm_diameter", 42),
            ("lead_angle", 8, {"worm_diameter": None}),
            ("form", "ZI"),
            ("grinding_diameter", 40, {"form": "ZK"}),
            ("pressure_angle", 21),
            ("hand", "left"),
            ("centre_distance", 67.5),
            ("face_width", 20),
            ("worm_length", 45),
            ("addendum_factor", 0.9),
            ("clearance_factor", 0.2),
            ("edge_radius", 0.5),
            ("hob_oversize", 1),
            ("gear.outside_diameter", 98),
            ("pinion.corner_chamfer", 2),
            ("crowning.profile", 0.01),
        ]
    ),
    *(
        (CROSSED, *change)
        for change in [
            ("backlash", 0.16),
            ("shaft_angle", 85),
            ("helix_angle", 50),
            ("hand", "left"),
            ("face_width", 20),
            ("gear.face_width", 20),
            ("centre_distance", 83),
            ("profile.profile_shift", [0.2, -0.2]),
            ("profile.rack", "cosine"),
            ("crowning.lengthwise", 0.01),
        ]
    ),
    ("ring-30x60", "gear.rim_diameter", 160),
    ("measured-9x33", "gear.edge_radius", 1.0),
    ("measured-9x33", "backlash", 0.16),
    ("measured-9x33", "gear.unworn", True),
]


@cache
def vertices(design, overrides):
    pair = gear3d.load(design, json.loads(overrides)).build()
    return np.vstack([pair.pinion.mesh.vertices, pair.gear.mesh.vertices])


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES, ids=lambda change: f"{change[0]} {change[1]}={change[2]}")
def test_the_key_changes_the_solid(change):
    design, key, value, needed, *_ = *change, {}
    before, after = (vertices(design, json.dumps(keys)) for keys in (needed, needed | {key: value}))
    assert before.shape != after.shape or np.abs(before - after).max() > 1e-3


def names(model):
    for name, field in model.model_fields.items():
        if name not in ELSEWHERE:
            yield from names(inner) if (inner := table_of(field)) else [name]


def test_no_key_is_left_out():
    every = {name for kind in files.KINDS for name in names(files.kind_in({"kind": kind}))}
    # These two place a hypoid's cones; the test of the reported settings feeds them back.
    assert every - {change[1].split(".")[-1] for change in CHANGES} == {"pitch_angle", "apex"}


@pytest.mark.slow
@pytest.mark.parametrize("design", files.bundled())
def test_the_design_in_a_report_builds_the_same_pair(tmp_path, design):
    pair = gear3d.load(design).build()
    again = gear3d.load(pair.export(tmp_path, "")[0]).build()
    assert again.report["design"] == pair.report["design"]
    for one, other in ((pair.pinion, again.pinion), (pair.gear, again.gear)):
        assert np.abs(one.mesh.vertices - other.mesh.vertices).max() < 1e-6
