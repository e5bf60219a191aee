"""Pd with its real GUI on a virtual display, and a mouse to work it with."""
import contextlib
import os
import shutil
import struct
import subprocess
import time
from pathlib import Path

import pytest

from patchwork.places import LIBRARY, PD


class Screen:

    def __init__(self, environment, log, pd):
        self.environment, self.log, self.pd = environment, log, pd

    def run(self, *command):
        return subprocess.run(command, env=self.environment, check=True, capture_output=True).stdout

    def wait_for(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.03)

    def picture(self):
        """A function from a point to its colour as 0xRRGGBB."""
        dump = self.run("xwd", "-root")
        header = struct.unpack(">25I", dump[:100])
        start, line = header[0] + 12 * header[19], header[12]
        return lambda x, y: struct.unpack_from("<I", dump, start + y * line + 4 * x)[0] & 0xffffff

    def find(self, colour):
        """Waits for a patch of this colour, and gives its top left corner."""

        def corner():
            at = self.picture()
            for x, y in ((x, y)
                         for y in range(0, 300, 8)
                         for x in range(0, 300, 8)
                         if at(x, y) == colour):
                return (next(left for left in range(x, 0, -1) if at(left - 1, y) != colour),
                        next(top for top in range(y, 0, -1) if at(x, top - 1) != colour))

        self.wait_for(corner)
        return corner()

    def drag(self, *points):
        moves = [["mousemove", str(x), str(y), "sleep", "0.15"] for x, y in points]
        self.run("xdotool", *moves[0], "mousedown", "1", "sleep", "0.1", *sum(moves[1:], []),
                 "mouseup", "1")


@contextlib.contextmanager
def screen(patch, flags=(), history=None):
    binary = Path(shutil.which(PD)).resolve()
    if not shutil.which("Xvfb") or not (binary.parents[1] / "lib/puredata/tcl/pd-gui.tcl").exists():
        pytest.skip("needs Xvfb, and a Pd with its GUI")
    log = patch.with_suffix(".log")
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(
            subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24"],
                             stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True))
        stack.callback(server.terminate)
        environment = os.environ | {"DISPLAY": ":" + server.stdout.readline().strip(),
                                    "ORRERY_HISTORY": str(history or patch.parent / "history")}
        # Pd's GUI would inherit the sanitizers, and its own leaks are not ours.
        preload = ["env", f"LD_PRELOAD={os.environ['PD_PRELOAD']}",
                   "ASAN_OPTIONS=detect_leaks=0"] if "PD_PRELOAD" in os.environ else []
        pd = stack.enter_context(
            subprocess.Popen([
                *preload, PD, "-noprefs", "-noaudio", "-nomidi", "-nrt", "-stderr", "-path",
                LIBRARY.parent, *flags, "-open", patch
            ], env=environment, stderr=stack.enter_context(log.open("w"))))
        stack.callback(pd.kill)
        yield Screen(environment, log, pd)
