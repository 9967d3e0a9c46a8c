"""STEP files, in millimetres and with pcurves: one named part in each."""

import io
import math
import re
from pathlib import Path

from cadquery import Solid
from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.BRep import BRep_Tool
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.StepData import StepData_StepModel
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_VERTEX
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from gear3d import __version__
from gear3d.solids.options import own_options
from gear3d.solids.step_text import step_string

_MILLIMETRE = 1 / 1000  # in metres
# The kernel writes letters beyond ASCII uncoded, and breaks long names over lines. So it is given these in their stead.
_PART = "PART_NAME"
_FILE = "FILE_NAME"


def _document(solid: Solid) -> TDocStd_Document:
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, _MILLIMETRE)  # or the writer reads and resets a global unit
    label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(solid.wrapped, makeAssembly=False)
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(_PART))
    return document


def _fill_header(model: StepData_StepModel) -> None:
    header = APIHeaderSection_MakeHeader(model)
    text = TCollection_HAsciiString
    header.SetName(text(_FILE))
    header.SetDescriptionValue(1, text(_PART))
    header.SetOriginatingSystem(text(f"gear3d {__version__}"))
    header.SetAuthorValue(1, text(""))
    header.SetOrganizationValue(1, text(""))
    header.SetAuthorisation(text(""))


def _uncertainty(solid: Solid) -> float:
    """The solid's greatest tolerance in mm, rounded up to one digit. The kernel's own rounding may fall short of it."""
    tolerance = BRep_Tool.MaxTolerance_s(solid.wrapped, TopAbs_VERTEX)  # no edge has more than its vertices
    digit = 10.0 ** math.floor(math.log10(tolerance))
    return math.ceil(tolerance / digit) * digit


def write_step(solid: Solid, path: Path, name: str) -> None:
    """Write one part, under a name."""
    document = _document(solid)
    stream = io.BytesIO()  # the kernel's own files say nothing when the disk fills up
    with own_options():
        writer = STEPCAFControl_Writer()
        # Writers share one controller, which keeps the tolerance and the healing that any of them was given.
        writer.ChangeWriter().WS().SetController(STEPCAFControl_Controller())
        writer.ChangeWriter().SetTolerance(_uncertainty(solid))
        model = writer.ChangeWriter().Model(newone=True)
        if not writer.Transfer(document):
            raise AssertionError(f"the kernel did not translate {path.name}")
        _fill_header(model)
        if writer.WriteStream(stream) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise AssertionError(f"the kernel did not write {path.name}")
    names = {_PART: step_string(name), _FILE: step_string(path.name)}
    text = re.sub(f"'({_PART}|{_FILE})'", lambda found: names[found[1]], stream.getvalue().decode("ascii"))
    path.write_bytes(text.encode("ascii"))
