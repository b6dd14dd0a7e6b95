"""How `plot` follows the user's colour, label and matplotlib style."""

import math
from functools import cached_property
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like, to_rgba

from dendrowave.plots.legends import legend_entries
from dendrowave.plots.plot import BLUE, METHODS, ORANGE, Look, Plot, users_axes
from dendrowave.support.arguments import invalid_argument

_OUR_COLOURS = (BLUE, ORANGE, "black", *(look["color"] for look in METHODS.values()))
_MOST_FROM_CYCLE = 10  # a larger family gets a colour bar, which needs ordered colours
_ALIKE = 0.15  # colours that are closer than this in RGBA are hard to tell apart


class UsersPlot(Plot):
    """A `Plot` that replaces our colours with the user's `color`, or with those of their axes."""

    def __init__(
        self, ax: Axes | None, color: Any, label: str | None, is_users: bool = True
    ) -> None:
        """`is_users` is False if `ax` is a panel that `plot` has made itself."""
        if color is not None and not is_color_like(color):
            raise invalid_argument("color", color, "one matplotlib colour")
        if label is not None and not isinstance(label, str):
            raise invalid_argument("label", label, "text")
        super().__init__()
        self.label, self._given_axes, self._color = label, ax, color
        self._uses_cycle = is_users and ax is not None
        self._replacements: dict[str, Any] = {}

    @cached_property
    def axes(self) -> Axes:
        """The axes to draw on. New ones are made on first use, so an error leaves no figure."""
        axes = users_axes(self._given_axes)
        self.figure = axes.figure  # type: ignore[assignment]
        return axes

    def styled(self, look: Look) -> Look:
        look, colour = dict(look), look.get("color")
        if isinstance(colour, str) and colour in _OUR_COLOURS:
            if colour not in self._replacements:
                self._replacements[colour] = self._replacement(colour)
            look["color"] = self._replacements[colour]
        if look.get("markerfacecolor") == "white":
            look["markerfacecolor"] = self.axes.get_facecolor()
        return look

    def colours(self, count: int) -> list[Any]:
        if count == 1:
            return [BLUE]  # which `styled` replaces, if it is used
        if self._color is not None:  # shades from pale to the colour itself
            share = np.linspace(0.35, 1, count)[:, None]
            pale, full = np.array([self.axes.get_facecolor(), to_rgba(self._color)])
            return list(np.clip(pale + share * (full - pale), 0, 1))
        if not self._uses_cycle:
            return super().colours(count)
        if count <= _MOST_FROM_CYCLE:
            colours = [self._next_in_cycle() for _ in range(count)]
            if len(set(colours)) == count:
                return colours
        return list(
            matplotlib.colormaps[matplotlib.rcParams["image.cmap"]](np.linspace(0.15, 0.85, count))
        )

    def family_colours(self, labels: list[str]) -> list[Any]:
        """Reuse the colours of an earlier call with the same family, as for a theory over data."""
        earlier: dict[str, Any] = legend_entries(self.axes)
        if self._color is None and self.label is None and set(labels) <= set(earlier):
            return [to_rgba(earlier[label].get_color()) for label in labels]
        return self.colours(len(labels))

    def _replacement(self, colour: str) -> Any:
        if self._color is not None:
            return self._color
        if self._uses_cycle:
            # An earlier call that made these axes used our blue, which is much like matplotlib's.
            drawn = {to_rgba(line.get_color()) for line in self.axes.lines}
            ours = drawn & {to_rgba(own) for own in _OUR_COLOURS}
            candidate = self._next_in_cycle()
            is_taken = any(math.dist(candidate, own) < _ALIKE for own in ours)
            return self._next_in_cycle() if is_taken else candidate
        return matplotlib.rcParams["text.color"] if colour == "black" else colour

    def _next_in_cycle(self) -> Any:
        """Advance the axes' colour cycle. Drawing a line is the only public way to do that."""
        (line,) = self.axes.plot([], [])
        line.remove()
        return to_rgba(line.get_color())
