"""Where the sources, the built library and Pd are."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = Path(os.environ.get("ORRERY_LIBRARY", ROOT / "build" / "orrery")).resolve()
PD = os.environ.get("PD", "pd")

OBJECTS = sorted(source.stem.replace("_tilde", "~")
                 for source in (ROOT / "src" / "objects").glob("*.cpp"))
ABSTRACTIONS = sorted(patch.stem for patch in (ROOT / "abstractions").glob("*.pd"))
EXAMPLES = sorted(patch.stem for patch in (ROOT / "examples").glob("*.pd"))
