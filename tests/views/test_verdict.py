"""The page and the terminal give the true verdict, and the whole range of what varies."""

import html
import json
import re

import numpy as np
import pytest
from pytest import approx

import gear3d
from gear3d.app.summary import show
from gear3d.designs.design import in_millimetres
from gear3d.kinds.noncircular.layout import lay_out
from gear3d.views.gear_data import gear_data
from gear3d.views.sheet import sheet
from gear3d.views.verdict import verdict

SPUR = {"teeth": (20, 30), "module": 2}


def head_of(page):
    """The words above the turning pair."""
    header = re.search(r"<header>(.*)</header>", page.read_text("utf-8"))[1]
    return html.unescape(re.sub(r"<[^>]+>", " ", header))


def rows_of(report):
    return {row[0]: row[1:] for table in sheet(report) for row in table}


@pytest.fixture(scope="module")
def sound():
    return gear3d.Cylindrical(**SPUR).build().check()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "cause"),
    [({"misalignment": {"centre_distance": -0.3}}, "jams"), ({"load": {"torque": 250}}, "root safety is 0.")],
)
def test_a_pair_that_jams_or_breaks_is_said_to_fail_at_the_head_of_the_page(keys, cause, tmp_path, capsys):
    pair = gear3d.Cylindrical(**SPUR, **keys).build()
    assert "not analysed" in verdict(pair.report).scope
    head = head_of(pair.view(tmp_path))
    assert "It will not work as designed" in head
    assert cause in head
    show(pair.report)
    printed = capsys.readouterr().out
    assert re.search(f"^Failure: .*{cause}", printed, re.MULTILINE)
    assert printed.splitlines()[-1].startswith("Verdict: It will not work as designed")


def test_a_sound_pairs_verdict_claims_only_what_was_examined(sound):
    severity, outcome, scope = verdict(sound)
    assert (severity, outcome) == (None, "No failure was found.")
    assert "geometry passed" in scope
    assert "not its strength" in scope
    assert verdict(sound | {"severities": ["note"]}).severity is None
    assert "2 warnings" in verdict(sound | {"severities": ["caution", "caution", "note"]}).outcome


def test_a_skipped_check_is_named_in_the_verdict(sound):
    severity, _, scope = verdict(sound | {"skipped_checks": ["The gear's thickness was not measured."]})
    assert severity == "caution"
    assert "The gear's thickness was not measured." in scope
    assert "passed" not in scope


def test_a_changing_ratio_and_centre_distance_are_shown_whole(tmp_path):
    pair = gear3d.load("varying-30").build()  # the gear's angle is t + 0.1 sin 2t, at a distance of 60 + 1.5 cos 2t
    page = pair.view(tmp_path).read_text("utf-8")
    rows = rows_of(pair.report)
    assert rows["centre distance, mm"][1] == "58.500 to 61.500"
    assert rows["ratio, gear's speed ÷ pinion's"][1] == "0.800 to 1.200"
    assert {"swept diameter, mm", "mean normal backlash, mm", "mean contact ratio"} <= rows.keys()
    assert "58.500 to 61.500" in page
    assert ("Centre distance", "58.500 to 61.500") in gear_data(pair.report, "gear")["In mesh"]
    charts = re.findall(r'data-readout="([^"]*)"', page)[:2]
    for chart, mean, swing in zip(charts, (1, 60), (0.2, 1.5), strict=True):
        samples = [re.findall(r"\d+\.\d+", text) for _, _, text in json.loads(html.unescape(chart))]
        values, angles = np.array(samples, dtype=float).T
        assert values == approx(mean + swing * np.cos(2 * np.radians(angles)), abs=1e-3)


def test_the_pitch_angles_of_bevel_sectors_cover_only_their_sweep(sound):
    motion = {"ratio": "0.6 + 0.2*t", "sweep": 180}
    design = gear3d.Noncircular(teeth=(14, 14), module=2, shaft_angle=90, motion=motion)
    layout = lay_out(in_millimetres(design))
    least, most = np.degrees(np.arctan([0.6, 0.6 + 0.2 * np.pi]))  # on square axes, tan δ is the ratio
    rows = rows_of(sound | {"design": layout.keys} | layout.sections)
    assert rows["pitch angle, °"] == (f"{least:.3f} to {most:.3f}", f"{90 - most:.3f} to {90 - least:.3f}")
