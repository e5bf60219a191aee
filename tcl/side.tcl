# The right-hand side of the window: the roll or the diagram, above the values.

namespace eval ::orrery::side {}

proc ::orrery::side::build {id f words view} {
    frame $f
    ::orrery::roll::build $id $f.roll
    ::orrery::diagram::build $f.diagram
    ::orrery::values::build $id $f.values
    ::orrery::help::build $f.help $words
    ::orrery::past::build $id $f.past
    pack $f.values -side bottom -fill x
    pack $f.$view -fill both -expand 1
}

proc ::orrery::side::has_view {f} {
    return [expr {[winfo manager $f.roll] ne "" || [winfo manager $f.diagram] ne ""}]
}

# Shows `view` (the roll or the diagram) in place of the other one, or hides it if it is already
# showing.
proc ::orrery::side::toggle {f view} {
    set was_shown [expr {[winfo manager $f.$view] ne ""}]
    set had_view [has_view $f]
    pack forget $f.roll $f.diagram
    place forget $f.help
    pack configure $f.values -side [expr {$was_shown ? "top" : "bottom"}]
    if {!$was_shown} {
        pack $f.$view -fill both -expand 1
    }
    if {$had_view != [has_view $f]} {
        fit $f
    }
    restyle $f
}

# Sets the width of this side. It is narrow when it shows only the values, and wide when it shows
# the roll, the diagram, the help or the history.
proc ::orrery::side::fit {f} {
    set panes [winfo toplevel $f].panes
    set wide [expr {[winfo width $panes] * 2 / 5}]
    set is_wide [expr {[has_view $f] || [winfo manager $f.help] ne "" || [winfo manager $f.past] ne ""}]
    set width [expr {$is_wide ? $wide : min($wide, 28 * [font measure OrrerySmall 0])}]
    $panes sash place 0 [expr {[winfo width $panes] - $width}] 0
}

# Opens or closes the help or the history.
proc ::orrery::side::toggle_cover {f part} {
    ::orrery::${part}::toggle $f.$part
    if {![has_view $f]} {
        fit $f
    }
}

proc ::orrery::side::restyle {f} {
    $f configure -background $::orrery::theme::colour(panel)
    ::orrery::roll::redraw $f.roll
    ::orrery::diagram::redraw $f.diagram
    ::orrery::values::redraw $f.values
    ::orrery::help::restyle $f.help
    ::orrery::past::restyle $f.past
}
