"""A STEP assembly, from the files of its parts. The kernel would take as long again to translate them a second time."""

import re
from pathlib import Path
from typing import NamedTuple

from gear3d.numerics import Array
from gear3d.solids.step_text import STRING, step_string

_NUMBER = re.compile(r"(?<!Context )#(\d+)")  # of an entity; the kernel also names a context 'Context #1'
_UNCERTAINTY = re.compile(r"(UNCERTAINTY_MEASURE_WITH_UNIT\(\s*LENGTH_MEASURE\()([^)]+)")


class _Part(NamedTuple):
    """The entities of a file that `write_step` wrote."""

    text: str

    def number(self, entity: str) -> str:
        """Return a reference to the first entity of a type."""
        place = self.text.index(f" {entity}(")
        return self.text[self.text.rindex("\n#", 0, place) : place].split()[0]

    @property
    def context(self) -> str:
        """A reference to the solid's context, which is 3D and has the units. Each pcurve has a 2D one of its own."""
        start = self.text.index(" ADVANCED_BREP_SHAPE_REPRESENTATION(")
        attributes = self.text[start : self.text.index(");", start)]
        return attributes.rpartition(",")[2].strip()

    @property
    def last(self) -> int:
        return int(self.text[self.text.rindex("\n#") + 2 :].split()[0])

    def after(self, taken: int) -> "_Part":
        """Return it with its numbers raised past those that are taken."""
        return _Part(_NUMBER.sub(lambda number: f"#{int(number[1]) + taken}", self.text)) if taken else self


class _Entities:
    """The entities of the assembly itself, numbered on from its parts'."""

    def __init__(self, taken: int) -> None:
        self._taken = taken
        self.lines = list[str]()

    def add(self, entity: str) -> str:
        """Add an entity, and return a reference to it."""
        self._taken += 1
        self.lines.append(f"#{self._taken} = {entity};\n")
        return f"#{self._taken}"

    def placement(self, pose: Array) -> str:
        """Add the origin, the Z and the X of a pose (4, 4), and return a reference to them."""
        origin, z, x = (",".join(f"{value:.15E}" for value in pose[:3, column]) for column in (3, 2, 0))
        axes = [f"CARTESIAN_POINT('',({origin}))", f"DIRECTION('',({z}))", f"DIRECTION('',({x}))"]
        return self.add(f"AXIS2_PLACEMENT_3D('',{','.join(map(self.add, axes))})")


def _structure(assembly: _Entities, name: str, parts: dict[str, _Part], poses: dict[str, Array]) -> None:
    """Add the assembly's product, and a use of a part for each instance, as AP214 has them.

    `parts` and `poses` are by the instance's name. The assembly shares the contexts of its first part.
    """
    first = next(iter(parts.values()))
    add = assembly.add
    product = add(f"PRODUCT('{name}','{name}','',({first.number('PRODUCT_CONTEXT')}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    definition = add(f"PRODUCT_DEFINITION('design','',{formation},{first.number('PRODUCT_DEFINITION_CONTEXT')})")
    places = {member: assembly.placement(pose) for member, pose in poses.items()}
    shape = add(f"SHAPE_REPRESENTATION('',({','.join(places.values())}),{first.context})")
    of_product = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({of_product},{shape})")
    for count, (member, part) in enumerate(parts.items(), 1):
        child = part.number("PRODUCT_DEFINITION")
        use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{count}',{step_string(member)},'',{definition},{child},$)")
        of_use = add(f"PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',{use})")
        move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{part.number('AXIS2_PLACEMENT_3D')},{places[member]})")
        relation = add(
            f"( REPRESENTATION_RELATIONSHIP('','',{part.number('ADVANCED_BREP_SHAPE_REPRESENTATION')},{shape})\n"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})\nSHAPE_REPRESENTATION_RELATIONSHIP() )"
        )
        add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{of_use})")


def write_assembly(poses: dict[str, Array], path: Path, part_files: dict[str, Path]) -> None:
    """Write an assembly of parts from their files. It is named after its own file.

    Each instance has a pose (4, 4), and the file of its part. A part that is used several times is written once.
    """
    files = list(dict.fromkeys(part_files.values()))
    parts = {}
    taken = 0
    for file in reversed(files):  # the last is as a rule the longest file, and so keeps its numbers
        header, entities = file.read_text("ascii").split("\nDATA;", 1)
        parts[file] = _Part(entities[: entities.rindex("ENDSEC;")]).after(taken)
        taken = parts[file].last
    header = re.sub(rf"FILE_DESCRIPTION\(\({STRING}", f"FILE_DESCRIPTION(('{path.stem}'", header)
    header = re.sub(rf"FILE_NAME\({STRING}", f"FILE_NAME('{path.name}'", header)
    assembly = _Entities(taken)
    _structure(assembly, path.stem, {instance: parts[file] for instance, file in part_files.items()}, poses)
    text = "".join([*assembly.lines, *(parts[file].text.lstrip() for file in files)])
    # A reader may take one uncertainty for the whole file.
    widest = max((value for _, value in _UNCERTAINTY.findall(text)), key=float)
    text = _UNCERTAINTY.sub(rf"\g<1>{widest}", text)
    path.write_bytes(f"{header}\nDATA;\n{text}ENDSEC;\nEND-ISO-10303-21;\n".encode("ascii"))
