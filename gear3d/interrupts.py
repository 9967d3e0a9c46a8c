"""Ctrl+C, for the few steps that must not be cut short."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def ctrl_c_held() -> Iterator[None]:
    """Hold it back until the end, and then hand it to whoever would have had it."""
    in_front = threading.current_thread() is threading.main_thread()
    # A program that embeds Python may have a handler of its own, which could not be put back.
    if not in_front or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    pressed: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    except Exception:
        pressed.clear()  # the work stops anyway, and its error may say where files were left
        raise
    finally:
        signal.signal(signal.SIGINT, before)
        if pressed:
            signal.raise_signal(signal.SIGINT)
