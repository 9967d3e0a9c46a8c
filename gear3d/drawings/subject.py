"""What a drawing is of: a finished part, or its blank."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gear3d.designs.body import step_tables
from gear3d.drawings.linework import Edges, edges_of
from gear3d.drawings.sizes import figure
from gear3d.solids.mesh import Mesh
from gear3d.trains.toothed_part import ToothedPart
from gear3d.views.units import Units

_CHORD_PER_DIAMETER = 1 / 8000  # under a line's width on the paper
_CHORDS_PER_MODULE = 40
_TRADE_NAMES = {"cylindrical rack": "rack", "rack rack": "rack", "worm pinion": "worm", "worm gear": "worm wheel"}


@dataclass(frozen=True, eq=False)
class Subject:
    part: ToothedPart
    report: dict[str, Any]
    is_blank: bool = False

    @property
    def design(self) -> dict[str, Any]:
        return self.report["design"]

    @property
    def keys(self) -> Mapping[str, Any]:
        return self.part.keys or {}

    @property
    def figures(self) -> dict[str, Any]:
        return self.report["members"][self.part.name]

    @property
    def units(self) -> Units:
        return Units.of(self.report)

    def figure(self, length: float) -> str:
        return figure(length, self.units)

    @property
    def title(self) -> str:
        """The names that the user gave to the design and to the part; empty if none."""
        return " ".join(": ".join(filter(None, (self.design["name"], self.keys.get("name")))).split())

    @property
    def description(self) -> str:
        """What the part is, as `Hypoid pinion, z = 11`."""
        design = self.design
        name = self.part.name
        what = f"{'hypoid' if design['kind'] != 'face' and design.get('offset') else design['kind']} {name}"
        what = "internal gear" if name == "gear" and design.get("internal") else _TRADE_NAMES.get(what, what)
        return f"{what}{' blank' if self.is_blank else ''}, z = {self.figures['teeth']}".capitalize()

    @property
    def users_text(self) -> str:
        """All that the user wrote, and a drawing repeats."""
        table = self.design["drawing"]
        steps = [step for name in ("shaft", "front_shaft") for step in self.steps(name)]
        threads = [keys["thread"] for keys in (*steps, self.keys.get("bolts")) if keys]
        texts = [table[name] for name in ("number", "revision", "author", "general_tolerance")]
        material = self.keys.get("material")
        texts.append(material["name"] if isinstance(material, dict) else None)
        return " ".join(filter(None, [self.title, self.keys.get("heat_treatment"), *texts, *table["notes"], *threads]))

    def steps(self, shaft: str) -> list[Mapping[str, Any]]:
        """Return the keys of each step of `shaft` or `front_shaft`."""
        return list(step_tables(self.keys, shaft).values())

    def number_of(self, blank: bool) -> str:
        """Return the number of the part's drawing, or of its blank's. Without a given one it is the files' name."""
        members = list(self.report["members"])
        number = self.part.stem
        if given := self.design["drawing"]["number"]:
            number = f"{given}-{members.index(self.part.name) + 1}" if len(members) > 1 else given
        return f"{number}-B" if blank else number

    @property
    def splines(self) -> dict[str, Mapping[str, Any]]:
        """The figures of each spline, by the name that its label and its table have."""
        owners = [self.figures, *self.figures.get("shaft", []), *self.figures.get("front_shaft", [])]
        splines = [figures["spline"] for figures in owners if "spline" in figures]
        return {"Spline" if len(splines) == 1 else f"Spline {n}": spline for n, spline in enumerate(splines, 1)}

    @property
    def teeth_are_alike(self) -> bool:
        """Whether the tips, the roots and the pitch surface are all surfaces of revolution."""
        return self.part.surface.teeth == 1 and self.part.surface.closed

    @property
    def is_round(self) -> bool:
        """Whether its turned section is its outline, as it is on any blank."""
        return self.is_blank or self.teeth_are_alike

    @cached_property
    def mesh(self) -> Mesh:
        diameter = 2 * np.abs(self.part.surface.poles[..., :2]).max()
        return self.part.mesh(min(_CHORD_PER_DIAMETER * diameter, self.part.blank.module / _CHORDS_PER_MODULE))

    @cached_property
    def edges(self) -> Edges:
        return edges_of(self.mesh)
