"""`read_cell` on neurons of the real navis and NeuroM. `make test-neurons` installs them."""

import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from support import DATA, assert_same_cell

import dendrowave as dw

pytestmark = pytest.mark.neurons
FILE = DATA / "cell.swc"


@pytest.fixture(scope="module")
def navis():
    return import_module("navis")


@pytest.fixture(scope="module")
def neurom():
    return import_module("neurom")


@pytest.mark.parametrize("name", ["cell", "awkward/nanometres", "awkward/segments"])
def test_a_navis_neuron_gives_the_cell_of_its_file(navis, name):
    path = DATA / f"{name}.swc"
    neuron = navis.read_swc(path)
    with warnings.catch_warnings(action="ignore"):
        assert_same_cell(dw.read_cell(neuron, 10), dw.read_cell(path, 10))


def test_the_fly_neurons_that_navis_ships_give_the_cells_of_their_files(navis):
    paths = sorted(Path(navis.__file__).parent.glob("data/swc/*.swc"))
    assert paths
    for path in paths:
        neuron = navis.read_swc(path)
        with warnings.catch_warnings(action="ignore"):
            cell, expected = dw.read_cell(neuron, 500), dw.read_cell(path, 500)
        assert_same_cell(cell, expected)
        ids = neuron.nodes["node_id"][:500]
        np.testing.assert_array_equal(cell.site_of(ids), expected.site_of(ids))


def test_the_unit_is_that_of_the_neuron_as_it_is_now(navis):
    neuron = navis.read_swc(DATA / "awkward/nanometres.swc")
    with pytest.warns(UserWarning, match="the neuron 'nanometres': .* in nanometres"):
        dw.read_cell(neuron, site_length=20)
    cell = dw.read_cell(neuron.convert_units("um"), site_length=20)
    assert (len(cell), cell.notes) == (9, ())


def test_a_neuron_without_types_is_rooted_at_the_soma_that_it_names(navis):
    neuron = navis.TreeNeuron(navis.read_swc(FILE).nodes.drop(columns="label"), soma=6)
    cell = dw.read_cell(neuron)
    assert (cell.site_of(6), cell.measures["stems"]) == (0, 3)


def test_a_list_of_neurons_is_refused(navis):
    with pytest.raises(ValueError, match=r"'NeuronList'.* one navis TreeNeuron"):
        dw.read_cell(navis.NeuronList([navis.read_swc(FILE)] * 2))


@pytest.mark.parametrize("mutable", [False, True])
def test_a_neurom_morphology_gives_the_cell_of_its_file(neurom, mutable, tmp_path):
    traced = tmp_path / "cell.asc"
    traced.write_text(
        "((CellBody) (0 5 0 0) (5 0 0 0) (0 -5 0 0) (-5.1 0 0 0))\n"
        "((Dendrite) (0 6 0 2) (0 20.3 0 2) ((-8 30 0 1) | (8 30 0 1)))\n"
        "((Axon) (6 0 0 1) (30 0 0 1) ((40 9 0 1) | (40 -9 0 1)))\n"
    )
    for path in (DATA / "awkward/trees_header.swc", traced):
        morphology = neurom.load_morphology(path, mutable=mutable)
        assert_same_cell(dw.read_cell(morphology, 10), dw.read_cell(path, 10))
