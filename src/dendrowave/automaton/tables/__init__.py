"""What the sweep's kernel reads: random draws, tables of chances, and the tree's tiles."""
