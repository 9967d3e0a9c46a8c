"""Outputs appear whole or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gear3d.errors import Refusal
from gear3d.interrupts import ctrl_c_held


def _reason(error: OSError) -> str:
    return error.strerror or str(error)


def _blocked(target: Path, error: OSError) -> Refusal:
    return Refusal(
        f"cannot write {target}: {_reason(error)}. If it is open in another program, close it; or choose another folder"
    )


def _roll_back(files: list[Path], folder: Path, earlier: Path) -> None:
    """Take the new files out of `folder`, and only then put the earlier ones back, so that the two never mix."""
    try:
        for file in files:
            if not file.exists():  # it has left the scratch folder
                (folder / file.name).unlink(missing_ok=True)
        for file in sorted(earlier.iterdir()):
            file.rename(folder / file.name)
    except OSError as error:
        raise Refusal(
            f"cannot write to {folder}, nor put it back as it was ({error}). The earlier files that it lacks are safe "
            f"in {earlier}. Close any program that has a file open, and move them back or run this again"
        ) from None
    with suppress(OSError):
        earlier.rmdir()


def _replace_all(files: list[Path], folder: Path) -> None:
    """Set every earlier file aside before any new one moves in. On Windows, one that is open cannot be set aside."""
    earlier = Path(tempfile.mkdtemp(prefix="earlier-files-", dir=folder))  # not hidden, in case it must stay
    try:
        for file in files:
            with suppress(FileNotFoundError):
                (folder / file.name).rename(earlier / file.name)
        for file in files:
            file.replace(folder / file.name)
    except BaseException as error:
        _roll_back(files, folder, earlier)
        if isinstance(error, OSError):
            raise _blocked(folder / file.name, error) from None
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _move_in(files: list[Path], folder: Path) -> None:
    if blocked := [folder / file.name for file in files if (folder / file.name).is_dir()]:
        raise Refusal(f"{blocked[0]} is a folder, where a file must go. Move it, or choose another output folder")
    if len(files) > 1:
        _replace_all(files, folder)
    elif files:  # one step, so a program that is watching the file never finds it missing
        try:
            files[0].replace(folder / files[0].name)
        except OSError as error:
            raise _blocked(folder / files[0].name, error) from None


def _tidy(scratch: Path | None, created: list[Path]) -> None:
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    for path in created:
        with suppress(OSError):
            path.rmdir()  # only if nothing was written


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only if all goes well, and then all of them or none."""
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    scratch = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ctrl_c_held():
            scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
        yield scratch
        with ctrl_c_held():
            _move_in(sorted(scratch.iterdir()), folder)
            _tidy(scratch, created)  # here too, lest Ctrl+C come just before it is held again
    except (FileExistsError, NotADirectoryError):
        raise Refusal(f"cannot write to {folder}: a file stands in its place. Choose another folder") from None
    except OSError as error:
        raise Refusal(
            f"cannot write to {folder}: {_reason(error)}. Free some space, or choose another folder"
        ) from None
    finally:
        with ctrl_c_held():
            _tidy(scratch, created)
