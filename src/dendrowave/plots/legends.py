"""Keep the title and the legend correct when a user calls `plot` twice on the same Axes."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

_OURS = "dendrowave"  # the graphics id that marks a title as set by `plot`


@contextmanager
def keeping_labels(axes: Axes) -> Iterator[None]:
    """Merge the title and legend of an earlier call of `plot` with those of the enclosed call.

    Warn if the merged legend cannot tell the curves of the two calls apart.
    """
    is_again, title, earlier = axes.title.get_gid() == _OURS, axes.get_title(), _entries(axes)
    yield
    axes.title.set_gid(_OURS)
    if not is_again:
        return
    later, titles = _entries(axes), dict.fromkeys([*title.splitlines(), axes.get_title()])
    pairs = {(label, _look(line)) for label, line in (*earlier.items(), *later.items())}
    is_reused = len(pairs) > min(len({look for _, look in pairs}), len(earlier | later))
    if is_reused or (title != axes.get_title() and later.keys() <= earlier.keys()):
        doubt = "curves of two calls look alike; give their datasets to one call of plot"
        warnings.warn(doubt, stacklevel=4)
    axes.set_title("\n".join(filter(None, titles)), fontsize="medium")
    if entries := earlier | later:
        axes.legend(entries.values(), entries, loc="best", fontsize="small")


def _entries(axes: Axes) -> dict[str, Any]:
    """The handles of the axes' legend, by label."""
    legend = axes.get_legend()
    if not legend:
        return {}
    return dict(zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True))


def _look(line: Any) -> Any:
    """What a reader can tell a line by: its colour, line style and marker."""
    if not hasattr(line, "get_marker"):  # not a line, so the user added it; it counts as unique
        return id(line)
    return to_rgba(line.get_color()), line.get_linestyle(), line.get_marker()
