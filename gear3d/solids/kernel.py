"""Loading the CAD kernel, which takes seconds and needs a system library."""

import sys

from gear3d.errors import Refusal
from gear3d.progress import progress


def require_kernel() -> None:
    try:
        with progress("Loading the CAD kernel", at_once="cadquery" not in sys.modules):
            import cadquery  # noqa: F401
    except ImportError as error:
        if "libGL" in str(error) or "libX" in str(error):
            remedy = "Install libgl1 and libxrender1 (Debian, Ubuntu) or mesa-libGL and libXrender (Fedora)"
        else:
            remedy = "Reinstall it with `pip install --force-reinstall cadquery`"
        raise Refusal(
            f"STEP needs CadQuery, which did not load ({error}). {remedy}; --format stl needs neither"
        ) from None
