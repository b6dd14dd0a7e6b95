"""Print the tables of time.md and draw its figure. Run it where its three examples have run."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import pyplot

import dendrowave as dw

GROUPS = 8  # of trials, whose scatter gives an error
SEGMENTS = {200: (200, 400), 100: (400, 600), 50: (600, 800), 25: (800, 1000)}
SEGMENTS |= {20: (1000, 1200), 10: (1200, 1400), 5: (1400, 1600)}  # steps, by period


def result(name: str) -> xr.Dataset:
    return dw.open_dataset(f"results/experiments/{name}.nc")


def with_jackknife(measure: Any, spikes: xr.DataArray) -> str:
    groups = spikes.data.reshape(GROUPS, -1, spikes.sizes["step"]).mean(axis=1)
    others = [measure(np.delete(groups, index, 0).mean(axis=0)) for index in range(GROUPS)]
    return f"{measure(groups.mean(axis=0)):.1f} ± {np.std(others) * (GROUPS - 1) ** 0.5:.1f}"


def latency(rate: Any) -> float:
    """The ms from the onset until the rate reaches half of its steady value."""
    rise, half = rate[9:100], rate[70:100].mean() / 2
    after = int(np.argmax(rise >= half))
    return float(after - (rise[after] - half) / (rise[after] - rise[after - 1]))


def highest_frequency(rate: Any) -> float:
    """The Hz at which the rate's swing falls to half of that at 5 Hz; inf if beyond 200 Hz."""
    swings = np.array(
        [
            abs(rate[start:stop] @ np.exp(2j * np.pi * np.arange(stop - start) / period))
            for period, (start, stop) in SEGMENTS.items()
        ]
    )
    if not (is_low := swings < swings[0] / 2).any():
        return np.inf
    ends = [int(is_low.argmax()), int(is_low.argmax()) - 1]
    return float(
        np.exp(np.interp(swings[0] / 2, swings[ends], np.log(1000 / np.array([*SEGMENTS])[ends])))
    )


def exponent(sizes: Any, low: int, high: int) -> str:
    """The slope between the densities of sizes in the octaves from `low` and from `high`."""
    first, last = (np.count_nonzero((sizes >= one) & (sizes < 2 * one)) for one in (low, high))
    span = np.log(high / low)
    return f"{np.log(last / first) / span - 1:.2f} ± {(1 / first + 1 / last) ** 0.5 / span:.2f}"


ranges = result("readout/readout_range")
print(ranges.to_dataframe()[["delta", "delta_error", "levels"]].round(2).to_string())
print(result("readout/simulation_dynamic_range")["delta"].to_pandas().round(1))
step, waves = result("step/trials"), result("sinusoids/trials")
for point in step["spikes"].isel(realization=0, step=0).to_series().index:
    at = dict(zip(("tree", "h", "p_lambda"), point, strict=True))
    with np.errstate(invalid="ignore"):
        frequency = with_jackknife(highest_frequency, waves["spikes"].sel(at))
    print(*point, with_jackknife(latency, step["spikes"].sel(at)), "ms", frequency, "Hz")
for start in ("from_root", "from_any_site"):
    falls = result(f"{start}/avalanches").sel(p_lambda=0.5)["spike_count"]
    for name, sizes in zip(falls["tree"].data, falls.data, strict=True):
        slopes = [exponent(sizes, low, 4 * low) for low in (4, 16) if sizes.max() >= 4 * low]
        print(start, name, f"mean {sizes.mean():.1f}, 99% below {np.quantile(sizes, 0.99)}", slopes)

figure, (left, middle, right) = pyplot.subplots(1, 3, figsize=(13, 3.8), layout="constrained")
dw.plot(ranges.sel(tree="G10"), ax=left)
dw.plot(step.sel(tree="G10", h=1e-4, p_lambda=0.9), ax=middle)
dw.plot(
    *(
        result(f"{one}/avalanches").sel(tree="G20", p_lambda=0.5)
        for one in ("from_root", "from_any_site")
    ),
    ax=right,
)
for axes, title in (
    (left, "readout, G = 10"),
    (middle, "a step, G = 10"),
    (right, "avalanches, G = 20"),
):
    axes.set_title(title)
figure.savefig(Path(__file__).with_name("time.png"), dpi=110)
