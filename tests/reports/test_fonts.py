"""Names in any script are drawn in a font that has them, or else noted once."""

import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

from heursmith.reports.fonts import add_fallback_fonts


@pytest.fixture(autouse=True)
def only_matplotlibs_own_fonts(monkeypatch):
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)


@pytest.mark.filterwarnings("error")
def test_another_font_stands_in(tmp_path):
    figure = Figure()
    figure.subplots().set_yticks([0], ["Press \N{CIRCLED LATIN CAPITAL LETTER A}"])
    assert add_fallback_fonts(figure) == ""
    figure.savefig(tmp_path / "picture.png")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_missing_glyphs_get_one_note(command, write, tmp_path, suffix):
    file, picture = write("name,x,y\n서울,0,0\n北京,30,0\nदिल्ली,0,40"), tmp_path / f"a.{suffix}"
    status, _, errors = command("solve", "tsp", file, "--work", 0.001, "--plot", picture)
    assert (status, errors.count("no installed font has")) == (0, 1)
    assert "京" in errors
