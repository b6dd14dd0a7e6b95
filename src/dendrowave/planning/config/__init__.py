"""The workflow's config: its schema, and how it is loaded and checked."""
