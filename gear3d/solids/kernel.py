"""Loading the CAD kernel, which takes seconds and needs a system library."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from gear3d.errors import Refusal
from gear3d.progress import progress


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Until the end. The kernel's libraries would turn it into an ImportError, and stay half loaded."""
    in_front = threading.current_thread() is threading.main_thread()
    if not in_front or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = []
    signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if pressed:
            raise KeyboardInterrupt


def require_kernel() -> None:
    try:
        with progress("Loading the CAD kernel", at_once="cadquery" not in sys.modules), _ctrl_c_held():
            import cadquery  # noqa: F401
    except ImportError as error:
        if "libGL" in str(error) or "libX" in str(error):
            remedy = "Install libgl1 and libxrender1 (Debian, Ubuntu) or mesa-libGL and libXrender (Fedora)"
        else:
            remedy = "Reinstall it with `pip install --force-reinstall cadquery`"
        raise Refusal(
            f"STEP needs CadQuery, which did not load ({error}). {remedy}; --format stl needs neither"
        ) from None
