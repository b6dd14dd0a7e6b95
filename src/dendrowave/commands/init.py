"""`dendrowave init`: copy the configs and cluster profiles to a folder, for the user to edit."""

import shutil
from argparse import Namespace

from dendrowave.support.installation import ROOT


def run(options: Namespace) -> int:
    """Copy the configs and cluster profiles, and leave any file that is already there."""
    for source, target in (("config", "config"), ("workflow/profiles", "profiles")):
        root = ROOT / source
        for file in sorted(path for path in root.rglob("*") if path.is_file()):
            copy = options.folder / target / file.relative_to(root)
            if copy.exists():
                print(f"kept  {copy}")
                continue
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)  # without permissions: the original may be read-only
            print(f"wrote {copy}")
    config = options.folder / "config/config.yaml"
    print(f"Edit them, then run: dendrowave reproduce --configfile {config}")
    return 0
