"""Plays one box in the real Pd and gathers what comes out.

    out = play("orrery/euclid 8 3", "bang; 2: 5; wait 100; @name 1 2")
    out[2]        the messages from outlet 2
    out.signal(0) the samples from outlet 0, if `seconds` were recorded

A script's steps go to the left inlet, or to inlet N after "N:", or to a receive name after "@".
NAN stands for not-a-number, and ID for the $0 of an example.
"""
import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from patchwork.headless import Patch, run
from .ports import object_ports


class Event(NamedTuple):
    source: object  # an outlet's number, or a receive name
    time: float  # milliseconds
    value: object  # "bang", a number, or a tuple


@dataclass
class Output:
    events: list = field(default_factory=list)
    console: list = field(default_factory=list)
    signals: dict = field(default_factory=dict)

    def __getitem__(self, source):
        return [event.value for event in self.events if event.source == source]

    def timed(self, source):
        return [(event.time, event.value) for event in self.events if event.source == source]

    def tagged(self, tag):
        """What follows this selector, in each message that has it."""
        return [value[1] if len(value) == 2 else value[1:] for _, _, value in self.events
                if isinstance(value, tuple) and value[0] == tag]

    @property
    def order(self):
        return [(event.source, event.value) for event in self.events]

    def signal(self, source):
        return self.signals[source]

    @property
    def stereo(self):
        return np.stack([self.signals["left"], self.signals["right"]])


def value_of(word):
    try:
        return float(word)
    except ValueError:
        return word.replace("\\", "")


def script_line(step):
    step = re.sub(r"\bID-", "$2-", re.sub(r"\bNAN\b", "$1", step.strip()))
    if step.startswith("wait "):
        return step[5:]
    inlet = re.match(r"(\d+): ", step)
    if inlet:
        return f"inlet{inlet[1]} {step[inlet.end():]}"
    return step[1:] if step.startswith("@") else f"inlet0 {step}"


def read_floats(path):
    data = path.read_bytes()
    return np.frombuffer(data, "<f4", offset=data.index(b"data") + 8).astype(float)


class Rig:
    """What play() is made of, for a test that needs more boxes than one."""

    def __init__(self, seconds=0, rate=44100, block=None):
        self.seconds, self.rate = seconds, rate
        self.samples = round(seconds * rate * (block[2] if block else 1))
        self.stage = Patch()
        self.recorded, self.opening = [], []
        if block:
            self.stage.add("block~ {} {} {}".format(*block))

    @classmethod
    def of(cls, box):
        rig = cls()
        rig.stage.add(box)
        return rig

    def tap(self, name, box, outlet=0):
        order, prepend, _ = self.stage.chain("t a b", "list prepend", f"print tap.{name}")
        _, timer = self.stage.chain("r rig-begin", "timer")
        self.stage.connect(box, order, outlet)
        self.stage.connect(order, timer, 1, 1)
        self.stage.connect(timer, prepend, 0, 1)

    def record(self, name, box, outlet=0):
        self.stage.add(f"table rig-{name} {self.samples}")
        _, writer = self.stage.chain("r rig-begin", f"tabwrite~ rig-{name}")
        self.stage.connect(box, writer, outlet)
        self.recorded.append(name)

    def mount(self, text, ports=None, watch=None):
        """Adds the box under test, with the script on its inlets and taps on its outlets."""
        inlets, outlets = ports or object_ports(text.split())
        box = self.stage.add(text)
        for inlet in range(inlets):
            self.stage.connect(self.stage.add(f"r inlet{inlet}"), box, 0, inlet)
        for outlet, kind in enumerate(outlets):
            if watch is not None and outlet not in watch:
                continue
            if kind == "m":
                self.tap(outlet, box, outlet)
            elif self.seconds:
                self.record(outlet, box, outlet)
        return box

    def mount_example(self, name, listen=(), signals=(), folder="orrery/examples/"):
        self.stage.add(folder + name)
        for side in ("left", "right") if self.seconds else ():
            chain = self.stage.chain("r orrery-output", f"(set $2-{side})", "r~")
            self.record(side, chain[-1])
        for signal in signals:
            self.record(signal, self.stage.chain("r orrery-output", f"(set $1-{signal})", "r~")[-1])
        self.tap("end", self.stage.add("r orrery-end"))
        # The example's $0 is known only once it has loaded, so its receives are made then.
        relays = [self.stage.add("t a") for _ in listen]
        for heard, relay in zip(listen, relays):
            self.tap(heard, relay)
        for index, (heard, relay) in enumerate(zip(listen, relays), len(self.stage.boxes)):
            self.opening += [f"@pd-stage obj 0 0 r ID-{heard}",
                             f"@pd-stage connect {index} 0 {relay} 0"]

    def patch(self):
        patch = Patch()
        _, announced = patch.chain("r orrery-output", "unpack f f")
        patch.nest("stage", self.stage)
        patch.add("r rig-begin")
        patch.chain("r rig-write", "soundfiler")
        _, begin = patch.chain("loadbang", "t b b b")
        read, _ = patch.chain("(read script.txt)", "text define script")
        sequence = patch.add("text sequence script -g")
        arguments = patch.chain("(1e+999 1e+999)", "-", "pack f f", "(args $1 $2)", sequence)
        patch.connect(announced, arguments[2], 0, 1)
        patch.chain(begin, "(line 0, bang)", sequence, "delay", sequence)
        patch.connect(begin, arguments[0], 1)
        patch.connect(begin, read, 2)
        return patch

    def play(self, script="", folder=None, quiet=True, dsp=None, **options):
        steps = re.split(r"(?<!\\);", script) if isinstance(script, str) else list(script)
        steps = [step for step in steps if step.strip()]
        waited = sum(float(step.split()[1]) for step in steps if step.split()[0] == "wait")
        lines = [*self.opening, f"@pd dsp {int(bool(self.seconds) if dsp is None else dsp)}",
                 "@rig-begin bang", *steps,
                 f"wait {max(self.seconds * 1000 + 100 - waited, 0) if self.seconds else 0}",
                 *(f"@rig-write write -bytes 4 {name}.wav rig-{name}" for name in self.recorded),
                 "@pd quit"]
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(folder or scratch)
            (folder / "script.txt").write_text("".join(f"{script_line(each)};\n" for each in lines))
            out = gather(run(self.patch().save(folder / "rig.pd"), self.rate, **options))
            out.signals = {name: read_floats(folder / f"{name}.wav") for name in self.recorded}
        assert not (quiet and out.console), out.console[:20]
        return out


def gather(console):
    out = Output()
    for line in console:
        tap = re.match(r"tap\.(\S+): (.*)", line)
        if not tap:
            out.console.append(re.sub(r"^error: ", "", line))
            continue
        time, *values = map(value_of, re.findall(r"(?:\\.|\S)+", tap[2]))
        source = int(tap[1]) if tap[1].isdigit() else tap[1]
        out.events.append(
            Event(source, time, tuple(values) if len(values) > 1 else (values or ["bang"])[0]))
    return out


def editing(canvas):
    """Without a GUI, Pd 0.55 gives a canvas its editor only when it is mapped."""
    return [f"@pd-{canvas} {step} 1" for step in ("vis", "map", "editmode")]


def typed_over(text, x=100, y=100):
    """Messages to a canvas in edit mode: click the box there, type, and click beside it."""
    beside, inside = ([f"mouse {at} 1 0", f"mouseup {at} 1"] for at in ("3 3", f"{x + 5} {y + 8}"))
    return [*beside, *inside, *(f"key 1 {ord(letter)} 0" for letter in text), *beside]


def play(box, script="", seconds=0, rate=44100, block=None, feed=None, beside=(), ports=None,
         watch=None, taps=(), **options):
    """`feed` maps inlets to chains of boxes; `beside` are boxes such as tables; `block` is
    block~'s three arguments; `taps` are receive names to listen to.
    Any console output fails the test unless quiet=False."""
    rig = Rig(seconds, rate, block)
    for other in beside:
        rig.stage.chain(*other.split(" > "))
    subject = rig.mount(box, ports, watch)
    for name in taps:
        rig.tap(name, rig.stage.add(f"r {name}"))
    for inlet, chain in (feed or {}).items():
        rig.stage.connect(rig.stage.chain(*chain.split(" > "))[-1], subject, 0, inlet)
    return rig.play(script, **options)


def perform(example, script="@ID-start 1", seconds=0, listen=(), signals=(), **options):
    """Plays an example. `listen` and `signals` are its send names, without the $0-."""
    rig = Rig(seconds)
    rig.mount_example(example, listen, signals)
    if not seconds:  # starting switches DSP on, and notes alone are far quicker without it
        script = script.replace("@ID-start 1", "@ID-start 1; @pd dsp 0")
    return rig.play(script, **options)


def refusal(box, script, **options):
    """The one error that the script earns."""
    console = play(box, script, quiet=False, **options).console
    assert len(console) == 1, console
    return console[0]
