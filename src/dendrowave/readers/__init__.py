"""Readers for files that users bring: cell reconstructions and measured responses."""
