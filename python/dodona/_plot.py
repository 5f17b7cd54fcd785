"""A result over time, on Matplotlib's axes."""

import importlib
from typing import Any

import numpy as np

from ._core import InputError

# As on the page, these are colours that readers with any colour blindness can tell apart.
BAND, GREY, SAFE, UNSAFE = "#56b4e9", "#6b7684", "#0072b2", "#d55e00"


def new_axes() -> Any:
    try:
        return importlib.import_module("matplotlib.pyplot").subplots()[1]
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib; report() gives a page without it") from error


def plain(text: str) -> str:
    return text.replace("$", r"\$")  # Matplotlib would read two of those as mathematics.


def draw(data: dict[str, Any], ax: Any, index: int) -> None:
    """`data` is what the page draws from."""
    if not 0 <= index < len(data["quantities"]):
        raise InputError(f"there are {len(data['quantities'])} quantities to plot, counted from 0")
    quantity = data["quantities"][index]
    times = np.array(data["times"]) * data.get("dt", 1)

    def fill_parts(parts: list[list[float | None]], end: float, **style: Any) -> None:
        low, high = np.repeat(np.array(parts, float), 2, axis=0).T
        ax.fill_between(np.repeat(np.linspace(0, end, len(parts) + 1), 2)[1:-1], low, high, **style)

    if quantity["dense_band"]:
        fill_parts(quantity["dense_band"], times[-1], color=GREY, alpha=0.25, linewidth=0, label="between samples")
    for number, (mode, parts) in enumerate(zip(data["modes"], quantity["mode_bands"])):
        fill_parts(parts, data["last_moment"] * data["dt"], color=f"C{number}", alpha=0.5, label=f"bounds in {plain(mode)}")
    if quantity["band"]:
        low, high = np.array(quantity["band"], float).T
        ax.fill_between(times[:len(low)], low, high, color=BAND, alpha=0.4, linewidth=0,
                        label="outer bound" if data["outer"] else "reachable")
    labels = {True: "violates", False: "meets the specification"}
    for word in data["words"]:
        values = np.array(word["series"][index], float)
        ax.plot(times[:len(values)], values, color=UNSAFE if word["violates"] else SAFE, linewidth=0.8, alpha=0.7,
                label=labels.pop(word["violates"], None))
    for i, level in enumerate(quantity["thresholds"]):
        ax.axhline(level["value"], color="black", linestyle="--", linewidth=1, label=None if i else "threshold")
    ax.set_xlabel("time" if "dt" in data else "step")
    ax.set_ylabel(plain(quantity["label"]))
    ax.legend(fontsize="small")
