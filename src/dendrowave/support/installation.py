"""Where the library and its workflow lie, and when this process first imported the library."""

import gc
import sys
import time
from collections.abc import Callable
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_is_checkout = PACKAGE.parent.name == "src" and (PACKAGE.parents[1] / "Snakefile").is_file()
# A wheel has its own copy of the workflow, inside the package.
ROOT = PACKAGE.parents[1] if _is_checkout else PACKAGE / "_workflow"
IMPORTED_AT = time.time()

# A small job of our workflow is mostly imports, and looking for garbage takes a fifth of their
# time. This module is imported first, so it is the place to make collections rare in such a job.
_job_params = getattr(getattr(sys.modules.get("__main__"), "snakemake", None), "params", None)
if isinstance(_code := getattr(_job_params, "code", None), dict) and "fingerprint" in _code:
    gc.set_threshold(100_000)


def require_match(folder: str, fetch: Callable[[str], str]) -> None:
    """Exit if the workflow in `folder`, or the library next to it, differs from the installed one.

    `folder` may be a git address. `fetch` takes a path relative to it, and returns a local file.
    """
    if Path(folder).resolve() == (ROOT / "workflow").resolve():
        return
    kinds = ("Snakefile", "rules/*.smk", "scripts/**/*.py", "templates/*.html", "report/*.rst")
    files = [file for kind in kinds for file in sorted((ROOT / "workflow").glob(kind))]
    places = {str(file.relative_to(ROOT / "workflow")): file for file in files}
    places["../config/config.yaml"] = ROOT / "config/config.yaml"
    is_wheel = Path(folder).parent.name == "_workflow"
    for file in sorted(PACKAGE.rglob("*.py")):
        if not file.is_relative_to(PACKAGE / "_workflow"):
            package = "../.." if is_wheel else "../src/dendrowave"
            places[f"{package}/{file.relative_to(PACKAGE)}"] = file
    for place, file in places.items():
        try:
            is_same = Path(fetch(place)).read_bytes().splitlines() == file.read_bytes().splitlines()
        except Exception:  # each kind of address has its own error for a missing file
            is_same = False
        if not is_same:
            sys.exit(
                f"This workflow and the dendrowave installed in {PACKAGE} do not match: "
                f"they differ in {place.lstrip('./')}. Install dendrowave from the same commit as "
                "the workflow, or run the installed one with `dendrowave reproduce`."
            )
