"""`kind = "measured"`: a member rebuilt from a scan of its flanks, and a new mate for it."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from gear3d.designs.cautions import idle, of_mate
from gear3d.designs.cones import ConeMember, DrawnPair
from gear3d.designs.table import Also, angle, key, size
from gear3d.errors import Refusal
from gear3d.names import PairMember

Files = Annotated[
    tuple[str, ...], BeforeValidator(lambda names: [names] if isinstance(names, str) else names), Also(str)
]


_OF_CONES = ("face_angle", "root_angle", "pitch_angle", "cone_distance", "apex", "mounting_distance", "height")


class ScannedMember(ConeMember):
    flanks: Files = key(
        (),
        "Scans (point clouds or meshes) of the gear, in any one pose; or CMM points of a slot or its flanks, in the "
        "member's frame.",
        "path",
    )
    height: float | None = size(
        None, "The height from the back face to the highest point of the teeth, if the scan lacks that face."
    )
    unworn: bool = key(False, "Make the mate for the flanks as they were when new, and not as they are.")
    edge_radius: float | None = size(
        None, "The radius of the rebuilt fillets, or a mate's. By default as much as the clearance allows.", ge=0
    )


class Measured(DrawnPair):
    """A pair of which one member is known only by a scan. What is left out of that member's blank is taken from it.

    >>> import gear3d
    >>> original = gear3d.Cylindrical(teeth=(19, 30), module=2).build()
    >>> _ = original.export("scan", "stl")
    >>> gear3d.Measured(teeth=(19, 30), shaft_angle=0, centre_distance=49, gear={"flanks": ["scan/gear.stl"]}).build()
    <measured pair, 19/30>
    """

    kind: Literal["measured"] = "measured"
    shaft_angle: float = angle(90.0, "The angle between the axes; 0 for spur and helical gears.", 0, 179)
    centre_distance: float | None = size(None, "The centre distance of spur and helical gears.")
    pinion: ScannedMember = ScannedMember()
    gear: ScannedMember = ScannedMember()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if 0 < self.shaft_angle < 1:
            raise ValueError("shaft_angle must be 0, or 1° or more")
        if bool(self.centre_distance) == bool(self.shaft_angle):
            raise ValueError("shaft_angle = 0 and centre_distance go together, for spur and helical gears. Give both")
        if not self.shaft_angle:
            given = [
                name for name in _OF_CONES for member in (self.pinion, self.gear) if getattr(member, name) is not None
            ]
            if self.offset or given:
                raise ValueError(f"{'offset' if self.offset else given[0]} is not for parallel axes. Remove it")
        return self


def scanned_member(design: Measured) -> PairMember:
    scanned = [wheel for wheel in PairMember if getattr(design, wheel.label).flanks]
    if len(scanned) != 1:
        raise Refusal("give flanks for one member, the one that was scanned: gear.flanks = [...]")
    return scanned[0]


def cautions(design: Measured, built: dict[str, Any]) -> Iterator[str]:
    mate = scanned_member(design).other
    yield from of_mate(design, mate)
    for name in ("height", "unworn"):
        if getattr(getattr(design, mate.label), name):
            yield idle(f"{mate.label}.{name}", "that member was not scanned")
