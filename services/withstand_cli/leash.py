"""Ends a supervisor's children when the supervisor dies, even by SIGKILL.

It is run as a script. Each line of its input lists the process groups now alive; the end of input is the death.
"""

import contextlib
import os
import signal
import sys

if __name__ == "__main__":
    groups: list[str] = []
    for line in sys.stdin:
        groups = line.split()
    for group in groups:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(int(group), signal.SIGKILL)
