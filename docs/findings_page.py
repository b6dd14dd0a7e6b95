"""Fill the tables of docs/findings.md from published/findings. `make publish` runs this.

The page marks each table as `<!-- table: NAME -->` ... `<!-- end -->`. NAME is that of a table of
dendrowave.findings, or `verdicts`. The text outside these marks is written by hand.
"""

import re

from results_page import markdown, verdict_table

from dendrowave.findings.layout import text_tables
from dendrowave.pages.sections import statements
from dendrowave.support.installation import ROOT
from dendrowave.support.tables import read_rows
from dendrowave.verification.findings import PUBLISHED_FINDINGS

PAGE = ROOT / "docs/findings.md"
MARKED_TABLE = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def findings_page() -> str:
    """The page as it stands, with its tables written anew."""
    tables = {
        name: _markdown_table(lines)
        for name, lines in text_tables(read_rows(PUBLISHED_FINDINGS / "tables.csv")).items()
    }
    claims = statements(read_rows(PUBLISHED_FINDINGS / "claims.csv"))["text"]
    tables["verdicts"] = "".join(verdict_table(claims, shows_criteria=True))
    text = PAGE.read_text(encoding="utf-8")
    if unmatched := tables.keys() ^ {name for _, name, _ in MARKED_TABLE.findall(text)}:
        raise ValueError(f"{PAGE} and the published findings differ in the tables {unmatched}")
    return MARKED_TABLE.sub(lambda mark: f"{mark[1]}\n{tables[mark[2]]}\n\n{mark[3]}", text)


def _markdown_table(lines: list[list[str]]) -> str:
    heading, *rows = ("| " + " | ".join(map(markdown, line)) + " |" for line in lines)
    return "\n".join([heading, "|---" * len(lines[0]) + "|", *rows])


if __name__ == "__main__":
    PAGE.write_text(findings_page(), encoding="utf-8")
