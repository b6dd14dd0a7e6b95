# The Snakefile of `dendrowave findings`: the usual workflow, and the rules of our own findings.


include: "Snakefile"
include: RULES / "findings.smk"


rule findings:
    """Build the page of the findings, and the page of the experiments behind them."""
    input:
        findings="results/findings.html",
        experiments=rules.all.input,
