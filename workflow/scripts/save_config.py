"""Save the config with every default and range spelt out. It can be run again as it is."""

import warnings

import yaml

from dendrowave.datasets.storage import versions
from dendrowave.jobs.scripts import step
from dendrowave.support.files import write_text
from dendrowave.support.messages import Repeated

with step(snakemake):
    for idle in snakemake.params.idle_keys:
        warnings.warn(idle, Repeated, stacklevel=1)
    heading = "# The resolved config of this run, made with:\n"
    heading += "".join(f"# {name} {version}\n" for name, version in versions().items())
    text = yaml.safe_dump(snakemake.params.config, default_flow_style=None, allow_unicode=True)
    write_text(snakemake.output.config, heading + text)
