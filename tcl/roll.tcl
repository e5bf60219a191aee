# The roll shows what each voice has played in the last four bars. Each voice has a lane, and each
# note is a stroke in it. A stroke's height is its note's pitch, or a small number that stands for
# its drum. src/orrery/editor/roll.h lays the roll out.
# A click on a lane's name mutes that voice. A click with Shift or the right button makes it solo.

namespace eval ::orrery::roll {
    # The state of each roll, indexed by its canvas:
    #   id        the box's id
    #   lanes     each lane's mark, such as muted, by the lane's name
    #   ticks     how many ticks the page is wide
    #   playhead  the playhead's position, in ticks
    #   strokes   each stroke's lane, start, end, height and velocity, by the stroke's id
    #   items     each stroke's canvas item, by the stroke's id
    #   starts    the ids of the strokes that begin in each tick
    #   ranges    each lane's lowest and highest height
    #   places    the left and top margins, a tick's width and a lane's height, in pixels
    variable state
    variable most_strokes 2400
}

proc ::orrery::roll::build {id c} {
    variable state
    array set state [list $c,id $id $c,lanes {} $c,ticks 64 $c,playhead 0 $c,strokes {} \
        $c,items {} $c,starts {} $c,ranges {} $c,places {left 0 top 0 tick 1 lane 1}]
    canvas $c -highlightthickness 0 -width 1 -height 1
    bind $c <Configure> {::orrery::roll::redraw %W}
    bind $c <Destroy> {array unset ::orrery::roll::state %W,*}
    foreach {event verb} {1 mute Shift-1 solo 2 solo 3 solo} {
        bind $c <$event> [list ::orrery::roll::click %W %x %y $verb]
    }
}

proc ::orrery::roll::click {c x y verb} {
    variable state
    dict with state($c,places) {}
    set name [lindex [dict keys $state($c,lanes)] [expr {int(floor(($y - $top) / $lane))}]]
    if {$x < $left && $name ne ""} {
        ::orrery::link::send $state($c,id) $verb $name
    }
}

proc ::orrery::roll::show_lanes {c rows} {
    variable state
    set state($c,lanes) [concat {*}[::orrery::link::rows $rows]]
    redraw $c
}

proc ::orrery::roll::show {c message} {
    variable state
    variable most_strokes
    set strokes [lassign [::orrery::link::rows $message] heading]
    lassign $heading ticks state($c,playhead) wiped
    set is_stale [expr {$ticks != $state($c,ticks)}]
    if {$is_stale} {
        set wiped [dict keys $state($c,starts)]
        set state($c,ticks) $ticks
    }
    foreach tick $wiped {
        wipe $c $tick
    }
    # Each time the playhead starts the page again, each lane's range shrinks to fit the notes that
    # it still has.
    if {0 in $wiped} {
        set before $state($c,ranges)
        set state($c,ranges) {}
        dict for {_ stroke} $state($c,strokes) {
            widen $c $stroke
        }
        set is_stale [expr {$is_stale || [lsort -stride 2 $before] ne [lsort -stride 2 $state($c,ranges)]}]
    }
    foreach row $strokes {
        set stroke [lassign $row id]
        if {![dict exists $state($c,strokes) $id]} {
            if {[dict size $state($c,strokes)] >= $most_strokes} continue
            dict lappend state($c,starts) [expr {int([lindex $stroke 1]) % $ticks}] $id
        }
        dict set state($c,strokes) $id $stroke
        set is_stale [expr {[widen $c $stroke] || $is_stale}]
        if {!$is_stale} {
            draw_stroke $c $id $stroke
        }
    }
    if {$is_stale} {
        redraw $c
    }
    draw_playhead $c
}

proc ::orrery::roll::wipe {c tick} {
    variable state
    if {![dict exists $state($c,starts) $tick]} return
    foreach id [dict get $state($c,starts) $tick] {
        if {[dict exists $state($c,items) $id]} {
            $c delete [dict get $state($c,items) $id]
        }
        dict unset state($c,items) $id
        dict unset state($c,strokes) $id
    }
    dict unset state($c,starts) $tick
}

# Widens the range of the stroke's lane to include the stroke, and returns true if the range has
# grown. The whole roll must then be redrawn. To make that rare, the ends of the range are rounded
# outwards to multiples of 3.
proc ::orrery::roll::widen {c stroke} {
    variable state
    lassign $stroke lane _ _ height
    set low [expr {3 * floor(($height - 1) / 3.0)}]
    set high [expr {3 * ceil(($height + 1) / 3.0)}]
    if {[dict exists $state($c,ranges) $lane]} {
        lassign [dict get $state($c,ranges) $lane] old_low old_high
        if {$low >= $old_low && $high <= $old_high} {
            return 0
        }
        set low [expr {min($low, $old_low)}]
        set high [expr {max($high, $old_high)}]
    }
    dict set state($c,ranges) $lane [list $low $high]
    return 1
}

proc ::orrery::roll::draw_stroke {c id stroke} {
    variable state
    lassign $stroke name from to height velocity
    set row [lsearch -exact [dict keys $state($c,lanes)] $name]
    if {$row < 0 || [winfo manager $c] eq ""} return
    dict with state($c,places) {}
    lassign [dict get $state($c,ranges) $name] low high
    set thickness [expr {max(2, min($lane / ($high - $low) * 1.5, $lane / 4.0, $::orrery::theme::size * 0.8))}]
    set room [expr {min($lane - $thickness - 4, 2 * $thickness * ($high - $low))}]
    set y [expr {$top + ($row + 0.5) * $lane - $room * (($height - $low) / ($high - $low) - 0.5)}]
    set x [expr {$left + $from * $tick + 1}]
    # A drum's stroke has no length, so it is drawn taller than a note's.
    set half [expr {$to == $from ? max($thickness / 2, min($lane / 7, 2 * $tick)) : $thickness / 2}]
    set box [list $x [expr {$y - $half}] [expr {max($left + $to * $tick, $x + max(2, 0.6 * $tick))}] [expr {$y + $half}]]
    if {[dict exists $state($c,items) $id]} {
        $c coords [dict get $state($c,items) $id] $box
        return
    }
    set strength [expr {[dict get $state($c,lanes) $name] in {muted unheard} ? 0.2 : min(0.3 + $velocity / 140.0, 1)}]
    dict set state($c,items) $id \
        [$c create rectangle $box -width 0 -fill [::orrery::theme::lane_colour $row $strength]]
}

proc ::orrery::roll::draw_playhead {c} {
    variable state
    dict with state($c,places) {}
    set x [expr {$left + $state($c,playhead) * $tick}]
    $c coords playhead $x $top $x [expr {$top + $lane * [dict size $state($c,lanes)]}]
}

proc ::orrery::roll::draw_lane {c row name mark} {
    variable state
    namespace upvar ::orrery::theme colour colour
    dict with state($c,places) {}
    set y [expr {$top + $row * $lane}]
    $c create rectangle $left [expr {$y + 1}] [expr {$left + $state($c,ticks) * $tick}] \
        [expr {$y + $lane - 1}] -width 0 -fill [::orrery::theme::lane_colour $row 0.07]
    set ink [expr {$mark in {muted unheard} ? $colour(faint) : [::orrery::theme::lane_colour $row 1]}]
    set label [$c create text [expr {$left - 10}] [expr {$y + $lane / 2}] -anchor e -fill $ink \
        -text [string range $name 0 9] -font OrreryBold -tags name$row]
    lassign [$c bbox $label] x0 y0 x1 y1
    if {$mark eq "muted"} {
        $c create line $x0 [expr {($y0 + $y1) / 2}] $x1 [expr {($y0 + $y1) / 2}] -fill $ink -width 2
    } elseif {$mark eq "solo"} {
        $c create rectangle [expr {$x0 - 4}] $y0 [expr {$x1 + 4}] $y1 -width 0 -fill $ink
        $c itemconfigure $label -fill $colour(panel)
        $c raise $label
    }
}

proc ::orrery::roll::redraw {c} {
    variable state
    namespace upvar ::orrery::theme colour colour
    $c configure -background $colour(panel)
    $c delete all
    set state($c,items) {}
    set letters 4
    foreach name [dict keys $state($c,lanes)] {
        set letters [expr {max($letters, min([string length $name], 10))}]
    }
    set count [dict size $state($c,lanes)]
    set left [expr {24 + $letters * [font measure OrreryBold 0]}]
    set tick [expr {max([winfo width $c] - $left - 14, 1) / double($state($c,ticks))}]
    set lane [expr {max([winfo height $c] - 24, 1) / double(max($count, 1))}]
    set state($c,places) [dict create left $left top 12 tick $tick lane $lane]
    set row -1
    dict for {name mark} $state($c,lanes) {
        draw_lane $c [incr row] $name $mark
    }
    for {set at 0} {$at <= $state($c,ticks) && $count > 0} {incr at} {
        set into_bar [expr {fmod($at, $state($c,ticks) / 4.0)}]
        if {$into_bar == 0 || (fmod($into_bar, 4) == 0 && $tick > 2)} {
            set x [expr {$left + $at * $tick}]
            $c create line $x 12 $x [expr {12 + $count * $lane}] \
                -fill [::orrery::theme::blend $colour(line) [expr {$into_bar == 0 ? 0.6 : 0.14}]]
        }
    }
    dict for {id stroke} $state($c,strokes) {
        draw_stroke $c $id $stroke
    }
    $c create line 0 0 0 0 -fill $colour(ink) -width 2 -tags playhead
    draw_playhead $c
}
