"""A refusal of the geometry ends with keys that have been built."""

import json
import shlex
from pathlib import Path

import pytest

import gear3d
from benchmarks.hypoids import axle
from benchmarks.refusals import bad_design
from gear3d.advice.remedy_search import MOST_BUILDS, RemedySearch
from gear3d.designs.files import make, overridden
from tests.slips import before, inject

SPUR = {"kind": "cylindrical", "teeth": [6, 40], "module": 0.5, "profile": {"profile_shift": 0.8}}
RING = {"kind": "cylindrical", "teeth": [68, 70], "module": 1, "internal": True}
CONTRATE = {"kind": "face", "teeth": [6, 60], "module": 0.18}
INCH = {"kind": "bevel", "units": "inch", "teeth": [20, 40], "diametral_pitch": 8, "pinion": {"bore": 2}}


def refusal_of(keys):
    with pytest.raises(gear3d.Refusal) as refused:
        make(keys, Path()).build()
    return refused.value


def mended(keys):
    return make(overridden(keys, refusal_of(keys).remedy), Path()).build()


def flags_in(warning):
    flags = shlex.split(warning.partition("Try ")[2])[1::2]
    return {name: json.loads(text) for name, text in (flag.split("=") for flag in flags)}


@pytest.fixture
def builds(monkeypatch):
    """The designs that are laid out."""
    seen = []
    for module in ("building.build", "advice.remedy_search"):
        inject(monkeypatch, before(f"{module}.lay_out", lambda design, *rest: seen.append(design) or (design, *rest)))
    return seen


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_a_seeded_slip_builds_or_has_a_remedy_that_does(seed):
    keys = bad_design(seed)
    try:
        pair = make(keys, Path()).build()
    except gear3d.Refusal as refusal:
        assert len(refusal.remedy) <= 4
        assert "inf" not in str(refusal).split()
        pair = make(overridden(keys, refusal.remedy), Path()).build()
    assert pair.gear.mesh.faces.size


def test_a_spur_gear_has_no_toe_and_its_shift_is_moved_no_further_than_it_must():
    refusal = refusal_of(SPUR)
    assert "pointed: " in str(refusal)
    ((key, shift),) = refusal.remedy.items()
    assert (key, shift >= 0.2) == ("profile.profile_shift", True)


@pytest.mark.slow
def test_a_ring_is_not_advised_a_backlash_that_is_refused():
    remedy = refusal_of(RING).remedy
    pair = make(overridden(RING, remedy), Path()).build()
    assert "backlash" not in remedy
    assert pair.gear.teeth - pair.pinion.teeth >= 2


def test_a_crown_wheel_is_told_of_its_pinions_count():
    assert refusal_of(CONTRATE).remedy["teeth"][1] == 60
    assert 6 < mended(CONTRATE).pinion.teeth <= 9


def test_a_remedy_is_in_the_designs_own_units():
    ((key, bore),) = refusal_of(INCH).remedy.items()
    assert (key, 1 < bore < 2) == ("pinion.bore", True)
    refusal_of(overridden(INCH, {key: 1.05 * bore}))


def test_the_search_runs_once_and_only_when_it_is_asked_for(builds):
    refusal = refusal_of(SPUR)
    before = len(builds)
    assert "Try --set" not in str(refusal)
    assert refusal.remedy
    after = len(builds)
    assert "Try --set" in str(refusal)
    assert refusal.remedy
    assert before < after == len(builds)


def test_a_search_that_finds_nothing_stops_and_says_so(monkeypatch, builds):
    monkeypatch.setattr(RemedySearch, "_will_do", lambda self, moves: self.result(moves) is None)
    refusal = refusal_of(SPUR)
    assert refusal.remedy is None
    assert str(refusal).endswith("No remedy was found among the keys that were tried")
    assert 5 < len(builds) < 2 * MOST_BUILDS


def test_a_malformed_key_has_no_remedy():
    assert refusal_of(SPUR | {"module": -1}).remedy is None


def test_the_commands_flags_build_as_they_are_printed(command, tmp_path):
    (tmp_path / "spur.toml").write_text(
        'kind = "cylindrical"\nteeth = [6, 40]\nmodule = 0.5\nprofile.profile_shift = 0.8'
    )
    refused = command("build", "spur.toml", "--format", "stl")
    assert refused.returncode
    flags = shlex.split(refused.stderr.partition("Try ")[2])
    assert flags[0] == "--set"
    assert command("build", "spur.toml", "--format", "stl", *flags).returncode == 0


def test_an_undercut_axle_set_keeps_its_teeth_and_its_warning_has_keys_that_mend_it():
    keys = {"kind": "bevel", **axle(10.5, 1.5, (7, 38), formed=True)}
    report = make(keys, Path()).build().report
    (warning,) = (text for text in report["warnings"] if "pinion is undercut" in text)
    changed = overridden(keys, flags_in(warning))
    assert not any(member["undercut"] for member in make(changed, Path()).build().report["members"].values())


def test_keys_against_undercut_leave_the_tips_sound():
    keys = {"kind": "bevel", "teeth": [10, 41], "module": 5, "offset": -30}
    (warning,) = make(keys, Path()).build().report["warnings"]
    assert make(overridden(keys, flags_in(warning)), Path()).build().report["warnings"] == []


def test_a_high_ratio_is_kept_where_more_offset_will_do():
    assert list(refusal_of({"kind": "bevel", "teeth": [1, 100], "module": 1, "offset": 5}).remedy) == ["offset"]


def test_a_list_is_quoted_for_the_shell():
    refusal = refusal_of(CONTRATE)
    assert refusal.remedy
    assert '--set "teeth=[' in str(refusal)
