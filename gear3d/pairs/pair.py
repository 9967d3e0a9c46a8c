"""A design whose teeth have been cut and proved, as a program sees it."""

import copy
import html
from collections.abc import Iterable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gear3d.advice.remedies import advice_for_warnings, against_refusal
from gear3d.building.analysing import analyse, under_load
from gear3d.building.build import build_design
from gear3d.building.built import BuiltDesign
from gear3d.building.report import report_of
from gear3d.designs.design import Design
from gear3d.designs.load import with_torque
from gear3d.designs.table import located
from gear3d.errors import Refusal, Unsound
from gear3d.pairs.member import Member
from gear3d.pairs.placing import assembly_of
from gear3d.progress import progress, tell
from gear3d.severity import gravest_first, labelled, ranked, severity_of, with_ranks
from gear3d.trains.analysis import MeshAnalysis
from gear3d.writing.contents import Contents, Options
from gear3d.writing.export import export, parse_formats
from gear3d.writing.view_files import page_of

if TYPE_CHECKING:
    import cadquery


class Pair:
    """A pinion and a gear, or a single gear, that passed the proof. A design's `build()` makes it.

    It pickles, so it can be returned from `multiprocessing` or Dask.

    >>> import gear3d
    >>> pair = gear3d.Cylindrical(teeth=(19, 30), module=2).build()
    >>> pair
    <cylindrical pair, 19/30>
    >>> pair.pinion, pair.gear
    (<pinion of 19 teeth>, <gear of 30 teeth>)
    """

    def __init__(self, built: BuiltDesign, design: Design | None = None, shows_warnings: bool = False) -> None:
        self._built = built
        self._design = design  # as it was typed; remedies are tried on it
        self._members = {name: Member(built, name) for name in built.train.parts}
        self._reports_contact = False  # until `check` is called, or the page is written
        self._shows_warnings = shows_warnings
        self._shown_warnings: set[str] = set()
        self._show(built.warnings)

    def __repr__(self) -> str:
        train = self._built.train
        teeth = "/".join(str(self._members[part.name].teeth) for part in train.gear_parts or train.parts.values())
        noun = " pair" if train.meshes else " gear" if train.gear_parts else ""
        return f"<{self._built.keys['kind']}{noun}, {teeth}>"

    def _repr_html_(self) -> str:
        """Show the page in a notebook."""
        page = html.escape(page_of(self._contents(with_contact=True)))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 760px; border: 0"></iframe>'

    @property
    def pinion(self) -> Member:
        """The first member, which drives."""
        if "pinion" not in self._members:
            only = next(iter(self._members))
            raise AttributeError(f"a single {only} has no pinion: it is `{only}`")
        return self._members["pinion"]

    @property
    def gear(self) -> Member:
        """The second member, or the single gear."""
        if "gear" not in self._members:
            raise AttributeError("a single rack has no gear: it is `rack`")
        return self._members["gear"]

    @property
    def rack(self) -> Member | None:
        """The rack, if the design asks for one."""
        return self._members.get("rack")

    @property
    def members(self) -> dict[str, Member]:
        """Each member by its role: `pinion`, `gear` or `rack`.

        >>> import gear3d
        >>> gear3d.Cylindrical(teeth=20, module=2, rack_teeth=8, gear={"name": "drive"}).build().members
        {'gear': <drive of 20 teeth>, 'rack': <rack of 8 teeth>}
        """
        return dict(self._members)

    @property
    def warnings(self) -> list[str]:
        """The report's warnings, the gravest first. Unlike the report's, they start no search for a remedy.

        >>> import gear3d
        >>> gear3d.Cylindrical(teeth=(12, 30), module=2).build().warnings[0][:22]
        'The pinion is undercut'
        """
        analysis = self._analysis if self._reports_contact else None
        return ranked([*self._built.warnings, *(analysis.warnings if analysis else ())])["warnings"]

    def assembly(self, angle: float = 0.0) -> "cadquery.Assembly":
        """Put the members into mesh as named, coloured parts, with the input turned by `angle` degrees.

        >>> import gear3d
        >>> assembly = gear3d.Cylindrical(teeth=(19, 30), module=2).build().assembly(450)
        >>> [part.name for part in assembly.children]
        ['pinion', 'gear']
        """
        solids = {role: member.solid for role, member in self._members.items()}
        return assembly_of(self._built.train, solids, angle)

    @property
    def report(self) -> dict[str, Any]:
        """A copy of what report.json holds.

        >>> import gear3d
        >>> report = gear3d.Cylindrical(teeth=(19, 30), module=2).build().report
        >>> report["centre_distance"]
        49.0
        """
        return with_ranks(self._contents(self._reports_contact).report)

    def check(self, torque: float | None = None) -> dict[str, Any]:
        """Add the tooth contact analysis (TCA) to the report, and return that. A single gear has none to add.

        With a `torque`, in N m, the result is for that load in place of the design's, and the report keeps its own.

        >>> import gear3d
        >>> report = gear3d.Cylindrical(teeth=(19, 30), module=2).build().check()
        >>> round(report["contact"]["contact_ratio"], 2)
        1.6
        """
        analysis = self._analysis
        self._reports_contact = True
        if torque is None:
            self._show(analysis.warnings if analysis else ())
            return self.report
        if analysis is None:
            raise Refusal("torque: a load needs a pair of gears, with teeth = [pinion, gear]")
        load = with_torque(self._built.keys["load"], torque)
        loaded = under_load(self._built, analysis, load)
        self._show(loaded.warnings)
        report = report_of(self._built, loaded, self._advice)
        report["design"]["load"] = load
        return with_ranks(report)

    def view(self, folder: str | Path) -> Path:
        """Write report.html and report.json; return the page's path.

        >>> import gear3d
        >>> gear3d.Cylindrical(teeth=(19, 30), module=2).build().view("page").name
        'report.html'
        """
        self.export(folder, "html")
        return Path(folder) / "report.html"

    def export(
        self,
        folder: str | Path,
        format: str | Iterable[str] = "step,stl",
        tolerance: float | None = None,
        *,
        grid: tuple[int, int] = (5, 9),
        noise: float = 0.0,
        seed: int = 0,
    ) -> list[Path]:
        """Write the files and report.json, all of them or none; return their paths.

        `tolerance` is a mesh's chord error. The rest are for the format "grid": its rows and columns, and the
        standard deviation and seed of noise along its normals. The format "html" also does what `check` does.

        >>> import gear3d
        >>> pair = gear3d.Cylindrical(teeth=(19, 30), module=2).build()
        >>> [path.name for path in pair.export("spur", "stl")]
        ['gear.stl', 'pinion.stl', 'report.json']
        """
        formats = parse_formats(format)
        with_contact = self._reports_contact or "html" in formats
        contents = self._contents(with_contact)
        self._reports_contact = with_contact
        self._show(contents.analysis.warnings if contents.analysis else ())
        return export(contents, Path(folder), formats, Options(tolerance, grid, noise, seed))

    def _show(self, warnings: Iterable[str]) -> None:
        """Show those warnings that are new."""
        if self._shows_warnings:
            new = [warning for warning in warnings if warning not in self._shown_warnings]
            self._shown_warnings.update(new)
            show_warnings(repr(self), new)

    # These two take time, so each is worked out when it is first wanted.

    @cached_property
    def _analysis(self) -> MeshAnalysis | None:
        return analyse(self._built) if self._built.train.meshes else None

    @cached_property
    def _advice(self) -> dict[str, str]:
        return advice_for_warnings(self._design, self._built) if self._design else {}

    def _contents(self, with_contact: bool) -> Contents:
        analysis = self._analysis if with_contact else None
        report = report_of(self._built, analysis, self._advice)
        return Contents(self._built.train, report, analysis, self._built.scanned)


def show_warnings(subject: str, warnings: Iterable[str]) -> None:
    """Show warnings on a terminal or in a notebook, each after the name of what it is about."""
    tell([f"gear3d {subject} {labelled(warning, severity_of(warning))}" for warning in gravest_first(warnings)])


def build(design: Design, shows_warnings: bool = False) -> Pair:
    """Build a design. A refusal that other keys may mend is given the search for them, to run if it is asked."""
    design = located(design, Path.cwd())  # so that its report finds the files from anywhere
    try:
        with progress("Cutting and checking the teeth"):
            built = build_design(design)
    except Unsound as refusal:
        refusal.search = partial(against_refusal, design, copy.copy(refusal))
        raise
    return Pair(built, design, shows_warnings)
