# What the profiles in workflow/profiles need, on the login node and in queued jobs.

from dendrowave.commands.executors import adjust_executors

adjust_executors()
