"""`kind = "noncircular"`: a changing ratio, centre distance and profile."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from gear3d.designs import parallel
from gear3d.designs.body import ConeBody, StackBody
from gear3d.designs.cautions import idle
from gear3d.designs.design import MOST_TEETH
from gear3d.designs.flanks import FlankTable
from gear3d.designs.law import LawTable
from gear3d.designs.parallel import Parallel
from gear3d.designs.rack import RackKeys, require_rack
from gear3d.designs.table import angle, key, size
from gear3d.tolerances import ROUNDING

_LEAST_SHAFT_ANGLE = 0.01  # degrees: the apex is then some 10,000 radii away


class LobedBody(ConeBody, StackBody):
    rim_diameter: float | None = size(None, "The outside of an internal gear. By default 3 modules beyond the root.")


class Noncircular(Parallel):
    """A pair whose ratio and profile may change; on parallel axes, its centre distance too.

    >>> import gear3d
    >>> gear3d.Noncircular(teeth=(21, 21), module=2, motion={"ratio": "1 + 0.2*cos(t)"}).build()
    <noncircular pair, 21/21>
    """

    elsewhere: ClassVar[dict[str, str]] = {"spiral_angle": "Use helix_angle, on crossing axes too"}

    kind: Literal["noncircular"] = "noncircular"
    shaft_angle: float = angle(
        0.0, "The angle between the axes. Above 0 the members are bevels, and the module is that at their heel.", 0, 150
    )
    tooth_form: Literal["octoid", "involute"] | None = key(
        None, "The form of such bevels' teeth, as for `bevel`. By default octoid."
    )
    internal: bool = key(False, "Make the gear a ring round the pinion.")
    rack_teeth: int | None = key(None, "Add a rack that the pinion drives, with so many teeth.", ge=1, le=MOST_TEETH)
    motion: LawTable = key(..., "")
    profile: FlankTable = FlankTable()
    pinion: LobedBody = LobedBody()
    gear: LobedBody = LobedBody()
    rack: RackKeys = RackKeys()

    @model_validator(mode="after")
    def _suits_its_axes(self) -> Self:
        require_rack(self.rack, self.rack_teeth)
        if self.pinion.rim_diameter or (self.gear.rim_diameter and not self.internal):
            raise ValueError("rim_diameter is the gear's, and needs internal = true")
        if self.groove and (self.rack_teeth or self.motion.sweep):
            raise ValueError("groove is turned right round a closed gear. Remove it, or rack_teeth and motion.sweep")
        if not self.shaft_angle:
            if self.tooth_form:
                raise ValueError("tooth_form needs a shaft_angle")
            for name in ("mounting_distance", "shoulder_distance", "back_radius"):
                if getattr(self.pinion, name) or getattr(self.gear, name):
                    raise ValueError(f"{name} needs a shaft_angle")
            return self
        if self.shaft_angle < _LEAST_SHAFT_ANGLE:
            raise ValueError(f"shaft_angle: use 0, or {_LEAST_SHAFT_ANGLE:g} or more")
        for name in ("internal", "rack_teeth", "herringbone"):
            if getattr(self, name):
                raise ValueError(f"{name} needs parallel axes. Remove it, or shaft_angle")
        if self.pinion.face_width or self.gear.face_width:
            raise ValueError(
                "lobed bevels end on the same two spheres, and so share one face_width. Give it at the top"
            )
        if self.motion.centre_distance is not None:
            raise ValueError("motion.centre_distance: crossing axes have none. Give the size as module")
        return self


def cautions(design: Noncircular, built: dict[str, Any]) -> Iterator[str]:
    yield from parallel.cautions(design, built)
    share = design.profile.module
    if isinstance(share, float) and abs(share / built["module"] - 1) > ROUNDING:
        yield idle("profile.module", "the same share for every flank leaves them alike")
