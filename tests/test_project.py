"""The project as a whole: its wheel, and a slice of the survey."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.survey import is_ordinary, judge
from gear3d.designs import files

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_wheel_builds_every_bundled_design_away_from_the_checkout(tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, ROOT], check=True)
    subprocess.run([*pip, "install", "--no-deps", "--target", tmp_path / "site", *tmp_path.glob("*.whl")], check=True)
    script = """
import sys
sys.path.insert(0, "site")
import gear3d
from gear3d.designs import files
assert "site" in files.MACHINES.parts
for name in files.bundled():
    gear3d.load(name).build().export(name, "stl,html" if name == "cosine-10x15" else "stl")
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert {path.parent.name for path in tmp_path.glob("*/gear.stl")} == set(files.bundled())


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(12), *range(1000, 1003), *range(1250, 1253)])
def test_a_slice_of_the_survey(seed):
    _, keys, outcome = judge(seed)
    assert outcome.startswith("built") or not is_ordinary(keys)
