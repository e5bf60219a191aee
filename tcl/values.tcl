# The parameters, registers and tables as they are now. A parameter can be dragged, or clicked and
# typed. A double click restores its default. Pd works out what a drag means.

namespace eval ::orrery::values {
    # The state of each panel, indexed by its canvas. `id` is the box's id. Each of the `rows` has a
    # kind, a name, a value, the value as a note's name, and the slider's position from 0 to 1.
    # `drag` describes a drag that is under way. `typing` names the parameter whose field is open,
    # and `clicked` is when that field was opened.
    variable state
}

proc ::orrery::values::build {id c} {
    variable state
    array set state [list $c,id $id $c,rows {} $c,drag {} $c,typing {} $c,clicked 0]
    canvas $c -highlightthickness 0 -width 1 -height 1 -yscrollincrement 1
    entry $c.entry -font OrrerySmall -borderwidth 0 -highlightthickness 1 -justify center
    bind $c <Configure> {::orrery::values::redraw %W}
    bind $c <Destroy> {array unset ::orrery::values::state %W,*}
    bind $c <ButtonPress-1> {::orrery::values::press %W %x %y}
    bind $c <B1-Motion> {::orrery::values::drag %W %x %y 0}
    bind $c <Shift-B1-Motion> {::orrery::values::drag %W %x %y 1}
    bind $c <ButtonRelease-1> {::orrery::values::release %W}
    ::orrery::wheel::bind_to $c [list ::orrery::values::scroll $c]
    foreach key {Return KP_Enter} {
        bind $c.entry <$key> [list ::orrery::values::finish_typing $c 1]
    }
    bind $c.entry <ButtonPress-1> [list ::orrery::values::click_again $c]
    bind $c <Double-ButtonPress-1> {::orrery::values::click_again %W}
    bind $c.entry <Escape> [list ::orrery::values::finish_typing $c 0]
    bind $c.entry <FocusOut> [list place forget $c.entry]
}

proc ::orrery::values::scroll {c across down} {
    $c yview scroll $down units
}

# Pd's message has the number of rows on its first line, and then the rows that have changed.
proc ::orrery::values::show {c message} {
    variable state
    lassign [::orrery::link::first_line $message] count changes
    set rows [lrange [concat $state($c,rows) [lrepeat $count {}]] 0 $count-1]
    set is_same_list [expr {$count == [llength $state($c,rows)]}]
    foreach change [::orrery::link::rows $changes] {
        set row [lassign $change index]
        if {[lrange $row 0 1] ne [lrange [lindex $rows $index] 0 1]} {
            set is_same_list 0
        }
        lset rows $index $row
        draw_value $c $index $row
    }
    set state($c,rows) $rows
    if {!$is_same_list} {
        redraw $c
    }
}

proc ::orrery::values::draw_value {c index row} {
    lassign $row _ _ value note share
    $c itemconfigure value$index -text [lindex [list $value $note] [expr {$note ne ""}]]
    lassign [$c coords box$index] left top right bottom
    if {$share ne "" && $left ne ""} {
        $c coords fill$index $left $top [expr {$left + $share * ($right - $left)}] $bottom
    } else {
        $c coords fill$index 0 0 0 0
    }
}

# Parameters stand side by side, as many to a line as fit, and so do registers. Each table has a
# line to itself.
proc ::orrery::values::redraw {c} {
    variable state
    namespace upvar ::orrery::theme colour colour
    $c configure -background $colour(paper)
    $c.entry configure -background $colour(paper) -foreground $colour(ink) \
        -insertbackground $colour(ink) -highlightcolor $colour(keyword)
    $c delete all
    set letter [font measure OrrerySmall 0]
    set line [expr {[font metrics OrrerySmall -linespace] + 10}]
    set name_width 1
    foreach row $state($c,rows) {
        set name_width [expr {max($name_width, min([string length [lindex $row 1]], 16))}]
    }
    set cell [expr {$letter * ($name_width + 15)}]
    lassign [list 0 [expr {10 - $line}] -1] x y index kind
    foreach row $state($c,rows) {
        set previous $kind
        lassign $row kind name value
        incr index
        if {$kind ne $previous || $kind eq "table" || $x + $cell > [winfo width $c]} {
            lassign [list 14 [expr {$y + $line}]] x y
        }
        set middle [expr {$y + $line / 2}]
        set left [expr {$x + $letter * ($name_width + 1)}]
        $c create text $x $middle -anchor w -text [string range $name 0 15] -font OrrerySmall \
            -fill $colour(faint)
        if {$kind eq "param"} {
            $c create rectangle $left [expr {$y + 2}] [expr {$left + 12 * $letter}] \
                [expr {$y + $line - 2}] -fill $colour(lit) -outline $colour(rule) \
                -tags [list handle row$index box$index]
            $c create rectangle 0 0 0 0 -width 0 -fill $colour(glow) -tags [list handle row$index fill$index]
        }
        $c create text [expr {$left + $letter}] $middle -anchor w -text $value -font OrrerySmall \
            -fill $colour([expr {$kind eq "param" ? "keyword" : "number"}]) \
            -tags [list value$index {*}[expr {$kind eq "param" ? "handle row$index" : ""}]]
        draw_value $c $index $row
        incr x $cell
    }
    $c bind handle <Enter> [list $c configure -cursor sb_h_double_arrow]
    $c bind handle <Leave> [list $c configure -cursor {}]
    set height [expr {$index < 0 ? 1 : $y + $line + 10}]
    set share [expr {[::orrery::side::has_view [winfo parent $c]] ? 0.4 : 1}]
    set shown [expr {min($height, max(int([winfo height [winfo parent $c]] * $share), 3 * $line))}]
    $c configure -scrollregion [list 0 0 1 $height] -height $shown
}

proc ::orrery::values::set_parameter {c name value} {
    variable state
    ::orrery::link::send $state($c,id) set "$name $value"
}

proc ::orrery::values::press {c x y} {
    variable state
    set state($c,drag) {}
    if {![regexp {row(\d+)} [$c gettags current] _ index]} return
    lassign [lindex $state($c,rows) $index] _ name value
    set state($c,drag) [dict create index $index name $name from $value x $x y $y moved 0]
}

# Dragging to the right or upwards raises the value.
proc ::orrery::values::drag {c to_x to_y is_fine} {
    variable state
    if {$state($c,drag) eq ""} return
    dict with state($c,drag) {
        set pixels [expr {$to_x - $x + $y - $to_y}]
        if {abs($pixels) >= 3 || $moved} {
            set moved 1
            set width [expr {12 * [font measure OrrerySmall 0]}]
            ::orrery::link::send $state($c,id) drag "$name $from $pixels $width $is_fine"
        }
    }
}

proc ::orrery::values::release {c} {
    variable state
    set drag $state($c,drag)
    set state($c,drag) {}
    if {$drag eq "" || [dict get $drag moved]} return
    set box [$c coords box[dict get $drag index]]
    if {$box eq ""} return
    lassign $box left top right bottom
    set state($c,typing) [dict get $drag name]
    $c.entry delete 0 end
    $c.entry insert 0 [$c itemcget value[dict get $drag index] -text]
    set state($c,clicked) [clock milliseconds]
    $c.entry selection range 0 end
    place $c.entry -x $left -y [expr {$top - [$c canvasy 0]}] -width [expr {$right - $left}] \
        -height [expr {$bottom - $top}]
    focus $c.entry
}

# Restores a parameter's default on a double click. The first click has opened the field for typing,
# so the second click usually lands on that field.
proc ::orrery::values::click_again {c} {
    variable state
    if {[clock milliseconds] - $state($c,clicked) > 400} return
    set_parameter $c $state($c,typing) ""
    finish_typing $c 0
    return -code break
}

proc ::orrery::values::finish_typing {c accepted} {
    variable state
    if {$accepted} {
        if {![regexp {^\s*([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[A-Ga-g][sb#]?\d)\s*$} [$c.entry get]]} {
            $c.entry configure -foreground $::orrery::theme::colour(mistake)
            return
        }
        set_parameter $c $state($c,typing) [$c.entry get]
    }
    $c.entry configure -foreground $::orrery::theme::colour(ink)
    place forget $c.entry
    focus [winfo toplevel $c].code.text
}
