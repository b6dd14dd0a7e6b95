"""Save the config with every default and range spelt out. It can be run again as it is."""

from typing import Any

import yaml

from dendrowave.datasets.storage import versions
from dendrowave.support.files import write_text


def run(inputs: list[str], outputs: list[str], config: dict[str, Any]) -> None:
    made_with = "".join(f"# {name} {version}\n" for name, version in versions().items())
    text = yaml.safe_dump(config, default_flow_style=None, allow_unicode=True, width=100)
    write_text(outputs[0], f"# The resolved config of this run, made with:\n{made_with}{text}")
