"""Algorithm 1 of Tavares and Fornari, with its states noted as it passes them."""

EUCLID = """param x0 = 265 param y0 = 61 reg x = x0 reg y = y0
while x != y do if x < y then y = y - x else x = x - y end end"""


def trace(x, y):
    ticks = [(0, x, y), (1, x, y)]
    while x != y:
        ticks.append((2, x, y))
        if x < y:
            y -= x
            ticks.append((3, x, y))
        else:
            x -= y
            ticks.append((4, x, y))
        ticks.append((1, x, y))
    return ticks + [(5, x, y)]
