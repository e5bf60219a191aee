# The parameters, registers and tables as they are now. A parameter can be dragged, or clicked and
# typed.

namespace eval ::orrery::values {
    # By canvas: id, rows (kind, name, value, default), drag and typing (a parameter's name).
    variable state
}

proc ::orrery::values::build {id c} {
    variable state
    array set state [list $c,id $id $c,rows {} $c,drag {} $c,typing {}]
    canvas $c -highlightthickness 0 -width 1 -height 1 -yscrollincrement 1
    entry $c.entry -font OrrerySmall -borderwidth 0 -highlightthickness 1 -justify center
    bind $c <Configure> {::orrery::values::redraw %W}
    bind $c <Destroy> {array unset ::orrery::values::state %W,*}
    bind $c <ButtonPress-1> {::orrery::values::press %W %x %y}
    bind $c <B1-Motion> {::orrery::values::drag %W %x %y 1}
    bind $c <Shift-B1-Motion> {::orrery::values::drag %W %x %y 0.1}
    bind $c <ButtonRelease-1> {::orrery::values::release %W}
    ::orrery::wheel::bind_to $c [list ::orrery::values::scroll $c]
    foreach key {Return KP_Enter} {
        bind $c.entry <$key> [list ::orrery::values::finish_typing $c 1]
    }
    bind $c.entry <Escape> [list ::orrery::values::finish_typing $c 0]
    bind $c.entry <FocusOut> [list place forget $c.entry]
}

proc ::orrery::values::scroll {c across down} {
    $c yview scroll $down units
}

# The number of rows, then those that have changed.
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
        $c itemconfigure value$index -text [lindex $row 2]
    }
    set state($c,rows) $rows
    if {!$is_same_list} {
        redraw $c
    }
}

# Numbers stand side by side as far as there is room, and each table has a line.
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
        }
        $c create text [expr {$left + $letter}] $middle -anchor w -text $value -font OrrerySmall \
            -fill $colour([expr {$kind eq "param" ? "keyword" : "number"}]) \
            -tags [list value$index {*}[expr {$kind eq "param" ? "handle row$index" : ""}]]
        incr x $cell
    }
    $c bind handle <Enter> [list $c configure -cursor sb_h_double_arrow]
    $c bind handle <Leave> [list $c configure -cursor {}]
    set height [expr {$index < 0 ? 1 : $y + $line + 10}]
    set shown [expr {min($height, max([winfo height [winfo parent $c]] * 2 / 5, 3 * $line))}]
    $c configure -scrollregion [list 0 0 1 $height] -height $shown
}

proc ::orrery::values::set_parameter {c name value} {
    variable state
    ::orrery::link::send $state($c,id) set "$name $value"
}

# A whole number moves by ones. Any other moves by about a hundredth of its default.
proc ::orrery::values::press {c x y} {
    variable state
    set state($c,drag) {}
    if {![regexp {row(\d+)} [$c gettags current] _ index]} return
    lassign [lindex $state($c,rows) $index] _ name value default
    set size [expr {abs($default != 0 ? $default : $value != 0 ? $value : 1)}]
    set step [expr {10.0 ** floor(log10($size) - 1.3)}]
    if {$default == floor($default) && $value == floor($value)} {
        set step [expr {max($step, 1)}]
    }
    set state($c,drag) [dict create index $index name $name from $value step $step x $x y $y moved 0]
}

# To the right or up is more.
proc ::orrery::values::drag {c to_x to_y fineness} {
    variable state
    if {$state($c,drag) eq ""} return
    dict with state($c,drag) {
        set steps [expr {int(($to_x - $x + $y - $to_y) / 4.0)}]
        if {$steps != 0 || $moved} {
            set moved 1
            set_parameter $c $name [format %.10g [expr {$from + $steps * $step * $fineness}]]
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
    $c.entry insert 0 [dict get $drag from]
    $c.entry selection range 0 end
    place $c.entry -x $left -y [expr {$top - [$c canvasy 0]}] -width [expr {$right - $left}] \
        -height [expr {$bottom - $top}]
    focus $c.entry
}

proc ::orrery::values::finish_typing {c accepted} {
    variable state
    if {$accepted} {
        if {![regexp {^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*$} [$c.entry get]]} {
            $c.entry configure -foreground $::orrery::theme::colour(mistake)
            return
        }
        set_parameter $c $state($c,typing) [$c.entry get]
    }
    $c.entry configure -foreground $::orrery::theme::colour(ink)
    place forget $c.entry
    focus [winfo toplevel $c].code.text
}
