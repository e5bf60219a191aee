# The GUI's end of the line to a box: src/pd/gui_link.h says how text travels on it.

namespace eval ::orrery::link {
    variable arriving
}

proc ::orrery::link::gather {id digits} {
    variable arriving
    append arriving($id) $digits
}

proc ::orrery::link::deliver {id verb digits} {
    variable arriving
    gather $id $digits
    set text [encoding convertfrom utf-8 [binary format H* $arriving($id)]]
    unset arriving($id)
    # An error must not keep the receipt from Pd, which would then send nothing more.
    if {[catch {::orrery::editor::hear $id $verb $text} message]} {
        after idle [list bgerror $message]
    }
}

# Once the window has been drawn, so that Pd never sends faster than it can be shown.
proc ::orrery::link::confirm {id} {
    after idle [list pdsend "orrery-gui receipt $id"]
}

# Pd drops a message of more than 4,096 characters.
proc ::orrery::link::send {id verb {text ""}} {
    binary scan [encoding convertto utf-8 $text] Su*cu* numbers odd
    foreach byte $odd {
        lappend numbers [expr {-1 - $byte}]
    }
    for {set at 0} {$at + 500 < [llength $numbers]} {incr at 500} {
        pdsend "orrery-gui part $id [lrange $numbers $at $at+499]"
    }
    pdsend "orrery-gui $verb $id [lrange $numbers $at end]"
}

# Parts a text into its first line and the rest.
proc ::orrery::link::first_line {text} {
    set end [string first \n $text]
    return [list [string range $text 0 $end-1] [string range $text $end+1 end]]
}

# The fields of each line.
proc ::orrery::link::rows {text} {
    set rows {}
    foreach line [split $text \n] {
        if {$line ne ""} {
            lappend rows [split $line \t]
        }
    }
    return $rows
}
