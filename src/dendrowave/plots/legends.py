"""Keep the title and the legend true when `plot` draws on axes that already hold something."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.container import Container

from dendrowave.plots.plot import font_size
from dendrowave.support.messages import warn

_OUR_LINES: WeakSet[Artist] = WeakSet()  # those that `plot` has drawn, on any axes
_OUR_TITLE = "dendrowave"  # the id of a title that `plot` has set


@contextmanager
def keeping_labels(axes: Axes, title: str, label: str | None) -> Iterator[None]:
    """Wrap the drawing of one call of `plot`, and add its title and legend to the earlier ones.

    The user's `label` names the new curves, and then there is no title. This warns if the legend
    no longer tells the curves of two calls apart.
    """
    old_legend, old_title = axes.get_legend(), axes.get_title()
    old_curves = [*axes.containers, *axes.lines]
    is_second_call = any(line in _OUR_LINES for line in axes.lines)
    handles, texts = axes.get_legend_handles_labels()
    users = {
        text: handle for text, handle in zip(texts, handles, strict=True) if not _is_ours(handle)
    }
    earlier = legend_entries(axes)
    yield
    old_ids = {id(curve) for curve in old_curves}
    curves = [curve for curve in (*axes.containers, *axes.lines) if id(curve) not in old_ids]
    _OUR_LINES.update(curve for curve in curves if isinstance(curve, Artist))
    legend = axes.get_legend()
    later = {} if legend is old_legend else legend_entries(axes)
    if label is None:
        add_title(axes, title)
    else:
        later = _apply_label(label, curves, later)
    if is_second_call and label is None:
        has_new_title = title not in old_title and axes.title.get_gid() == _OUR_TITLE
        if _is_ambiguous(earlier, later) or (has_new_title and later.keys() <= earlier.keys()):
            warn(
                "curves of two calls look alike; give their datasets to one call of plot, or give "
                "each call a label"
            )
    if users or earlier or label is not None:
        entries = earlier | users | later
        heading = legend.get_title().get_text() if legend else None
        axes.legend(entries.values(), entries, title=heading, fontsize=font_size("legend"))


def add_title(axes: Axes, title: str) -> None:
    """Set the title, below that of an earlier call of `plot`. A title of the user's is kept."""
    old_title = axes.get_title()
    if (old_title and axes.title.get_gid() != _OUR_TITLE) or title in old_title:
        return
    axes.set_title(f"{old_title}\n{title}".strip("\n"), fontsize=font_size("title"), gid=_OUR_TITLE)


def legend_entries(axes: Axes) -> dict[str, Any]:
    """The handles of the axes' legend, by their text."""
    legend = axes.get_legend()
    if not legend:
        return {}
    return dict(zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True))


def _is_ours(handle: Any) -> bool:
    return (handle[0] if isinstance(handle, Container) else handle) in _OUR_LINES


def _apply_label(label: str, curves: list[Any], entries: dict[str, Any]) -> dict[str, Any]:
    """Put the label on the new curves, and return their legend entries with it.

    A single curve takes the label alone, and several take it in front of their own names.
    """
    named = [curve for curve in curves if not str(curve.get_label() or "_").startswith("_")]
    if len(named) <= 1:
        (named or curves)[0].set_label(label)
        return {label: (named or curves)[0]}
    for curve in named:
        curve.set_label(f"{label}, {curve.get_label()}")
    return {f"{label}, {text}": handle for text, handle in entries.items()}


def _is_ambiguous(earlier: dict[str, Any], later: dict[str, Any]) -> bool:
    """Whether two legends use one text for two looks, or one look for two texts."""
    pairs = {(text, _look(handle)) for text, handle in (*earlier.items(), *later.items())}
    return len(pairs) > min(len({look for _, look in pairs}), len(earlier | later))


def _look(handle: Any) -> Any:
    """A value that is equal for lines that look alike. Other handles all count as different."""
    if not hasattr(handle, "get_marker"):
        return id(handle)
    return to_rgba(handle.get_color()), handle.get_linestyle(), handle.get_marker()
