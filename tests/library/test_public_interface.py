"""Editors, type checkers and `help` can read every public function."""

import doctest
import inspect
import re
from functools import partial

import numpy as np
import pytest
import xarray as xr

import dendrowave as dw
from dendrowave.analysis.sinusoids import FREQUENCY_SETTINGS
from dendrowave.automaton.avalanches import AVALANCHES
from dendrowave.automaton.simulation import SIMULATION
from dendrowave.automaton.survival import SURVIVAL
from dendrowave.automaton.trials import TRIAL_SETTINGS
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, RECORDING, SETTINGS
from dendrowave.theories.solution import SOLUTION

SETTINGS_OF = {
    "avalanches": AVALANCHES,
    "frequency_response": FREQUENCY_SETTINGS,
    "record": RECORDING,
    "simulate": SIMULATION,
    "solve": SOLUTION,
    "survival": SURVIVAL,
    "trials": TRIAL_SETTINGS,
}
TREE = dw.cayley_tree(3)


@pytest.mark.parametrize("name", SETTINGS_OF)
def test_a_signature_agrees_with_the_table_of_settings(name):
    parameters = inspect.signature(getattr(dw, name)).parameters.values()
    keywords = {key.name: key.default for key in parameters if key.kind == key.KEYWORD_ONLY}
    assert keywords == {key: setting.default for key, setting in SETTINGS_OF[name].items()}


@pytest.mark.filterwarnings("ignore:some avalanches outlast", "ignore:frequency response")
@pytest.mark.parametrize("parameter", MODEL)
@pytest.mark.parametrize("name", SETTINGS_OF)
def test_each_parameter_of_the_model_changes_the_result_or_is_refused(name, parameter):
    if name == "solve":
        function = partial(dw.solve, "1s", TREE)
    else:
        function = partial(getattr(dw, name), TREE, steps=40)
    if name == "frequency_response":
        function = partial(function, period=8, burn_in=30, realizations=512)
    if name == "avalanches":
        function = partial(function, realizations=200)
    model = {"h": 0.1, "p_lambda": 0.9, "p_delta": 0.6}
    model = {key: value for key, value in model.items() if key in SETTINGS_OF[name]}
    other = model | {parameter: 3 if parameter == "refractory_steps" else 0.3}
    if parameter not in SETTINGS_OF[name]:
        with pytest.raises(TypeError, match=f"unexpected keyword argument '{parameter}'"):
            function(**other)
        return
    first, second = (next(iter(function(**given).values())).data for given in (model, other))
    assert not np.array_equal(first, second)


def test_a_setting_that_a_function_has_no_keyword_for_labels_no_result():
    accepted = SIMULATION | {"p_new": SETTINGS["beta"]}
    assert "p_new" not in Run.of_call(accepted, {"h": 1, "p_lambda": 1}).settings


@pytest.mark.parametrize("keyword", ["inputs", "record", "envelope"])
@pytest.mark.parametrize("function", [dw.simulate, partial(dw.solve, "ew")])
def test_steady_responses_point_to_trials(function, keyword):
    with pytest.raises(TypeError, match=rf"takes no `{keyword}`.*Use trials\(\)"):
        function(TREE, h=1, p_lambda=0.5, **{keyword: [1]})


@pytest.mark.parametrize(
    ("function", "last", "given"),
    [
        (dw.simulate, dw.cayley_tree(60), {"h": 1}),
        (dw.trials, dw.cayley_tree(60), {"h": 1}),
        (dw.survival, dw.cayley_tree(1), {"start": 9}),
        (dw.avalanches, dw.cayley_tree(1), {"start": 9}),
        (partial(dw.solve, "ew"), dw.cayley_tree(np.inf), {"h": 1}),
    ],
)
def test_a_mapping_is_refused_before_its_first_tree_runs(function, last, given, monkeypatch):
    monkeypatch.setattr(xr, "Dataset", None)  # so that the first tree would raise a TypeError
    with pytest.raises(ValueError, match="for the tree 'last'"):
        function({"first": TREE, "last": last}, p_lambda=0.5, **given)


def public_objects():
    """Each public function and class, and each public method of a class, by name."""
    found = {name: getattr(dw, name) for name in dw.__all__ if name != "__version__"}
    for name, owner in list(found.items()):
        for member in vars(owner) if inspect.isclass(owner) else ():
            if not member.startswith("_") and inspect.isfunction(getattr(owner, member)):
                found[f"{name}.{member}"] = getattr(owner, member)
    return found


PUBLIC = public_objects()


def section(text, title):
    match = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)", text, re.M | re.S)
    return match[1] if match else ""


@pytest.mark.parametrize("name", [name for name in PUBLIC if not inspect.isclass(PUBLIC[name])])
def test_every_argument_and_result_has_a_type_and_an_explanation(name):
    signature, text = inspect.signature(PUBLIC[name]), inspect.getdoc(PUBLIC[name])
    headings = re.findall(r"^(\S.*?) : .*\n    \S", section(text, "Parameters"), re.M)
    explained = {word.strip("\\*") for heading in headings for word in heading.split(", ")}
    arguments = [argument for argument in signature.parameters.values() if argument.name != "self"]
    assert explained == {argument.name for argument in arguments}
    for argument in arguments:
        assert argument.kind != argument.VAR_KEYWORD and argument.annotation != argument.empty
    assert signature.return_annotation not in (signature.empty, "Any")
    assert section(text, "Returns")


@pytest.mark.parametrize("name", PUBLIC)
def test_every_docstring_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = section(inspect.getdoc(PUBLIC[name]), "Examples")
    test = doctest.DocTestParser().get_doctest(examples, {"dw": dw, "np": np}, name, None, None)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    failed, attempted = runner.run(test)
    assert attempted and not failed
