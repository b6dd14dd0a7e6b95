"""A change reruns what it touches, and nothing else."""

import pickle
import re
import shutil
from pathlib import Path

import pytest
import yaml
from runs import contents, copy_workflow, dates, jobs_in, small_config, snakemake
from support import ROOT

import dendrowave as dw
from dendrowave.jobs.receipts import warnings_on

pytestmark = pytest.mark.xdist_group("finished")

PLOT = {"figure_experiment": 1}


def derived(methods):
    return {"collect": methods, "dynamic_range": methods, **PLOT}


def rerun(folder, config, *arguments):
    """With the folder's own copy of the source, if it has edited one."""
    root = folder if (folder / "src").exists() else ROOT
    return jobs_in(snakemake(folder, config, *arguments, root=root))


def changed(**keys):
    config = small_config()
    config["experiments"]["one"].update(keys)
    return config


def edit(folder, module, line="EDITED = 1"):
    if not (folder / "src").exists():
        copy_workflow(folder)
    with (folder / "src/dendrowave" / module).open("a") as source:
        source.write(f"\n{line}\n")


def test_comments_docstrings_and_new_dates_rerun_nothing(finished):
    edit(finished, "automaton/codegen/kernel.py", "# a remark")
    for path in [*finished.glob("src/**/*.py"), *finished.glob("workflow/scripts/**/*.py")]:
        path.write_text(path.read_text().replace('"""', '"""Reworded. ', 1))
    for path in finished.glob("workflow/**/*"):
        path.touch()
    assert "Nothing to be done" in snakemake(finished, small_config(), root=finished)


def test_an_edit_to_the_ranges_collects_nothing_again_and_a_new_look_solves_nothing(finished):
    edit(finished, "analysis/ranges.py")
    edit(finished, "theories/catalogue.py")
    assert rerun(finished, small_config(), "--dry-run") == {
        "dynamic_range": 3,
        "figure_experiment": 2,
    }


def test_no_change_and_respelling_rerun_nothing(finished):
    before = dates(finished)
    text = yaml.safe_dump(dict(reversed(small_config().items())), sort_keys=False)
    respelt = text.replace("0.5", "0.50").replace("0.0001", "1e-4").replace("\n", "  # note\r\n")
    for config, arguments in (
        (small_config(), []),
        ("\ufeff" + respelt, ["--config", "seed=0", "experiments={one: {p_gamma: 5e-1}}"]),
        ((finished / "results/config.yaml").read_text(), []),
    ):
        assert "Nothing to be done" in snakemake(finished, config, *arguments)
    assert dates(finished) == before


def test_style_or_plotting_code_reruns_figures_only(finished):
    before = contents(finished)
    assert rerun(finished, small_config() | {"figures": {"style": {"dpi": 80}}}) == {
        "figure_experiment": 2
    }
    different = {name for name, content in contents(finished).items() if content != before[name]}
    assert {name for name in different if not name.endswith(".pdf")} == {
        f"experiments/{name}/response.png" for name in ("one", "two")
    }
    edit(finished, "plots/plot.py")
    assert rerun(finished, small_config() | {"figures": {"style": {"dpi": 80}}}, "--dry-run") == {
        "figure_experiment": 2
    }


@pytest.mark.slow
def test_two_swapped_values_rerun_their_experiment_and_swapping_back_costs_no_simulation(finished):
    original, before = contents(finished), dates(finished)
    assert rerun(finished, changed(p_lambda=0.9, beta=0.5)) == {
        "simulate": 1,
        "solve": 1,
        **derived(2),
    }
    assert dw.open_dataset(finished / "results/experiments/one/ew.nc")["p_lambda"] == 0.9
    assert all(
        dates(finished)[name] == date for name, date in before.items() if "/one/" not in name
    )
    assert rerun(finished, small_config()) == derived(2)
    assert original.items() <= contents(finished).items()


def test_a_new_size_reruns_only_its_experiment(finished):
    expected = {"simulate": 1, "solve": 1, "describe_trees": 1, **derived(2)}
    assert rerun(finished, changed(trees={"G": [2, 3]})) == expected
    assert dw.open_dataset(finished / "results/experiments/one/simulation.nc")[
        "G"
    ].data.tolist() == [2, 3]


def test_one_more_realization_reruns_no_theory(finished):
    assert rerun(finished, small_config() | {"realizations": 2}) == {
        "simulate": 1,
        **derived(1),
    }
    runs = dw.open_dataset(finished / "results/experiments/one/simulation.nc")
    direct = dw.simulate(
        dw.cayley_tree(2), h=runs["h"].data, p_lambda=0.5, beta=0.9, steps=500, realizations=2
    )
    assert (runs["F"] == direct["F"]).all()


def test_the_seed_or_the_kernel_reruns_no_theory(finished):
    expected = {"simulate": 1, **derived(1)}
    assert rerun(finished, small_config(), "--config", "seed=1", "--dry-run") == expected
    edit(finished, "automaton/codegen/vectors.py")
    assert rerun(finished, small_config(), "--dry-run") == expected


def test_one_theory_reruns_no_other_and_no_simulation(finished):
    before = dates(finished)
    edit(finished, "theories/two_site.py")
    assert rerun(finished, small_config()) == {"solve": 1, **derived(1)}
    assert all(
        dates(finished)[name] == date for name, date in before.items() if "/two/" not in name
    )


def test_a_dropped_method_leaves_no_stale_dataset(finished):
    assert rerun(finished, changed(methods=["simulation"])) == PLOT
    assert not list(finished.glob("results/experiments/one/ew*"))


def test_results_that_are_moved_without_snakemakes_records_stay_current(finished):
    shutil.rmtree(finished / ".snakemake")
    assert rerun(finished, small_config(), "--dry-run") == {}


def test_the_reason_for_a_rerun_says_what_changed(finished):
    edit(finished, "analysis/ranges.py")
    (finished / "results/experiments/two/2s.nc").write_bytes(b"")
    receipt = finished / "results/experiments/one/.ew.nc.receipt"
    receipt.write_text(receipt.read_text().replace('"warnings": []', '"warnings": null'))
    config = small_config() | {"figures": {"style": {"dpi": 80}}}
    output = snakemake(finished, config, "--dry-run", root=finished)
    reasons = {
        Path(file).name: re.findall(r"changed/(\w+)", reason)
        for file, reason in re.findall(r"output: ([^,\n]+).*?reason: (.*?)$", output, re.M | re.S)
    }
    assert reasons["config.yaml"] == ["settings"]
    assert reasons["simulation_dynamic_range.nc"] == ["code"]
    assert reasons["ew.nc"] == ["result"]
    with pytest.raises(ValueError, match=r"\.ew\.nc\.receipt is damaged"):
        warnings_on(str(receipt.with_name("ew.nc")))
    assert reasons["2s.nc"] == ["result"]


def test_a_config_cannot_name_a_plan_to_load(tmp_path):
    (tmp_path / "plan").write_bytes(pickle.dumps(None))
    output = snakemake(tmp_path, small_config() | {"dendrowave_plan": "plan"}, succeeds=False)
    assert output.splitlines()[-1].startswith("Config error at dendrowave_plan")


def test_a_config_mistake_stops_the_run_with_one_line(tmp_path):
    for config, message in (
        (changed(p_lambda=2), "experiments.one.p_lambda: p_lambda=2.0 is not allowed"),
        ("seed: 1\nseed: 2\n", "seed: the key is repeated"),
    ):
        output = snakemake(tmp_path, config, succeeds=False)
        assert output.splitlines()[-1].startswith(f"Config error at {message}")
        assert len(output.splitlines()) <= 3
        assert not (tmp_path / "results").exists()
