"""How many inlets and outlets a box has, and which outlets are signals."""
import re
from functools import cache

from patchwork import pdfile
from patchwork.declarations import declarations
from patchwork.places import ROOT

# Vanilla's objects by inlets and outlets. Those not listed have two inlets and one outlet.
FIXED = {name: counts for counts, names in {
    (0, 0): "table declare namecanvas cnv",
    (0, 1): "r receive loadbang catch~ inlet",
    (1, 0): "print outlet outlet~ s~ throw~ tabwrite~ block~ switch~ drawpolygon filledcurve "
            "filledpolygon drawcurve plot delwrite~ tabsend~",
    (1, 1): "tgl bng hsl vsl nbx hradio vradio mtof ftom abs sqrt exp wrap change v value tabread "
            "tabread4 makefilename sig~ cos~ wrap~ abs~ sqrt~ mtof~ snapshot~ env~ noise~ r~ "
            "openpanel savepanel pdcontrol samplerate~ tabread~ dbtorms rmstodb bang b sin cos "
            "struct bang~ delread4~ ftom~ exp~",
    (1, 2): "soundfiler inlet~ tabplay~ bonk~ savestate",
    (2, 0): "tabwrite dac~ midiout",
    (2, 2): "moses swap pointer",
    (0, 2): "midirealtimein",
    (3, 0): "noteout",
    (3, 1): "clip clip~ vline~ line bp~",
    (3, 2): "makenote vcf~",
    (2, 3): "poly",
    (0, 3): "notein",
}.items() for name in names.split()}
FAMILIES = {"list split": (2, 3), "list store": (2, 2), "list trim": (1, 1), "list length": (1, 1),
            "list fromsymbol": (1, 1), "list tosymbol": (1, 1), "text define": (1, 2),
            "text get": (4, 2), "text set": (4, 0), "text delete": (2, 0), "text insert": (3, 0),
            "array define": (1, 1), "array set": (3, 0), "array get": (3, 1), "array sum": (3, 1),
            "array max": (3, 2), "array min": (3, 2), "array quantile": (4, 1),
            "file which": (1, 2), "file splitname": (1, 2), "file isfile": (1, 2)}


@cache
def abstraction(name):
    name = name.removeprefix("orrery/")
    for folder in ("abstractions", "examples", "."):
        if (ROOT / folder / f"{name}.pd").exists():
            return pdfile.read(ROOT / folder / f"{name}.pd")
    return None


def canvas_ports(canvas):
    names = [box.words[0] for box in sorted(canvas.boxes, key=lambda box: box.x)
             if box.kind == "obj" and box.words]
    return (sum(name in ("inlet", "inlet~") for name in names),
            "".join("s" if name == "outlet~" else "m" for name in names
                    if name in ("outlet", "outlet~")))


def external_ports(name, arguments):
    declaration = declarations()[name]
    inlets = len(declaration.section("inlet"))
    outlets = "".join("s" if port.name == "signal" else "m"
                      for port in declaration.section("outlet"))
    if name == "fsmd~":
        text = " ".join(arguments)
        inputs = re.search(r"-in (\d+)", text)
        registers = re.sub(r"-k|-(in|file) \S+", "", text).split()
        return 2 + (int(inputs[1]) if inputs else 0), "s" * (1 + len(registers)) + "m"
    if name == "live~":
        inputs = re.search(r"-in (\d+)", " ".join(arguments))
        return 1 + (int(inputs[1]) if inputs else 0), outlets
    return inlets, outlets


def vanilla_counts(name, arguments):
    count = len(arguments)
    if name in ("t", "trigger", "unpack"):
        return 1, count or 2
    if name in ("route", "sel", "select"):
        return (2 if count < 2 else 1), max(count, 1) + 1
    if name in ("expr", "expr~", "fexpr~"):
        numbers = re.findall(r"\$[fivsx](\d+)", " ".join(arguments))
        return max(map(int, numbers), default=1), 1 + arguments.count(";")
    if name == "pipe":
        return max(count, 2), max(count - 1, 1)
    sized = {"pack": (count or 2, 1), "s": (1 if count else 2, 0), "set": (count, 0),
             "get": (1, count - 1), "append": (count, 1), "setsize": (2, 0),
             "sigmund~": (1, sum(word in ("pitch", "env", "notes") for word in arguments) or 2)}
    family = " ".join([name, *arguments[:1]])
    return sized.get(name) or FAMILIES.get(family) or FIXED.get(name, (2, 1))


def object_ports(words):
    """The number of inlets, and a letter for each outlet: s for signal, m for messages."""
    name, *arguments = words
    if name == "clone":
        name, *arguments = [word for word in arguments if not re.fullmatch(r"-\w|\d+", word)]
    if name.startswith("orrery/") and name.removeprefix("orrery/") in declarations():
        return external_ports(name.removeprefix("orrery/"), arguments)
    if abstraction(name):
        return canvas_ports(abstraction(name))
    inlets, outlets = vanilla_counts(name, arguments)
    return inlets, ("s" if name.endswith("~") else "m") * outlets


def box_ports(box):
    if box.inner:
        return canvas_ports(box.inner)
    return object_ports(box.words) if box.kind == "obj" else (1, "m")
