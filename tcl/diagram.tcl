# Draws the bubble diagram that Pd has laid out. A bubble is a state of the program, and the states
# that the program is in now are lit. The diagram is scaled to fit its canvas. If it would then be
# too small to read, it is drawn larger and scrolls to follow the first lit state.

namespace eval ::orrery::diagram {
    # The state of each diagram, indexed by its canvas. `rows` is the layout from Pd. `lit` lists
    # the present states. `touched` is when the user last scrolled, in milliseconds. `follow` also
    # sets it, to 3.4 s ago, so that it waits 0.6 s before it scrolls again.
    variable state
}

proc ::orrery::diagram::build {c} {
    variable state
    array set state [list $c,rows {} $c,lit {} $c,touched 0]
    canvas $c -highlightthickness 0 -width 1 -height 1 -xscrollincrement 1 -yscrollincrement 1
    bind $c <Configure> {::orrery::diagram::redraw %W}
    bind $c <Destroy> {array unset ::orrery::diagram::state %W,*}
    bind $c <ButtonPress-1> {%W scan mark %x %y}
    bind $c <B1-Motion> {%W scan dragto %x %y 1; ::orrery::diagram::scroll %W 0 0}
    ::orrery::wheel::bind_to $c [list ::orrery::diagram::scroll $c]
}

proc ::orrery::diagram::scroll {c across down} {
    variable state
    set state($c,touched) [clock milliseconds]
    $c xview scroll $across units
    $c yview scroll $down units
}

proc ::orrery::diagram::show {c text} {
    variable state
    set state($c,rows) [::orrery::link::rows $text]
    redraw $c
}

proc ::orrery::diagram::scaled {scale lengths} {
    set pixels {}
    foreach length $lengths {
        lappend pixels [expr {$length * $scale / 100.0}]
    }
    return $pixels
}

# Returns the largest font whose characters are no wider than `unit` pixels.
proc ::orrery::diagram::font_for {unit weight} {
    set family $::orrery::theme::family
    set size [expr {int($unit / 0.6 + 0.5)}]
    while {$size > 6 && [font measure [list $family -$size] 0000000000] > 10 * $unit + 1} {
        incr size -1
    }
    return [list $family -$size $weight]
}

proc ::orrery::diagram::redraw {c} {
    variable state
    namespace upvar ::orrery::theme colour colour size size
    $c configure -background $colour(panel) -scrollregion {0 0 1 1}
    $c delete all
    set room [list [winfo width $c] [winfo height $c]]
    lassign [lindex $state($c,rows) 0] kind extent
    if {$kind eq "too_large"} {
        $c configure -scrollregion [list 0 0 {*}$room]
        $c create text {*}[scaled 50 $room] -font OrrerySmall -fill $colour(faint) -justify center \
            -text "Too many states to draw here.\nThe message 'graph' writes them all."
    }
    if {$kind ne "size"} return

    lassign $room room_x room_y
    lassign [scaled 1 $extent] width height
    set fitting [expr {min(($room_x - 24) / ($width + 0.1), ($room_y - 24) / ($height + 0.1))}]
    set unit [expr {int(max(min($fitting, 0.65 * $size), 3 + $size / 8.0 + 0.9))}]
    set spare_x [expr {max(($room_x - $unit * $width) / 2, 12)}]
    set spare_y [expr {max(($room_y - $unit * $height) / 2, 12)}]
    $c configure -scrollregion [list [expr {-$spare_x}] [expr {-$spare_y}] \
        [expr {$unit * $width + $spare_x}] [expr {$unit * $height + $spare_y}]]
    $c xview moveto 0
    set fonts [list [font_for $unit normal] [font_for $unit bold]]
    foreach row [lrange $state($c,rows) 1 end] {
        draw_[lindex $row 0] $c $unit $fonts {*}[lrange $row 1 end]
    }
    $c raise clearing
    $c raise condition
    light $c $state($c,lit)
}

proc ::orrery::diagram::draw_lines {c unit x y lines args} {
    set y [expr {$y - $unit * ([llength $lines] - 1)}]
    set items {}
    foreach line $lines {
        lappend items [$c create text $x $y -text $line {*}$args]
        set y [expr {$y + 2 * $unit}]
    }
    return $items
}

# X11 does not smooth the edges of lines. So each line is drawn over a wider and fainter one.
proc ::orrery::diagram::draw_arrow {c unit fonts curve label_at args} {
    namespace upvar ::orrery::theme colour colour
    set pen [expr {max(1, round($unit / 7.0))}]
    foreach {shade extra} {halo 1 line 0} {
        $c create line [scaled $unit $curve] -smooth raw -splinesteps 16 -fill $colour($shade) \
            -width [expr {$pen + $extra}] -arrow last -arrowshape [scaled $unit {90 112 40}]
    }
    foreach line [draw_lines $c $unit {*}[scaled $unit $label_at] $args -font [lindex $fonts 0] \
                      -fill $colour(builtin) -tags condition] {
        $c create rectangle [$c bbox $line] -width 0 -fill $colour(panel) -tags clearing
    }
}

proc ::orrery::diagram::outline {x y width height radius} {
    set points {}
    for {set step 0} {$step < 52} {incr step} {
        set corner [expr {$step / 13}]
        set angle [expr {acos(0) * ($corner + $step % 13 / 12.0)}]
        lappend points \
            [expr {$x + ($corner % 3 ? -1 : 1) * ($width / 2 - $radius) + $radius * cos($angle)}] \
            [expr {$y + ($corner < 2 ? 1 : -1) * ($height / 2 - $radius) + $radius * sin($angle)}]
    }
    return $points
}

# A state that can halt has a second outline.
proc ::orrery::diagram::draw_bubble {c unit fonts number halts shape args} {
    namespace upvar ::orrery::theme colour colour
    lassign [scaled $unit $shape] x y width height radius
    if {$number < 0} {
        $c create polygon [outline $x $y $width $height $radius] -fill $colour(line)
        return
    }
    set pen [expr {max(1, round($unit / 5.0))}]
    set points [outline $x $y $width $height $radius]
    $c create polygon $points -fill {} -width [expr {$pen + 2}] -tags [list halo halo$number]
    $c create polygon $points -width $pen -tags [list shape shape$number]
    if {$halts} {
        set inset [expr {0.45 * $unit}]
        $c create polygon -fill {} -outline $colour(line) -tags inner
        $c coords inner [outline $x $y [expr {$width - 2 * $inset}] [expr {$height - 2 * $inset}] \
            [expr {$radius - $inset}]]
        $c dtag inner
    }
    set lines [draw_lines $c $unit $x $y $args -font [lindex $fonts 0] -fill $colour(ink)]
    $c itemconfigure [lindex $lines 0] -font [lindex $fonts 1]
}

proc ::orrery::diagram::light {c states} {
    variable state
    namespace upvar ::orrery::theme colour colour
    set state($c,lit) $states
    $c itemconfigure halo -outline $colour(halo)
    $c itemconfigure shape -fill $colour(bubble) -outline $colour(line)
    foreach number $states {
        $c itemconfigure halo$number -outline $colour(present)
        $c itemconfigure shape$number -fill $colour(glow) -outline $colour(present)
    }
    follow $c [lindex $states 0]
}

# Scrolls this state into view. It does nothing for a while after the user has scrolled. It also
# never scrolls so often that the picture would flicker.
proc ::orrery::diagram::follow {c number} {
    variable state
    set box [$c bbox shape$number]
    if {$number eq "" || $box eq "" || [clock milliseconds] - $state($c,touched) < 4000} return
    lassign $box left top right bottom
    foreach {view low high from size} [list xview $left $right [$c canvasx 0] [winfo width $c] \
                                            yview $top $bottom [$c canvasy 0] [winfo height $c]] {
        if {$low < $from || $high > $from + $size} {
            $c $view scroll [expr {int($low - $from - $size / 5)}] units
            set state($c,touched) [expr {[clock milliseconds] - 3400}]
        }
    }
}
