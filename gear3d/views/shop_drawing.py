"""MEMBER.pdf: a dimensioned half section, an end view, and the table of gear data.

On the member a *place* is r + iz. In the half section its axis runs to the right, and +X is up.
"""

import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import affine_transform

from gear3d import __version__
from gear3d.names import file_stem
from gear3d.numerics import Array
from gear3d.solids.mesh import Mesh
from gear3d.tolerances import LIMIT
from gear3d.views.gear_data import gear_data
from gear3d.views.linework import Edges, cut_face, edges_of, visible
from gear3d.views.paper import HEIGHT, MARGIN, WIDTH, Paper, polygon, size_text
from gear3d.views.rack_views import rack_views
from gear3d.views.style import fonts_for, own_style

_SIDE = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])  # cameras: right, up, toward the eye
_END = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
_TABLE = 78.0  # mm of paper, as are the next three
_ROOM = complex(WIDTH - 2 * MARGIN - _TABLE - 10, HEIGHT - 2 * MARGIN - 42)
_STEP = 5.5  # between two dimensions
_GAP = 8.0  # between the views
_ENLARGING = np.outer(10.0 ** np.arange(4), [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 8]).ravel()
_SCALES = np.append(_ENLARGING, 1 / _ENLARGING)
_STYLE = {"hatch.linewidth": 0.3}
_TITLE_LETTERS, _WIDE_TITLE_LETTERS = 34, 23  # in a line of the title block; Chinese characters are wide


class Meridian(NamedTuple):
    """Lines of places on a member that turns, in its own frame. Each runs from toe to heel, but for `turned`."""

    turned: Array  # round half the blank's section
    tips: Array
    roots: Array | None  # None where the teeth differ from each other, as is the next
    pitch: Array | None


@dataclass(frozen=True, eq=False)
class Subject:
    name: str
    report: dict[str, Any]
    mesh: Mesh
    meridian: Meridian | None  # a rack has none
    pressure_angles: tuple[float, ...]  # as built, in radians
    set_screw: complex | None  # the place of its mouth

    @property
    def keys(self) -> dict[str, Any]:
        return self.report["design"].get(self.name) or {}

    @property
    def title(self) -> str:
        """The names that the user gave to the design and to the part; empty if none."""
        return ": ".join(filter(None, (self.report["design"]["name"], self.keys.get("name"))))

    @property
    def stem(self) -> str:
        """The start of the names of the part's files."""
        return file_stem(self.keys.get("name") or self.name)

    @property
    def figures(self) -> dict[str, Any]:
        return self.report["members"][self.name]

    @cached_property
    def edges(self) -> Edges:
        return edges_of(self.mesh)


class _Diameter(NamedTuple):
    radius: float
    z: float  # of its foot
    at_back: bool  # on that side of the view
    is_bore: bool


def _diameters(subject: Subject, meridian: Meridian) -> list[_Diameter]:
    """List the diameters of each cylinder, of the crown, and of a flat front's edge. The smallest come first."""
    corners = meridian.turned
    following = np.roll(meridian.turned, -1)
    middle = corners.imag.max() / 2
    by_size = dict[float, _Diameter]()
    crown = meridian.tips[np.argmax(meridian.tips.real)]
    sides = [*zip(corners, following, strict=True)]
    if "throat_diameter" in subject.figures:  # the chord of the throat is no cylinder
        throat = meridian.tips[np.argmin(np.abs(meridian.tips.imag - meridian.tips.imag.mean()))]
        sides = [(throat, throat), *(side for side in sides if not side[1].imag < throat.imag < side[0].imag)]
    for start, end in [side for side in sides if abs(side[0].real - side[1].real) < LIMIT] + [(crown, crown)]:
        is_bore = bool(end.imag > start.imag + LIMIT)  # the metal lies to the right of the section's outline
        at_back = start.imag + end.imag < 2 * middle - LIMIT or is_bore
        z = min(start.imag, end.imag) if at_back else max(start.imag, end.imag)
        by_size.setdefault(round(start.real, 3), _Diameter(start.real, z, at_back, is_bore))
    for start, end in sides:
        if abs(start.imag - end.imag) < LIMIT < end.real - start.real and "mounting_distance" in subject.keys:
            by_size.setdefault(round(end.real, 3), _Diameter(end.real, end.imag, False, False))
    shaped = subject.keys["bore_shape"] != "round" or subject.keys["flat"]
    return sorted(one for one in by_size.values() if one.radius > LIMIT and not (one.is_bore and shaped))


def _levels(meridian: Meridian) -> list[complex]:
    """The outermost place on each flat face, on the crown, and at the very front. The nearest to the back are first."""
    corners = meridian.turned
    flat = np.abs(np.roll(corners, -1).imag - corners.imag) < LIMIT
    places = [*corners[flat | np.roll(flat, 1)], corners[np.argmax(corners.imag)]]
    crown = meridian.tips[meridian.tips.real > meridian.tips.real.max() - LIMIT]
    if len(crown) == 1:  # and not a cylinder
        places.append(crown[0])
    outermost = {round(place.imag, 3): place for place in sorted(places, key=lambda place: place.real)}
    return [complex(outermost[z]) for z in sorted(outermost)]


def _scale(size: complex, room: complex) -> float:
    return float(_SCALES[min(room.real / size.real, room.imag / size.imag) >= _SCALES].max())


def _half_section(paper: Paper, subject: Subject, meridian: Meridian, origin: complex, scale: float) -> None:
    """Draw the axial section."""

    def on_paper(places: Any) -> Any:
        return origin + scale * 1j * np.conj(places)

    outside, inside = (visible(subject.mesh, subject.edges, _SIDE, cut) for cut in (False, True))
    lines = np.concatenate([outside[outside.imag.mean(axis=1) <= 0], inside[inside.imag.mean(axis=1) > 0]])
    paper.line(origin + scale * lines, "teeth")
    metal = affine_transform(cut_face(subject.mesh, _SIDE), [scale, 0, 0, scale, origin.real, origin.imag])
    metal = metal.intersection(shapely.box(0, origin.imag, WIDTH, HEIGHT))
    if meridian.roots is not None:  # by custom the section passes through a slot, and shows a whole tooth behind it
        tooth = polygon(on_paper(np.append(meridian.tips, meridian.roots[::-1])))
        metal = metal.difference(tooth).buffer(-0.03, join_style="mitre").buffer(0.03, join_style="mitre")
        paper.area(tooth, hatched=False)
    paper.area(metal, hatched=True)
    if meridian.pitch is not None:
        toe, heel = on_paper(meridian.pitch)
        paper.line(np.array([toe, heel]) + 2 * (heel - toe) / abs(heel - toe) * np.array([-1, 1]), "centre")
    paper.line(origin + np.array([-3, scale * meridian.turned.imag.max() + 3]), "centre")
    if subject.set_screw is not None:
        paper.line(on_paper(np.array([1j * subject.set_screw.imag, subject.set_screw + 2 / scale])), "centre")


def _dimension(paper: Paper, subject: Subject, meridian: Meridian, origin: complex, scale: float) -> None:
    """Dimension the axial section."""
    length = scale * meridian.turned.imag.max()
    radius = scale * meridian.turned.real.max()
    places = {True: -2.0, False: length + 3.5}  # of the last dimension at the back, and at the front
    for one in _diameters(subject, meridian):
        places[one.at_back] += -_STEP if one.at_back else _STEP
        middle = origin + places[one.at_back]
        up = 1j * scale * one.radius
        foot = origin + scale * one.z
        words = f"Ø{size_text(2 * one.radius)}"
        if one.is_bore:  # its other side is hidden
            paper.dimension(middle - min(0.6 * up.imag, 8) * 1j, middle + up, words, (foot + up,), half=True)
        else:
            paper.dimension(middle - up, middle + up, words, (foot - up, foot + up))
    back, *levels = _levels(meridian)
    for number, level in enumerate(levels, 1):
        start = origin - 1j * (radius + 2 + _STEP * number)
        feet = tuple(origin + scale * complex(place.imag, -place.real) for place in (back, level))
        paper.dimension(start, start + scale * level.imag, size_text(level.imag), feet)


def _bore_note(keys: dict[str, Any], figures: dict[str, Any]) -> str:
    """Describe the bore in words."""
    bore = keys["bore"] + keys["bore_allowance"]
    shape = keys["bore_shape"]
    if keys["keyway"]:
        over_bore = bore + figures["keyway_depth"]
        return f"Keyway {size_text(figures['keyway_width'])} wide, {size_text(over_bore)} over the bore"
    if shape == "round":
        return f"Ø{size_text(bore)}, {size_text(bore - keys['flat'])} over the flat" if keys["flat"] else ""
    if shape == "double-d":
        return f"Ø{size_text(figures['bore_outside'])}, {size_text(bore)} across the flats"
    if shape in ("hexagon", "square"):
        return f"{shape.capitalize()}, {size_text(bore)} across the flats"
    return f"Bore as in the STEP, Ø{size_text(figures['bore_inside'])} to Ø{size_text(figures['bore_outside'])}"


def _end_view(paper: Paper, subject: Subject, meridian: Meridian, centre: complex, scale: float) -> None:
    """Draw the member as it is seen along its axis."""
    lines = visible(subject.mesh, subject.edges, _END)
    radius = scale * meridian.turned.real.max()
    keys = subject.keys
    paper.line(centre + scale * lines, "teeth")
    paper.line(centre + (radius + 3) * np.array([[-1, 1], [-1j, 1j]]), "centre")
    paper.circle(centre, radius if meridian.pitch is None else scale * meridian.pitch[-1].real)
    if note := _bore_note(keys, subject.figures):
        above = lines[(lines.real.prod(axis=1) < LIMIT**2) & (lines.imag.min(axis=1) > 0)].imag.mean(axis=1)
        paper.leader(centre + 1j * scale * above.min(initial=radius / scale), centre + 1j * (radius + 6), note)
    if bolts := keys["bolts"]:
        paper.circle(centre, scale * bolts["circle"] / 2)
        lowest = 1j * np.exp(2j * np.pi * (bolts["count"] // 2 + 0.5) / bolts["count"])
        words = f"{bolts['count']} × Ø{size_text(bolts['diameter'])} through, on Ø{size_text(bolts['circle'])}"
        paper.leader(
            centre + scale * lowest * (bolts["circle"] + bolts["diameter"]) / 2, centre - 1j * (radius + 6), words
        )


def _turning_views(paper: Paper, subject: Subject, meridian: Meridian) -> float:
    """Draw the section and the end view, and return their scale."""
    diameter = 2 * meridian.turned.real.max()
    length = meridian.turned.imag.max()
    at_back = sum(one.at_back for one in _diameters(subject, meridian))
    before = 4 + _STEP * at_back
    between = 5 + _STEP * (len(_diameters(subject, meridian)) - at_back) + _GAP
    below = _STEP * len(_levels(meridian))
    scale = _scale(complex(length + diameter, diameter), _ROOM - complex(before + between, below + 10))
    spare = (_ROOM.real - before - between - scale * (length + diameter)) / 3
    origin = complex(MARGIN + 5 + spare + before, HEIGHT - MARGIN - 5 - (_ROOM.imag - below + 10) / 2)
    _half_section(paper, subject, meridian, origin, scale)
    _dimension(paper, subject, meridian, origin, scale)
    _end_view(paper, subject, meridian, origin + scale * (length + diameter / 2) + between + spare, scale)
    return scale


def _rack_views(paper: Paper, subject: Subject) -> float:
    """Draw a rack from above and from the side, and return the scale."""
    length, height, width = np.ptp(subject.mesh.vertices, axis=0)
    scale = _scale(complex(length, height + width), _ROOM - complex(32, 45))
    top = complex(MARGIN + 16, HEIGHT - MARGIN - 20)
    rack_views(paper, subject.mesh, subject.edges, subject.figures, subject.keys["holes"], top, scale)
    return scale


def _notes(subject: Subject) -> Iterator[str]:
    """Yield the notes under the views."""
    keys = subject.keys
    design = subject.report["design"]
    yield "Millimetres. The sizes are as built, backlash included, and have no tolerances."
    if "pitch_angle" in subject.figures:
        yield "Both ends of the teeth are turned square to the pitch cone."
    if subject.meridian and subject.meridian.pitch is None:
        yield "The outermost diameter is that of the blank."
    if subject.set_screw is not None:
        from_back = size_text(subject.set_screw.imag)
        yield f"Set screw: Ø{size_text(keys['set_screw'])} in the hub, {from_back} from the back."
    if holes := keys.get("holes"):
        yield f"Holes: {holes['count']} × Ø{size_text(holes['diameter'])} through."
        if design["helix_angle"]:
            yield "The first hole is placed from the end, halfway between its edges on the two sides."
    chamfers = {
        "chamfer": "× 45° on the back face",
        "corner_chamfer": "× 45° off the tips at both ends of the teeth",
        "tip_chamfer": "deep along the tips",
    }
    if sizes := [f"{size_text(keys[name])} {where}" for name, where in chamfers.items() if keys.get(name)]:
        yield f"Chamfers: {'; '.join(sizes)}."
    if cut := subject.figures.get("cut_back"):
        yield f"The tips are cut back by up to {size_text(cut['most'])}: turn them to {subject.stem}-blank.step."
    reliefs = [
        f"{name.replace('_', ' ')} {size:g}"
        for name, size in design["crowning"].items()
        if size and name != "tip_relief_start"
    ]
    if reliefs and subject.name == next(iter(subject.report["members"])):
        yield f"The flanks are crowned: {', '.join(reliefs)}."
    if keys.get("stock"):
        yield f"Rough to {subject.stem}-rough.step, which leaves {size_text(keys['stock'])} on each flank."


def _title_block(paper: Paper, subject: Subject, scale: float) -> str:
    """Draw the title block, and return the title."""
    design = subject.report["design"]
    left = complex(WIDTH - MARGIN - _TABLE, MARGIN)
    what = f"{'hypoid' if design['kind'] != 'face' and design.get('offset') else design['kind']} {subject.name}"
    others = {"cylindrical rack": "rack", "rack rack": "rack", "worm pinion": "worm", "worm gear": "worm wheel"}
    what = "internal gear" if subject.name == "gear" and design.get("internal") else others.get(what, what)
    description = f"{what}, z = {subject.figures['teeth']}".capitalize()
    title = " ".join((subject.title or description).split())
    shown = description if fonts_for(title).lacking else title
    is_wide = any(unicodedata.east_asian_width(letter) in "WF" for letter in shown)
    paper.box(left, left + _TABLE + 22j)
    lines = textwrap.wrap(shown, _WIDE_TITLE_LETTERS if is_wide else _TITLE_LETTERS, max_lines=2, placeholder="…")
    paper.text(left + 2 + 15j, "\n".join(lines), 9, weight="bold", va="center")
    ratio = f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"
    paper.text(left + 2 + 5.5j, f"{subject.name.capitalize()}. Scale {ratio} on A4. Third angle.")
    paper.text(left + 2 + 1.8j, f"gear3d {__version__}", 6)
    return title


def name_warnings(*names: str | None) -> list[str]:
    """A warning, if the drawings cannot show the name of a design or of a part."""
    if lacking := fonts_for(" ".join(filter(None, names))).lacking:
        return [
            f"The drawings leave out the design's name: no font on this computer has {lacking!r}. Install one that "
            "does, such as Noto Sans CJK for Chinese, Japanese and Korean, or change the name."
        ]
    return []


def write_drawing(subject: Subject, path: Path) -> None:
    with own_style(_STYLE, subject.title):
        paper = Paper()
        meridian = subject.meridian
        scale = _turning_views(paper, subject, meridian) if meridian else _rack_views(paper, subject)
        corner = complex(WIDTH - MARGIN - _TABLE, HEIGHT - MARGIN)
        for heading, rows in gear_data(subject.report, subject.name).items():
            corner = paper.table(corner, _TABLE, heading, rows)
        paper.notes(complex(MARGIN + 3, MARGIN + 2.5), list(_notes(subject)), 150)
        paper.save(path, _title_block(paper, subject, scale), f"gear3d {__version__}")
