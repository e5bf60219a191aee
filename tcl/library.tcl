# The menus that open the programs which come with orrery, and paste a standard sound's text.

namespace eval ::orrery::library {
    variable examples [file join [file dirname [file dirname [file normalize [info script]]]] examples]
}

proc ::orrery::library::add_menus {id bar box sounds} {
    variable examples
    set menu [::orrery::commands::new_menu $bar.examples]
    $bar insert Help cascade -label Examples -menu $menu -underline 1
    set folder [file join $examples [expr {$box eq "live~" ? "pieces" : "programs"}]]
    foreach path [lsort [glob -nocomplain -directory $folder *.txt]] {
        $menu add command -label [file rootname [file tail $path]] \
            -command [list ::orrery::library::open_example $id $path]
    }
    if {[llength $sounds] == 0} return
    set menu [::orrery::commands::new_menu $bar.sounds]
    $bar insert Help cascade -label Sounds -menu $menu -underline 0
    foreach name $sounds {
        $menu add command -label $name -command [list ::orrery::editor::ask $id sound $name]
    }
}

# The old program plays on until Ctrl+Enter, and undo brings its text back.
proc ::orrery::library::open_example {id path} {
    set file [open $path]
    fconfigure $file -encoding utf-8
    set text [read $file]
    close $file
    set f [::orrery::editor::window $id].code
    ::orrery::code::retype $f $text
    $f.text tag remove sel 1.0 end
    $f.text mark set insert 1.0
    $f.text see insert
}

# Adds a standard sound's text to the program, and moves the cursor to it. If the program already
# has a sound of that name, Pd sends no text, and only the cursor moves.
proc ::orrery::library::paste_sound {t message} {
    lassign [::orrery::link::first_line $message] name source
    $t tag remove sel 1.0 end
    ::orrery::code::as_one_step $t {
        $t insert end [expr {$source eq "" || [$t get end-2c] eq "\n" ? $source : "\n$source"}]
    }
    set place [$t search -regexp -- "^\\s*(instrument|effect)\\s+$name\\M" 1.0]
    if {$place ne ""} {
        $t mark set insert $place
        $t see end
        $t see insert
    }
}
