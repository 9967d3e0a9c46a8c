"""`gear3d new` gives the gear that was named, and a wrong name gets a hint only if one is near."""

import tomllib

import pytest

import gear3d
from gear3d.app.template import template
from gear3d.designs import files
from gear3d.designs.starts import STARTS
from gear3d.designs.table import field_of
from gear3d.inputs.spelling import nearest
from gear3d.sweeps.plot import plot

IS_WHAT_IT_SAYS = {
    "spur": lambda keys: keys["kind"] == "cylindrical" and not keys["helix_angle"] and not keys["internal"],
    "helical": lambda keys: keys["kind"] == "cylindrical" and keys["helix_angle"] > 0 and not keys["internal"],
    "ring": lambda keys: keys["kind"] == "cylindrical" and keys["internal"],
    "mitre": lambda keys: keys["kind"] == "bevel" and len(set(keys["teeth"])) == 1 and keys["shaft_angle"] == 90,
    "hypoid": lambda keys: keys["kind"] == "bevel" and keys["offset"] > 0,
    "rack": lambda keys: keys["kind"] == "rack",
}


@pytest.mark.parametrize("name", IS_WHAT_IT_SAYS)
def test_a_gear_named_as_in_the_trade_builds_with_no_warning(name, tmp_path):
    (tmp_path / "new.toml").write_text(template(name), "utf-8")
    report = gear3d.load(tmp_path / "new.toml").build().report
    assert IS_WHAT_IT_SAYS[name](report["design"])
    assert report["warnings"] == []


def test_miter_is_mitre():
    assert template("Miter") == template("mitre")


@pytest.mark.parametrize(
    ("kind", "design"),
    {
        "bevel": "straight-20x40", "machine-cut": "litvin-9x33", "cylindrical": "helical-17x40",
        "noncircular": "varying-30", "face": "face-24x60", "measured": "measured-9x33", "worm": "worm-2x30",
        "crossed": "crossed-15x24",
    }.items(),
)  # fmt: skip
def test_a_kind_starts_from_the_design_that_it_did_in_the_releases(kind, design):
    assert template(kind) == template(design)


def test_help_and_a_refusal_list_the_names(command):
    listed, refused = command("new", "--help").stdout, command("new", "sprocket")
    assert refused.returncode == 2
    assert "Did you mean" not in refused.stderr
    for name in [*IS_WHAT_IT_SAYS, "miter", "bevel", "worm"]:
        assert name in listed
        assert name in refused.stderr
    assert command("new", "helicla").stderr.endswith("Did you mean helical?\n")


@pytest.mark.parametrize("name", STARTS)
def test_such_a_name_as_a_kind_is_told_the_right_one(name):
    right = tomllib.loads(template(name))["kind"]
    with pytest.raises(gear3d.Refusal, match=f'write kind = "{right}".*gear3d new {name}'):
        gear3d.load("fzg-c", {"kind": name})


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("paintwork", "`gear3d new cylindrical` lists the keys"),
        ("colour", "`gear3d new cylindrical` lists the keys"),
        ("x", "`gear3d new cylindrical` lists the keys"),
        ("load.colour", "That table takes torque, power, "),
        ("gear.hub.colour", "That table takes diameter, length, fit$"),
        ("teth", "The nearest is 'teeth'"),
        ("center_distance", "The nearest is 'centre_distance'"),
        ("Face Width", "The nearest is 'face_width'"),
        ("width", "The nearest is 'face_width'"),
        ("mod", "The nearest is 'module'"),
        ("number_of_teeth", "The nearest is 'teeth'"),
        ("presure_angel", "The nearest is 'profile.pressure_angle'"),
        ("pinion_teeth", "The nearest is 'teeth'"),
        ("shift", "The nearest is 'profile.profile_shift'"),
        ("modulus", "The nearest is 'module'"),
        ("gear_ratio", "`gear3d new cylindrical` lists the keys"),
        ("gear_bore", "The nearest is 'gear.bore'"),
        ("gear.boer", "The nearest is 'bore'"),
        ("gear.hbu", "The nearest is 'hub'"),
    ],
)
def test_a_wrong_key_gets_a_near_one_or_the_way_to_see_them(key, hint):
    with pytest.raises(gear3d.Refusal, match=f"is not a known key. {hint}"):
        gear3d.load("fzg-c", {key: 1})
    with pytest.raises(gear3d.Refusal, match=f"is not a known key. {hint}"):
        field_of(gear3d.Cylindrical, key)  # as a sweep reads --vary and its table's headings


def test_every_key_is_found_from_every_slip_of_one_letter():
    keys = list(gear3d.Bevel.model_fields)
    for key in keys:
        as_near = {key, key.replace("ded", "add"), key.replace("add", "ded")}  # "ddendum" may be either
        for i in range(len(key) - 1):
            start, letter, following, rest = key[:i], key[i], key[i + 1], key[i + 2 :]
            for middle in (following, following + letter, "q" + following, letter * 2 + following):
                assert nearest(start + middle + rest, keys) in as_near


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("litvin", "Did you mean litvin-9x33"),
        ("worm-2x03.toml", "Did you mean worm-2x30"),
        ("housing.toml", "Give the path of a file"),
        ("spur", "`gear3d new spur > mine.toml`"),
    ],
)
def test_a_wrong_design(name, hint):
    with pytest.raises(gear3d.Refusal, match=f"no such design. {hint}"):
        files.find(name)


@pytest.mark.parametrize(("figure", "hint"), [("ratoi", "The nearest is 'contact.ratio'"), ("mass", "Choose one")])
def test_a_wrong_figure_to_plot(figure, hint, tmp_path):
    rows = [({"module": 2}, {"status": "ok", "backlash": 0.1, "contact.ratio": 1.6})]
    with pytest.raises(gear3d.Refusal, match=hint):
        plot(rows, figure, ["module"], tmp_path / "plot.png")
