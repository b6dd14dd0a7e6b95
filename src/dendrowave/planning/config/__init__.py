"""The workflow's config: its schema, its loading and its key reference."""
