"""autodetune~ beside Euler's method in [fexpr~], and megaphone~ beside its plain reference."""
import math
import tempfile
from pathlib import Path
from typing import Iterator, Union

from measure import RATE, Contest, per_sample
from patchwork.headless import Patch
from patchwork.places import LIBRARY

MOVING = "$x1"  # the signal in [fexpr~]'s inlet


def fexpr(hertz: Union[float, str] = 220, c: Union[float, str] = 0.72, k1: float = 1,
          k2: float = 1) -> str:
    """The outputs are the two divided phases and delta. It is spared the sines that are heard."""

    def step(divisor: float) -> str:
        radians = 2 * math.pi / RATE / divisor
        return f"{hertz}*{radians:.9f}" if isinstance(hertz, str) else f"{hertz * radians:g}"

    return (rf"fexpr~ fmod($y1+{step(k1)}*(1+$y3)\, 6.283185); "
            rf"fmod($y2+{step(k2)}*(1-$y3)\, 6.283185); "
            rf"$y3+{step(1)}*({c}*abs(sin($y1)+sin($y2))-$y3)")


def save_wrapper(folder: Path) -> None:
    """per_sample() feeds the left inlet."""
    wrapper = Patch()
    wrapper.connect(wrapper.add("inlet~"), wrapper.add("orrery/autodetune~ 220"), inlet=1)
    wrapper.save(folder / "c-on-the-left.pd")


def autodetune(folder: Path) -> Iterator[Contest]:

    def contest(what: str, peer: str, box: str = "orrery/autodetune~ 220 0.72", setup: str = "",
                feed: str = "", least_ratio: float = 0) -> Contest:
        flags = ["-path", str(folder)]
        return Contest(f"`autodetune~`, {what}", per_sample(box, setup, feed, flags=flags), "ns",
                       "`fexpr~`", per_sample(peer, feed=feed, copies=2, flags=flags), least_ratio)

    save_wrapper(folder)
    yield contest("a fixed 220 Hz", fexpr(), least_ratio=12)
    yield contest("vibrato", fexpr(hertz=MOVING), feed="osc~ 6 > *~ 6 > +~ 220", least_ratio=10)
    yield contest("FM through zero", fexpr(hertz=MOVING), feed="osc~ 100 > *~ 900 > +~ 220",
                  least_ratio=10)
    yield contest("a sweep from 100 to 3,500 Hz", fexpr(hertz=MOVING),
                  feed="phasor~ 4 > *~ 3400 > +~ 100", least_ratio=10)
    yield contest("a fixed 3,520 Hz", fexpr(hertz=3520), "orrery/autodetune~ 3520 0.72")
    yield contest("a moving c", fexpr(c=MOVING), "c-on-the-left", feed="osc~ 0.5 > *~ 0.5 > +~ 0.8")
    yield contest("`divide 2 3`", fexpr(k1=2, k2=3), setup="divide 2 3")


def megaphone(pairs: int, least_ratio: float = 0, most: float = 0, rounds: int = 5) -> Contest:
    plain = per_sample(f"plain_megaphone {pairs}", copies=1,
                       flags=["-path", str(LIBRARY.parent / "tests")])
    return Contest(f"`megaphone~`, {pairs} pairs",
                   per_sample(f"orrery/megaphone~ {pairs}", copies=4), "ns", "the plain reference",
                   plain, least_ratio, most, rounds)


def contests() -> Iterator[Contest]:
    with tempfile.TemporaryDirectory() as folder:
        yield from autodetune(Path(folder))
    yield megaphone(3)
    yield megaphone(13, least_ratio=5, most=round(0.02 * 1e9 / RATE))
    yield megaphone(64, rounds=3)  # the reference takes seconds a round
