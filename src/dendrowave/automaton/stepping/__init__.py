"""Runs the sweep's kernel over steps, tiles and threads."""
