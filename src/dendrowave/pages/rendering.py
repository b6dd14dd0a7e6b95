"""Fill a template from a run's tables. Whatever it is given stays text, but for captions."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from markupsafe import Markup, escape

from dendrowave.support.files import PathLike, write_text
from dendrowave.support.messages import counted

_GREEK = {"p_lambda": "p_λ", "p_delta": "p_δ", "p_gamma": "p_γ", "beta": "β", "epsilon": "ε"}
_SPELT = re.compile(rf"\b({'|'.join(_GREEK)})\b")
_SUBSCRIPTED = re.compile(r"\b(p)_([λδγh])|\b(F)_(min|max)\b|\b(h)(10|50|90)\b")


def typeset(text: str) -> Markup:
    """Set the symbols in text of our own, as HTML. Markdown takes that too."""

    def subscript(found: re.Match[str]) -> str:
        return "{}<sub>{}</sub>".format(*filter(None, found.groups()))

    greek = _SPELT.sub(lambda word: _GREEK[word[0]], escape(text))
    return Markup(_SUBSCRIPTED.sub(subscript, greek))


def write_page(path: PathLike, templates: dict[str, str], **content: Any) -> None:
    """Fill the template that has the page's own name."""
    environment = jinja2.Environment(
        loader=jinja2.DictLoader(templates),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["link"] = lambda file: quote(os.path.relpath(file, Path(path).parent))
    environment.filters["number"] = lambda text, digits=3: text and f"{float(text):.{digits}g}"
    environment.filters.update(typeset=typeset, counted=counted)
    write_text(path, environment.get_template(Path(path).name).render(content))


def caption(text: str, params: dict[str, Any] | None = None, **wildcards: str) -> Markup:
    """Render a caption as Snakemake's report does: by Jinja, then as reStructuredText."""
    from docutils.core import publish_parts  # the verdicts' page has no use for it

    # A user's name goes in last, so that it is never taken for a symbol.
    marks = {name: f"WILDCARD{name}" for name in wildcards}
    filled = jinja2.Template(text).render(snakemake={"wildcards": marks, "params": params})
    settings = {"raw_enabled": False, "file_insertion_enabled": False, "_disable_config": True}
    body = publish_parts(filled, writer="html5", settings_overrides=settings)["body"]
    html = typeset(Markup(body))
    for name, mark in marks.items():
        html = html.replace(mark, wildcards[name])
    return html
