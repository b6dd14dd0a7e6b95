"""The sparse simulation, against the longest chain of stimuli and against the whole tree."""

import numpy as np
import pytest
from support import reference_rows

import dendrowave as dw
from dendrowave.automaton.sparse import mean_interval, root_spikes
from dendrowave.paper.ceiling import rate_at


def interval_and_error(G, h, p_lambda, runs, **model):
    found = [
        mean_interval(G, h, p_lambda, steps=1000, burn_in=200, seed=0, realization=one, **model)
        for one in range(runs)
    ]
    return np.mean(found), np.std(found, ddof=1) / runs**0.5


def ancestors(site):
    """The site and those above it but the root, each as its path from the root."""
    forks, stem = divmod(int(site) + 2, 3)
    path = str(stem) + f"{forks:b}"[:0:-1] if forks else ""
    return {path[: depth + 1] for depth in range(len(path))}


@pytest.mark.parametrize(("G", "stimuli"), [(3, 300), (8, 200), (30, 100)])
def test_the_roots_spikes_number_as_many_as_the_longest_chain_at_every_step(G, stimuli):
    random, steps = np.random.default_rng(G), 400
    times = np.sort(random.integers(steps, size=stimuli))
    sites = random.integers(3 * 2**G - 2, size=stimuli)
    paths = list(map(ancestors, sites))
    lengths, longest = [], np.zeros(steps + G, int)
    for time, path in zip(times, paths, strict=True):
        earlier = zip(lengths, times, paths, strict=False)
        links = [n for n, then, other in earlier if time - then >= len(path ^ other) + 3]
        lengths.append(1 + max(links, default=0))
        longest[time + len(path) :] = np.maximum(longest[time + len(path) :], lengths[-1])
    spikes = root_spikes(G, times, sites, steps, 1.0, 1.0, 1.0, np.uint64(0))
    assert spikes.cumsum().tolist() == longest[:steps].tolist()


CHAINS = [tuple(map(float, row.values())) for row in reference_rows("ceiling.csv")]


@pytest.mark.parametrize(("G", "h", "F", "F_error"), [c for c in CHAINS if c[1] * 2 ** c[0] < 1])
def test_large_trees_match_the_longest_chain(G, h, F, F_error):
    interval, error = interval_and_error(int(G), h, 1, runs=10, p_gamma=1)
    assert abs(interval - 1 / F) < 4.5 * np.hypot(error, F_error / F**2)


@pytest.mark.parametrize(
    ("p_lambda", "model"), [(1, {}), (0.8, {"p_gamma": 0.2}), (0.9, {"beta": 0.3}), (0, {})]
)
def test_it_matches_the_simulation_of_every_site(p_lambda, model):
    h = 0.01 if p_lambda else 0.1
    F = dw.simulate(dw.cayley_tree(6), h=h, p_lambda=p_lambda, realizations=20, **model)["F"]
    interval, error = interval_and_error(6, h, p_lambda, runs=40, **model)
    whole_error = F.std(ddof=1) / 20**0.5 / F.mean() ** 2
    assert abs(interval - 1 / F.mean()) < 4.5 * np.hypot(error, whole_error)


def test_a_seed_keeps_its_result_and_silence_has_no_interval():
    run = {"steps": 1000, "burn_in": 200, "seed": 1, "realization": 2}
    assert mean_interval(25, 1e-8, 0.99, **run) == 29.4375
    assert np.isnan(mean_interval(25, 0, 1, **run))


@pytest.mark.parametrize("G", [10, 13, 15])
def test_two_points_a_decade_find_h10(G):
    fine = dw.solve("ew", dw.cayley_tree(G), h=np.logspace(-9, 1, 81), p_lambda=1)
    coarse = fine["F"][::4].where(lambda F: F.shift(h=1, fill_value=0) < 0.025)
    (h10,) = rate_at(0.025, coarse["h"].data, 1 / coarse.data[None])
    assert 10 * np.log10(h10 / dw.dynamic_range(fine)["h10"]) == pytest.approx(0, abs=0.05)
