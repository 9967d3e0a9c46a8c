"""What a drawing is of: a finished part, or its blank. It may be of a pair or of a set, with teeth or without."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.outline import Side
from gear3d.designs.body import step_tables
from gear3d.drawings.linework import Edges, edges_of
from gear3d.drawings.sizes import figure
from gear3d.solids.mesh import Mesh
from gear3d.trains.compound_gear import CompoundGear
from gear3d.trains.part import Part
from gear3d.trains.plain_part import PlainPart
from gear3d.trains.toothed_part import ToothedPart
from gear3d.views.gear_data import InMesh
from gear3d.views.units import Units

_CHORD_PER_DIAMETER = 1 / 8000  # under a line's width on the paper
_CHORDS_PER_MODULE = 40
_TRADE_NAMES = {"cylindrical rack": "rack", "rack rack": "rack", "worm pinion": "worm", "worm gear": "worm wheel"}


@dataclass(frozen=True, eq=False)
class Subject:
    part: Part
    report: dict[str, Any]  # of its pair, or of its set
    is_blank: bool = False
    meshes: tuple[InMesh, ...] = ()  # in a set: those of its teeth, one for each pair that they were proved in
    whole: Part | None = None  # the compound gear that it is one gear of

    @property
    def design(self) -> dict[str, Any]:
        return self.report["design"]

    @property
    def is_in_set(self) -> bool:
        return "instances" in self.report

    @property
    def pair_design(self) -> dict[str, Any]:
        """The keys of the pair whose member it is. In a set, that is the first that it was proved in."""
        return self.meshes[0].report["design"] if self.meshes else self.design

    @property
    def keys(self) -> Mapping[str, Any]:
        return self.part.keys or {}

    @property
    def figures(self) -> dict[str, Any]:
        return self.part.figures if self.is_in_set else self.report["members"][self.part.name]

    @property
    def stem(self) -> str:
        """The start of the names of its solid's files."""
        return (self.whole or self.part).stem

    @property
    def has_teeth(self) -> bool:
        return bool(self.part.seated_teeth)

    @property
    def is_loose_pin(self) -> bool:
        """Whether it is one solid cylinder. The boss of a cross may be so too, but has arms on it."""
        return not self.has_teeth and len(self.body.bands) == 1 and "boss" not in self.figures

    @property
    def is_cycloidal(self) -> bool:
        """Whether it is the disc or the ring of a cycloidal drive."""
        return self.pair_design["kind"] == "pin-wheel"

    @property
    def has_pitch_line(self) -> bool:
        """Whether the section and the end view show one. That of a cycloidal disc or ring lies far from its lobes."""
        return self.teeth_are_alike and not self.is_cycloidal

    @property
    def gear(self) -> ToothedPart:
        """The part, where it is one gear; the lower gear of a compound one."""
        gear = self.part.lower if isinstance(self.part, CompoundGear) else self.part
        assert isinstance(gear, ToothedPart)
        return gear

    @cached_property
    def gears(self) -> list["Subject"]:
        """Each gear on the part, as a subject of its own. The upper one of a compound gear has no bore."""
        part = self.part
        if not isinstance(part, CompoundGear):
            return [self] if self.has_teeth else []
        figures = {name: value for name, value in part.upper.figures.items() if name != "spline"}
        keys = {**(part.upper.keys or {}), "bore_shape": "round"}
        upper = replace(part.upper, keys=keys, figures=figures, body=replace(part.body.upper, lift=part.upper.lift))
        return [
            replace(
                self, part=gear, meshes=tuple(one for one in self.meshes if np.allclose(one.seat, seat)), whole=part
            )
            for gear, (_, seat) in zip((part.lower, upper), part.gears, strict=True)
        ]

    @property
    def body(self) -> Body:
        """Its body. That of a compound gear is the lower gear's, with the neck and the whole bore."""
        if isinstance(self.part, CompoundGear):
            return self.part.body.lower
        assert isinstance(self.part, ToothedPart | PlainPart)
        return self.part.body

    @property
    def turned_section(self) -> list[Side]:
        assert isinstance(self.part, ToothedPart | PlainPart | CompoundGear)
        return self.part.turned_section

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
        if self.is_in_set:
            what = re.sub(r"(?<=[a-z])(?=\d)|[_-]", " ", f"{design['kind']}: {name}")
        counts = " and ".join(str(gear.figures["teeth"]) for gear in self.gears)
        return f"{what}{' blank' if self.is_blank else ''}{counts and f', z = {counts}'}".capitalize()

    @property
    def users_text(self) -> str:
        """All that the user wrote, and a drawing repeats."""
        table = self.design["drawing"]
        steps = [step for one in self.gears or [self] for name in ("shaft", "front_shaft") for step in one.steps(name)]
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
        number = self.stem
        if given := self.design["drawing"]["number"]:
            number = f"{given}-{members.index((self.whole or self.part).name) + 1}" if len(members) > 1 else given
        return f"{number}-B" if blank else number

    @property
    def splines(self) -> dict[str, Mapping[str, Any]]:
        """The figures of each spline, by the name that its label and its table have."""
        tables = [subject.figures for subject in self.gears or [self]]
        owners = [one for table in tables for one in (table, *table.get("shaft", []), *table.get("front_shaft", []))]
        splines = [figures["spline"] for figures in owners if "spline" in figures]
        return {"Spline" if len(splines) == 1 else f"Spline {n}": spline for n, spline in enumerate(splines, 1)}

    @property
    def teeth_are_alike(self) -> bool:
        """Whether the tips, the roots and the pitch surface are all surfaces of revolution."""
        return self.has_teeth and self.gear.surface.teeth == 1 and self.gear.surface.closed

    @property
    def is_round(self) -> bool:
        """Whether its turned section is its outline, as it is on any blank."""
        return self.is_blank or self.teeth_are_alike or not self.has_teeth

    @cached_property
    def mesh(self) -> Mesh:
        diameter = 2 * max(np.abs(teeth.surface.poles[..., :2]).max() for teeth in self.part.seated_teeth)
        return self.part.mesh(min(_CHORD_PER_DIAMETER * diameter, self.part.module / _CHORDS_PER_MODULE))

    @cached_property
    def edges(self) -> Edges:
        return edges_of(self.mesh)
