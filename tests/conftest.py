import os

# The tests run in one process for each core already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import gc
import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings
from scipy.interpolate import BSpline

import gear3d
from tests import exports
from tests.warm import COMMAND, run_python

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
def exported(tmp_path_factory, request):
    """Export a design, or a bundled one with overrides, and return the folder of its files. Do not change them."""
    own_root = tmp_path_factory.getbasetemp()
    is_worker = hasattr(request.config, "workerinput")  # of xdist, whose workers' folders lie side by side
    shared_root = own_root.parent if is_worker else own_root
    store = exports.Exports(shared_root / "exported")

    def export(design, overrides=None, format="step,stl", tolerance=None):
        if isinstance(design, str):
            design = gear3d.load(design, overrides)
        return store.folder(design, format, tolerance)

    return export


@pytest.fixture
def without_advice():
    """Spare a test the builds that look for keys against undercut, whose advice it does not read."""
    with exports.without_advice():
        yield


@pytest.fixture
def command(tmp_path):
    """Run gear3d as a process of its own, in a scratch folder.

    Given some lines of Python to run `before` it, it gets a new interpreter, in which nothing has been imported yet.
    `warm` saves that second where the lines do not care what has been.
    """

    def run(*arguments, before="", warm=False):
        script = f"{before}\n{COMMAND}"
        if warm or not before:
            return run_python(script, *arguments, cwd=tmp_path)
        line = [sys.executable, "-c", script, *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run
