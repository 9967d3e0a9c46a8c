"""A design whose teeth have been cut and proved, as a program sees it."""

import copy
from functools import partial
from pathlib import Path

from gear3d.advice.remedies import against_refusal
from gear3d.building.built import BuiltDesign
from gear3d.building.sets import BuiltSet, build_any
from gear3d.designs.design import Design
from gear3d.designs.table import located
from gear3d.errors import Unsound
from gear3d.pairs.gearset import Gearset
from gear3d.pairs.member import Member
from gear3d.pairs.train import Train
from gear3d.progress import progress


class Pair(Gearset):
    """A pinion and a gear, or a single gear, that passed the proof. A design's `build()` makes it.

    It pickles, so it can be returned from `multiprocessing` or Dask.

    >>> import gear3d
    >>> pair = gear3d.Cylindrical(teeth=(19, 30), module=2).build()
    >>> pair
    <cylindrical pair, 19/30>
    >>> pair.pinion, pair.gear
    (<pinion of 19 teeth>, <gear of 30 teeth>)
    """

    _built: BuiltDesign

    def __repr__(self) -> str:
        train = self._built.train
        teeth = "/".join(str(self.members[part.name].teeth) for part in train.gear_parts or train.parts.values())
        noun = " pair" if train.meshes else " gear" if train.gear_parts else ""
        return f"<{self._built.keys['kind']}{noun}, {teeth}>"

    @property
    def pinion(self) -> Member:
        """The first member, which drives."""
        if "pinion" not in self.members:
            only = next(iter(self.members))
            raise AttributeError(f"a single {only} has no pinion: it is `{only}`")
        return self.members["pinion"]

    @property
    def gear(self) -> Member:
        """The second member, or the single gear."""
        if "gear" not in self.members:
            raise AttributeError("a single rack has no gear: it is `rack`")
        return self.members["gear"]

    @property
    def rack(self) -> Member | None:
        """The rack, if the design asks for one."""
        return self.members.get("rack")


def build(design: Design, shows_warnings: bool = False) -> Pair | Train:
    """Build a design. A refusal that other keys may mend is given the search for them, to run if it is asked."""
    design = located(design, Path.cwd())  # so that its report finds the files from anywhere
    try:
        with progress("Cutting and checking the teeth"):
            built = build_any(design)
    except Unsound as refusal:
        refusal.search = partial(against_refusal, design, copy.copy(refusal))
        raise
    return (Train if isinstance(built, BuiltSet) else Pair)(built, design, shows_warnings)
