"""One line on the terminal, for work that takes a while. Stages may lie within stages, and the innermost is shown."""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import TYPE_CHECKING

from gear3d.interrupts import ctrl_c_held

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

_PATIENCE = 1.0  # seconds. Quicker work shows nothing, so a script's many builds do not flicker


@dataclass
class _Stage:
    title: str
    total: float | None
    done: float = 0.0


class _Line:
    """The line of progress on a terminal. It lasts as long as the outermost stage."""

    def __init__(self) -> None:
        self.stages: list[_Stage] = []
        self._start = monotonic()
        self._lock = threading.Lock()
        self._live: Live | None = None
        self._timer = threading.Timer(_PATIENCE, self.show)
        self._timer.daemon = True
        with ctrl_c_held():  # it would break the lock on which a thread's start waits
            self._timer.start()

    def _drawn(self) -> "Table":
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        row = Table.grid(padding=(0, 2))
        for stage in self.stages[-1:]:
            bar = ProgressBar(stage.total, stage.done, width=20)
            row.add_row(Text(stage.title), bar, f"{monotonic() - self._start:.0f} s")
        return row

    def show(self) -> None:
        from rich.console import Console
        from rich.live import Live

        with self._lock:
            if self._live is None and self.stages:
                self._live = Live(
                    console=Console(stderr=True),
                    get_renderable=self._drawn,
                    transient=True,
                    redirect_stdout=False,
                    redirect_stderr=False,
                )
                self._live.start()
            if self._live:
                self._live.refresh()

    def close(self) -> None:
        self._timer.cancel()
        with self._lock:
            if self._live:
                self._live.stop()


_line: _Line | None = None


def _is_in_front() -> bool:
    """A sweep's workers share its terminal, and so keep quiet."""
    return threading.current_thread() is threading.main_thread() and multiprocessing.parent_process() is None


def _is_watched() -> bool:
    return _is_in_front() and bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def progress(title: str, total: float | None = None, at_once: bool = False) -> Iterator[Callable[[float], None]]:
    """Gives a function that is told how much of the `total` is done.

    Work in compiled code lets no other thread draw, so a stage that is known to be slow is shown `at_once`.
    """
    global _line
    if not _is_watched():
        yield lambda done: None
        return
    line = _line = _line or _Line()
    line.stages.append(stage := _Stage(title, total))
    try:
        if at_once:
            line.show()
        yield lambda done: setattr(stage, "done", done)
    finally:
        line.stages.pop()
        if not line.stages:
            _line = None
            line.close()


def tell(lines: list[str]) -> None:
    """Show some lines to whoever is watching, on a terminal or in a notebook."""
    if not lines or not _is_in_front():
        return
    from rich.console import Console

    if _is_watched() or Console().is_jupyter:
        print(*lines, sep="\n", file=sys.stderr)
