from mtlib.book import Plot, canvas
from tests import quick_drawing


def pictures():
    """One label in many forms, and ticks that change with the layout and between drawings."""
    forms = [{}, {"size": 20, "va": "top"}, {"rotation": 30}, {"ha": "right"}, {"va": "top"}]
    with canvas(height=1.8) as (figure, axes):
        axes.set(xlim=(0, 7e6), ylabel="a\nlong\nlabel\nthat\nnarrows\nthe\npanel")
        for place, form in enumerate(forms, start=1):
            axes.text(1e6 * place, 0.5, "$x_1$", **form)
    plot = Plot("labels", figure, "", "")
    figure.draw_without_rendering()
    first = plot.render()
    figure.set_layout_engine("none")
    axes.set_xticks([2e6], ["two"])
    return first, plot.render()


def test_the_shortcuts_change_no_pixel(monkeypatch):
    quick = pictures()
    for place, original in quick_drawing.ORIGINALS.items():
        assert getattr(*place) is not original
        monkeypatch.setattr(*place, original)
    assert pictures() == quick
