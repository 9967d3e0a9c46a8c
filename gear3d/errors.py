"""The one error that gear3d raises on purpose."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

Remedy = dict[str, Any]
"""Values for some keys, by their dotted names and in the design's own units."""


def as_flags(remedy: Remedy) -> str:
    """Write a remedy as it is typed on a command line."""
    texts = (value if isinstance(value, str) else json.dumps(value, separators=(",", ":")) for value in remedy.values())
    settings = (f"{name}={text}" for name, text in zip(remedy, texts, strict=True))
    # Some shells take brackets for a pattern. All of them understand double quotes.
    return " ".join(f'--set "{setting}"' if "[" in setting else f"--set {setting}" for setting in settings)


class AtMost(float):
    """A limit on a key, which may be rounded down."""


class AtLeast(float):
    """A limit on a key, which may be rounded up."""


class Refusal(ValueError):
    """An input that cannot become a sound result. The message names the cause and the remedy.

    >>> import gear3d
    >>> try:
    ...     gear3d.Cylindrical(teeth=(19, 30), module=2, backlash=3).build()
    ... except gear3d.Refusal as refusal:
    ...     print(refusal)
    ...     print(refusal.remedy)
    backlash: 3 mm would leave no tooth. Use well under 2 mm
    {'backlash': 0.5}
    """

    @property
    def remedy(self) -> Remedy | None:
        """Keys that have been tried and build, for `load`; or None. They are searched for on first use."""
        return None


class OurFault(Refusal):
    """What gear3d made is not what the keys specify. No other keys are tried, since the design is not to blame."""

    def __str__(self) -> str:
        return f"{self.args[0]}. That is a fault of gear3d, not of the design: please report it"


class Unsound(Refusal):
    """The keys are well formed, but their geometry cannot be made or would not run. Other values may mend that."""

    def __init__(self, cause: str, guess: str = "", hints: Mapping[str, Any] | None = None) -> None:
        """`guess` is untried advice. `hints` are values in mm that should do, by the ends of their keys' names."""
        super().__init__(cause)
        self.guess = guess
        self.hints = dict(hints or {})
        self.subject = ""  # the member, where it is about one
        self.footnote = ""
        self.in_pair: Any = None  # in a set: the pair that it lies in, as a `PairFault`
        self.search: Callable[[], Remedy | None] | None = None
        self._searched = False
        self._remedy: Remedy | None = None

    @property
    def remedy(self) -> Remedy | None:
        if self.search and not self._searched:
            self._remedy = self.search()
            self._searched = True
        return self._remedy

    def __str__(self) -> str:
        """Keys that have been tried take the place of the guess."""
        sentences = [self.args[0], self.guess, self.footnote]
        if self._remedy:
            sentences = [self.args[0], self.footnote, f"Try {as_flags(self._remedy)}"]
        elif self._searched:
            sentences.append("No remedy was found among the keys that were tried")
        return ". ".join(filter(None, sentences))


class Collision(Unsound):
    """One part strikes another's body."""

    between: tuple[str, ...] = ()  # in a set, the two instances


class BadTeeth(Unsound):
    """The fault lies in the teeth's proportions, and not in a body or in one key's limit."""

    @classmethod
    def of(cls, member: str) -> Self:
        """Make a fault for a search to mend, where nothing was refused."""
        fault = cls(f"the {member}'s teeth are flawed")
        fault.subject = member
        return fault


class NoCones(BadTeeth):
    """No pitch cones, or no set-up of the cutter, gives the angles."""


class NoFlank(BadTeeth):
    """The envelope does not make a whole flank."""


class NoFace(BadTeeth):
    """A face gear's teeth have no room between undercut and a point."""


class Undercut(BadTeeth):
    """The tool cuts away the foot of a flank. It is only warned of, but is mended as a refusal is."""


class Pointed(BadTeeth):
    """The two flanks of a tooth cross below its tip."""


class NoRoot(BadTeeth):
    """The two walls of a slot cross above its root."""


class Inexact(BadTeeth):
    """The patches are not the surfaces that the keys specify.

    A limit of the geometry spoils one place, such as the end of a fillet that the tool cuts a second time. A slip of
    ours spoils a whole piece, or a strip of it from toe to heel.
    """

    def __init__(self, finding: str, explanation: str = "", guess: str = "", is_widespread: bool = False) -> None:
        """`finding` is what was measured, and `explanation` how the geometry would cause that."""
        super().__init__(f"{finding}, so {explanation}" if explanation else finding, guess)
        self._finding = finding
        self.is_widespread = is_widespread

    @property
    def finding(self) -> str:
        return f"{self.subject}: {self._finding}" if self.subject else self._finding


class Interference(BadTeeth):
    """The members strike or miss each other's flanks."""

    time: float | None = None  # the pinion's angle as they strike, in radians


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Say which member or key the refusals raised inside are about."""
    try:
        yield
    except Refusal as refusal:
        refusal.args = (f"{subject}: {refusal.args[0]}",)
        if isinstance(refusal, Unsound):
            refusal.subject = subject
        raise
