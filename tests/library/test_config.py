import pytest
import yaml
from jsonschema import Draft202012Validator
from key_reference import MARKER, config_schema, key_reference
from support import DATA, ROOT

from dendrowave.planning.config.loading import ConfigError, load_config, resolved
from dendrowave.planning.plan import Plan

DEFAULT = ROOT / "config/config.yaml"
# findings.yaml is no config, but a list of them.
SHIPPED = [path for path in ROOT.glob("config/**/*.yaml") if path.name != "findings.yaml"]
MINE = {"trees": {"G": 3}, "methods": ["simulation"], "h": [0.01, 0.1], "p_lambda": 0.5}
FINE = {"from": 0, "to": 1, "step": 2e-4}


def plan_of(overrides):
    return Plan(load_config(DEFAULT, overrides))


def mine(**changes):
    return {"paper": False, "experiments": {"mine": MINE | changes}}


def test_the_key_reference_is_current():
    assert (ROOT / "config/README.md").read_text().endswith(f"{MARKER}\n\n{key_reference()}")


@pytest.mark.parametrize(
    "path",
    [*SHIPPED, *DATA.glob("format_1/*.yaml")],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_shipped_and_released_configs_validate(path):
    assert len(plan_of(yaml.safe_load(path.read_text())).targets) > 5


def test_the_default_needs_no_network():
    assert not plan_of({}).inputs.urls


def test_the_resolved_config_gives_the_same_one_even_where_a_null_undoes_a_default():
    config = load_config(DEFAULT, {"experiments": {"paper_lasting": {"burn_in": None}}})
    assert load_config(DEFAULT, resolved(config)).model_dump() == config.model_dump()


def test_ranges_give_canonical_values():
    given = mine(
        p_lambda={"from": 0, "to": 0.35, "step": 0.1},
        h=[{"from": "1e-5", "to": 1e-3, "per_decade": 1}, 0],
    )
    experiment = load_config(DEFAULT, given).experiments["mine"]
    assert experiment.p_lambda == [0, 0.1, 0.2, 0.3]
    assert experiment.h == [0, 1e-5, 1e-4, 1e-3]


def test_spelling_does_not_change_a_job():
    typed = mine(
        trees=[{"G": "3", "k": 2.0}],
        methods="Simulation",
        h=["1e-1", "0.010"],
        p_lambda="0.50",
        steps="1e4",
    )
    assert plan_of(typed | {"paper": "false", "seed": "0"}).targets == plan_of(mine()).targets


def test_two_experiments_share_one_simulation():
    assert len(plan_of({"paper": False, "experiments": {"a": MINE, "b": MINE}}).batches) == 1


def test_an_override_changes_part_of_a_range_or_its_kind():
    changes = {"h": {"from": 1e-3}, "p_lambda": {"from": 0.1, "per_decade": 1}}
    sizes = load_config(DEFAULT, {"experiments": {"paper_sizes": changes}}).experiments[
        "paper_sizes"
    ]
    assert (len(sizes.h), sizes.p_lambda) == (17, [0.1, 1])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"sead": 1}, "sead: unknown key; did you mean seed?"),
        ({"seed": True}, "seed: 'True' is not a number"),
        ({"steps": 0}, "steps: it should be greater than or equal to 1, not '0'"),
        ({"paper": False}, "paper: it is false, and there is no experiment"),
        ({"figures": {"style": 3}}, "figures.style: expected keys with values"),
        ({"figures": {"cell": "absent.swc"}}, "figures.cell: there is no file absent.swc"),
        ({"experiments": {"../up": MINE}}, "experiments.../up: '../up' is not a safe name"),
        ({"experiments": {"a": MINE, "A": MINE}}, "experiments: a is repeated"),
        ({"experiments": {"paper_beta": None}}, "experiments.paper_beta: the paper needs it"),
        (
            {"experiments": {"paper_sizes": {"methods": "ew"}}},
            "experiments.paper_sizes.methods: it must include",
        ),
        (
            {"experiments": {"paper_sizes": {"beta": [0, 1]}}},
            "experiments.paper_sizes.beta: it must be a single",
        ),
        (
            {"experiments": {"mine": {"h": 1, "p_lambda": 1}}},
            "experiments.mine.trees: this key is required",
        ),
        (mine(p_lamda=1), "experiments.mine.p_lamda: unknown key; did you mean p_lambda?"),
        (
            mine(avalanches={"steps": 9}),
            "experiments.mine.avalanches.steps: unknown key here; it belongs",
        ),
        (mine(p_lambda=[0.5, 1.5]), "experiments.mine.p_lambda: p_lambda=1.5 is not allowed"),
        (mine(p_lambda="0,5"), "experiments.mine.p_lambda: '0,5' is not a number"),
        (mine(h=[]), "experiments.mine.h: it is empty"),
        (mine(h=[1, 1.0]), "experiments.mine.h: 1.0 is repeated"),
        (
            mine(h={"from": 1, "to": 0.1, "step": 1}),
            "experiments.mine.h: the range from 1 to 0.1 is empty",
        ),
        (
            mine(h={"from": 0, "to": 1, "per_decade": 4}),
            "experiments.mine.h: a log range must start above 0",
        ),
        (
            mine(h={"from": 0, "to": 1, "stpe": 1}),
            "experiments.mine.h.stpe: unknown key; did you mean step?",
        ),
        (
            mine(h={"from": 0, "to": 1, "step": 1e-300}),
            "experiments.mine.h: the range has over 10,000 values",
        ),
        (
            mine(h=FINE, beta=FINE),
            "experiments.mine: the sweep",
        ),
        (mine(methods=["3s"]), "experiments.mine.methods.0: '3s' is not one of"),
        (mine(methods=["2s"]), "experiments.mine: G=3 is not allowed: it must be inf for 2s"),
        (mine(methods=["ew"], p_delta=0.5), "experiments.mine: p_delta=0.5 is not allowed"),
        (mine(trees={"G": "inf"}), "experiments.mine: the tree Ginf has inf sites"),
        (mine(trees={"swc": "absent/*.swc"}), "experiments.mine.trees.0: no file matches absent/*"),
        (mine(trees={"G": 3, "site_length": 9}), "experiments.mine.trees.0: site_length applies"),
        (mine(resolve="leaf"), "experiments.mine.resolve: 'leaf' is not one of root"),
        (mine(trees={"G": 22}, resolve="site", h=FINE), "experiments.mine: simulation on the tree"),
        (mine(trees={"G": 40}), "experiments.mine: the tree G40 has 3.3e+12 sites"),
        (mine(trees=[{"G": 3}, {"G": 3}]), "experiments.mine.trees: G3 is repeated"),
        (
            mine(trees={"G": [16, 17, 18]}, realizations=10_000),
            "experiments.mine: the run has over 20,000 jobs",
        ),
        (
            mine(trees={"swc": "https://example.org/a.swc"}),
            "experiments.mine.trees.0.swc: give a path, or",
        ),
        (mine(trees={"swc": str(DATA / "responses.csv")}), "experiments.mine.trees.0: "),
        ({"fits": {"f": {"table": str(DATA / "responses.csv"), "group": "x"}}}, "fits.f.table: "),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_gets_one_line_with_its_path(overrides, message):
    with pytest.raises(ConfigError) as caught:
        plan_of(overrides)
    assert str(caught.value).startswith(f"Config error at {message}")
    assert "\n" not in str(caught.value)


def test_a_tree_past_this_machines_memory_is_refused_unless_it_goes_to_a_cluster(monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: type("Memory", (), {"total": 1e9}))
    config = load_config(DEFAULT, mine(trees={"G": 23}))
    with pytest.raises(ConfigError, match=r"needs about 1\.7 GB"):
        Plan(config)
    assert Plan(config, runs_here=False).batches


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "experiments:\n  a:\n    h: 1\n    h: 2\n",
            "experiments.a.h: the key is repeated, on lines 3 and 4",
        ),
        ("seed: 1\n\tsteps: 2\n", "line 2: not valid YAML"),
        ("seed: 1  # µ\n", "reads only UTF-8"),
        ("- 1\n", "expected keys with values"),
        ("a: &a [*a, *a]\n", "nested too deeply"),
    ],
)
def test_a_bad_file_is_named(text, message, tmp_path):
    (tmp_path / "bad.yaml").write_text(text, encoding="cp1252")
    with pytest.raises(ConfigError, match=message):
        load_config(DEFAULT, {}, [tmp_path / "bad.yaml"])


def test_the_schema_is_current_takes_every_shipped_config_and_refuses_mistakes():
    text = (ROOT / "workflow/schemas/config.schema.yaml").read_text()
    assert text == config_schema()
    checker = Draft202012Validator(yaml.safe_load(text))
    for file in SHIPPED:
        checker.validate(yaml.safe_load(file.read_text()))
    checker.validate(resolved(load_config(ROOT / "config/config.yaml", {})))
    checker.validate({"experiments": {"paper_beta": None}})
    for mistake in ({"sead": 1}, {"experiments": {"a": {"h": {"form": 1}}}}, {"seed": [1]}):
        assert not checker.is_valid(mistake)
