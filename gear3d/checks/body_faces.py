"""The faces of a body, for the proof to account for one by one. Places are r + iz, with the back face on z = 0."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.outline import Outline, Side
from gear3d.checks.spec import Fault

Face = TypeVar("Face")


class Wall(NamedTuple):
    """A face of the body between two outlines."""

    lower: Outline
    upper: Outline
    faces_inward: bool  # as a hole's does

    @property
    def is_straight(self) -> bool:
        return self.lower.corners == self.upper.corners

    @property
    def ends(self) -> tuple[complex, complex]:
        """Its lower and its upper place, as a lathe leaves them."""
        return complex(self.lower.turned, self.lower.z), complex(self.upper.turned, self.upper.z)


class Faces:
    """The faces that no key has accounted for yet."""

    def __init__(self, body: Body) -> None:
        walls = []
        for start, end in body.bands:
            if isinstance(start, Outline) and isinstance(end, Outline):
                lower, upper = (
                    loop.moved(loop.z + body.lift) for loop in sorted((start, end), key=lambda loop: loop.z)
                )
                walls.append(Wall(lower, upper, faces_inward=start.z < end.z))
        lift = 1j * body.lift
        self.holes = [wall for wall in walls if wall.lower.centre]
        self.inner = [wall for wall in walls if wall.faces_inward and not wall.lower.centre]
        self.outer = [wall for wall in walls if not wall.faces_inward and not wall.lower.centre]
        self.rounds = [Side.between(face.arc.start + lift, face.arc.end + lift, face.sweep) for face in body.rounds]
        self.keyways = [hole._replace(z=hole.z + body.lift) for hole in body.keyways]
        self.spline_chamfers = [(chamfer.before + lift, chamfer.after + lift) for chamfer in body.spline_chamfers]


def taken(what: str, faces: list[Face], off: Callable[[Face], float]) -> tuple[Face | None, Fault]:
    """Take out the face that is least `off` what a key asks for. Return it, and its fault."""
    if not faces:
        return None, Fault(np.inf, what)
    distances = [float(off(face)) for face in faces]
    number = int(np.argmin(distances))
    return faces.pop(number), Fault(distances[number], what)


def fault_of(what: str, faces: list[Face], off: Callable[[Face], float]) -> Fault:
    """Take out that face, and return only its fault."""
    _, fault = taken(what, faces, off)
    return fault


def off_size(what: str, built: float | complex, wanted: float | complex) -> Fault:
    return Fault(abs(built - wanted), what)


def off_count(what: str, faces: list[Face], wanted: int) -> Fault:
    """Compare counts of faces. A feature that is missing, or that nobody asked for, is endlessly far off."""
    return Fault(0.0 if len(faces) == wanted else np.inf, what)
