# With a plain `include:`, the included rule `all` would not become the default target.
workflow.include("workflow/Snakefile", overwrite_default_target=True)
