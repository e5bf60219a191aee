"""Seeded random programs for fsmd~, and a plain interpreter that knows nothing of states' wiring.

Values stay small multiples of 1/2, which single precision and Pd's six printed digits keep exact.
"""
import itertools
import math
import operator
import random

REGISTERS = "abc"
TABLE_SIZE = 5
INFIX = {  # precedence, meaning
    "or": (1, lambda a, b: bool(a or b)), "and": (2, lambda a, b: bool(a and b)),
    "==": (4, operator.eq), "!=": (4, operator.ne), "<": (4, operator.lt), "<=": (4, operator.le),
    ">": (4, operator.gt), ">=": (4, operator.ge),
    "|": (5, lambda a, b: int(a) | int(b)), "^": (6, lambda a, b: int(a) ^ int(b)),
    "&": (7, lambda a, b: int(a) & int(b)), "+": (9, operator.add), "-": (9, operator.sub),
    "%": (10, lambda a, b: a % b if b else 0)}
FORMS = {  # those that need care to stay small and exact
    "(int({}) * ({} % 3))": lambda a, b: int(a) * (b % 3),
    "(int({}) / ({} & 2))": lambda a, b: int(a) / 2 if int(b) & 2 else 0,
    "({} << ({} & 3))": lambda a, b: int(a) << (int(b) & 3),
    "({} >> ({} & 3))": lambda a, b: int(a) >> (int(b) & 3),
    "min({}, {})": min, "max({}, {})": max, "clip({}, -3, {})": lambda a, b: min(max(a, -3), b),
    "-{}": operator.neg, "(not {})": operator.not_, "~{}": lambda a: ~int(a), "abs({})": abs,
    "floor({})": math.floor, "ceil({})": math.ceil, "round({})": lambda a: math.floor(a + 0.5),
    "sign({})": lambda a: (a > 0) - (a < 0)}


class Halt(Exception):
    pass


class Break(Exception):
    pass


class RandomProgram:
    """Each part is made as its text and a function that does it."""

    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.values = {"p": 7, "a": 3, "b": -2.5, "c": 10}
        self.table, self.events = [0] * TABLE_SIZE, []
        self.states = itertools.count(1)
        body, self.run = self.written_states() if seed % 4 == 0 else self.algorithm()
        self.text = f"param p = 7 table t reg a = 3 reg b = -2.5 reg c = p + a\n{body}\n"

    def expression(self, depth=3, weakest=0):
        kind = self.dice.random() if depth else self.dice.random() * 0.3
        if kind < 0.2:
            name = self.dice.choice("abcp")
            return name, lambda: self.values[name]
        if kind < 0.3:
            number = self.dice.choice([0, 1, 2, 3, 12, 0.5, -4])
            return str(number), lambda: number
        if kind < 0.37:
            text, index = self.expression(depth - 1)
            return f"t[{text}]", lambda: self.table[int(index()) % TABLE_SIZE]
        if kind < 0.6:
            form = self.dice.choice(list(FORMS))
            texts, parts = zip(*(self.expression(depth - 1, 11) for _ in range(form.count("{}"))))
            return form.format(*texts), lambda: FORMS[form](*(part() for part in parts))
        sign = self.dice.choice(list(INFIX))
        precedence, meaning = INFIX[sign]
        left_text, left = self.expression(depth - 1, precedence + (precedence == 4))
        right_text, right = self.expression(depth - 1, precedence + 1)
        text = f"{left_text} {sign} {right_text}"
        return f"({text})" if precedence < weakest else text, lambda: meaning(left(), right())

    def actions(self, count):
        texts, plans = [], []
        for target in self.dice.sample([*REGISTERS, "t", "t", "emit"], count):
            (text, value), (index_text, index) = self.expression(weakest=10), self.expression(1)
            head = {"t": f"t[{index_text}] =", "emit": "emit out"}.get(target, f"{target} =")
            texts.append(f"{head} {text} % 23 - 5")
            plans.append((target, index, value))

        def act():
            for target, index, value in [(t, i(), v() % 23 - 5) for t, i, v in plans]:
                if target == "emit":
                    self.events.append(("out", value))
                elif target == "t":
                    self.table[int(index) % TABLE_SIZE] = value
                else:
                    self.values[target] = value
        return " ".join(texts), act

    def statement(self, depth, in_loop):
        kind = self.dice.random() if depth else self.dice.random() * 0.6
        if kind < 0.05 and depth < 2:
            word, jump = ("break", Break) if in_loop else ("halt", Halt)

            def leave():
                raise jump
                yield
            return word, leave
        state = next(self.states)
        if kind < 0.6:
            count = self.dice.choice([1, 1, 2, 3])
            text, act = self.actions(count)

            def assign():
                act()
                yield state
            return text if count == 1 else f"together {text} end", assign
        if kind < 0.8:
            text, run = self.choice(state, depth, in_loop)
            return f"if {text} end", run
        (test_text, test), (body_text, body) = self.expression(2), self.block(depth - 1, True)

        def loop():
            try:
                yield state
                while test():
                    yield from body()
                    yield state
            except Break:
                pass
        return f"while {test_text} do\n{body_text}\nend", loop

    def choice(self, state, depth, in_loop):
        (test_text, test), (then_text, then) = self.expression(2), self.block(depth - 1, in_loop)
        word = self.dice.choice(["", "else", "elseif"])
        rest_text, rest = "", tuple
        if word == "else":
            rest_text, rest = self.block(depth - 1, in_loop)
        elif word == "elseif":
            rest_text, rest = self.choice(next(self.states), depth, in_loop)

        def choose():
            yield state
            yield from then() if test() else rest()
        return f"{test_text} then {then_text} {word} {rest_text}", choose

    def block(self, depth, in_loop, least=0):
        parts = [self.statement(depth, in_loop) for _ in range(least + self.dice.randint(0, 3))]
        return ("\n".join(text for text, _ in parts),
                lambda: (state for _, part in parts for state in part()))

    def algorithm(self):
        text, body = self.block(3, False, least=3)
        last = next(self.states)

        def run():
            yield 0
            try:
                yield from body()
            except Halt:
                pass
            yield last
        return text, run

    def written_states(self):
        count = self.dice.randint(2, 6)
        texts, states = [], []
        for number in range(count):
            text, act = self.actions(self.dice.randint(0, 3))
            exits = [(*self.expression(2), self.dice.randrange(count))
                     for _ in range(self.dice.randint(1, 3))]
            texts.append(f"state s{number} {text} "
                         + " ".join(f"when {test} goto s{to}" for test, _, to in exits))
            states.append((act, exits))

        def run(state=0):
            while True:
                act, exits = states[state]
                act()
                yield state
                state = next((to for _, test, to in exits if test()), state)
        return "\n".join(texts), run

    def trace(self, ticks):
        """The info outlet's messages, without the halt."""
        for state in itertools.islice(self.run(), ticks):
            self.events.append(("tick", state, *(self.values[name] for name in REGISTERS)))
        return self.events
