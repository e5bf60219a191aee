"""fsmd~ beside the other ways to run a machine in Pd."""
import tempfile
from pathlib import Path
from typing import Iterator

from measure import Contest, GeometricMean, per_message, per_sample
from patchwork.places import LIBRARY

EUCLID = ("program reg x = 265 reg y = 61 "
          "while x != y do if x < y then y = y - x else x = x - y end end, loop 1")
# The three outputs are the state executed, X and Y. Each sample first finds its state, s.
FEXPR = (r"fexpr~ s = if($y1==1\, if($y2==$y3\, 5\, 2)\, if($y1==2\, if($y2<$y3\, 3\, 4)\, "
         r"if($y1==5\, 0\, 1))); if(s==0\, 265\, if(s==4\, $y2-$y3\, $y2)); "
         r"if(s==0\, 61\, if(s==3\, $y3-$y2\, $y3))")
# What is played at a tick a sample: the program, its outlets, and the same lines for [fexpr~].
AT_AUDIO_RATE = {
    "the logistic map": ("reg x = 0.5 state s x = 3.9 * x * (1 - x)", "x",
                         "fexpr~ 3.9*$y1*(1-$y1)", "set y1 0.5"),
    "Lorenz": ("reg x = 1 reg y reg z state s x = x + 0.005 * 10 * (y - x) "
               "y = y + 0.005 * (x * (28 - z) - y) z = z + 0.005 * (x * y - 2.667 * z)", "x y z",
               "fexpr~ $y1+0.05*($y2-$y1); $y2+0.005*($y1*(28-$y3)-$y2); "
               "$y3+0.005*($y1*$y2-2.667*$y3)", "set y1 1"),
    "a congruential generator": ("reg x = 1 state s x = (x * 75 + 74) % 65537", "x",
                                 "fexpr~ ($y1*75+74)%65537", "set y1 1"),
    "a bytebeat": ("reg t reg x state s t = t + 1 x = (t * (t >> 5 | t >> 8) & 255) / 128 - 1", "x",
                   "fexpr~ $y1+1; ($y1*($y1>>5|$y1>>8)&255)/128.-1", "set y1 0"),
    "feedback FM": ("reg p reg y state s p = (p + 0.005) % 1 y = sin(2 * pi * p + 1.2 * y)", "y",
                    r"fexpr~ fmod($y1+0.005\, 1); sin(6.283185*$y1+1.2*$y2)", "set y1 0"),
}
LUA = """
local gcd = pd.Class:new():register("luagcd")
function gcd:initialize()
  self.inlets, self.outlets, self.state, self.x, self.y = 1, 1, 0, 0, 0
  return true
end
function gcd:in_1_bang()
  local s, x, y = self.state, self.x, self.y
  if s == 0 then x, y = 265, 61 elseif s == 3 then y = y - x elseif s == 4 then x = x - y end
  if s == 1 then self.state = x == y and 5 or 2
  elseif s == 2 then self.state = x < y and 3 or 4
  else self.state = s == 5 and 0 or 1 end
  self.x, self.y = x, y
  self:outlet(1, "tick", {s, x, y})
end
"""


def contests() -> Iterator[Contest | GeometricMean]:
    box = "orrery/fsmd~ x y"
    yield Contest("`fsmd~`, Euclid at a tick a sample", per_sample(box, EUCLID, "sig~ 44100"), "ns",
                  "`fexpr~`", per_sample(FEXPR, copies=2, beside="value s"), least_ratio=20)
    beside_fexpr, probes = [], ["-path", str(LIBRARY.parent / "tests")]
    for number, (name, (program, outlets, peer, start)) in enumerate(AT_AUDIO_RATE.items()):
        ours = per_sample(f"orrery/fsmd~ {outlets}", f"program {program}", "sig~ 44100")
        beside_fexpr.append(Contest(f"`fsmd~`, {name}", ours, "ns", "`fexpr~`",
                                    per_sample(peer, start, copies=4), least_ratio=2, rounds=15))
        yield beside_fexpr[-1]
        yield Contest(f"`fsmd~`, {name}", ours, "ns", "plain C++",
                      per_sample(f"plain_programs {number}", flags=probes))
    yield GeometricMean("`fsmd~`, the geometric mean of those five", beside_fexpr, least_ratio=4)
    _, _, peer, start = AT_AUDIO_RATE["the logistic map"]
    in_a_voice = "program reg x = 0.5 voice v x = 3.9 * x * (1 - x) wait 1 end"
    yield Contest("`fsmd~`, the logistic map as a voice",
                  per_sample("orrery/fsmd~ x", in_a_voice, "sig~ 44100"), "ns", "`fexpr~`",
                  per_sample(peer, start, copies=4))
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "luagcd.pd_lua").write_text(LUA)
        bang = per_message(box, "bang", f"{EUCLID}, export {folder}/exported.pd")
        paths = ["-path", folder, "-path", "/usr/lib/pd/extra/pdlua"]
        yield Contest("`fsmd~`, a bang", bang, "ns", "its exported patch",
                      per_message("exported", "bang", count=10000, flags=paths))
        yield Contest("`fsmd~`, a bang", bang, "ns", "pd-lua",
                      per_message("luagcd", "bang", count=10000, flags=[*paths, "-lib", "pdlua"]))
        lines = [f"reg r{n} = {n}.5" for n in range(20)]
        lines += [f"if r{n % 20} < {n} then r{n % 7} = (r{n % 11} + 3) * mtof(r1) % 12 end"
                  for n in range(180)]
        (Path(folder) / "long.txt").write_text("\n".join(lines))
        yield Contest("`fsmd~`, reading, compiling and swapping 200 lines",
                      per_message("orrery/fsmd~", f"read {folder}/long.txt", count=20, scale=1),
                      "ms", most=1)
        (Path(folder) / "other.txt").write_text("\n".join(lines).replace("+ 3", "+ 4"))
        both = f"read {folder}/long.txt, read {folder}/other.txt"
        yield Contest("`fsmd~`, the same with every line changed",
                      per_message("orrery/fsmd~", both, count=20, scale=0.5), "ms", most=1)
