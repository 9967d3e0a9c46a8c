"""The manual's recipes for build123d work as printed. `make build123d` makes their environments, and runs this."""

import json
import os
import subprocess
import sys
from math import pi
from pathlib import Path

import numpy as np
from pytest import approx

import gear3d
from tests.test_docs import ROOT, blocks

IN_ONE, IN_TWO = (text for _, text in blocks(ROOT / "docs/scripting.md") if "import build123d" in text)
MEASURE = """
import json
def measured(part):
    return {"valid": part.is_valid, "volume": part.volume, "centre": list(part.center(bd.CenterOf.MASS))}
"""


def run(environment, script, figures, folder):
    """Run a script with an environment's Python and our gear3d command, and return the value of an expression."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    line = [ROOT / environment / "bin/python", "-c", f"{script}{MEASURE}print(json.dumps({figures}))"]
    printed = subprocess.check_output(line, cwd=folder, env=os.environ | {"PATH": path}, text=True)
    return json.loads(printed.splitlines()[-1])


def placed_mesh(member):
    return member.mesh.copy().apply_transform(member.matrix())


def test_in_one_environment_build123d_bores_and_places_a_solid(tmp_path):
    version, gear = run(".venv-with-build123d", IN_ONE, "[bd.__version__, measured(gear)]", tmp_path)
    member = gear3d.Bevel(teeth=(13, 30), module=2).build().gear
    on_axis, *_ = member.mesh.ray.intersects_location([(0.1, 0.2, -100)], [(0, 0, 1)])
    bore = pi * 5**2 * np.ptp(on_axis[:, 2])
    assert version.startswith("0.12.")
    assert gear["valid"]
    assert member.mesh.volume - gear["volume"] == approx(bore, rel=0.05)
    assert gear["centre"] == approx(placed_mesh(member).center_mass, abs=0.1)


def test_in_two_environments_build123d_reads_the_members_in_mesh(tmp_path):
    version, *parts = run(
        ".venv-build123d-alone", IN_TWO, "[bd.__version__, measured(pinion), measured(gear)]", tmp_path
    )
    pair = gear3d.load("straight-20x40").build()
    assert version.startswith("0.14.")
    for part, member in zip(parts, (pair.pinion, pair.gear), strict=True):
        assert part["valid"]
        assert part["volume"] == approx(member.mesh.volume, rel=2e-3)
        assert part["centre"] == approx(placed_mesh(member).center_mass, abs=0.05)
