"""Figures. Each module has `draw(plot, results)`, and only reads datasets."""
