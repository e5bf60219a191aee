"""Messages to try on any object, made from its declaration and taken from its help patch."""
import random
import re

from . import pdfile
from .declarations import Entry, Parameter, declarations
from .reference import help_patch

ARRAY, FILE = "a", "file.txt"


def ordinary_word(parameter: Parameter, dice: random.Random) -> str:
    if parameter.kind in ("integer", "number") and not (parameter.choices and dice.random() < 0.3):
        low = max(parameter.low, -3)
        number = dice.uniform(low, min(parameter.high, low + 12))
        return f"{number:.0f}" if parameter.kind == "integer" else f"{number:.3f}"
    named = {"toggle": ["0", "1"], "array": [ARRAY], "file": [FILE], "flag": [""]}
    return dice.choice(parameter.choices or named.get(parameter.kind, ["x", "y"]))


def ordinary_words(parameters: list[Parameter], dice: random.Random) -> list[str]:
    """Within each parameter's range, though the object may still have a reason to refuse them."""
    words = []
    for parameter in parameters:
        count = 1 if parameter.most == 1 else max(parameter.fewest, dice.choice([1, 2, 20]))
        words += [parameter.flag, *(ordinary_word(parameter, dice) for _ in range(count))]
    return [word for word in words if word]


def ordinary(message: Entry, dice: random.Random) -> str:
    return " ".join([message.name, *ordinary_words(message.parameters, dice)])


def from_help(name: str) -> list[str]:
    """What the help patch's message boxes send, where that is a message of this object."""
    selectors = {message.name for message in declarations()[name].section("message")}
    boxes = [box for canvas in pdfile.read(help_patch(name)).walk() for box in canvas.boxes]
    found = [part.strip() for box in boxes if box.kind == "msg" for part in box.text.split(",")]
    return [re.sub(r"\b[a-z]+-(help|levels|data)\b", ARRAY, message) for message in found
            if message.split()[0] in selectors and "$" not in message]
