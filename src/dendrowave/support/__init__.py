"""Limits, the compile policy, safe writes and messages."""
