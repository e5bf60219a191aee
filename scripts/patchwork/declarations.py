"""Each object's declaration, as its binary gives it in answer to `describe`."""
import json
import tempfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from .headless import Patch, run
from .places import OBJECTS


@dataclass
class Parameter:
    name: str
    kind: str
    allowed: str
    low: float
    high: float
    choices: list[str]
    default: str
    flag: str
    fewest: int
    most: int

    @property
    def usage(self) -> str:
        if self.kind == "flag":
            return f"[{self.flag}]"
        word = "|".join(self.choices) if 0 < len(self.choices) < 5 else self.name.upper()
        word += f"|{self.name.upper()}" if self.choices and self.kind != "choice" else ""
        word = "0|1" if self.kind == "toggle" else word
        word = f"{self.flag} {word}".strip() + ("..." if self.most > 1 else "")
        return f"[{word}]" if self.fewest == 0 else word

    @property
    def limits(self) -> str:
        facts = [self.allowed
                 ] if self.low < self.high and self.kind != "toggle" or self.choices[4:] else []
        facts = [fact for fact in facts if not fact.startswith("any")]
        facts += [f"{self.fewest} to {self.most} of them"] if self.most > 1 else []
        facts += [f"default {self.default}"] if self.default else []
        return ", ".join(facts)


@dataclass
class Entry:
    section: str
    name: str
    help: str
    parameters: list[Parameter] = field(default_factory=list)


@dataclass
class Declaration:
    name: str
    summary: str
    entries: list[Entry] = field(default_factory=list)

    def section(self, name: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.section == name]


@cache
def declarations() -> dict[str, Declaration]:
    patch = Patch()
    for name in OBJECTS:
        patch.chain("loadbang", "(describe)", f"orrery/{name}")
    patch.chain("loadbang", "(; pd quit)")
    with tempfile.TemporaryDirectory() as folder:
        console = run(patch.save(Path(folder) / "describe.pd"))
    found: list[Declaration] = []
    for line in console:
        if not line.startswith("{"):
            raise RuntimeError(f"Pd could not describe the objects: {line}")
        facts = json.loads(line)
        if facts.get("section") == "object":
            found.append(Declaration(facts["name"], facts["help"]))
        elif "section" in facts:
            found[-1].entries.append(Entry(**facts))
        else:
            found[-1].entries[-1].parameters.append(Parameter(**facts))
    return {declaration.name: declaration for declaration in found}
