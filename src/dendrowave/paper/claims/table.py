"""Judge every statement, and write the verdicts as a table and a page."""

import math
from html import escape

from dendrowave.paper.claims import misprints, responses, transitions, waves
from dendrowave.paper.claims.claim import Finding, judge
from dendrowave.paper.results import Results
from dendrowave.paper.verdicts import VERDICTS, tally
from dendrowave.support.files import PathLike, write_table, write_text

CLAIMS = [*responses.CLAIMS, *transitions.CLAIMS, *waves.CLAIMS, *misprints.CLAIMS]

_SHADES = dict(zip(VERDICTS, ("#cde9f7", "#fbeec5", "#f5cdb3", "#e8e8e8"), strict=True))
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Verdicts</title>
<style>
body {{ font: 14px/1.4 sans-serif; margin: 1.5em; background: white; color: #111; }}
table {{ border-collapse: collapse; }}
th, td {{ border-bottom: 1px solid #ccc; padding: .4em .6em; text-align: left; }}
small {{ color: #555; }}
</style>
<h1>Verdicts on the paper's statements</h1>
<p>{tally}. Uncertainties are one standard error.</p>
<table>
<tr><th>Verdict</th><th>Statement</th><th>Place</th><th>Criterion</th><th>Measured</th></tr>
{rows}
</table>
</html>
"""


def audit(results: Results) -> list[Finding]:
    return [judge(claim, results) for claim in CLAIMS]


def write_csv(findings: list[Finding], path: PathLike) -> None:
    write_table(path, Finding._fields, findings)


def write_page(findings: list[Finding], path: PathLike) -> None:
    counts = tally([finding.verdict for finding in findings])
    write_text(path, _PAGE.format(tally=counts.capitalize(), rows="\n".join(map(_row, findings))))


def _row(finding: Finding) -> str:
    error = f" ± {finding.uncertainty:.1g}" if finding.uncertainty > 0 else ""
    value = "" if math.isnan(finding.value) else f"{finding.value:.3g}{error} {finding.unit}<br>"
    texts = "".join(
        f"<td>{escape(text)}</td>" for text in (finding.statement, finding.place, finding.criterion)
    )
    verdict = f'<td style="background: {_SHADES[finding.verdict]}">{finding.verdict}</td>'
    return f"<tr>{verdict}{texts}<td>{value}<small>{escape(finding.note)}</small></td></tr>"
