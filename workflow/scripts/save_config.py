"""Save the config with every default and range spelt out. The file is itself a valid config."""

import yaml

from dendrowave.datasets.storage import versions
from dendrowave.jobs.scripts import step
from dendrowave.support.files import write_text

with step(snakemake):
    heading = "# The resolved config of this run, made with:\n"
    heading += "".join(f"# {name} {version}\n" for name, version in versions().items())
    text = yaml.safe_dump(snakemake.params.config, default_flow_style=None, allow_unicode=True)
    write_text(snakemake.output.config, heading + text)
