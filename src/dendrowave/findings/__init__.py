"""What we found with the model: the tables of docs/findings.md, and the claims on them."""
