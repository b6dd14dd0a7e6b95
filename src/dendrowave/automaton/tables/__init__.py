"""What the kernel looks up: draws, chances, tiles and the widths of vectors."""
