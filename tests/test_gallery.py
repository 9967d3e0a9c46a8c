"""Each script in examples/ runs, and no two parts of its assembly overlap."""

import runpy
from itertools import combinations
from pathlib import Path

import pytest

from docs.gallery import ANGLE, CHORD, SCRIPTS
from tests import oracle

FIT = 5.0  # mm³: the chords of a shaft and of its bore, which are of one size, share up to this


def manifold_of(shape, path):
    shape.exportStl(str(path), CHORD, ANGLE, relative=False)
    return oracle.manifold_in(path)


@pytest.mark.slow
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_the_script_makes_parts_that_fit_together(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assembly = runpy.run_path(str(script))["result"]
    assert (tmp_path / f"{script.stem}.step").stat().st_size
    parts = {name: manifold_of(shape.moved(location), tmp_path / "part.stl") for shape, name, location, _ in assembly}
    assert len(parts) >= 3
    assert min(part.volume() for part in parts.values()) > 100
    for first, second in combinations(parts, 2):
        assert (parts[first] ^ parts[second]).volume() < FIT, (first, second)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_the_script_reads_no_report_and_the_manual_shows_it(script):
    assert "report" not in script.read_text("utf-8")
    page = (Path(__file__).parents[1] / "docs/scripting.md").read_text("utf-8")
    assert f"../examples/{script.name}" in page
    assert f"../outputs/{script.stem.replace('_', '-')}.png" in page
