"""The processes that one machine keeps for one sweep: as many as there are threads that ask for a design at once."""

import threading
from dataclasses import replace

from gear3d.sweeps.builder import BuildProcess
from gear3d.sweeps.job import Input, Job, Outcome

IDLE = 10.0  # seconds; a process with nothing to do then ends, since a sweep that was killed cannot dismiss it


class Crew:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._busy: set[BuildProcess] = set()
        self._idle: dict[BuildProcess, threading.Timer] = {}
        self._dismissed = False

    def build(self, job: Job, timeout: float) -> Outcome:
        with self._lock:
            if self._dismissed:
                return Outcome("failed", "the sweep was stopped")
            builder = self._rested() or BuildProcess(job.formats)
            self._busy.add(builder)
        try:
            return builder.build(job, timeout)
        finally:
            with self._lock:
                self._busy.remove(builder)
                if not self._dismissed:
                    clock = threading.Timer(IDLE, self._retire, [builder])
                    clock.daemon = True
                    self._idle[builder] = clock
                    clock.start()

    def _rested(self) -> BuildProcess | None:
        while self._idle:
            builder, clock = self._idle.popitem()
            clock.cancel()
            if builder.usable:
                return builder
            builder.end()
        return None

    def _retire(self, builder: BuildProcess) -> None:
        with self._lock:
            if self._idle.pop(builder, None):
                builder.end()

    def dismiss(self) -> None:
        """End every process, busy or not, and start no more."""
        with self._lock:
            self._dismissed = True
            for clock in self._idle.values():
                clock.cancel()
            for builder in (*self._busy, *self._idle):
                builder.end()
            self._idle.clear()


_crews: dict[str, Crew] = {}  # on a Dask worker, by sweep. A dismissed crew stays, to turn away jobs that arrive late


def isolated(job: Job, timeout: float, inputs: dict[str, Input], sweep: str) -> Outcome:
    """The task of a Dask worker. Keep its name and module: an older worker dies of a task that it cannot find."""
    return _crews.setdefault(sweep, Crew()).build(replace(job, inputs=inputs), timeout)


def dismiss(sweep: str) -> None:
    """End a sweep's processes on this Dask worker."""
    _crews.setdefault(sweep, Crew()).dismiss()
