"""What the benchmarks share: a CPU timer, and a way to run a peer in its own environment."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

_HERE = Path(__file__).parent
_PEERS = _HERE.parent / ".venv-peers"


def cpu_s(work: Callable[[], object], rounds: int = 5) -> float:
    """The least of some rounds, since other programs can only slow one."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def run_peer(script: str, *arguments: object) -> Any:
    """The JSON that the script prints, or None where the peers are not installed."""
    if not (_PEERS / "ready").exists():
        print("The peers are not installed, so there is no ratio. Run `make peers`.")
        return None
    command = [str(each) for each in (_PEERS / "bin" / "python", _HERE / "peer_scripts" / f"{script}.py", *arguments)]
    # They make folders in the user's home, and OpenQuake stays offline under CI.
    with tempfile.TemporaryDirectory() as home:
        done = subprocess.run(command, env=os.environ | {"HOME": home, "CI": "1"}, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout.splitlines()[-1])
