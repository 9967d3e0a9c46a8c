"""Drawings and plots ignore the user's matplotlib settings, and never show a name as boxes in silence."""

import matplotlib
import numpy as np
import pypdfium2
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from PIL import Image

import gear3d
from gear3d.sweeps.plot import plot
from gear3d.views.style import fonts_for
from tests import oracle

NAME = "齿轮"
USERS_STYLE = {
    "figure.facecolor": "black",
    "text.color": "red",
    "text.usetex": True,
    "lines.marker": "o",
    "savefig.bbox": "tight",
    "font.family": "serif",
}


def drawing(folder, **keys):
    """The sheet, at one pixel to the point."""
    gear3d.Cylindrical(teeth=8, module=1, profile={"profile_shift": 0.4}, **keys).build().export(folder, "pdf")
    return pypdfium2.PdfDocument(folder / "gear.pdf")[0].render().to_numpy().copy()


def plotted(path, label="a"):
    plot([({"name": label}, {"status": "ok", "top_land": 1.0})], "top_land", ["name"], path)
    return np.asarray(Image.open(path))


@pytest.fixture
def installed(monkeypatch):
    """The system's fonts, of which there are none until a test adds one."""
    paths = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts_for.cache_clear()
    yield paths
    fonts_for.cache_clear()


def font_of_blocks(path, characters):
    """A font in which each of the characters is a filled square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "block"])
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "block"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "block": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "block": (1000, 0)})
    font.setupHorizontalHeader(ascent=1000, descent=0)
    font.setupNameTable({"familyName": "Blocks", "styleName": "Regular", "psName": "Blocks"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


def test_the_users_style_changes_nothing_and_is_left_as_it_was(tmp_path):
    sheet, picture = drawing(tmp_path), plotted(tmp_path / "plot.png")
    with matplotlib.rc_context(USERS_STYLE):
        assert np.array_equal(drawing(tmp_path), sheet)
        assert np.array_equal(plotted(tmp_path / "plot.png"), picture)
        assert matplotlib.rcParams["text.color"] == "red"


@pytest.mark.filterwarnings("error:Glyph")
def test_a_name_is_drawn_with_a_font_of_the_system(tmp_path, installed, caplog):
    installed.append(font_of_blocks(tmp_path / "blocks.ttf", NAME))
    one, two = ((drawing(tmp_path, name=name)[..., 0] < 128).sum() for name in (NAME[0], NAME))
    assert two - one == pytest.approx(9.7**2, rel=0.2)  # a further square of 9.7 points
    assert not any("font" in warning for warning in oracle.report_in(tmp_path)["warnings"])
    plotted(tmp_path / "plot.png", NAME)
    assert caplog.messages == []


@pytest.mark.filterwarnings("error:Glyph")
def test_without_such_a_font_a_warning_says_so(tmp_path, installed, caplog):
    drawing(tmp_path, name=f"{NAME} 7")
    document = pypdfium2.PdfDocument(tmp_path / "gear.pdf")
    assert "Cylindrical gear, z = 8" in document[0].get_textpage().get_text_range()
    assert document.get_metadata_value("Title") == f"{NAME} 7"
    assert any(f"no font on this computer has '{NAME}'" in text for text in oracle.report_in(tmp_path)["warnings"])
    plotted(tmp_path / "plot.png", NAME)
    assert f"plot.png shows boxes for '{NAME}'" in caplog.text
