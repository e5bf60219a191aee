# The help panel, which covers the right-hand side of the window. It lists the language's words and
# the shortcuts.

namespace eval ::orrery::help {}

proc ::orrery::help::build {t words} {
    text $t -font OrrerySmall -wrap word -borderwidth 0 -highlightthickness 0 -padx 14 -pady 10 \
        -spacing1 5 -cursor {} -takefocus 0
    set keys [::orrery::commands::keys_and_labels]
    foreach {rows tag} [list [::orrery::link::rows $words] word $keys key] {
        foreach row $rows {
            $t insert end [lindex $row 0] [list $tag row] "  [lindex $row 1]\n" row
        }
        $t insert end \n
    }
    $t configure -state disabled
}

proc ::orrery::help::restyle {t} {
    namespace upvar ::orrery::theme colour colour
    $t configure -background $colour(panel) -foreground $colour(ink)
    $t tag configure word -foreground $colour(keyword)
    $t tag configure key -foreground $colour(builtin)
    $t tag configure row -lmargin2 24
}

proc ::orrery::help::toggle {t} {
    if {[winfo manager $t] eq ""} {
        place $t -relwidth 1 -relheight 1
        raise $t
    } else {
        place forget $t
    }
}
