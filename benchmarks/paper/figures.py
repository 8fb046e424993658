"""What the figures share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from q2_ltnlda.reports.colours import colour


def panels(title: str, rows: int, columns: int, **shared: bool) -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=(max(3.6 * columns, 7), 2.6 * rows + 0.6), layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def order_like(reference: np.ndarray, abundance: np.ndarray) -> list[int]:
    """Order the subcommunities like the reference's, with any spare ones last."""
    matched = linear_sum_assignment(cdist(reference.T, abundance.T, "cityblock"))[1]
    return [*matched, *(each for each in range(abundance.shape[1]) if each not in matched)]


def stack(axes: Axes, title: str, abundance: np.ndarray) -> None:
    places, bottom = np.arange(1, len(abundance) + 1), np.zeros(len(abundance))
    for number, shares in enumerate(abundance.T):
        axes.bar(places, shares, 1, bottom, color=colour(number))
        bottom = bottom + shares
    axes.set(xlim=(0.5, len(places) + 0.5), ylim=(0, 1), xlabel="Sample", ylabel="Abundance")
    axes.set_title(title, fontsize="medium")
    axes.label_outer()
