"""Tell a scheduler that is down or overloaded from one that refuses a job, by its error message."""

import re

_NO_ANSWER = (
    # The operating system's words, which any scheduler may pass on.
    "Connection (refused|reset|timed out)",
    "No route to host",
    "temporarily (unavailable|unable)",
    # Slurm
    "Unable to contact slurm controller",
    "Socket timed out",
    "Zero Bytes were transmitted",
    "Unexpected message received",
    "in standby mode",
    r"(Communication \w+|Message \w+) failure",
    # SGE
    "unable to (contact|send message to) qmaster",
    "failed receiving gdi request",
    # PBS and Torque
    r"cannot connect to (\w+ )?server",
    "Communication failure",
    "qsub: End of File",
    "Premature end of message",
)
# SGE and PBS also say that they cannot connect when this machine is not allowed to, or is set up
# wrongly. Waiting would not help then.
_LASTING = "access denied|No Permission|Unauthorized|Unknown Host"


def is_outage(message: str) -> bool:
    """Whether a command of Slurm, SGE or PBS failed because the scheduler did not answer."""
    has_no_answer = re.search("|".join(_NO_ANSWER), message, re.IGNORECASE)
    return bool(has_no_answer) and not re.search(_LASTING, message, re.IGNORECASE)
