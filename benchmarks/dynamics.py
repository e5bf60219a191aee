"""autodetune~ beside Euler's method in [fexpr~], and megaphone~ beside its plain reference."""
from typing import Iterator

from measure import RATE, Contest, per_sample
from patchwork.places import LIBRARY

STEP = 2 * 3.14159265 * 220 / RATE
# The three outputs are the two phases and delta. It is spared the two sines that would be heard.
FEXPR = (rf"fexpr~ fmod($y1+{STEP:g}*(1+$y3)\, 6.283185); fmod($y2+{STEP:g}*(1-$y3)\, 6.283185); "
         rf"$y3+{STEP:g}*(0.72*abs(sin($y1)+sin($y2))-$y3)")


def contests() -> Iterator[Contest]:
    yield Contest("`autodetune~`", per_sample("orrery/autodetune~ 220 0.72"), "ns", "`fexpr~`",
                  per_sample(FEXPR, copies=2), least_ratio=12)
    plain = per_sample("plain_megaphone", copies=1, flags=["-path", str(LIBRARY.parent / "tests")])
    yield Contest("`megaphone~`, 13 pairs", per_sample("orrery/megaphone~", copies=4), "ns",
                  "the plain reference", plain, least_ratio=5, most=round(0.02 * 1e9 / RATE))
