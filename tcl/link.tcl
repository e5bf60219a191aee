# The GUI's end of the connection to a box. src/pd/gui_link.h says how text travels on it.

namespace eval ::orrery::link {
    # All three are indexed by the link's id. `script` names the script that gets the box's
    # messages. `taken` is the number of the last batch. `arriving` holds the parts of a text that
    # is not complete yet.
    variable script
    variable taken
    variable arriving
}

# Takes a batch, which is a list of verbs and their texts. If Pd has sent a batch twice, the second
# copy is ignored.
proc ::orrery::link::take {hearer id serial args} {
    variable script
    variable taken
    variable arriving
    if {![info exists taken($id)] || $serial > $taken($id)} {
        set script($id) $hearer
        set taken($id) $serial
        foreach {verb digits} $args {
            append arriving($id) $digits
            if {$verb eq "part"} continue
            set bytes [binary format H* $arriving($id)]
            unset arriving($id)
            deliver $id $verb $bytes
        }
    }
    confirm $id
}

# Errors are caught, so that one bad message does not stop the rest of the batch or its receipt.
proc ::orrery::link::deliver {id verb bytes} {
    variable script
    if {[catch {::orrery::[set script($id)]::hear $id $verb [decode $bytes]} message]} {
        after idle [list bgerror $message]
    }
}

# Tcl 9 refuses bytes that are not UTF-8, and an old patch's name may have some. They are then
# returned undecoded.
proc ::orrery::link::decode {bytes} {
    if {[catch {encoding convertfrom utf-8 $bytes} text]} {
        return $bytes
    }
    return $text
}

# Sends a receipt, which is the number of the last batch that was taken. The receipt goes once the
# window has been drawn, so that Pd never sends faster than the window can draw.
proc ::orrery::link::confirm {id} {
    variable taken
    after idle [list ::orrery::link::send $id receipt [expr {[info exists taken($id)] ? $taken($id) : 0}]]
}

# Pd calls this when the box has been deleted.
proc ::orrery::link::end {id} {
    variable script
    variable taken
    variable arriving
    if {![info exists script($id)]} return
    deliver $id gone ""
    unset -nocomplain script($id) taken($id) arriving($id)
}

# Sends a text to the box as numbers. Each number holds two bytes. An odd byte at the end is sent as
# -1 minus its value. A long text goes in parts, because Pd drops a message of more than 4,096
# characters.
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

# Splits a text into its first line and the rest.
proc ::orrery::link::first_line {text} {
    set end [string first \n $text]
    return [list [string range $text 0 $end-1] [string range $text $end+1 end]]
}

# Splits a text into its lines, and each line into its tab-separated fields. Empty lines are left
# out.
proc ::orrery::link::rows {text} {
    set rows {}
    foreach line [split $text \n] {
        if {$line ne ""} {
            lappend rows [split $line \t]
        }
    }
    return $rows
}
