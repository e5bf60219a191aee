"""fsmd~ beside the other ways to run Euclid's machine in Pd."""
import tempfile
from pathlib import Path
from typing import Iterator

from measure import Contest, per_message, per_sample

EUCLID = ("program reg x = 265 reg y = 61 "
          "while x != y do if x < y then y = y - x else x = x - y end end, loop 1")
# The three outputs are the state executed, X and Y. Each sample first finds its state, s.
FEXPR = (r"fexpr~ s = if($y1==1\, if($y2==$y3\, 5\, 2)\, if($y1==2\, if($y2<$y3\, 3\, 4)\, "
         r"if($y1==5\, 0\, 1))); if(s==0\, 265\, if(s==4\, $y2-$y3\, $y2)); "
         r"if(s==0\, 61\, if(s==3\, $y3-$y2\, $y3))")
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


def contests() -> Iterator[Contest]:
    box = "orrery/fsmd~ x y"
    yield Contest("`fsmd~`, Euclid at a tick a sample", per_sample(box, EUCLID, "sig~ 44100"), "ns",
                  "`fexpr~`", per_sample(FEXPR, copies=2, beside="value s"), least_ratio=25)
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
                      per_message(box, f"read {folder}/long.txt", count=20, scale=1), "ms", most=1)
