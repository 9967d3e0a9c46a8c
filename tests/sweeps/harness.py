"""Sweeps as processes of their own, which a test can stop at a chosen design. No test waits for time to pass."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas
import psutil

import gear3d

GEAR3D = [sys.executable, "-m", "gear3d"]
GIVE_UP = 600  # seconds; only so that a fault ends its test

# In the processes that build, a design whose name starts with "held" waits until the file "go" exists.
GATE = """
import os, pathlib, sys, time
if "gear3d.sweeps.builder" in " ".join(sys.orig_argv):
    from gear3d.building import build as building
    gate, build = pathlib.Path(__file__).parent, building.build_design
    def held(design, *more):
        (gate / f"{design.name}.{os.getpid()}.began").touch()
        while str(design.name).startswith("held") and not (gate / "go").exists():
            time.sleep(0.02)
        return build(design, *more)
    building.build_design = held
"""
# However slowly the workers start or answer, a sweep waits for them.
PATIENT = f"from gear3d.sweeps import cluster; cluster.PATIENCE = cluster.DISMISSAL = {GIVE_UP}"
# Tests that run in the background inherit a Ctrl+C that does nothing.
CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
SCHEDULER = """
import asyncio, signal, sys
from distributed import Scheduler
async def main():
    local = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Scheduler(**local) as s:
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, lambda: asyncio.create_task(s.close()))
        print(s.address, flush=True)
        await s.finished()
asyncio.run(main())
"""


def rows(folder):
    return pandas.read_csv(folder / "results.csv")


def saved(folder):
    try:
        return len(rows(folder))
    except FileNotFoundError:
        return 0


def eventually(condition):
    deadline = time.monotonic() + GIVE_UP
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Bench:
    """Starts processes in a folder, and ends them. Sweeps write to `out`, and Dask listens on the loopback only."""

    def __init__(self, folder):
        self.folder, self.out, self.gate, self.started = folder, folder / "out", folder / "gate", []
        self.gate.mkdir()
        self.scratch = folder / "scratch"
        self.scratch.mkdir()
        self.customize(GATE)
        self.path = os.pathsep.join([str(self.gate), str(Path(gear3d.__file__).parents[1])])

    def customize(self, lines):
        """Have each process that is started from now on run these lines first."""
        with (self.gate / "sitecustomize.py").open("a") as file:
            file.write(lines)

    def start(self, command, environment=None, **streams):
        environment = os.environ | {"PYTHONPATH": self.path} | (environment or {})
        process = psutil.Popen(command, cwd=self.folder, env=environment, text=True, start_new_session=True, **streams)
        self.started.append(process)
        return process

    def sweep(self, names, *options, design="straight-20x40", before=""):
        """A design for each name. `said` gives its standard error."""
        script = f"{PATIENT}\n{CTRL_C}\n{before}\nfrom gear3d.app.cli import main\nmain()"
        arguments = ["sweep", design, "-o", "out", "--vary", f"name={names}", *map(str, options)]
        with (self.folder / "stderr").open("w") as stderr:
            command, environment = [sys.executable, "-c", script, *arguments], {"TMPDIR": str(self.scratch)}
            return self.start(command, environment, stdout=subprocess.PIPE, stderr=stderr)

    def said(self):
        return (self.folder / "stderr").read_text()

    def began(self):
        """The name of each design that a process has begun to build."""
        return sorted(path.name.split(".")[0] for path in self.gate.glob("*.began"))

    def holding(self, count=1):
        """Wait until so many processes stand at a held design, and return them."""
        eventually(lambda: len(list(self.gate.glob("held*.began"))) >= count)
        return [psutil.Process(int(path.name.split(".")[1])) for path in self.gate.glob("held*.began")]

    def go(self):
        (self.gate / "go").touch()

    def scheduler(self):
        process = self.start([sys.executable, "-c", SCHEDULER], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.address = process.stdout.readline().strip()
        assert self.address.startswith("tcp://127.0.0.1:")
        return process

    def worker(self, threads=1, nanny="--no-nanny", environment=None):
        command = [sys.executable, "-m", "dask", "worker", self.address, "--host", "127.0.0.1", nanny]
        command += ["--nthreads", str(threads), "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--memory-limit", "0", "--local-directory", str(self.folder / "dask")]
        return self.start(command, environment, stderr=subprocess.DEVNULL)

    def close(self):
        for process in self.started:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        self.go()
