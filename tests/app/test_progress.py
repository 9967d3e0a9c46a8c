"""What a terminal shows while work goes on. No test here waits for the clock: each takes the delay away, or sets it."""

import os
import pty
import re
import subprocess
import sys
from contextlib import closing, suppress

import pytest

import gear3d

SHOWN_CURSOR, HIDDEN_CURSOR = "\x1b[?25h", "\x1b[?25l"
# Each stage is drawn as it begins.
AT_ONCE = """
import gear3d.progress as module
plain = module.progress
module.progress = lambda title, total=None, at_once=False: plain(title, total, True)
"""


def on_terminal(folder, script, *arguments):
    """The exit status, and all that standard error wrote."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", script, *arguments],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
    )
    os.close(theirs)
    written = b""
    with closing(os.fdopen(ours, "rb", 0)) as terminal, suppress(OSError):  # Linux ends a terminal with an error
        while part := terminal.read(4096):
            written += part
    return process.wait(), written.decode()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "status", "stages"),
    [
        ("check fzg-c", 0, ["Cutting and checking the teeth", "Analysing the contact", "Sharing the load"]),
        ("build straight-20x40", 0, ["Meshing the gear", "Loading the CAD kernel", "Writing step"]),
        ("size fzg-c", 0, ["Trying sizes"]),
        ("build helical-17x40 --set profile.addendum_factor=1.7", 2, ["Trying remedies", "gear3d: pinion"]),
    ],
)
def test_each_stage_is_named_and_the_cursor_comes_back(tmp_path, arguments, status, stages):
    found, written = on_terminal(tmp_path, f"{AT_ONCE}\nfrom gear3d.app.cli import main\nmain()", *arguments.split())
    assert found == status
    assert re.search(".*".join(stages), written, re.DOTALL)
    assert written.rindex(SHOWN_CURSOR) > written.rindex(HIDDEN_CURSOR)


def test_slow_work_is_shown_by_itself_and_quick_work_is_not(tmp_path):
    script = """
import gear3d.progress as module
module._PATIENCE = 1e6
with module.progress("Quick"):
    pass
module._PATIENCE = 0.01
with module.progress("Slow"):
    module._line._timer.join()
"""
    status, written = on_terminal(tmp_path, script)
    assert (status, "Slow" in written, "Quick" in written) == (0, True, False)


def test_a_pipe_gets_none(command):
    done = command("check", "helical-17x40", before=AT_ONCE)
    assert (done.returncode, done.stderr) == (0, "")


UNDERCUT = "import gear3d\npair = gear3d.Cylindrical(teeth=(12, 30), module=2, load={'torque': 900}).build()\n"


@pytest.mark.slow
def test_a_script_shows_each_warning_once_on_a_terminal(tmp_path):
    status, written = on_terminal(tmp_path, UNDERCUT + "pair.check()\npair.check()")
    assert status == 0
    assert written.count("gear3d <cylindrical pair, 12/30> Warning: The pinion is undercut") == 1
    assert written.count("Failure: The pinion's root") == 1


def test_warnings_reach_a_notebook_but_no_pipe_and_start_no_search(monkeypatch, capsys):
    monkeypatch.setattr("gear3d.pairs.gearset.advice_for_warnings", None)
    design = gear3d.Cylindrical(teeth=(12, 30), module=2)
    assert design.build().warnings[0].startswith("The pinion is undercut")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("builtins.get_ipython", type("ZMQInteractiveShell", (), {}), raising=False)
    design.build()
    assert "Warning: The pinion is undercut" in capsys.readouterr().err
