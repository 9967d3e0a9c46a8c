"""Seeded choices, and the keys that parts of every kind share."""

import tempfile
from pathlib import Path

import numpy as np

STEELS = ["case-hardened steel", "nitrided steel", "through-hardened steel", "carbon steel", "nodular iron"]
PLASTICS = ["POM", "PA66", "PLA", "PETG"]
_FILES = tempfile.TemporaryDirectory()


class Draw:
    """The choices for one design. Lengths are worked in mm, and `length` writes them in the design's unit."""

    def __init__(self, seed):
        self.random, self.unit, self.module = np.random.default_rng([2, seed]), 1.0, 1.0
        self.source = None  # the report of the pair that a scanned gear came from

    def chance(self, share):
        return bool(self.random.random() < share)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def count(self, low, high):
        return int(self.random.integers(low, high + 1))

    def between(self, low, high, digits=2):
        return round(float(self.random.uniform(low, high)), digits)

    def spread(self, low, high):
        """Evenly on a logarithmic scale, to three digits."""
        return float(f"{np.exp(self.random.uniform(np.log(low), np.log(high))):.3g}")

    def length(self, mm):
        return float(f"{mm / self.unit:.5g}")

    def modules(self, low, high):
        return float(f"{self.random.uniform(low, high) * self.module / self.unit:.3g}")

    def some(self, share, **keys):
        """Each of the keys, by chance."""
        return {name: value for name, value in keys.items() if self.chance(share)}

    def hand(self):
        return {"hand": self.pick("left", "right")}

    def size(self, module, inch=0.1):
        """The keys that state a module: as such, or as a pitch."""
        if self.chance(inch):
            pitch = float(f"{25.4 / module:.3g}")
            self.unit, self.module = 25.4, 25.4 / pitch
            return {"units": "inch", "diametral_pitch": pitch}
        self.module = module
        return {"circular_pitch": round(np.pi * module, 6)} if self.chance(0.03) else {"module": module}

    def folder(self):
        return Path(tempfile.mkdtemp(dir=_FILES.name))

    def table(self, heading, columns, digits=5):
        """The path of a new CSV."""
        path = self.folder() / "table.csv"
        np.savetxt(path, np.transpose(columns), f"%.{digits}f", ",", header=heading, comments="")
        return str(path)


def backlash(draw, low=0.02, high=0.08):
    return draw.pick({}, {"backlash": draw.modules(low, high)}, {"backlash": draw.modules(low, high)}) or draw.some(
        0.15, normal_backlash=draw.modules(low, high)
    )


def crowning(draw, share):
    """A few µm for each mm of module."""
    if not draw.chance(share):
        return {}
    relief = {"lengthwise": draw.modules(0.002, 0.01)} | draw.some(0.5, profile=draw.modules(0.001, 0.004))
    if draw.chance(0.3):
        relief |= {"tip_relief": draw.modules(0.002, 0.01), **draw.some(0.5, tip_relief_start=draw.between(0.6, 0.85))}
    return {"crowning": relief}


def _bore(draw, core):
    bore = float(f"{draw.random.uniform(0.25, 0.5) * core:.2g}")
    keys, form = {"bore": draw.length(bore)}, draw.pick("round", "round", "keyway", "keyway", "flat", "shaped", "drawn")
    if form == "keyway" and bore > 8:
        own = {"width": draw.length(bore / 4), "depth": draw.length(bore / 10)}
        keys["keyway"] = draw.pick(True, True, "inch", own) if bore < 150 else own
    elif form == "flat":
        keys |= {"flat": draw.length(bore / 10), **draw.some(0.3, bore_shape="double-d")}
    elif form == "shaped":
        keys["bore_shape"] = draw.pick("hexagon", "square")
    elif form == "drawn":  # a serrated shaft
        count = draw.pick(6, 10, 21, 25)
        corners = bore / 2 * np.tile([1, 1, 0.88, 0.88], count) * np.exp(0.5j * np.pi / count * np.arange(4 * count))
        return {"bore_shape": draw.table("x_mm,y_mm", [corners.real, corners.imag])}
    return keys | draw.some(0.15, bore_allowance=draw.length(min(0.2, bore / 100)))


def body(draw, core, stems=True, share=0.6):
    """The fittings and edges of a member that has solid metal within the diameter `core`."""
    keys, stem = {}, {"diameter": draw.length(0.85 * core), "length": draw.length(draw.between(0.3, 0.8) * core)}
    if core > 3 * draw.module and draw.chance(share):
        if stems and draw.chance(0.15):
            keys["shaft"] = stem | {"diameter": draw.length(0.6 * core)}
        else:
            keys = _bore(draw, core)
            if stems and draw.chance(0.3):
                keys |= {"hub": stem, **draw.some(0.3 * ("bore" in keys), set_screw=draw.length(0.09 * core))}
            elif core > 20 * draw.module and draw.chance(0.25):
                holes = {"circle": draw.length(0.82 * core), "diameter": draw.length(0.05 * core)}
                keys["bolts"] = {"count": draw.pick(4, 6, 8, 10, 12), **holes}
    edges = {"chamfer": draw.modules(0.05, 0.15), "tip_chamfer": draw.modules(0.02, 0.05)}
    return keys | draw.some(0.04, **edges, corner_chamfer=draw.modules(0.1, 0.25), stock=draw.modules(0.01, 0.04))


def merged(keys, **members):
    """With more keys for `pinion` or `gear`."""
    return keys | {name: keys.get(name, {}) | own for name, own in members.items()}


def in_service(draw, keys, parallel=False):
    """Now and then: errors of assembly or a load, with which the survey analyses the contact."""
    keys = keys | draw.some(0.05, name=draw.pick("Mühle, 2. Stufe", "No. 7 <spare>"), marking=draw.length(0.008))
    if draw.chance(0.02):
        shifts = ("centre_distance",) if parallel else ("pinion_axial", "gear_axial", "offset")
        tilts = ("shaft_angle", "skew") if parallel else ("shaft_angle",)
        keys["misalignment"] = {name: draw.modules(-0.01, 0.01) for name in shifts}
        keys["misalignment"] |= {name: draw.between(-0.02, 0.02, 3) for name in tilts}
    if keys["kind"] != "noncircular" and draw.chance(0.01):
        plastic = draw.chance(0.3)
        keys = merged(keys, pinion=_material(draw, plastic), gear=_material(draw, plastic))
        keys["load"] = _load(draw, keys["teeth"][0], plastic)
    return keys


def _material(draw, plastic):
    if draw.chance(0.6):
        return {"material": draw.pick(*PLASTICS if plastic else STEELS)}
    if plastic:
        return {"material": {"like": "POM", "youngs_modulus": 2700, "density": 1400, "wear_coefficient": 3e-6}}
    own = draw.pick({"hardness": 300}, {"root_limit": 300, "contact_limit": 750})
    return {"material": {"name": "42CrMo4", "like": "through-hardened steel", "poisson_ratio": 0.29, **own}}


def _load(draw, teeth, plastic):
    torque = float(f"{max(teeth, 8) * draw.module**3 * (0.008 if plastic else 0.12) * draw.between(0.3, 1):.3g}")
    speed = draw.pick(100, 1450, 3000)
    load = draw.pick({"torque": torque}, {"power": float(f"{torque * speed / 9549:.3g}")}) | {"speed": speed}
    factors = {
        "application_factor": 1.25,
        "dynamic_factor": 1.1,
        "face_load_factor": 1.3,
        "transverse_load_factor": 1.1,
    }
    make = {"quality": 6, "pitch_deviation": 8, "flank_roughness": 4, "root_roughness": [10, 12], "web": 0.5}
    running = {"hours": 5000, "side": "coast", "viscosity": 220, "friction": 0.06, "lubricant": "grease"}
    housing = {"temperature": 40, "housing_resistance": 0.5, "mounting": "straddled"}
    load |= draw.some(0.25, **factors, **make, **running, **housing, contacts=[2, 1], alternating=[False, True])
    if "mounting" in load:  # a draw of its own would change the designs of every seed
        load["profile_crowning"] = "high"
    return load
