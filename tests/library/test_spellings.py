"""What YAML 1.1 would misread in a config is refused, with the spelling that was meant."""

import re

import pytest
from snakemake.cli import parse_config
from support import DATA, ROOT

from dendrowave.planning.config.loading import ConfigError, check_file, load_config

DEFAULT = ROOT / "config/config.yaml"


def experiment(keys):
    return f"experiments:\n  a: {{{keys}}}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            (DATA / "awkward/colon_range.yaml").read_text(),
            "sizes.trees.G: YAML reads 5:10 as 310, in base 60; for a range, write "
            "{from: 5, to: 10, step: 1} (line 4 of",
        ),
        (experiment("trees: {G: [3, 2:2:10]}"), "{from: 2, to: 10, step: 2}"),
        (experiment("trees: {G: 2:10:2}"), "{from: 2, to: 10, step: 2}"),
        (experiment("p_lambda: 0:0.9"), "{from: 0, to: 0.9, step: 0.1}"),
        (experiment("trees: {G: 010}"), "010 as 8, in base 8; write 10"),
        ("seed: 0123", "seed: YAML reads 0123 as 83, in base 8; write 123"),
        ("seed: 2024-13-45", 'as a date; write "2024-13-45"'),
        (experiment("trees: {G:5}"), "write G: 5"),
        (experiment("trees: {name: 1_0}"), 'as 10; write "1_0"'),
        (experiment("trees: {name: 007}"), 'as 7; write "007"'),
        (experiment("trees: {swc: 1.10}"), 'as 1.1; write "1.10"'),
        ("experiments: {2024_01: {}}", 'as 202401; write "2024_01"'),
        ("experiments: {2024-01-05: {}}", 'write "2024-01-05"'),
        ("experiments: {off: {}}", 'as false; write "off"'),
        ("experiments: {null: {}}", 'as nothing; write "null"'),
        ("fits: {a: {group: NO}}", 'write "NO"'),
        ("fits: {a: {group: [cell, On]}}", "fits.a.group.1: YAML reads On as true"),
        ("fits: {a: {stimulus: 1:10}}", 'as 70; write "1:10"'),
        ("seed:\xa01\nsteps: 2", "retype the spaces of line 1"),
        ("seed: 0x_", "not valid YAML"),
    ],
)
def test_a_surprise_is_refused_with_the_spelling_meant(text, message, tmp_path):
    (tmp_path / "config.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(ConfigError, match=re.escape(message)):
        check_file(tmp_path / "config.yaml")


def test_spellings_that_yaml_reads_as_meant_pass(tmp_path):
    (tmp_path / "config.yaml").write_text("""
        paper: no
        seed: 0x10
        steps: 10_000
        experiments:
          2024: &first {trees: {G: [05, .inf], name: 12}, h: 1.0e-3, dynamic_range: off}
          "007": {<<: *first, trees: {swc: '1.10', name: ~}}
          name: null
        fits:
          a: {table: {url: http://localhost:80/a}, response: 2, stimulus: 0.5, group: false}
    """)
    assert check_file(tmp_path / "config.yaml") is None


@pytest.mark.parametrize("typed", ["5:10", "5-10", "5..10"])
def test_a_range_on_the_command_line_gets_the_same_advice(typed):
    overrides = parse_config([f"experiments={{paper_sizes: {{trees: {{G: {typed}}}}}}}"])
    with pytest.raises(ConfigError, match=re.escape("{from: 5, to: 10, step: 1}")):
        load_config(DEFAULT, overrides)


def test_the_command_line_knows_no_base_8():
    overrides = parse_config(["seed=010", "experiments={paper_sizes: {steps: 010}}"])
    config = load_config(DEFAULT, overrides)
    assert (config.seed, config.experiments["paper_sizes"].steps) == (10, 10)
