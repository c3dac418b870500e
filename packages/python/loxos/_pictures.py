"""Draws points in two or three dimensions with matplotlib."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Reals, columns_of
from ._levels import Level

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture:
    """The points of one level on a pair or a triple of axes."""

    def __init__(self, coordinates: ArrayLike, size: int, above: Sequence[Level], ax: "Axes | None") -> None:
        self._points = columns_of(coordinates, size, "coordinates")
        if self._points.shape[1] not in (2, 3):
            raise ValueError(f"coordinates must have 2 or 3 columns, but has {self._points.shape[1]}.")
        for level in above:
            self._points = self._points[level.coarse_points]
        self._is_spatial = self._points.shape[1] == 3
        self.axes: Any = ax if ax is not None else self._new_axes()
        if self._is_spatial != (self.axes.name == "3d"):
            raise ValueError("ax must have the projection '3d' if, and only if, there are three coordinates.")
        # In square points, so that the markers of a full mesh just touch.
        self._area = min(60.0, 70_000 / max(len(self._points), 1) / (3 if self._is_spatial else 1))

    def draw_coarse_points(self, level: Level) -> None:
        fine = np.delete(self._points, level.coarse_points, axis=0)
        self.axes.scatter(*fine.T, s=self._area / 4, color="0.7", linewidths=0, zorder=2)
        self.axes.scatter(*self._points[level.coarse_points].T, s=self._area / 2, color="C3", linewidths=0, zorder=3)

    def draw_interpolation(self, level: Level) -> None:
        from matplotlib.collections import LineCollection
        from mpl_toolkits.mplot3d.art3d import Line3DCollection

        assert level.P is not None
        P = level.P.tocoo()
        sources = level.coarse_points[P.col]
        is_link = sources != P.row
        links = np.stack([self._points[sources[is_link]], self._points[P.row[is_link]]], axis=1)
        widths = np.minimum(np.abs(P.data[is_link]), 1) * np.sqrt(self._area) / 4
        colours = np.where(P.data[is_link] < 0, "C1", "C0")
        kind: Any = Line3DCollection if self._is_spatial else LineCollection
        self.draw_coarse_points(level)
        self.axes.add_collection(kind(links, linewidths=widths, colors=colours), autolim=False)

    def draw_values(self, values: Reals) -> None:
        # In space, the points where the mode is small would hide the others.
        areas = 4 * self._area * np.abs(values) if self._is_spatial else self._area
        marks = self.axes.scatter(*self._points.T, s=areas, c=values, cmap="RdBu_r", vmin=-1, vmax=1, linewidths=0)
        self.axes.figure.colorbar(marks, ax=self.axes)

    def _new_axes(self) -> "Axes":
        try:
            import matplotlib.pyplot as plt
        except ImportError as error:
            raise ImportError("Drawing needs matplotlib. Install it with: pip install matplotlib") from error
        axes: Axes = plt.figure().add_subplot(projection="3d" if self._is_spatial else None)
        axes.set_aspect("equal")
        return axes
