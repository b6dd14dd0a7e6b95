"""Limits, safe writes, progress and messages."""
