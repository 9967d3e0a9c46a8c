"""Ctrl+C at a chosen moment. Python heeds it as a function begins, and as one in C returns."""

import itertools
import signal
import sys


def stopped_by_ctrl_c(work, moment, modules=""):
    """Press it at that moment of `work`, counted from 0. False if the work ended before then.

    Only moments in `modules` count, which is how their names begin.
    """
    moments, in_finalizers, hook = itertools.count(), [], sys.unraisablehook

    def watch(frame, event, _):
        counts = event in ("call", "c_return") and frame.f_globals.get("__name__", "").startswith(modules)
        if counts and next(moments) == moment:
            signal.raise_signal(signal.SIGINT)

    sys.unraisablehook = in_finalizers.append  # Python itself drops a Ctrl+C there
    try:
        sys.setprofile(watch)
        try:
            work()
        finally:
            sys.setprofile(None)
    except KeyboardInterrupt:
        return True
    finally:
        sys.unraisablehook = hook
    pressed = next(moments) > moment
    assert in_finalizers or not pressed, "Ctrl+C was lost"
    return pressed
