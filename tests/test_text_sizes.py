import itertools

from matplotlib import rc_context
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

from tests import text_sizes


def test_a_remembered_size_is_the_one_that_matplotlib_would_measure():
    font = FontProperties()
    choices = ["0.25", "$x_1$"], [8, 20], [False, True], [100, 170], ["default", "no_hinting"]
    for text, size, is_math, dpi, hinting in itertools.product(*choices):
        font.set_size(size)
        with rc_context({"text.hinting": hinting}):
            asked = RendererAgg(1, 1, dpi), text, font, is_math
            assert text_sizes.recall(*asked) == text_sizes.measure(*asked)
