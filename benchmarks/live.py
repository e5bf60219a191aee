"""live~: putting voices in phase, and swapping a piece, an hour into a set."""
import tempfile
from pathlib import Path
from typing import Iterator

from measure import Contest, per_message

BOX = "orrery/live~"
AN_HOUR = 28800  # ticks at 120 beats a minute
PIECE = """
pattern roots = "<a2 a2 f2 g2>"
table lengths = [3 3 2]
voice kicks   play "kick*4" end
voice snares  play "~ snare ~ <snare [snare snare*3]>" end
voice hats    play hat "[90 50]*8?0.1", pan: lfo(32, -1, 1) end
voice low     play bass "0(<5 7>,16) [12 7]/2" + roots end
voice chords  play keys "<a3'min7 f3'maj7>(3,8,2)" end
voice tune    play lead a4 + degree(minor, "{0 2 4 7 6}%12"), over: 24, reverse: every(4) end
voice arp     for i = 0 to 63 do emit pluck roots + degree(minor, i % 9) wait lengths[i] / 3 end end
voice wander  emit marimba c5 + choose(pentatonic)  wait choose(0.5, 1, 2) end
"""


def contests() -> Iterator[Contest]:
    with tempfile.TemporaryDirectory() as folder:
        first, second = Path(folder) / "first.txt", Path(folder) / "second.txt"
        first.write_text(PIECE)
        second.write_text(PIECE.replace(" end\n", " wait 0 end\n"))
        # The last tick of a bar is the worst, as each voice has a whole bar behind it.
        jump = f"at {AN_HOUR + 15}"
        yield Contest("`live~`, putting eight voices in phase after an hour",
                      per_message(BOX, jump, f"read {first}", count=20, scale=1), "ms", most=1)
        yield Contest("`live~`, reading and swapping those voices, all changed, and the same",
                      per_message(BOX, f"read {first}, {jump}, read {second}, {jump}", count=10,
                                  scale=0.5), "ms", most=1.45)
