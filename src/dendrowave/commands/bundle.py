"""Find the workflow, and copy its editable parts out."""

import shutil
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def workflow_root() -> Path:
    """The checkout that holds this package, or else the copy that the wheel carries."""
    checkout = _PACKAGE.parents[1]
    is_checkout = _PACKAGE.parent.name == "src" and (checkout / "Snakefile").is_file()
    return checkout if is_checkout else _PACKAGE / "_workflow"


def init(folder: Path) -> int:
    """Copy the configs and cluster profiles, and leave any file that is already there."""
    for source, target in (("config", "config"), ("workflow/profiles", "profiles")):
        root = workflow_root() / source
        for file in sorted(path for path in root.rglob("*") if path.is_file()):
            copy = folder / target / file.relative_to(root)
            if copy.exists():
                print(f"kept  {copy}")
                continue
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)  # not its permissions, which may be read-only
            print(f"wrote {copy}")
    print(f"Edit them, then run: dendrowave reproduce --configfile {folder / 'config/config.yaml'}")
    return 0
