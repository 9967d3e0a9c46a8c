"""A set whose parts have been made and proved, as a program sees it."""

from gear3d.building.sets import BuiltSet
from gear3d.pairs.gearset import Gearset


class Train(Gearset):
    """A planetary set, a differential, a train or a cycloidal drive that passed the proof. `build()` makes it.

    >>> import gear3d
    >>> train = gear3d.Planetary(ratio=5, module=1).build()
    >>> train
    <planetary set, 5:1>
    >>> train.members["planet"]
    <planet of 27 teeth>
    """

    _built: BuiltSet

    def __repr__(self) -> str:
        kind = self._built.keys["kind"].replace("-", " ")
        return f"<{kind}{' set' if kind == 'planetary' else ''}, {self.ratio:.6g}:1>"

    @property
    def ratio(self) -> float:
        """The input's turns for one of the output. It is negative if they turn opposite ways on parallel axes.

        >>> import gear3d
        >>> gear3d.Planetary(teeth={"sun": 18, "ring": 72}, module=1, fixed="carrier").build().ratio
        -4.0
        """
        return self._built.ratio
