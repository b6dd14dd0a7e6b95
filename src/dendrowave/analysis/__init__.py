"""What is measured on response curves: dynamic ranges and fits."""
