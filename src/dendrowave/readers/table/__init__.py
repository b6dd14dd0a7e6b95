"""Read a table: split the file into rows, find its columns, and turn their cells into numbers."""
