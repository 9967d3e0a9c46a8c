"""Design files: finding them, reading them, and overriding their keys."""

import copy
import importlib
import json
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gear3d.designs.starts import STARTS
from gear3d.errors import Refusal
from gear3d.inputs.spelling import nearest
from gear3d.inputs.text import read_text

if TYPE_CHECKING:
    from gear3d.designs.design import Design

KINDS = {
    "bevel": "Bevel",
    "machine-cut": "MachineCut",
    "cylindrical": "Cylindrical",
    "noncircular": "Noncircular",
    "face": "Face",
    "measured": "Measured",
    "worm": "Worm",
    "crossed": "Crossed",
    "rack": "Rack",
    "planetary": "Planetary",
    "cycloidal-drive": "CycloidalDrive",
    "differential": "Differential",
    "train": "GearTrain",
}
MOST_DESIGN_BYTES = 10_000_000
_PACKAGE = Path(__file__).parents[1]
# Inside the package once installed from a wheel; beside it in a checkout.
MACHINES = _PACKAGE / "machines" if (_PACKAGE / "machines").is_dir() else _PACKAGE.parent / "machines"
# Each says the same.
_TWINS = (
    ("module", "diametral_pitch", "circular_pitch"),
    ("backlash", "normal_backlash"),
    ("torque", "power"),
    ("teeth", "ratio"),
)
# The names of the places in a list.
_OF_PAIR = ("pinion", "gear")
_TEETH_OF_SETS = {"planetary": ("sun", "planet", "ring"), "differential": ("spider", "side")}
_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(MACHINES.glob("*.toml"))}


def find_bundled(name: str) -> Path:
    designs = bundled()
    if name.lower() in designs:
        return designs[name.lower()]
    if name.lower() in (*KINDS, *STARTS):
        hint = f"`gear3d new {name.lower()} > mine.toml` writes one"
    elif meant := nearest(Path(name).stem, designs):
        hint = f"Did you mean {meant}?"
    else:
        hint = "Give the path of a file, or a name from `gear3d list`"
    raise Refusal(f"{name}: no such design. {hint}")


def find(name: str | Path) -> Path:
    """A file if there is one of that name, else a bundled design."""
    return Path(name) if os.path.isfile(name) else find_bundled(str(name))  # noqa: PTH113 (a long name raises there)


def _kind_hint(name: str) -> str:
    """Say which kind makes the gear that was named, or what the name may have been meant for."""
    meant = nearest(name, [*STARTS, *KINDS])
    if meant in STARTS:
        return f"For {meant} gears write {STARTS[meant].keys}. `gear3d new {meant}` prints such a design"
    return f"Choose from {', '.join(KINDS)}" + (f". The nearest is {meant!r}" if meant else "")


def kind_in(keys: Mapping[str, Any]) -> type["Design"]:
    kind = next((value for name, value in keys.items() if name.strip().lower() == "kind"), None)
    name = str(kind).strip().lower()
    if kind is None:
        raise Refusal(f"kind is missing. Choose from {', '.join(KINDS)}")
    if name not in KINDS:
        raise Refusal(f"kind cannot be {kind!r:.60}. {_kind_hint(name)}")
    return getattr(importlib.import_module(f"gear3d.designs.{name.replace('-', '_')}"), KINDS[name])


def _parse(text: str, path: Path) -> dict[str, Any]:
    """Read the keys from the text of a TOML design, or of a report.json."""
    if text.lstrip().startswith("{"):
        try:
            return dict(json.loads(text)["design"])
        except (ValueError, KeyError, TypeError, RecursionError):
            raise Refusal(f"{path}: this is neither a TOML design nor a report.json") from None
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise Refusal(f"{path}: its brackets are nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        if (plain := re.sub(r"=\s*(True|TRUE|False|FALSE)\b", lambda m: m[0].lower(), text.translate(_QUOTES))) != text:
            return _parse(plain, path)
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        remedy = (
            "Write decimals with a point"
            if re.search(r"=\s*-?\d+,\d", line)
            else "Write key = value, with words in quotes"
        )
        raise Refusal(f"{path}: not valid TOML: {error}: {line[:60]!r}. {remedy}") from None


def parse_value(text: str) -> Any:
    """A value as typed on a command line or in a table: TOML if it can be, else a bare word."""
    try:
        return tomllib.loads(f"value = {text.strip()}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return {"true": True, "false": False}.get(text.strip().lower(), text.strip())


def overridden(keys: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The keys, with others set by dotted names. `teeth.0` or `teeth.pinion` sets one of a pair."""
    result = copy.deepcopy(dict(keys))
    kind = str(result.get("kind")).strip().lower()
    for dotted, value in overrides.items():
        table: Any = result
        *parents, last = dotted.strip().lower().split(".")
        places = _TEETH_OF_SETS.get(kind, _OF_PAIR) if parents == ["teeth"] else _OF_PAIR
        for name in parents:
            name = _spelling(table, name, dotted, places)
            if isinstance(table, dict) and not isinstance(table.get(name), dict | list):
                table[name] = {}
            table = table[name]
        table[_spelling(table, last, dotted, places)] = copy.deepcopy(value)
        has_twins = parents in ([], ["load"]) or parents[:-1] == ["stage"]
        twins = next((names for names in _TWINS if last in names and has_twins), ())
        for name in [name for name in table if twins and name.lower() in twins and name.lower() != last]:
            if ".".join([*parents, name]) not in overrides:
                del table[name]
    return result


def _spelling(table: Any, name: str, dotted: str, places: tuple[str, ...]) -> Any:
    if isinstance(table, dict):
        return next((spelt for spelt in table if spelt.lower() == name), name)
    index = places.index(name) if name in places else int(name) if name.isdecimal() else -1
    if not isinstance(table, list) or not 0 <= index < len(table):
        last = f" to {len(table) - 1}" if isinstance(table, list) else ""
        names = " or ".join(places)
        raise Refusal(f"{dotted}: {name!r} is not a place in that list. Use {names}, or a number from 0{last}")
    return index


def read(name: str | Path) -> tuple[dict[str, Any], Path]:
    """A design's keys as written, and the folder that its paths start from."""
    path = find(name)
    return _parse(read_text(path, MOST_DESIGN_BYTES), path), path.absolute().parent


def make(keys: Mapping[str, Any], folder: Path) -> "Design":
    from gear3d.designs.table import located  # not before it is needed: pydantic is slow to load

    return located(kind_in(keys)(**keys), folder)


def load(design: str | Path, overrides: Mapping[str, Any] | None = None) -> "Design":
    """Read a design from a TOML file or a report.json, or take a bundled one by its name.

    `overrides` sets keys as `--set` does.

    >>> import gear3d
    >>> design = gear3d.load("litvin-9x33", {"gear.bore": 50})
    >>> design.teeth, design.gear.bore
    ((9, 33), 50.0)
    """
    keys, folder = read(design)
    return make(overridden(keys, overrides or {}), folder)
