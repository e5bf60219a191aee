"""Pd's file format: canvases of boxes and cords."""
from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, NamedTuple

ATOM = re.compile(r"(?:\\.|[^\s\\,;])+|[,;]", re.S)
BOX_KINDS = ("obj", "msg", "text", "floatatom", "symbolatom", "listbox")
DEFAULT_SIZE = 450, 300


class Cord(NamedTuple):
    source: int
    outlet: int
    sink: int
    inlet: int


@dataclass
class Box:
    kind: str
    x: int
    y: int
    words: list[str]
    width: int = 0  # in characters; 0 fits the text
    inner: Canvas | None = None

    @property
    def text(self) -> str:
        return re.sub(r" ([,;])", r"\1", " ".join(self.words))


@dataclass
class Canvas:
    name: str
    width: int
    height: int
    boxes: list[Box] = field(default_factory=list)
    cords: list[Cord] = field(default_factory=list)
    face: tuple[int, int] | None = None  # its size on the parent, if it is drawn there

    def walk(self) -> Iterator[Canvas]:
        yield self
        for box in self.boxes:
            if box.inner:
                yield from box.inner.walk()

    def subpatch(self, name: str) -> Canvas:
        return next(canvas for canvas in self.walk() if canvas.name == name)


def escape(text: str) -> str:
    """What was typed into a box, as Pd saves it."""
    saved = {",": r"\,", ";": r"\;"}
    return " ".join(saved.get(atom) or re.sub(r"([,;$]|\\(?! ))", r"\\\1", atom)
                    for atom in ATOM.findall(text))


def escape_comment(text: str) -> str:
    """As escape(), and keeps Pd from respelling words such as 10. and 16777216 as numbers."""
    def protect(number: re.Match[str]) -> str:
        word = number[0]
        return word if f"{float(word):g}" == word else f"{word[:-1]}\\{word[-1]}"

    return re.sub(r"(?<!\S)-?\d+\.?\d*(?!\S)", protect, escape(text))


def records(text: str) -> Iterator[list[str]]:
    record: list[str] = []
    for atom in ATOM.findall(text):
        if atom == ";":
            yield record
            record = []
        else:
            record.append(atom)


def make_box(kind: str, atoms: list[str]) -> Box:
    width = 0
    if atoms[-3:-1] == [",", "f"]:
        atoms, width = atoms[:-3], int(atoms[-1])
    words = [re.sub(r"\\(.)", r"\1", atom) for atom in atoms[2:]]
    return Box(kind, int(atoms[0]), int(atoms[1]), words, width)


def parse(text: str) -> Canvas:
    stack: list[Canvas] = []
    for target, kind, *atoms in records(text):
        if (target, kind) == ("#N", "canvas"):
            name = " ".join(atoms[4:-1]).replace("\\", "")
            # Pd ignores the size if the name is more than one atom.
            size = (int(atoms[2]), int(atoms[3])) if len(atoms) <= 6 else DEFAULT_SIZE
            stack.append(Canvas(name, *size))
        elif target != "#X":
            continue
        elif kind in BOX_KINDS:
            stack[-1].boxes.append(make_box(kind, atoms))
        elif kind == "restore":
            box = make_box("obj", atoms)
            box.inner = stack.pop()
            stack[-1].boxes.append(box)
        elif kind == "connect":
            stack[-1].cords.append(Cord(*map(int, atoms)))
        elif kind == "coords" and atoms[6] != "0":
            stack[-1].face = int(atoms[4]), int(atoms[5])
    return stack[0]


def read(path: Path) -> Canvas:
    return parse(path.read_text(encoding="utf-8"))
