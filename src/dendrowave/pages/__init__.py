"""The pages that present a run: index.html and claims.html."""
