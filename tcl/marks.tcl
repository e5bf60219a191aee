# What is laid over the text without being part of it: the words that are sounding, and the hints.
# A hint is a remark on a line that is valid, but is probably not what the typist meant.

namespace eval ::orrery::marks {
    # The hints of each text widget. A hint is a line number and the words to show there.
    variable hints
}

proc ::orrery::marks::restyle {t} {
    namespace upvar ::orrery::theme colour colour
    $t tag configure word -background $colour(present) -foreground $colour(on_present)
    $t tag configure bracket -background $colour(halo) -underline 1
    $t tag configure found -background $colour(flash)
    foreach tag {bracket found word} {
        $t tag raise $tag
    }
}

proc ::orrery::marks::light_words {f message} {
    lassign [::orrery::link::first_line $message] revision places
    if {![::orrery::code::is_current $f $revision]} return
    set lit {}
    foreach {line begin end} $places {
        lappend lit $line.$begin $line.$end
    }
    # Only the lines whose words have changed are drawn again.
    foreach {first last} [$f.text tag ranges word] {
        if {![dict exists $lit $first] || [dict get $lit $first] ne $last} {
            $f.text tag remove word $first $last
        }
    }
    if {$lit ne ""} {
        $f.text tag add word {*}$lit
    }
}

proc ::orrery::marks::show_hints {f message} {
    variable hints
    lassign [::orrery::link::first_line $message] revision rows
    if {![::orrery::code::is_current $f $revision]} return
    set hints($f.text) [::orrery::link::rows $rows]
    bind $f.gutter <Destroy> [list unset -nocomplain ::orrery::marks::hints($f.text)]
    place_hints $f.text
}

# A hint stands after its line. If there is no room there, it gets a gap below.
proc ::orrery::marks::place_hints {t} {
    variable hints
    namespace upvar ::orrery::theme colour colour
    if {![info exists hints($t)]} return
    set index -1
    set gaps {}
    foreach hint $hints($t) {
        lassign $hint line words
        set label $t.hint[incr index]
        if {![winfo exists $label]} {
            label $label -font OrrerySmall -padx 0 -pady 0 -borderwidth 0
            ::orrery::keys::take $label
        }
        $label configure -text $words -background $colour(paper) -foreground $colour(faint)
        lassign [$t bbox $line.end] x y
        if {$x eq ""} {
            place forget $label
            continue
        }
        set spare [expr {[winfo width $t] - [winfo reqwidth $label] - 8}]
        if {$x + 16 > $spare} {
            lappend gaps $line.0 [$t index "$line.0 + 1 line"]
            incr y [font metrics OrreryCode -linespace]
        }
        place $label -bordermode outside -x [expr {max(min($x + 16, $spare), 8)}] -y [expr {$y + 2}]
        lower $label
    }
    while {[winfo exists $t.hint[incr index]]} {
        destroy $t.hint$index
    }
    if {$gaps ne [$t tag ranges hint_gap]} {
        $t tag remove hint_gap 1.0 end
        $t tag configure hint_gap -spacing3 [expr {[font metrics OrrerySmall -linespace] + 4}]
        foreach {first last} $gaps {
            $t tag add hint_gap $first $last
        }
    }
}
