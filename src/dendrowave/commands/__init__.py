"""The subcommands of `dendrowave`. Each is imported only when it runs."""
