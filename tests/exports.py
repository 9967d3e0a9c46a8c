"""Exported files that the tests share. Each format of a design is written once, whichever process asks first."""

import fcntl
import hashlib
import os
import shutil
from functools import cache
from unittest import mock

from gear3d.writing.export import parse_formats

_WITHOUT_A_MESH = {"step", "blank", "dxf", "svg", "grid", "settings"}  # so the tolerance does not change them
_WRITTEN_WITH_THE_REST = {"html", "pdf", "drawing"}  # they add to the report, or take up `blank`


def without_advice():
    """A context that spares the builds which look for keys against undercut. Warnings then end before that advice."""
    return mock.patch("gear3d.pairs.gearset.advice_for_warnings", lambda *_: {})


def _identity(design):
    """Text that is the same only for designs that are."""
    text = repr(design) + repr(design.model_dump(exclude_unset=True))
    holds_a_function = " at 0x" in text  # and an address means nothing to another process
    return f"{os.getpid()} {text}" if holds_a_function else text


def _batches(formats, tolerance):
    """The exports that together make these formats: the formats and the tolerance of each."""
    names = parse_formats(formats)
    if not names or _WRITTEN_WITH_THE_REST.intersection(names):
        return [(",".join(names), tolerance)]
    return [(name, None if name in _WITHOUT_A_MESH else tolerance) for name in names]


class Exports:
    """A store of exported files, in a folder that all the processes of a test run can see."""

    def __init__(self, root):
        self._root = root
        self._designs = []  # kept alive, so that no other function takes the address of one of theirs

    def folder(self, design, formats, tolerance):
        """The folder that `design.build().export` would fill `without_advice`. Its files are only to be read."""
        self._designs.append(design)
        home = self._root / hashlib.sha256(_identity(design).encode()).hexdigest()[:16]
        home.mkdir(parents=True, exist_ok=True)
        folder = home / f"all-{','.join(parse_formats(formats))}-{tolerance}-{os.getpid()}"
        if folder.exists():
            return folder
        pair = cache(design.build)
        batches = []
        with (home / "lock").open("w") as lock, without_advice():
            fcntl.flock(lock, fcntl.LOCK_EX)
            for names, batch_tolerance in _batches(formats, tolerance):
                batch = home / f"{names}-{batch_tolerance}"
                if not (batch / "report.json").exists():
                    pair().export(batch, names, batch_tolerance)
                batches.append(batch)
        for batch in batches:
            shutil.copytree(batch, folder, dirs_exist_ok=True)
        return folder
