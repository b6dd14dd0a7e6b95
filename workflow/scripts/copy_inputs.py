"""Copy the local input files to results/inputs, under their checksums."""

import hashlib
from pathlib import Path

from dendrowave.jobs.scripts import step
from dendrowave.support.files import replacing

with step(snakemake):
    for original, copy in zip(snakemake.params.originals, snakemake.output.copies, strict=True):
        content = Path(original).read_bytes()
        if hashlib.sha256(content).hexdigest() != Path(copy).name:
            raise ValueError(f"{original} has just changed; run again")
        with replacing(copy) as scratch:
            scratch.write_bytes(content)
