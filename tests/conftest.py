import os

# The tests run in one process for each core already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import gc
import json
import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings
from scipy.interpolate import BSpline

import gear3d

pytest_plugins = ["tests.needs", "tests.tiers"]

gc.set_threshold(200_000)  # as the command does: each collection walks the kernel's many classes

# A shell makes its background jobs ignore Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)

UNTIMED = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("seeded", derandomize=True, max_examples=60, database=None, **UNTIMED)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def no_derivative_beyond_the_degree():
    """The newest SciPy answers zero, but 1.15 and 1.16 may corrupt memory. So no test lets a spline be asked."""
    evaluate = BSpline.__call__

    def checked(spline, x, nu=0, extrapolate=None):
        assert nu <= spline.k, f"derivative {nu} of a spline of degree {spline.k}"
        return evaluate(spline, x, nu, extrapolate)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BSpline, "__call__", checked)
        yield


@pytest.fixture(scope="session")
def exported(tmp_path_factory):
    """Build a design, or a bundled one with overrides, and return the folder of its files. Each is built once."""
    folders = {}

    def export(design, overrides=None, format="step,stl", tolerance=None):
        key = json.dumps([repr(design), overrides, format, tolerance])
        if key not in folders:
            folder = tmp_path_factory.mktemp("pair")
            (gear3d.load(design, overrides) if isinstance(design, str) else design).build().export(
                folder, format, tolerance
            )
            folders[key] = folder
        return folders[key]

    return export


@pytest.fixture
def command(tmp_path):
    """Run gear3d as a process of its own in a scratch folder, after some lines of Python."""

    def run(*arguments, before=""):
        script = f"{before}\nfrom gear3d.app.cli import main\nmain()"
        return subprocess.run(
            [sys.executable, "-c", script, *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )

    return run
