"""The style, curves and cells that figures share."""
