# Asks about unsaved work inside an abstraction, just before Pd asks about the patch that holds it.
# src/pd/save_reminder.h says why.

if {[namespace exists ::orrery::unsaved]} return
source [file join [file dirname [info script]] link.tcl]

namespace eval ::orrery::unsaved {
    # Maps the id of each box that has unsaved work to two things. The first is the last digits of
    # the outermost patch's address, which end the Tk name of its window. The second is the path of
    # the abstraction's file.
    variable boxes {}
}

proc ::orrery::unsaved::hear {id verb text} {
    variable boxes
    dict unset boxes $id
    if {$verb eq "unsaved"} {
        dict set boxes $id [::orrery::link::first_line $text]
    }
}

# All copies of an abstraction share one file, so only one copy can be saved. The copy that was
# changed last is chosen.
proc ::orrery::unsaved::ask {command _} {
    variable boxes
    set window [lindex $command 1]
    set by_file {}
    dict for {id box} $boxes {
        if {[string match *[lindex $box 0] $window]} {
            dict lappend by_file [lindex $box 1] $id
        }
    }
    dict for {path ids} $by_file {
        set answer [tk_messageBox -parent $window -type yesno -icon question \
            -message "Do you want to save the changes you made in '[file tail $path]'?" \
            -detail "It is an abstraction, so it is not saved with the patch that holds it. Its file is $path."]
        foreach id $ids {
            ::orrery::link::send $id answered
        }
        if {$answer eq "yes"} {
            ::orrery::link::send [lindex $ids end] save
        }
    }
}

trace add execution ::pdtk_canvas_menuclose enter ::orrery::unsaved::ask
