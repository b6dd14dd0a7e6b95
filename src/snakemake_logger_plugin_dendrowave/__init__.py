"""The logger plugin `dendrowave`. Its code is in dendrowave/engine/console.py.

Snakemake imports every installed plugin at each start, so that code is imported only when used.
"""

from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    def __new__(cls, *arguments: Any, **settings: Any) -> Any:
        from dendrowave.engine.console import LogHandler

        return LogHandler(*arguments, **settings)
