"""The executor plugin `dendrowave-generic`. Its code is in dendrowave/engine/executors.

Snakemake imports every installed plugin at each start, so that code is imported only when used.
"""

import os
from typing import Any

from snakemake_interface_executor_plugins.executors.base import AbstractExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings

_STARTED_IN = os.getcwd()  # saved now, because --directory changes the working folder later

common_settings = CommonSettings(
    non_local_exec=True,
    implies_no_shared_fs=False,
    job_deploy_sources=False,
    pass_envvar_declarations_to_cmd=True,
    auto_deploy_default_storage_provider=False,
)


class Executor(AbstractExecutor):
    def __new__(cls, workflow: Any, logger: Any) -> Any:
        from dendrowave.engine.executors.generic import GenericExecutor

        return GenericExecutor.on_top_of_plugin(_STARTED_IN, workflow, logger)
