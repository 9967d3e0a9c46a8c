"""What a rating assumes, what it warns of, and `gear3d size`."""

import json
import tomllib
from functools import cache

import pytest
from pytest import approx

import gear3d
from gear3d.advice.sizing import smallest
from gear3d.app.template import sized_design
from gear3d.designs.files import overridden
from gear3d.designs.load import Load, Properties
from gear3d.designs.table import flattened
from tests.strength.analyses import strength_rating

SPUR = {"teeth": (20, 41), "module": 2, "load": {"torque": 30, "speed": 1500}, "pinion": {"bore": 20}}
BEVEL = {"teeth": (15, 40), "module": 3, "load": {"torque": 30, "speed": 1500}, "pressure_angle": (20, 24)}
POM = SPUR | {"gear": {"material": "POM"}, "load": {"torque": 3, "speed": 1500}}


@cache
def built(geometry):
    keys = json.loads(geometry)
    return (gear3d.Bevel if "pressure_angle" in keys else gear3d.Cylindrical)(**keys).build()


def rating(keys, changes=None):
    """Return the rating and warnings of a design. Its geometry is built once for all loads."""
    keys = overridden(keys, changes or {})
    load = keys.pop("load")
    rated = strength_rating(built(json.dumps(keys)), load=load)
    return rated.as_json(), rated.warnings


# Each is (design, key, value, the figure that it must raise, or with a minus lower).
EFFECTS = [
    (SPUR, "load.torque", 40, "pinion.root_stress"),
    (SPUR, "load.power", 6, "pinion.root_stress"),
    (SPUR, "load.speed", 5000, "factors.Kv"),
    (SPUR, "load.hours", 0.5, "pinion.root_safety"),
    (SPUR, "load.application_factor", 1.5, "contact_stress"),
    (SPUR, "load.dynamic_factor", 2, "contact_stress"),
    (SPUR, "load.face_load_factor", 3, "gear.root_stress"),
    (SPUR, "load.transverse_load_factor", 1.6, "gear.root_stress"),
    (SPUR, "load.quality", 5, "gear.root_safety"),
    (SPUR, "load.pitch_deviation", 30, "factors.Kv"),
    (SPUR, "load.flank_roughness", 2, "gear.contact_safety"),
    (SPUR, "load.root_roughness", [16, 2], "gear.root_safety"),
    (SPUR, "load.viscosity", 460, "gear.contact_safety"),
    (SPUR, "load.web", 0.3, "-factors.c_single"),
    (SPUR, "load.alternating", [False, True], "-gear.root_safety"),
    (POM | {"load": POM["load"] | {"hours": 100}}, "load.contacts", [1, 3], "-gear.root_safety"),
    (SPUR, "misalignment.skew", 0.05, "factors.KHbeta"),
    (SPUR, "misalignment.gear_axial", 6, "nominal_contact_stress"),
    (SPUR, "pinion.bore", 30, "factors.YB1"),
    (SPUR, "backlash", 0.5, "gear.nominal_root_stress"),
    (SPUR, "gear.edge_radius", 0.3, "gear.nominal_root_stress"),
    (SPUR, "gear.material", "grey iron", "-gear.root_safety"),
    (SPUR | {"gear": {"material": {"like": "carbon steel"}}}, "gear.material.hardness", 210, "gear.contact_safety"),
    (BEVEL, "load.mounting", "both overhung", "contact_stress"),
    (BEVEL | {"spiral_angle": 35}, "load.profile_crowning", "high", "pinion.nominal_root_stress"),
    (BEVEL, "load.side", "coast", "-nominal_contact_stress"),
    (POM, "load.lubricant", "grease", "-gear.root_temperature"),
    (POM, "load.friction", 0.3, "gear.root_temperature"),
    (POM, "load.temperature", 60, "-gear.root_safety"),
    (POM, "load.housing_resistance", 2, "gear.flank_temperature"),
]


@pytest.mark.parametrize(("keys", "key", "value", "figure"), EFFECTS, ids=[effect[1] for effect in EFFECTS])
def test_each_key_moves_the_figure_that_it_names(keys, key, value, figure):
    before, after = (flattened(rating(keys, changes)[0])[figure.lstrip("-")] for changes in ({}, {key: value}))
    assert (before / after if figure[0] == "-" else after / before) > 1.005


def test_no_key_of_a_load_is_left_out():
    assert {f"load.{name}" for name in Load.model_fields} <= {effect[1] for effect in EFFECTS}


def test_only_the_torque_is_needed_and_what_was_assumed_gives_the_same_when_typed():
    figures, warnings = rating(SPUR, {"load": {"torque": 35}})
    assert not warnings
    assert {"speed", "hours", "quality", "application_factor", "face_load_factor"} <= figures["assumed"].keys()
    again, _ = rating(SPUR, {"load": {"torque": 35, **figures["assumed"]}})
    assert again["gear"] == approx(figures["gear"])
    assert set(again["assumed"].values()) == {None}


@pytest.mark.parametrize(
    ("keys", "changes", "words"),
    [
        (SPUR, {"load.torque": 300}, "pinion's root safety is 0."),
        (SPUR, {"helix_angle": 40}, "outside the range of ISO 6336:2006 method B: the helix angle is over 30°"),
        (SPUR, {"load.speed": 38_000}, "resonant speed"),
        (SPUR, {"load.lubricant": "dry"}, "run in oil"),
        (SPUR, {"load.temperature": 90}, "load.temperature has no effect"),
        (SPUR, {"gear.material": {"like": "nitrided steel", "hardness": 60}}, "a hardness of 650 to 900, in HV"),
        (SPUR, {"gear.material": {"youngs_modulus": 206}}, "It is in MPa"),
        (BEVEL, {"misalignment.pinion_axial": 0.2}, "takes no account of misalignment"),
        (SPUR, {"gear.material": "bronze"}, "No limits are known for bronze"),
        (SPUR, {"profile.rack": "cycloidal"}, "no strength rating: the standards are for involute"),
        (BEVEL, {"gear.material": "PLA"}, "no strength rating: ISO 10300 is for metals"),
        (POM, {"gear.material": "petg"}, "PETG is only a rough guide"),
        (POM, {"gear.material": "PLA", "load.temperature": 55}, "PLA is known only to 50"),
        (POM, {"load": {"torque": 1}}, "without a speed"),
    ],
)
def test_the_warning_names_the_cause(keys, changes, words):
    assert words in " ".join(rating(keys, changes)[1])


def test_a_table_takes_no_limits_from_steel_unless_it_is_like_one():
    assert rating(SPUR, {"gear.material": {"youngs_modulus": 70_000}})[0]["gear"]["root_safety"] is None
    named, like = (rating(SPUR, {"gear.material": given})[0] for given in ("mild steel", {"like": "mild steel"}))
    assert like["factors"] == named["factors"]
    assert Properties(like="pom").like == "POM"


@cache
def sized_and_machine_cut(name):
    pair = gear3d.load(name, {"crowning": {}}).build()
    return pair, gear3d.MachineCut(**pair.report["machine_cut"]).build()


@pytest.mark.parametrize("name", ["spiral-14x39", "hypoid-13x42"])
@pytest.mark.parametrize("side", ["drive", "coast"])
def test_a_pair_rates_alike_from_its_size_and_from_its_machine_settings(name, side):
    pair, machine_cut = sized_and_machine_cut(name)
    load = {"torque": 200, "speed": 1000, "side": side}
    sized = strength_rating(pair, load=load).as_json()
    cut = strength_rating(machine_cut, load=load).as_json()
    for member in ("pinion", "gear"):
        for figure in ("root_stress", "root_safety", "contact_stress", "contact_safety"):
            assert cut[member][figure] == approx(sized[member][figure], rel=0.02), (member, figure)


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({}, "give either torque"),
        ({"torque": 1, "power": 1, "speed": 1}, "give either torque"),
        ({"power": 1}, "power needs speed"),
        ({"torque": 1, "hours": 1}, "hours needs speed"),
        ({"torque": -1}, "load.torque: -1 is not allowed"),
    ],
)
def test_a_load_that_makes_no_sense_is_refused(load, words):
    with pytest.raises(gear3d.Refusal, match=words):
        gear3d.Cylindrical(**SPUR | {"load": load})


def test_an_unknown_material_is_refused_with_the_known_ones():
    with pytest.raises(gear3d.Refusal, match=r"gear.material: 'oak' is not among .*grey iron.*name ="):
        gear3d.Cylindrical(**SPUR | {"gear": {"material": "oak"}})


def test_size_prints_a_design_that_bears_the_load_and_the_one_before_it_does_not(command, tmp_path):
    done = command("size", "fzg-c", "--contact-safety", 1.25)
    (tmp_path / "sized.toml").write_text(done.stdout)
    keys = tomllib.loads(done.stdout)
    assert (keys["module"], keys["face_width"], keys["pinion"]["bore"]) == (6, 19, 30)
    assert "# Scaled with the teeth: " in done.stdout
    assert "# The size is set by flank strength. At module = 5.5, the pinion's contact safety is 1.2" in done.stdout
    assert strength_rating(gear3d.load(tmp_path / "sized.toml").build()).members[0].contact.safety >= 1.25
    assert gear3d.size("fzg-c", contact_safety=1.25) == gear3d.load(tmp_path / "sized.toml")
    smaller = smallest(gear3d.load("fzg-c"), contact_safety=1.2)
    assert smaller.keys["module"] == 5.5
    assert 1.2 <= smaller.safeties[1] < 1.25


@pytest.mark.parametrize(
    ("design", "size"),
    [
        (gear3d.Bevel(teeth=(14, 39), spiral_angle=35, load={"torque": 300}), "module"),
        (
            gear3d.Cylindrical(teeth=(18, 30), units="inch", load={"torque": 2}, gear={"material": "PLA"}),
            "diametral_pitch",
        ),
    ],
)
def test_size_needs_no_size_to_start_from(design, size):
    sized = smallest(design)
    assert sized.safeties[0] >= sized.wanted[0]
    assert 0.5 < sized.overload <= 1
    assert type(design)(**sized.keys).build().report["design"]["face_width"] == approx(
        sized.keys["face_width"] * (1 if size == "module" else 25.4)
    )
    assert size in sized.keys


@pytest.mark.parametrize(
    ("design", "words"), [("worm-2x30", "size takes a pair"), ("helical-17x40", "size needs a load")]
)
def test_size_says_what_it_lacks(design, words):
    with pytest.raises(gear3d.Refusal, match=words):
        smallest(gear3d.load(design))


def test_size_keeps_a_plastic_cool_enough():
    keys = smallest(gear3d.Cylindrical(**POM | {"load": {"torque": 8, "speed": 3000}})).keys
    assert 60 < rating(keys)[0]["gear"]["flank_temperature"] <= 120


PRINTED = {"teeth": (15, 60), "backlash": 0.2, "pinion": {"material": "PLA"}, "gear": {"material": "PLA"}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            PRINTED | {"load": {"torque": 0.5, "speed": 120, "hours": 200}},
            "The size is set by heat. At module = 2, the pinion's teeth reach 54 °C, and PLA is known only to 50.",
        ),
        (POM | {"load": {"torque": 30}}, "is set by root strength. At module = "),
        (SPUR | {"module": 1.25, "load": {"torque": 1}}, "The geometry sets the size, since the next smaller one is"),
    ],
    ids=["heat", "root", "bore"],
)
def test_size_says_what_set_the_size(keys, words):
    assert words in sized_design(smallest(gear3d.Cylindrical(**keys)))


def test_size_finds_the_sizes_between_those_that_are_refused():
    ring = {"teeth": (20, 60), "internal": True, "gear": {"rim_diameter": 110}, "pinion": {"bore": 12}}
    assert 0.8 <= smallest(gear3d.Cylindrical(**ring, load={"torque": 5})).keys["module"] <= 1.5
    with pytest.raises(gear3d.Refusal, match=r"up to a module of 1\.\d+ mm\. The next is refused: .*rim"):
        smallest(gear3d.Cylindrical(**ring, load={"torque": 5000}))
