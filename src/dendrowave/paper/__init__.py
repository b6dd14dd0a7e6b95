"""What the paper fixes, and the audit of its statements."""
