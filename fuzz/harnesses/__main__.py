"""python -m fuzz.harnesses NAME CORPUS [libFuzzer's options]"""

import sys
from importlib import import_module
from pathlib import Path

import atheris

from fuzz.harnesses import NAMES

if len(sys.argv) < 3 or sys.argv[1] not in NAMES:
    sys.exit(f"usage: {__doc__}\nNAME is one of {', '.join(NAMES)}")
name, corpus = sys.argv[1], Path(sys.argv[2])

with atheris.instrument_imports(include=["etcs_codec"], enable_loader_override=False):
    harness = import_module(f"fuzz.harnesses.{name}")
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(harness.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    # Readers are imported on first use, so the whole run stays within the import hook.
    atheris.Setup([sys.argv[0], "-timeout=60", *sys.argv[2:]], harness.check)
    atheris.Fuzz()
