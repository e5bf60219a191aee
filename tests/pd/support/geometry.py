"""Where Pd draws each box, label and cord at font size 12, and what collides."""
import itertools
import re
import textwrap
from typing import NamedTuple

from .ports import abstraction, box_ports

CHARACTER, LINE = 7, 16  # the largest that Pd lets the font be
# Where a GUI's label stands among its words; its offsets and size follow.
LABEL_AT = {"tgl": 5, "bng": 7, "hsl": 9, "vsl": 9, "nbx": 9, "hradio": 7, "vradio": 7, "cnv": 6}


class Area(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def meets(self, other):
        return (self.x < other.x + other.width and other.x < self.x + self.width
                and self.y < other.y + other.height and other.y < self.y + self.height)

    def cut_by(self, start, end):
        first, last = 0, 1
        for low, size, origin, step in ((self.x, self.width, start[0], end[0] - start[0]),
                                        (self.y, self.height, start[1], end[1] - start[1])):
            if step == 0 and not low < origin < low + size:
                return False
            if step != 0:
                enter, leave = sorted(((low - origin) / step, (low + size - origin) / step))
                first, last = max(first, enter), min(last, leave)
        return first < last


def text_size(box):
    lines = [line for part in re.split(r"(?<=;) ", box.text)
             for line in textwrap.wrap(part, box.width or 60, break_on_hyphens=False)] or [""]
    longest = max(map(len, lines))
    if box.kind == "text":
        return longest * CHARACTER + 4, len(lines) * LINE + 3
    flag = 5 if box.kind == "msg" else 0
    return (box.width or max(longest, 3)) * CHARACTER + 4 + flag, len(lines) * LINE + 5


def gui_size(name, numbers):
    first = int(numbers[0])
    if name in ("tgl", "bng"):
        return first, first
    if name in ("hradio", "vradio"):
        return (first * int(numbers[3]), first)[::1 if name == "hradio" else -1]
    if name == "nbx":
        return first * 31 // 3 + int(numbers[1]) // 2 + 4, int(numbers[1])
    return (int(numbers[1]), int(numbers[2])) if name == "cnv" else (first, int(numbers[1]))


def size(box):
    if box.kind in ("floatatom", "symbolatom", "listbox"):
        return int(box.words[0]) * CHARACTER + 4, LINE + 4
    if box.kind == "obj":
        if box.words[0] in LABEL_AT:
            return gui_size(box.words[0], box.words[1:])
        if box.words[0] == "orrery/life2d.view" and len(box.words) == 3:
            cells = [int(word) for word in box.words[1:]]
            return tuple(side * min(24, 384 // max(cells)) + 4 for side in cells)
        inner = box.inner or abstraction(box.words[0])
        if inner and inner.face:
            return inner.face
    return text_size(box)


def areas(box):
    """The box, then its label if it has one."""
    found = [Area(box.x, box.y, *size(box))]
    at = LABEL_AT.get(box.words[0]) if box.kind == "obj" else None
    if at and box.words[at] != "empty":
        dx, dy, _, points = map(int, box.words[at + 1:at + 5])
        found.append(Area(box.x + dx, box.y + dy - points / 2,
                          len(box.words[at]) * points * 0.6, points))
    return found


def port_offset(width, index, count):
    return 3 + (width - 7) * index // max(count - 1, 1)


def cord_ends(canvas, cord):
    source, sink = canvas.boxes[cord.source], canvas.boxes[cord.sink]
    width, height = size(source)
    return ((source.x + port_offset(width, cord.outlet, len(box_ports(source)[1])),
             source.y + height),
            (sink.x + port_offset(size(sink)[0], cord.inlet, box_ports(sink)[0]), sink.y))


def collisions(canvas):
    drawn = [areas(box) for box in canvas.boxes]
    names = [f"[{box.text[:40]}]" for box in canvas.boxes]
    for a, b in itertools.combinations(range(len(drawn)), 2):
        # A slider may lie under a graph, to tell where that is clicked.
        is_backing = canvas.boxes[a].words[0] == "hsl" and canvas.boxes[b].text == "graph"
        if is_backing and drawn[a] == drawn[b]:
            continue
        if any(one.meets(other) for one in drawn[a] for other in drawn[b]):
            yield f"{canvas.name}: {names[a]} overlaps {names[b]}"
    for cord in canvas.cords:
        ends = cord_ends(canvas, cord)
        for index, parts in enumerate(drawn):
            own = index in (cord.source, cord.sink)
            if any(part.cut_by(*ends) for part in parts[own:]):
                yield (f"{canvas.name}: the cord from {names[cord.source]} to {names[cord.sink]} "
                       f"runs through {names[index]}")


def extent(canvas):
    parts = [part for box in canvas.boxes for part in areas(box)]
    return (max((part.x + part.width for part in parts), default=0),
            max((part.y + part.height for part in parts), default=0))
