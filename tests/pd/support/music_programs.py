"""Seeded random programs with every form of the language, and a plain interpreter for them.

Each part is made as its text and a generator that does it, yielding the length of each wait.
Values stay small multiples of 1/2, which doubles and Pd's printed digits keep exact.
"""
import math
import operator
import random
from dataclasses import dataclass, field
from fractions import Fraction

from .programs import FORMS, INFIX, Break, Halt

DECLARED = "param p = 7 reg a = 3, b = -2.5, c = p + a table u[4] table world"
PURE = FORMS | {
    **{f"({{}} {sign} {{}})": meaning for sign, (_, meaning) in INFIX.items()},
    "(int({}) % 4) ** 2": lambda a: (int(a) % 4)**2,
    "(int({}) * int({}) - {})": lambda a, b, c: int(a) * int(b) - c,
    "(({} - 1) * (2 - int({}) % 3) + {})": lambda a, b, c: (a - 1) * (2 - int(b) % 3) + c,
    "({} >> 1 | {} >> 2)": lambda a, b: int(a) >> 1 | int(b) >> 2,
    "wrap({}, -2, {} % 5)": lambda a, b: -2 + (a + 2) % (b % 5 + 2),
    "euclid(8, {} % 9, {})": lambda a, b: int(b) % 8 * int(a % 9) % 8 < int(a % 9),
    "[c4 -1 fs2][{}]": lambda a: [60, -1, 42][int(a) % 3],
    "[{}, 5, {}][{}]": lambda a, b, c: [a, 5, b][int(c) % 3],
    "degree([0 3 7], {})": lambda a: [0, 3, 7][int(a) % 3] + 12 * (int(a) // 3)}
CONSTANTS = {"0": 0, "1": 1, "2": 2, "0.5": 0.5, "true": 1, "false": 0, "0b101": 5, "bb3": 58}
COMPOUND = {"+=": operator.add, "-=": operator.sub, "%=": INFIX["%"][1], "|=": INFIX["|"][1]}
WAITS = ["1", "1", "2", "1 / 3", "4 / 3", "3 / 2", "7 / 10", "0", "-1"]


class Return(Exception):
    pass


def at_once(function):
    def run(machine, names):
        return function(machine, names)
        yield
    return run


def values(parts, machine, names):
    found = []
    for part in parts:
        found.append((yield from part(machine, names)))
    return found


@dataclass
class Routine:
    text: str
    run: object
    calls: set


class Writer:
    """Writes one function or voice. It may call f0 up to, but not, f`functions`."""

    def __init__(self, dice, functions, timed=True, chance=True):
        self.dice, self.functions, self.timed, self.chance = dice, functions, timed, chance
        self.locals, self.calls, self.in_function = [], set(), False

    def expression(self, depth=2, calls=True):
        kind = self.dice.random() if depth else self.dice.random() * 0.35
        if kind < 0.22:
            name = self.dice.choice([*"abcp", *self.locals, *self.locals])
            return name, at_once(lambda m, names: names[name] if name in names else m.values[name])
        if kind < 0.32:
            word = self.dice.choice(list(CONSTANTS))
            return word, at_once(lambda m, _: CONSTANTS[word])
        if kind < 0.35:
            return ("(now % 16)", at_once(lambda m, _: m.now % 16)) if self.timed else (
                "size(u)", at_once(lambda m, _: 4))
        if kind < 0.42:
            return self.conditional(depth, calls)
        form, meaning = self.form(kind, calls)
        texts, parts = zip(*(self.expression(depth - 1, calls) for _ in range(form.count("{}"))))

        def run(machine, names):
            result = meaning(machine, *(yield from values(parts, machine, names)))
            return (yield from result) if hasattr(result, "send") else result
        return f"({form.format(*(f'({text})' for text in texts))})", run

    def form(self, kind, calls):
        if kind < 0.52:
            table = self.dice.choice(["t", "u", "world"])
            return self.dice.choice([
                (table + "[{}]", lambda m, i: m.tables[table][int(i) % len(m.tables[table])]),
                (f"degree({table}, {{}} % 9)", lambda m, i: m.degree(table, int(i % 9)))])
        if kind < 0.6 and self.chance:
            return self.dice.choice([
                ("choose({}, 4, {})", lambda m, a, b: [a, 4, b][int(m.unit() * 3)]),
                ("chance({} % 2)", lambda m, a: m.unit() < a % 2),
                ("random(-3, int({}) % 5)", lambda m, a: -3 + int(m.unit() * (int(a) % 5 + 3)))])
        if kind < 0.7 and self.functions and calls:
            name = f"f{self.dice.randrange(self.functions)}"
            self.calls.add(name)
            return name + "({} % 3, {})", lambda m, n, x: m.call(name, n % 3, x)
        form = self.dice.choice(list(PURE))
        return form, lambda m, *given: PURE[form](*given)

    def conditional(self, depth, calls):
        texts, (test, then, otherwise) = zip(*(self.expression(depth - 1, calls) for _ in range(3)))

        def run(machine, names):
            return (yield from (then if (yield from test(machine, names)) else otherwise)(machine,
                                                                                          names))
        return "({} ? {} : {})".format(*texts), run

    def small(self, calls=True):
        text, part = self.expression(calls=calls)

        def run(machine, names):
            return (yield from part(machine, names)) % 23 - 5
        return f"{text} % 23 - 5", run

    def action(self, targets, calls):
        """Its generator adds what is to be written to `pending`."""
        target = targets.pop()
        sign = self.dice.choice(["=", "=", *COMPOUND])
        (text, value), (index_text, index) = self.small(calls), self.expression(1, calls)
        if target == "emit":
            texts, parts = zip(*(self.small(calls) for _ in range(3)))
            count = self.dice.randrange(4)

            def send(machine, names, _):
                sent = yield from values(parts[:count], machine, names)
                machine.events.append(("out", *sent) if count else "out")
            return f"emit out {', '.join(texts[:count]) or '()'}", send

        def write(machine, names, pending):
            if target in machine.tables:
                place = machine.tables[target]
                key = int((yield from index(machine, names))) % len(place)
            else:
                place, key = names if target in names else machine.values, target
            old, new = place[key], (yield from value(machine, names))
            pending.append((target, key, COMPOUND[sign](old, new) if sign != "=" else new))
        return f"{target}{f'[{index_text}]' * (target in ('t', 'u', 'world'))} {sign} {text}", write

    def multiplexer(self, targets):
        (test_text, test), shared = self.expression(1, False), [targets.pop()]
        (then_text, then), (else_text, otherwise) = (
            self.action(list(shared), False), self.action(shared, False))
        has_else = self.dice.random() < 0.5

        def run(machine, names, pending):
            holds = yield from test(machine, names)
            if holds or has_else:
                yield from (then if holds else otherwise)(machine, names, pending)
        return f"if {test_text} then {then_text} {f'else {else_text}' * has_else} end", run

    def actions(self):
        count = self.dice.choice([1, 1, 1, 2, 4])
        assignable = [name for name in self.locals if name[0] == "x"][-1:]
        targets = self.dice.sample([*"abctu", "world", "emit", "emit", "emit", *assignable], count)
        texts, parts = zip(*(self.multiplexer(targets) if count > 1 and self.dice.random() < 0.4
                             else self.action(targets, count == 1) for _ in range(count)))

        def run(machine, names):
            pending = []
            for part in parts:
                yield from part(machine, names, pending)
            for target, key, value in pending:
                machine.tables.get(target,
                                   names if target in names else machine.values)[key] = value
        return texts[0] if count == 1 else f"together {' '.join(texts)} end", run

    def loop(self, depth):
        (first_text, first), (last_text, last) = self.expression(1), self.expression(1)
        step, name = self.dice.choice([1, 1, 2, -1, 0.5]), f"i{len(self.locals)}"
        form = self.dice.choice(
            ["repeat {2}", "for {0} = {1} to {2} by {3}", "for {0} = {1}, {2}, {3}"])
        repeats = form.startswith("repeat")
        self.locals += [name] * (not repeats)
        body_text, body = self.block(depth - 1, True)
        self.locals = [each for each in self.locals if each != name]

        def run(machine, names):
            counter = 1 if repeats else (yield from first(machine, names)) % 3
            end, by = (yield from last(machine, names)) % 4, 1 if repeats else step
            try:
                while (end - counter) * by >= 0:
                    names[name if not repeats else "turn"] = counter
                    yield from body(machine, names)
                    counter += by
            except Break:
                pass
        head = form.format(name, f"{first_text} % 3", f"{last_text} % 4", step)
        return f"{head} do\n{body_text}\nend", run

    def leaving(self, in_loop):
        text, value = self.small()
        word = self.dice.choice(["halt"] + ["break"] * 6 * in_loop +
                                ["return"] * 4 * self.in_function)

        def run(machine, names):
            if word == "return":
                raise Return((yield from value(machine, names)))
            raise Break if word == "break" else Halt
        return f"return {text}" if word == "return" else word, run

    def statement(self, depth, in_loop):
        kind = self.dice.random() * (1 if depth else 0.75)
        if kind < 0.2 and self.timed:
            length = self.dice.choice(WAITS)

            def wait(machine, names):
                yield Fraction(length.replace(" ", ""))
            return f"wait {length}  // {kind}", wait
        if kind < 0.3:
            (text, value), name = self.small(), f"x{len(self.locals)}"
            self.locals.append(name)

            def define(machine, names):
                names[name] = yield from value(machine, names)
            return f"let {name} = {text}", define
        if kind < 0.36 and self.functions:
            (text, value), name = self.small(), f"f{self.dice.randrange(self.functions)}"
            self.calls.add(name)

            def call(machine, names):
                yield from machine.call(name, 1, (yield from value(machine, names)))
            return f"{name}(1, {text})", call
        if kind < 0.75:
            return self.actions()
        if kind < 0.87:
            return self.loop(depth)
        test_text, test = self.expression()
        then_text, then = self.leaving(in_loop) if kind < 0.9 else self.block(depth - 1, in_loop)
        else_text, otherwise = self.block(depth - 1, in_loop)

        def choose(machine, names):
            yield from (then if (yield from test(machine, names)) else otherwise)(machine, names)
        return f"if {test_text} then\n{then_text}\nelse\n{else_text}\nend", choose

    def block(self, depth, in_loop=False, least=0):
        outer = len(self.locals)
        made = [self.statement(depth, in_loop) for _ in range(least + self.dice.randint(0, 2))]
        del self.locals[outer:]
        return "\n".join(text for text, _ in made), lambda m, names: values(
            [part for _, part in made], m, names)

    def function(self, name):
        self.locals, self.in_function = ["n", "x"], True
        (before_text, before), (after_text, after) = self.block(1, least=1), self.block(1)

        def run(machine, names):
            yield from before(machine, names)
            if names["n"] > 0:
                names["x"] += yield from machine.call(name, names["n"] - 1, names["x"] % 5)
            yield from after(machine, names)
            raise Return(names["x"] % 7)
        return Routine(f"function {name}(n, x)\nif 1 then {before_text}\nend\n"
                       f"if n > 0 then x += {name}(n - 1, x % 5) end\n"
                       f"if 1 then {after_text}\nend return x % 7 end", run, self.calls)

    def voice(self, name):
        """With no name, the statements outside any voice."""
        text, body = self.block(2, least=2)

        def run(machine):
            while True:
                yield from body(machine, {})
                if not name:
                    return
                yield Fraction(1, 2)

        return Routine(
            f"voice {name}\n{text}\nwait 1 / 2 end" if name else f"if 1 then\n{text}\nend", run,
            self.calls)


@dataclass
class Voice:
    routine: object  # a generator; None once it has halted
    due: Fraction


@dataclass
class Performance:
    """A program that is played and edited, as docs/language.md says."""
    dice: random.Random
    timed: bool = True
    chance: bool = True
    function_count: int = 2
    now: int = 0
    stream: int = 0
    events: list = field(default_factory=list)
    values: dict = field(default_factory=lambda: {"p": 7, "a": 3, "b": -2.5, "c": 10})

    def __post_init__(self):
        self.tables, self.functions, self.written, self.voices = {
            "u": [0] * 4,
            "world": [0] * 5
        }, {}, {}, {}
        self.write_table()
        for number in range(self.function_count):
            self.write_function(number)
        for name in ["", "low", "high"][:3 if self.timed else 1]:
            self.write_voice(name)
        self.restart_changed({}, None)

    def write_table(self):
        self.entries = [self.dice.randrange(99) for _ in range(3)]
        self.tables["t"] = [*self.entries, self.values["p"] + 1]

    def write_function(self, number):
        self.functions[f"f{number}"] = Writer(self.dice, number, self.timed,
                                              self.chance).function(f"f{number}")

    def write_voice(self, name):
        self.written[name] = Writer(self.dice, self.function_count, self.timed,
                                    self.chance).voice(name)

    @property
    def text(self):
        spare = f"reg spare{self.dice.randrange(9)} table other = [1 2]" * self.dice.randrange(2)
        return "\n".join([
            spare, DECLARED, "table t = [{}, {}, {}, p + 1]".format(*self.entries),
            *(each.text for each in [*self.written.values(), *self.functions.values()])
        ])

    def whole_texts(self):
        """Of each voice, with the functions that it can reach."""
        def reach(routine):
            return {routine.text}.union(*(reach(self.functions[name]) for name in routine.calls
                                          if f"{name}(" in routine.text))
        return {name: reach(routine) for name, routine in self.written.items()}

    def edit(self, synced=False):
        before, kind = self.whole_texts(), self.dice.randrange(6)
        name = self.dice.choice(["", "low", "high", "extra"])
        if kind == 0:
            self.write_function(self.dice.randrange(self.function_count))
        elif kind == 1:
            self.write_table()
        elif kind == 2 and name in self.written and name != "low":
            del self.written[name]
        elif kind < 5:
            self.write_voice(name)
        self.restart_changed(before, self.now if synced else None)

    def restart_changed(self, before, at):
        old, self.voices = self.voices, {}
        if not any(voice.routine for voice in old.values()):
            old = {}
            self.values |= {"a": 3, "b": -2.5, "c": 10}
        for name, texts in sorted(self.whole_texts().items(), key=lambda item: item[0] != ""):
            if name in old and texts == before[name]:
                self.voices[name] = old[name]
            else:
                pending = at is None and name in old and old[name].routine
                self.voices[name] = Voice(self.written[name].run(self),
                                          old[name].due if pending else self.now)

    def tick(self):
        for voice in self.voices.values():
            try:
                while voice.routine and voice.due <= self.now:
                    voice.due += max(next(voice.routine), 0)
            except (Halt, StopIteration):
                voice.routine = None
        self.now += 1

    def call(self, name, n, x):
        try:
            yield from self.functions[name].run(self, {"n": n, "x": x})
        except Return as result:
            return result.args[0]

    def degree(self, table, n):
        turns, index = divmod(n, len(self.tables[table]))
        return self.tables[table][index] + 12 * turns

    def unit(self):
        """SplitMix64, as Steele, Lea and Flood give it."""
        bits = self.stream = (self.stream + 0x9e3779b97f4a7c15) % 2**64
        for shift, factor in ((30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb), (31, 1)):
            bits = (bits ^ bits >> shift) * factor % 2**64
        return math.ldexp(bits >> 11, -53)
