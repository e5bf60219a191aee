"""fsmd~ on the signal processing that people write, beside plain C++ and [fexpr~]."""
from pathlib import Path
from typing import Iterator

from measure import Contest, GeometricMean, per_sample
from patchwork.places import LIBRARY

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.txt"))
INPUT = "osc~ 331"
# The others have tables or loops, which [fexpr~] cannot write to or make.
IN_FEXPR = {
    "biquad": "0.02*$x1+0.04*$x1[-1]+0.02*$x1[-2]+1.56*$y1-0.64*$y1[-2]",
    "compressor": r"$y1+if(abs($x1)>$y1\, 0.01\, 0.0005)*(abs($x1)-$y1); "
                  r"if($y1>0.2\, $x1*0.2/$y1\, $x1)",
    "ladder": "$y1+0.12*(($x1-3*$y4)/(1+abs($x1-3*$y4))-$y1/(1+abs($y1))); " + "; ".join(
        f"$y{n + 1}+0.12*($y{n}/(1+abs($y{n}))-$y{n + 1}/(1+abs($y{n + 1})))" for n in (1, 2, 3)),
    "low-pass": "$y1+($x1-$y1)*0.0712",
    "state-variable": "$y1+0.114*$y2; $y2+0.114*($x1-($y1+0.114*$y2)-0.3*$y2)",
}


def contests() -> Iterator[Contest | GeometricMean]:
    beside_cpp, probes = [], ["-path", str(LIBRARY.parent / "tests")]
    for file in PROGRAMS:
        ours = per_sample(f"orrery/fsmd~ -in 1 -file {file} out", "44100", INPUT, inlet=2)
        plain = per_sample(f"plain_filters {file.stem}", feed=INPUT, flags=probes)
        beside_cpp.append(Contest(f"`fsmd~`, {file.name}", ours, "ns", "plain C++", plain))
        yield beside_cpp[-1]
        if file.stem in IN_FEXPR:
            yield Contest(f"`fsmd~`, {file.name}", ours, "ns", "`fexpr~`",
                          per_sample(f"fexpr~ {IN_FEXPR[file.stem]}", feed=INPUT, copies=2))
    yield GeometricMean(f"`fsmd~`, the geometric mean of those {len(PROGRAMS)} programs",
                        beside_cpp, least_ratio=0.167)
