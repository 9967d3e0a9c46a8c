"""A folder of outputs is replaced whole or not at all, whatever stands in the way."""

import errno
import itertools
import os
import signal
from functools import partial
from pathlib import Path

import pytest

import gear3d
from gear3d.pairs.folder import staged
from tests.ctrl_c import stopped_by_ctrl_c

EARLIER = {"gear.stl": "old gear", "notes.txt": "mine", "pinion.stl": "old pinion", "report.json": "old report"}
NEW = {"gear.3mf": "new", "gear.stl": "new gear", "pinion.stl": "new pinion", "report.json": "new report"}
MOVES = 2 * len(NEW)  # each name is set aside, if it is there, and then moved in


def fill(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    fill(tmp_path, EARLIER)
    return tmp_path


@pytest.fixture
def before_each_move(monkeypatch):
    """Have a function called with the number of each move of a file, and its two paths."""

    def watch(hook):
        moves = []
        for name in ("rename", "replace"):

            def move(source, target, real=getattr(os, name)):  # noqa: B008
                moves.append(source)
                hook(len(moves), Path(source), Path(target))
                real(source, target)

            monkeypatch.setattr(os, name, move)

    return watch


def deny(condition):
    if condition:
        raise PermissionError(errno.EACCES, "It is being used by another process")


def write(folder, files=NEW):
    with staged(folder) as scratch:
        fill(scratch, files)


def test_new_files_replace_their_namesakes_and_no_others(folder):
    write(folder)
    assert contents(folder) == EARLIER | NEW


@pytest.mark.parametrize("name", ["gear.stl", "pinion.stl", "report.json"])
def test_an_open_file_is_named_and_the_earlier_pair_stays_whole(folder, before_each_move, name):
    before_each_move(lambda _, *paths: deny(folder / name in paths))  # as on Windows
    with pytest.raises(gear3d.Refusal, match=rf"{name}: It is being used.*close it"):
        gear3d.load("straight-20x40").build().export(folder, "stl,3mf")
    assert contents(folder) == EARLIER


def test_a_single_open_file_is_named_too(folder, before_each_move):
    before_each_move(lambda _, *paths: deny(folder / "report.json" in paths))
    with pytest.raises(gear3d.Refusal, match=r"report\.json: It is being used"):
        write(folder, {"report.json": "new"})
    assert contents(folder) == EARLIER


@pytest.mark.parametrize("failing", range(1, MOVES + 1))
def test_any_one_move_may_fail(folder, before_each_move, failing):
    before_each_move(lambda number, *_: deny(number == failing))
    with pytest.raises(gear3d.Refusal, match=sorted(NEW)[(failing - 1) % len(NEW)]):
        write(folder)
    assert contents(folder) == EARLIER


@pytest.mark.parametrize("failing", range(3, MOVES + 1))
def test_if_the_rollback_fails_too_nothing_is_lost_and_the_message_says_where_it_is(folder, before_each_move, failing):
    before_each_move(lambda number, *_: deny(number >= failing))
    with pytest.raises(gear3d.Refusal) as refusal:
        write(folder)
    (kept,) = (path for path in folder.iterdir() if path.is_dir())
    assert str(kept) in str(refusal.value)
    assert contents(folder) | contents(kept) == EARLIER | {kept.name: False}


def test_a_new_file_that_cannot_be_taken_out_again_gets_no_old_mate(folder, before_each_move, monkeypatch):
    before_each_move(lambda _, source, target: deny(source.parent.name[0] == "." and target.name == "pinion.stl"))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", lambda path, missing_ok: deny(True))
        with pytest.raises(gear3d.Refusal, match="are safe in"):
            write(folder)
    (kept,) = (path for path in folder.iterdir() if path.is_dir())
    assert not (folder / "pinion.stl").exists()
    assert contents(kept) | {"notes.txt": "mine"} == EARLIER


@pytest.mark.parametrize("files", [{"gear.3mf": "new", "gear.stl": "new"}, {"report.json": "new"}], ids=["two", "one"])
def test_ctrl_c_at_any_moment_leaves_all_the_files_or_none_and_nothing_else(tmp_path, files):
    """In `shutil.rmtree`, Python 3.11 may turn it into "Bad file descriptor"."""
    all_in = []
    for moment in itertools.count():
        (folder := tmp_path / str(moment)).mkdir()
        fill(folder, EARLIER)
        if not stopped_by_ctrl_c(partial(write, folder, files), moment):
            break
        assert contents(folder) in (EARLIER, EARLIER | files)
        all_in.append(contents(folder) != EARLIER)
    assert set(all_in) == {False, True}


def test_ctrl_c_does_not_cut_a_rollback_short(folder, before_each_move):
    def hook(number, *_):
        signal.raise_signal(signal.SIGINT)
        deny(number == MOVES)

    before_each_move(hook)
    with pytest.raises(gear3d.Refusal):
        write(folder)
    assert contents(folder) == EARLIER
