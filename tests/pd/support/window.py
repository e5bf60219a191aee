"""The editor's real window: worked with keys and mouse, and read through a plugin in Pd's GUI."""
import contextlib
import socket

from patchwork import pdfile
from patchwork.headless import Patch
from .screen import screen

# Evaluates each line that it is sent, in hexadecimal both ways. It listens on the loopback only.
PLUGIN = """
proc probe_line {channel} {
    if {[gets $channel line] < 0} {close $channel; return}
    set failed [catch {uplevel #0 [encoding convertfrom utf-8 [binary format H* $line]]} result]
    puts $channel "$failed [binary encode hex [encoding convertto utf-8 $result]]"
    flush $channel
}
proc probe_accept {channel args} {fileevent $channel readable [list probe_line $channel]}
proc bgerror {message} {puts stderr "Tcl error: $::errorInfo"}
set probe [socket -server probe_accept -myaddr 127.0.0.1 0]
puts stderr "probe [lindex [fconfigure $probe -sockname] 2]"
"""


# What the status says once a text has been taken, with a clock or without one.
LOADED = ("playing", "ready", "ticking", "stopped")


def literal(text):
    return f"[encoding convertfrom utf-8 [binary format H* {{{text.encode().hex()}}}]]"


def patch_with(*boxes):
    """The first box, at (20, 50), hears [r in] and prints its info outlet."""
    patch = Patch()
    for number, box in enumerate(boxes):
        _, subject = patch.chain(f"r in{number or ''}", box)
        registers = [word for word in box.split()[1:] if word.isalpha()]
        route = patch.add("route tick")
        patch.connect(subject, route, 2 if "live~" in box else 1 + len(registers))
        patch.connect(route, patch.add("print"), 1)
    patch.chain("r mark", "print mark")
    return patch


class Session:

    def __init__(self, desk, path):
        self.desk, self.path, self.wait_for = desk, path, desk.wait_for
        self.wait_for(lambda: "probe " in desk.log.read_text())
        port = int(desk.log.read_text().split("probe ")[1].split()[0])
        self.line = socket.create_connection(("127.0.0.1", port), timeout=30).makefile("rw")
        # A window is mapped before Pd has drawn in it, and until then a click finds nothing.
        self.wait_for(lambda: any(self.tcl(f"update; {window}.c find all")
                                  for window in self.windows("PatchWindow")))

    def tcl(self, command):
        print(command.encode().hex(), file=self.line, flush=True)
        failed, _, result = self.line.readline().strip().partition(" ")
        result = bytes.fromhex(result).decode()
        assert failed == "0", (result, self.desk.log.read_text()[-3000:])
        return result

    def send(self, *messages):
        for message in messages:
            self.tcl(f"pdsend {literal(message)}")

    @property
    def console(self):
        return [line.removeprefix("error: ") for line in self.desk.log.read_text().splitlines()
                if line.strip() and not line.startswith(("probe ", "saved to"))]

    def hears(self, *messages):
        """What the first box emits for these."""
        before = len(self.console)
        self.send(*(f"in {message}" for message in messages), "mark bang")
        self.wait_for(lambda: "mark: bang" in self.console[before:])
        return [line.removeprefix("print: ") for line in self.console[before:-1]]

    def is_dirty(self):
        return "*" in self.tcl(f"wm title {self.windows('PatchWindow')[0]}")

    def windows(self, kind="OrreryEditor"):
        return self.tcl(f'lmap w [winfo children .] {{if {{[winfo class $w] ne "{kind}" || '
                        '![winfo ismapped $w]} continue; set w}').split()

    @property
    def window(self):
        self.wait_for(self.windows)
        return self.windows()[-1]

    def open(self, receiver="in"):
        before = len(self.windows())
        self.send(f"{receiver} open")
        self.wait_for(lambda: len(self.windows()) > before and self.status)
        self.focus()

    def focus(self):
        self.tcl(f"raise {self.window}; focus -force {self.window}.code.text; update")

    def of_text(self, command):
        return self.tcl(f"{self.window}.code.text {command}")

    @property
    def text(self):
        return self.of_text("get 1.0 end-1c")

    @property
    def status(self):
        return self.tcl(f"{self.window}.status.state cget -text")[2:]

    @property
    def is_loaded(self):
        return self.status.startswith(LOADED)

    def tagged(self, tag):
        ends = self.of_text(f"tag ranges {tag}").split()
        return [self.of_text(f"get {first} {last}") for first, last in zip(ends[::2], ends[1::2])]

    def keys(self, *keys):
        self.desk.run("xdotool", "key", *keys)

    def type(self, text):
        self.desk.run("xdotool", "type", "--delay", "4", "--", text.replace("\n", "\r"))

    def paste(self, text):
        """In place of all that is there."""
        self.tcl(f"clipboard clear; clipboard append -- {literal(text)}")
        self.keys("ctrl+a", "ctrl+v")
        self.wait_for(lambda: self.text == text)

    def play(self, status=LOADED):
        self.keys("ctrl+Return")
        self.wait_for(lambda: self.status.startswith(status))

    def point(self, widget, x, y):
        return [round(float(self.tcl(f"winfo root{axis} {widget}")) + offset)
                for axis, offset in zip("xy", (x, y))]

    def click(self, widget, x, y):
        def has_arrived():  # a new window's contents may still shift under its menu bar
            point = self.point(widget, x, y)
            self.desk.run("xdotool", "mousemove", *map(str, point), "sleep", "0.1")
            self.tcl("update")
            return point == self.point(widget, x, y)

        self.wait_for(has_arrived)
        self.desk.run("xdotool", "click", "1")

    @property
    def notice(self):
        bar = f"{self.window}.notice"
        return self.tcl(f"expr {{[winfo ismapped {bar}] ? [{bar}.text cget -text] : {{}}}}")

    def edit(self, *steps, patch="set.pd"):
        self.send(*(f"pd-{patch} {step}" for step in ("editmode 1", *steps)))

    def settle(self):
        """Returns once Pd has had every key so far, and has run its clocks."""
        self.tcl("after 200 {set settled 1}; vwait settled")
        self.hears()

    def answer(self, button):
        """Waits for a dialog, presses this button in it, and gives its question."""
        find = ("lsearch -inline [concat {*}[lmap w [list . {*}[winfo children .]] "
                "{winfo children $w}]] *.__tk__messagebox")
        self.wait_for(lambda: self.tcl(find) and self.tcl(f"winfo ismapped [{find}]") == "1")
        dialog = self.tcl(find)
        question = self.tcl(f"{dialog}.msg cget -text")
        self.tcl(f"{dialog}.{button} invoke")
        return question

    def saved(self, action):
        before = self.path.stat().st_mtime_ns
        action()
        self.wait_for(lambda: self.path.stat().st_mtime_ns != before)
        return pdfile.read(self.path)


@contextlib.contextmanager
def unchecked_session(path, **options):
    """For a test that ends Pd itself, or that makes a Tcl error on purpose."""
    (path.parent / "probe-plugin.tcl").write_text(PLUGIN)
    with screen(path, ["-path", path.parent], **options) as desk:
        yield Session(desk, path)


@contextlib.contextmanager
def session(path, **options):
    with unchecked_session(path, **options) as opened:
        yield opened
        desk = opened.desk
        opened.send("pd quit")
        desk.wait_for(lambda: desk.pd.poll() is not None)
        log = desk.log.read_text()
        assert desk.pd.returncode == 0 and "Tcl" not in log, log[-3000:]
