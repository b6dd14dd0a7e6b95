"""The dataset format. The files in data/format_1 stand for saved results: never rewrite them."""

import errno
import fcntl
import json
import os
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from support import DATA, GRID

import dendrowave as dw
from dendrowave.datasets.collecting import collect
from dendrowave.datasets.joining import join_trees
from dendrowave.datasets.storage import save_dataset
from dendrowave.support.files import cached_on_disk, replacing

RELEASED = {
    "simulation": {"F"},
    "theory": {"F"},
    "dynamic_range": {"delta", "delta_error", "h10", "h90", "F_min", "F_max"},
    "extinction": {"lifetime"},
    "thresholds": {"threshold", "predicted_threshold", "threshold_2s", "F_critical"},
    "responses": {"stimulus", "response"},
    "fit": {"p_lambda", "G", "h_scale", "amplitude", "baseline", "delta", "residual"},
    "fits": {"p_lambda", "p_lambda_interval", "cautions"},
}


def assert_is_labelled(dataset, version=3):
    assert dataset.attrs["format_version"] == version
    assert "numpy" in json.loads(dataset.attrs["provenance"])["versions"]
    for name, variable in dataset.variables.items():
        assert {"units", "long_name"} <= set(variable.attrs), name


@pytest.mark.parametrize("kind", RELEASED)
def test_format_1_opens_whole(kind):
    dataset = dw.open_dataset(DATA / f"format_1/{kind}.nc")
    assert dataset.attrs["kind"] == kind
    assert RELEASED[kind] <= set(dataset.data_vars)
    assert_is_labelled(dataset, version=1)


def test_format_1_gives_the_same_dynamic_range_and_its_provenance_the_same_spikes():
    runs, ranges = (
        dw.open_dataset(DATA / f"format_1/{kind}.nc") for kind in ("simulation", "dynamic_range")
    )
    xr.testing.assert_allclose(dw.dynamic_range(runs).drop_vars("h50"), ranges)
    record = json.loads(runs.attrs["provenance"])
    settings = {name: record[name] for name in ("steps", "burn_in", "seed")}
    tree = dw.cayley_tree(record["trees"]["G3"]["tree"]["G"])
    again = dw.simulate(
        tree, **record["parameters"], **settings, realizations=runs.sizes["realization"]
    )
    np.testing.assert_array_equal(again["F"], runs["F"].sel(tree="G3"))


@pytest.fixture
def saved(tmp_path):
    dataset = dw.solve("ew", dw.cayley_tree(3), h=GRID, p_lambda=[0.3, 0.6], order=["ABC", "CBA"])
    save_dataset(dataset, tmp_path / "saved.nc")
    return dataset, tmp_path / "saved.nc"


def test_a_dataset_comes_back_as_it_was_saved(saved):
    dataset, path = saved
    assert_is_labelled(dataset)
    assert_is_labelled(dw.dynamic_range(dataset))
    xr.testing.assert_identical(dw.open_dataset(path), dataset)


def blank_responses(tree, resolve="root", **settings):
    return dw.solve("1s", tree, h=[1, 2], p_lambda=1, resolve=resolve, **settings)


@pytest.mark.parametrize("resolve", ["root", "generation", "site"])
@pytest.mark.parametrize("batches", [["abc"], ["bac"], ["ac", "b"], ["b", "c", "a"], ["ab", "c"]])
def test_weighted_trees_join_beside_plain_ones(resolve, batches):
    weighted = dw.Tree.from_parents([2, 2, -1, 0]).weighted(drive=[0, 3, 0.5, 0])
    trees = {"a": dw.cayley_tree(0), "b": weighted, "c": dw.cayley_tree(1)}
    parts = [{name: blank_responses(trees[name], resolve) for name in names} for names in batches]
    joined = collect(map(join_trees, parts), {name: name for name in trees})
    assert joined["root_drive"].to_numpy().tolist() == [1, 0.5, 1]
    nan = np.nan
    shares = {
        "generation": [[1, nan, nan], [1, 0.5, 0], [1, 1, nan]],
        "site": [[1, nan, nan, nan], [0, 1, 1, 0], [1, 1, 1, 1]],
    }
    if resolve != "root":
        np.testing.assert_array_equal(joined["driven"], shares[resolve])


def test_a_newer_format_is_refused(saved):
    dataset, path = saved
    save_dataset(dataset.assign_attrs(format_version=4), path)
    with pytest.raises(ValueError, match=r"saved\.nc has format version 4.* Upgrade"):
        dw.open_dataset(path)


@pytest.mark.parametrize("damage", ["cut short", "empty", "one value changed"])
def test_a_corrupt_dataset_is_named_with_the_remedy(saved, damage):
    dataset, path = saved
    whole, value = path.read_bytes(), dataset["F"].data[20, 1, 1].tobytes()
    damaged = {
        "cut short": whole[:3000],
        "empty": b"",
        "one value changed": whole.replace(value, bytes(8)),
    }
    path.write_bytes(damaged[damage])
    with pytest.raises(ValueError, match=r"saved\.nc is corrupt.* Delete it"):
        dw.open_dataset(path)


@pytest.mark.parametrize("name", ["reaches_root", "p_lambda", "tree"])
def test_damage_shows_in_truth_values_scalars_and_text(name, tmp_path):
    path, trees = tmp_path / "saved.nc", {"my control": dw.cayley_tree(3)}
    dataset = dw.avalanches(trees, p_lambda=0.7123, realizations=200)
    save_dataset(dataset, path)
    xr.testing.assert_identical(dw.open_dataset(path), dataset)
    value = b"my control\0" if name == "tree" else dataset[name].data.tobytes()
    assert value in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(value, b"x" + value[1:]))
    with pytest.raises(ValueError, match=r"saved\.nc is corrupt"):
        dw.open_dataset(path)


def test_a_copy_that_a_user_has_edited_is_not_called_corrupt(saved, tmp_path):
    xr.load_dataset(saved[1]).assign_coords(beta=0.3).to_netcdf(tmp_path / "edited.nc")
    assert dw.open_dataset(tmp_path / "edited.nc")["beta"] == 0.3


@pytest.mark.parametrize("damage", [(b"0.37", b"0.32"), (b"{", b""), (b"\n", b"")])
def test_a_damaged_cache_is_computed_again(damage, tmp_path):
    path, answer = tmp_path / "cache.json", {"p_lambda": 0.37}
    cached_on_disk(path, lambda: answer)
    path.write_bytes(path.read_bytes().replace(*damage))
    assert cached_on_disk(path, lambda: answer) == answer
    assert cached_on_disk(path, dict) == answer


def test_kept_spikes_say_that_they_share_random_numbers():
    trees, model = {"a": dw.cayley_tree(1), "b": dw.cayley_tree(2)}, {"h": 1, "p_lambda": 0.5}
    spikes = dw.simulate(trees, **model, steps=5, keep_spikes=True)["spikes"]
    assert "share their random numbers" in spikes.comment and "trials" in spikes.comment


@pytest.mark.parametrize("mode", ["r", "a"])
def test_a_dataset_that_a_notebook_holds_open_is_read_and_replaced(saved, mode):
    dataset, path = saved
    hold = "import netCDF4, sys; held = netCDF4.Dataset(*sys.argv[1:]); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    locking = os.environ | {"HDF5_USE_FILE_LOCKING": "TRUE"}
    with subprocess.Popen([sys.executable, "-c", hold, path, mode], env=locking, **pipes) as other:
        assert other.stdout.readline()
        xr.testing.assert_identical(dw.open_dataset(path), dataset)
        save_dataset(dataset.isel(h=[0]), path)
        assert dw.open_dataset(path).sizes["h"] == 1
        other.communicate(b"\n")


def test_a_dataset_that_is_half_written_is_not_called_corrupt(saved):
    _, path = saved
    with path.open("rb+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.truncate(3000)
        with pytest.raises(OSError, match=r"another program is writing .*saved\.nc"):
            dw.open_dataset(path)


@pytest.mark.parametrize("code", [errno.EACCES, errno.EIO, errno.ESTALE])
def test_a_fault_of_the_file_system_is_named_as_such(saved, monkeypatch, code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("xarray.load_dataset", fail)
    monkeypatch.setattr("pathlib.Path.read_bytes", fail)
    with pytest.raises(OSError, match=rf"^cannot read .*saved\.nc: {os.strerror(code)}$"):
        dw.open_dataset(saved[1])


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC", "a table"])
def test_the_advice_spares_a_file_that_is_not_ours(tmp_path, kind):
    path = tmp_path / "theirs.nc"
    if kind == "a table":
        path.write_text("h,F\n0.1,0.2\n")
    else:
        times = xr.Variable("time", [1.0], {"units": "months since the stimulus"})
        xr.Dataset({"time": times}).to_netcdf(path, format=kind)
    with pytest.raises(ValueError, match=r"theirs\.nc (is not a dendrowave|cannot be read)") as no:
        dw.open_dataset(path)
    assert "corrupt" not in str(no.value) and "Delete" not in str(no.value)


def test_a_failed_write_leaves_the_old_file_and_no_scrap(tmp_path):
    (tmp_path / "result").write_text("old")
    with (
        pytest.raises(OSError, match=r"cannot write .*result: No space"),
        replacing(tmp_path / "result") as scratch,
    ):
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result", "old")]
