"""Build an envelope from the segments and tables in a batch's settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dendrowave.jobs.fingerprints import CODE_HAS_CHANGED, digest, module_fingerprint
from dendrowave.model.envelopes import envelope_of
from dendrowave.model.parameters import Floats
from dendrowave.support.capacity import require_memory
from dendrowave.support.files import cached_on_disk

TABLE_READER = "dendrowave.readers.envelopes"
_TABLE_CACHE = ".snakemake/dendrowave/envelopes/{}.json"
_BYTES_PER_STEP = 32  # of an envelope, while it is built


def envelope_levels(segments: list[dict[str, Any]], paths: Mapping[str, str]) -> Floats:
    """The level of each step of an envelope. `paths` has the file of each table, by checksum."""
    steps = sum(segment["steps"] or 0 for segment in segments)
    require_memory(_BYTES_PER_STEP * steps, f"an envelope of {steps:,} steps")
    parts = [
        table_levels(segment, paths[segment["sha256"]])
        if "sha256" in segment
        else envelope_of([segment])
        for segment in segments
    ]
    return np.concatenate(parts)


def table_levels(table: Mapping[str, Any], path: str) -> Floats:
    """Read the table of a segment. Cached, since planning and every job need it again."""

    def read() -> dict[str, Any]:
        # Imported here, so that an edit to the reader reruns only the trials that have a table.
        # Their settings hold the reader's fingerprint.
        from dendrowave.readers.envelopes import read_envelope

        if module_fingerprint(TABLE_READER) != table["reader"]:
            raise RuntimeError(CODE_HAS_CHANGED)
        return {"levels": read_envelope(path, **table["options"]).tolist()}

    name = digest([table["sha256"], table["options"], table["reader"]])
    return np.array(cached_on_disk(_TABLE_CACHE.format(name), read)["levels"], float)
