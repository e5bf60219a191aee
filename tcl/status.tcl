# The bar at the foot of the window: what the box is doing, where in the music it is, and its meters.

namespace eval ::orrery::status {
    # The state of each bar, indexed by its frame. `kind` names the colour of the status. `level` is
    # the meter's level in decibels.
    variable state
}

proc ::orrery::status::build {f} {
    variable state
    array set state [list $f,kind empty $f,level {}]
    frame $f
    label $f.state -font OrreryBold -padx 14 -pady 6
    label $f.marks -font OrreryBold
    label $f.keys -font OrrerySmall -padx 14 -anchor e -text "F1 help"
    label $f.load -font OrrerySmall -width 10 -anchor e
    label $f.time -font OrreryBold -padx 14 -anchor e
    canvas $f.meter -highlightthickness 0 -width 1 -height 1
    pack $f.state -side left
    pack $f.keys $f.load $f.meter $f.time -side right
    pack $f.marks -side left
    bind $f <Destroy> [list array unset ::orrery::status::state $f,*]
}

proc ::orrery::status::restyle {f} {
    variable state
    namespace upvar ::orrery::theme colour colour
    foreach each [list $f {*}[winfo children $f]] {
        $each configure -background $colour(panel)
    }
    foreach {part ink} [list state $state($f,kind) marks edited keys faint load faint time ink] {
        $f.$part configure -foreground $colour($ink)
    }
    draw_meter $f
}

proc ::orrery::status::show_state {f text} {
    variable state
    lassign [split $text \t] state($f,kind) words
    $f.state configure -text "\u25cf $words"
    restyle $f
}

# The roll may be hidden, so the muted and solo voices are named here too.
proc ::orrery::status::show_marks {f rows} {
    set marked {}
    foreach row [::orrery::link::rows $rows] {
        lassign $row name mark
        if {$mark in {muted solo}} {
            dict lappend marked $mark $name
        }
    }
    $f.marks configure -text [join [lmap {mark names} $marked {format "%s: %s" $mark [join $names]}] "   "]
}

proc ::orrery::status::show_meters {f text} {
    variable state
    lassign [split $text \t] state($f,level) load
    $f.load configure -text "load $load%"
    draw_meter $f
}

# The meter spans 48 dB. It changes colour at -3 dB, where the limiter begins to work.
proc ::orrery::status::draw_meter {f} {
    variable state
    namespace upvar ::orrery::theme colour colour
    set level $state($f,level)
    if {$level eq ""} return
    set letter [font measure OrrerySmall 0]
    if {[$f.meter cget -height] != $letter} {
        $f.meter configure -width [expr {12 * $letter}] -height $letter
    }
    $f.meter delete all
    $f.meter create rectangle 0 0 [expr {12 * $letter}] $letter -width 0 -fill $colour(rule)
    $f.meter create rectangle -1 0 [expr {max($level + 48, 0) * $letter / 4.0}] $letter -width 0 \
        -fill $colour([expr {$level > -3 ? "edited" : "playing"}]) -tags level
}
