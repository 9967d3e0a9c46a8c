"""Loading the CAD kernel, which takes seconds and needs a system library."""

import sys
from contextlib import suppress
from importlib import metadata

from gear3d.errors import Refusal
from gear3d.interrupts import ctrl_c_held
from gear3d.progress import progress


def require_kernel() -> None:
    """Load the CAD kernel, or refuse with the reason and the remedy."""
    try:
        # The kernel's libraries would turn Ctrl+C into an ImportError, and stay half loaded.
        with progress("Loading the CAD kernel", at_once="cadquery" not in sys.modules), ctrl_c_held():
            # The kernel loads the system's libexpat, which then stands in for the newer one that conda's pyexpat needs.
            with suppress(ImportError):  # too late, if the caller has loaded the kernel; STEP does without it
                import pyexpat  # noqa: F401
            import cadquery  # noqa: F401

            import gear3d.solids.topology  # noqa: F401  # version 8 of the kernel's binding lacks its names
    except ImportError as error:
        raise Refusal(
            f"STEP needs CadQuery, which did not load ({error}). {_remedy(error)}; --format stl needs neither"
        ) from None


def _remedy(error: ImportError) -> str:
    if "libGL" in str(error) or "libX" in str(error):
        return "Install libgl1 and libxrender1 (Debian, Ubuntu) or mesa-libGL and libXrender (Fedora)"
    if any(metadata.distributions(name="cadquery-ocp-novtk")):
        return (
            "build123d's kernel, cadquery-ocp-novtk, has overwritten CadQuery's, cadquery-ocp. Run "
            '`pip uninstall -y cadquery-ocp cadquery-ocp-novtk` and then `pip install cadquery "build123d<0.13"`. '
            "A later build123d needs an environment of its own"
        )
    return 'Reinstall it with `pip install --force-reinstall cadquery "cadquery-ocp<8"`'
