"""Record what a release builds and writes. Run it once, with that release installed:

python -m tests.compatibility.record tests/compatibility/RELEASE
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import gear3d
from benchmarks.parts import FAMILIES, part
from gear3d.designs import files
from gear3d.designs.table import flattened
from tests.bundled import PAIRS

SEEDS = [hundred + FAMILIES.index(family) for hundred in (0, 100, 200) for family in dict.fromkeys(FAMILIES)]
MOST_POINTS = 48  # of a member whose teeth all differ


def flank_points(pair):
    """For each member, points of its flanks in its own frame, from the inspection grid."""
    with tempfile.TemporaryDirectory() as folder:
        grids = {
            path.stem.removesuffix("-grid"): np.loadtxt(path, delimiter=",", skiprows=1, usecols=(4, 5, 6))
            for path in pair.export(folder, "grid", grid=(3, 3))
            if path.suffix == ".csv"
        }
    chosen = np.random.default_rng(0).permutation
    return {name: grid[np.sort(chosen(len(grid))[:MOST_POINTS])].tolist() for name, grid in grids.items()}


def _with_stored_files(keys, name, folder):
    """Each file that the keys name is copied to the folder."""
    text = json.dumps(keys)
    for key, value in flattened(keys).items():
        for path in np.ravel(value).tolist():
            if str(path).endswith(".csv"):
                text = text.replace(path, shutil.copy(path, folder / f"{name}-{key}.csv").name)
    return json.loads(text)


def record_flanks(folder):
    folder.mkdir(parents=True)
    designs = {name: files.read(name) for name in PAIRS}
    for seed in SEEDS:
        family, keys, _ = part(seed)
        designs[f"{family}-{seed}"] = (_with_stored_files(keys, f"{family}-{seed}", folder), folder)
    lines = []
    for name, (keys, home) in designs.items():
        points = flank_points(files.make(keys, home).build())
        lines.append(json.dumps({"name": name, "bundled": home != folder, "keys": keys, "points": points}))
    (folder / "flanks.jsonl").write_text("\n".join([*lines, ""]))


def record(folder):
    """Beside each design file in the folder, its report. And a sweep of the first, and the flanks of many."""
    designs = sorted(folder.glob("*.toml"))
    for path in designs:
        report = json.dumps(gear3d.load(path).build().check())
        path.with_suffix(".json").write_text(report.replace(f"{folder.resolve()}/", "") + "\n")
    gear3d.sweep(designs[0], folder / "sweep", vary={"gear.bore": [2, 500]}, contact=True, workers=1)
    record_flanks(folder / "flanks")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
