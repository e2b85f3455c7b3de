"""With this folder on PYTHONPATH, every process also knows the `trial` analysis; with TRIAL_ONLY, no other."""

import os
from pathlib import Path

import withstand_analyses
from withstand_analyses import registry

withstand_analyses.__path__.append(str(Path(__file__).parent.parent))
registry.ANALYSIS_IDS = ("trial",) if os.environ.get("TRIAL_ONLY") else (*registry.ANALYSIS_IDS, "trial")
