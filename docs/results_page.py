"""docs/results.md: every published figure, with its caption and verdicts."""

import re
from collections.abc import Iterator

from dendrowave.pages.rendering import typeset
from dendrowave.pages.sections import Rows, statements
from dendrowave.paper.verdicts import EQUATION, FAILS, HOLDS, PAPER, tally
from dendrowave.support.installation import ROOT
from dendrowave.support.tables import read_rows
from dendrowave.verification.runs import PUBLISHED

_HEADING = """<!-- Written by `make publish`, from the files in published/. -->

# Results

These are the figures and verdicts of `make paper`. [The model](model.md) explains their symbols,
and [Reproduction](reproduction.md) how a verdict is reached and how to verify all this yourself.
The **automaton** is the simulated model. A **closure** is the assumption by which a theory neglects
correlations. ε is the relative distance of the coupling from the threshold of 1S, and C a constant.

The audit covers {tally}.
A printed equation that does not hold is marked as a misprint.
Rows marked as our finding are not counted. A measured value comes with one standard error, and
[claims.csv](../published/claims.csv) has its criterion and the paper's own words.
"""


def results_page() -> str:
    claims = read_rows(PUBLISHED / "claims.csv")
    places, lines = statements(claims), [_HEADING.format(tally=tally(claims))]
    for png in sorted(PUBLISHED.glob("figures/fig*.png")):
        lines += [
            f"## Figure {png.stem[3:]}",
            *_figure(png.stem),
            *verdict_table(places.get(png.stem, [])),
        ]
    lines += ["## Statements in the text", *verdict_table(places["text"])]
    lines += ["## Printed equations", *verdict_table(places["equation"])]
    for png in sorted(PUBLISHED.glob("figures/extension_*.png")):
        topic = png.stem.removeprefix("extension_").replace("_", " ")
        lines += [f"## Extension: {topic}", *_figure(png.stem)]
    return "\n\n".join(line.strip() for line in lines) + "\n"


def _figure(stem: str) -> Iterator[str]:
    caption = (ROOT / f"workflow/report/{stem}.rst").read_text(encoding="utf-8")
    title = re.sub(r"\s+", " ", caption.split("**")[1])
    yield f"![{title}](../published/figures/{stem}.png)"
    has_numbers = (PUBLISHED / f"figures/{stem}.csv").exists()
    yield markdown(caption) + f" [Its numbers](../published/figures/{stem}.csv)." * has_numbers


def verdict_table(by_statement: list[Rows], shows_criteria: bool = False) -> Iterator[str]:
    """Yield a Markdown table with a row for each statement, or nothing if there are none."""
    lines = ["| verdict | statement | measured |", "|---|---|---|"]
    for rows in by_statement:
        first = rows[0]
        verdict = first["statement_verdict"]
        if (verdict, first["kind"]) == (FAILS, EQUATION):
            verdict = "misprint"
        place = first["place"] if first["source"] == PAPER else "our finding, not the paper's"
        measured = "<br>".join(_measured(row, shows_criteria) for row in rows if row["value"])
        origin = "" if shows_criteria else f" ({place})"  # that table holds only our findings
        statement = markdown(first["statement"] + origin).replace("|", "\\|")
        lines.append(
            f"| {verdict if verdict == HOLDS else f'**{verdict}**'} | {statement} | {measured} |"
        )
    yield from ["\n".join(lines)] * bool(by_statement)


def _measured(row: dict[str, str], shows_criterion: bool) -> str:
    what, _, limits = row["criterion"].partition(": holds")
    error = float(row["uncertainty"] or 0)
    value = f"{float(row['value']):.3g}{f' ± {error:.1g}' * bool(error)} {row['unit']}".strip()
    criterion = f" (holds{limits})" if shows_criterion else ""
    return markdown(f"{what}: **{value}**{criterion}").replace("|", "\\|")


def markdown(text: str) -> str:
    """Typeset the symbols outside code spans, and turn reStructuredText's ``code`` into `code`."""
    parts = " ".join(text.split()).split("``")
    prose = (str(typeset(part)).replace("&#39;", "'").replace("&#34;", '"') for part in parts[::2])
    parts[::2] = prose
    return "`".join(parts)
