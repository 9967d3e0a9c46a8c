"""Damage the files and formulas that gear3d reads. Each must end in a result of finite numbers, or in a refusal.

python -m benchmarks.fuzz [COUNT [FIRST_SEED]]
"""

import io
import re
import sys
import tempfile
import time
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np

import gear3d
from gear3d.designs import files
from gear3d.designs.table import dumped, flattened
from gear3d.inputs.formula import Formula
from gear3d.inputs.outlines import read_outline
from gear3d.inputs.scans import read_scan
from gear3d.inputs.tables import read_numbers

POINTS = Path(__file__).parents[1] / "tests/inputs/points"
WORDS = [
    "", " ", "0", "-0", "-1", "1e308", "-1e308", "1e-320", "1e999", "nan", "inf", "4294967295", "99999999999999999999",
    "1,5", "1.2.3", "1e", "٣", "²", "½", "−1", "0x10", "1_0", "\0", "\ufeff", '"', "'", ";", ",", "\t", "\n", "\r", "#",
    "x", "y", "z", "mm", "inch", "(", ")", "[", "]", "{", "}", "=", "/", "^", "**", "%", "t", "pi", "sin", "true",
]  # fmt: skip
FORMULAS = [
    "t - 0.08*sin(2*t)",
    "t + 0.1*sin(t)^2*cos(t) + atan2(0.1*sin(t), 1 - 0.1*cos(t))",
    "max(0.1, exp(-abs(t - pi)/2)) % 3 + sqrt(hypot(t, 1e-3)) - log(2)",
]
SLOWEST = 30  # seconds of CPU time: longer is a hang


def _csv(heading, columns, separator=","):
    return "\n".join([heading, *(separator.join(f"{value:.4f}" for value in row) for row in np.transpose(columns))])


def _drawings():
    import ezdxf

    corners = [(5, -3, 0), (5, 3, 0.4), (-5, 3, 0), (-5, -3, 0.4)]
    ways = (
        lambda space: space.add_lwpolyline(corners, format="xyb", close=True),
        lambda space: space.add_lwpolyline(corners, format="xyb", close=True).explode(),
        lambda space: space.add_circle((0, 0), 5),
        lambda space: space.add_ellipse((0, 0), (5, 0), 0.6),
        lambda space: space.add_spline([(5, 0), (0, 4), (-5, 0), (0, -4), (5, 0)]),
    )
    ezdxf.options.write_fixed_meta_data_for_testing = True  # or each has a date of its own
    for draw in ways:
        draw((document := ezdxf.new(units=4)).modelspace())
        document.write(text := io.StringIO())
        yield text.getvalue()
    ezdxf.options.write_fixed_meta_data_for_testing = False


@cache
def _pair():
    return gear3d.load("spiral-14x39").build()


@cache
def samples():
    """For each reader: the suffixes and the bytes of sound inputs."""
    t = np.linspace(0, 2 * np.pi, 61)
    law = np.degrees([t, t + 0.1 * np.sin(2 * t)])
    laws = [_csv("pinion_angle,gear_angle", law), _csv("Pinion angle (°);Gear angle (°)", law, ";").replace(".", ",")]
    flanks = _csv("module,pressure_angle,addendum_factor", [[2, 2.2, 2.2, 2], [20, 22, 24, 22], [1, 1, 0.9, 0.9]])
    texts = {
        "table": [(".csv", text) for text in (*laws, flanks)],
        "law": [(".csv", text) for text in laws],
        "flanks": [(".csv", flanks)],
        "rack": [(".csv", _csv("u,height", [t / 2 / np.pi, np.sin(t)]))],
        "outline": [(".csv", _csv("x_mm,y_mm", 5 * np.array([np.cos(t), np.sin(t)])[:, ::10]))],
        "formula": [("", text) for text in FORMULAS],
        "written law": [("", text) for text in FORMULAS[:2]],
        "design": [(".toml", path.read_text("utf-8")) for path in files.bundled().values()],
    }
    texts["bore"] = texts["outline"] = texts["outline"] + [(".dxf", text) for text in _drawings()]
    with tempfile.TemporaryDirectory() as scratch:
        _pair().export(scratch, "grid", noise=0.002)
        grid = (Path(scratch) / "gear-grid.csv").read_text()
    places = "\n".join(" ".join(line.split(",")[4:7]) for line in grid.splitlines()[1:])
    texts["inspection"] = [(".csv", grid), (".xyz", places)]
    found = {reader: [(suffix, text.encode()) for suffix, text in own] for reader, own in texts.items()}
    scans = [path for path in sorted(POINTS.iterdir()) if path.suffix != ".md"]
    return found | {"scan": [(path.suffix, path.read_bytes()) for path in scans]}


def damaged(data, random):
    """With one to three kinds of harm. In a drawing they fall on its entities, and in a scan often on its head."""
    for _ in range(random.integers(1, 4)):
        first, last = (data.find(b"ENTITIES"), data.find(b"OBJECTS")) if b"ENTITIES" in data else (0, len(data))
        last = max(min(last, first + 300) if random.random() < 0.3 else last, first + 1)
        start, word = int(random.integers(first, last)), WORDS[random.integers(len(WORDS))].encode()
        end, lines = start + int(random.geometric(0.1)), data.split(b"\n")
        line, token = data.count(b"\n", 0, start), re.compile(rb"[\w.+-]+").search(data, start)
        match random.integers(10):
            case 0:
                data = data[:start]
            case 1:
                data = data[:start] + data[end:]
            case 2:
                data = data[:start] + random.bytes(end - start) + data[end:]
            case 3:
                data = data[:start] + word + data[start:]
            case 4:
                data = b"\n".join(lines[:line] + lines[line + 1 :])
            case 5:
                data = b"\n".join(
                    lines[:line] + lines[line : line + 1] * int(random.choice([2, 50])) + lines[line + 1 :]
                )
            case 6 if token:
                data = data.replace(token[0], word)
            case _ if token:
                data = data[: token.start()] + word + data[token.end() :]
    return data


def _built(kind, **keys):
    return kind(teeth=(24, 24), **keys).build().gear.mesh.vertices


def _numbers(design):
    return [value for value in flattened(dumped(design)).values() if isinstance(value, int | float)]


READERS = {
    "table": lambda path: read_numbers(path).values,
    "scan": lambda path: read_scan(path).points,
    "outline": lambda path: [stroke[:3] for stroke in read_outline(path, 1.0)],
    "formula": lambda path: Formula(path.read_text("utf-8", "replace"), "ratio", "t")(t=np.linspace(0, 7, 9)),
    "design": lambda path: _numbers(gear3d.load(path)),
    "inspection": lambda path: _pair().gear.compare(path).turn,
    "bore": lambda path: _built(gear3d.Cylindrical, module=2, gear={"bore_shape": str(path)}),
    "law": lambda path: _built(gear3d.Noncircular, module=2, motion={"table": str(path)}),
    "flanks": lambda path: _built(gear3d.Noncircular, motion={"ratio": 1}, profile={"table": str(path)}),
    "rack": lambda path: _built(gear3d.Cylindrical, module=2, profile={"points": str(path)}),
    "written law": lambda path: _built(gear3d.Noncircular, module=2, motion={"gear_angle": path.read_text("latin-1")}),
}
# Those that go on to build a pair come less often.
ORDER = ["table", "scan", "scan", "outline", "formula", "design", "inspection"] * 5
ORDER += ["bore", "law", "flanks", "rack", "written law"]


def judge(seed, folder):
    """The reader, and "read" or "refused". Anything else raises, and so does a warning of gear3d's arithmetic."""
    reader, random = ORDER[seed % len(ORDER)], np.random.default_rng([3, seed])
    suffix, data = samples()[reader][random.integers(len(samples()[reader]))]
    (path := folder / f"damaged{suffix}").write_bytes(damaged(data, random))
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.filterwarnings("error", category=RuntimeWarning)
        try:
            found = np.array(READERS[reader](path), dtype=complex)
        except gear3d.Refusal:
            return reader, "refused"
    assert found.size and np.isfinite(found).all()
    assert time.process_time() - start < SLOWEST
    return reader, "read"


def main(count=20_000, first=0):
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(first, first + count):
            try:
                outcomes[judge(seed, Path(scratch))] += 1
            except Exception as error:
                outcomes[ORDER[seed % len(ORDER)], "FAULT"] += 1
                print(f"seed {seed}, {ORDER[seed % len(ORDER)]}: {error!r:.200}", flush=True)
    for (reader, outcome), number in sorted(outcomes.items()):
        print(f"{number:6}  {reader}: {outcome}")
    return any(outcome == "FAULT" for _, outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
