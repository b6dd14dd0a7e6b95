"""What every job of the workflow does: its log, its receipt, and the fingerprint of its code."""
