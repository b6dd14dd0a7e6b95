"""Render the HTML pages. All values are escaped, except the captions, which are our own."""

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
_SPELLED_OUT = re.compile(rf"\b({'|'.join(_GREEK)})\b")
_SUBSCRIPTED = re.compile(r"\b(p)_([λδγh])|\b(F)_(min|max)\b|(Δ)_(r)\b|\b(h)(10|50|90)\b")


def typeset(text: str) -> Markup:
    """Turn names such as p_lambda into Greek letters and subscripts, in HTML that Markdown takes.

    Use it only on our own text, since it would also change a user's names.
    """

    def subscript(found: re.Match[str]) -> str:
        return "{}<sub>{}</sub>".format(*filter(None, found.groups()))

    greek = _SPELLED_OUT.sub(lambda word: _GREEK[word[0]], escape(text))
    return Markup(_SUBSCRIPTED.sub(subscript, greek))


def write_page(path: PathLike, templates: dict[str, str], **content: Any) -> None:
    """Render the template that has the same file name as `path`, and write it there."""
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
    from docutils.core import publish_parts  # slow to import, and claims.html has no captions

    # Wildcards are users' names. Placeholders stand in for them until the text has been typeset,
    # so that an experiment called beta is not shown as β.
    placeholders = {name: f"WILDCARD{name}" for name in wildcards}
    filled = jinja2.Template(text).render(snakemake={"wildcards": placeholders, "params": params})
    settings = {"raw_enabled": False, "file_insertion_enabled": False, "_disable_config": True}
    body = publish_parts(filled, writer="html5", settings_overrides=settings)["body"]
    html = typeset(Markup(body))
    for name, placeholder in placeholders.items():
        html = html.replace(placeholder, wildcards[name])
    return html
