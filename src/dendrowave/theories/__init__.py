"""Mean-field theories, one module each, behind `solution.solve`."""
