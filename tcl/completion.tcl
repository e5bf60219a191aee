# The list of words that could finish the one at the cursor. Pd finds them.
# Tab takes the chosen one. Enter takes it only after an arrow key, so plain typing is never changed.

namespace eval ::orrery::completion {
    # The state of each list, indexed by its text widget. `start` is what has been typed of the
    # word. `offers` are the words on offer. `cursor` is where the list was asked for. `browsed` is
    # true once an arrow key has been used.
    variable state
    variable most_rows 7
}

bind OrreryCompletion <KeyPress> {if {[::orrery::completion::press %W %K %A]} break}

proc ::orrery::completion::build {t} {
    variable state
    array set state [list $t,start {} $t,offers {} $t,cursor {} $t,browsed 0]
    frame $t.offers -borderwidth 1
    listbox $t.offers.list -font OrreryCode -borderwidth 0 -highlightthickness 0 -takefocus 0 \
        -activestyle none -exportselection 0 -width 0 -selectborderwidth 0
    label $t.offers.meaning -font OrrerySmall -anchor w -justify left -padx 6 -pady 4
    pack $t.offers.list $t.offers.meaning -fill x
    bind $t.offers.list <ButtonRelease-1> [list ::orrery::completion::take $t]
    bind $t.offers <Destroy> [list array unset ::orrery::completion::state $t,*]
}

proc ::orrery::completion::restyle {t} {
    namespace upvar ::orrery::theme colour colour
    $t.offers configure -background $colour(line)
    $t.offers.list configure -background $colour(bubble) -foreground $colour(ink) \
        -selectbackground $colour(selection) -selectforeground $colour(keyword)
    $t.offers.meaning configure -background $colour(panel) -foreground $colour(faint)
    hide $t
}

proc ::orrery::completion::is_shown {t} {
    return [expr {[winfo manager $t.offers] ne ""}]
}

proc ::orrery::completion::hide {t} {
    variable state
    set state($t,cursor) {}
    place forget $t.offers
}

# Asks Pd for completions. The few lines before the cursor are sent too. They may hold the name of
# the sound, which decides what named values are offered.
proc ::orrery::completion::ask {t is_asked} {
    variable state
    if {![winfo exists $t]} return
    ::orrery::code::hand_over [winfo parent $t]
    set state($t,cursor) [$t index insert]
    set before [string range [$t get "insert - 4 lines linestart" insert] end-1000 end]
    ::orrery::link::send [::orrery::editor::id_of $t] complete "$is_asked $before"
}

proc ::orrery::completion::show {t message} {
    variable state
    variable most_rows
    lassign [::orrery::link::first_line $message] revision rest
    if {![::orrery::code::is_current [winfo parent $t] $revision] || $state($t,cursor) ne [$t index insert]} return
    lassign [::orrery::link::first_line $rest] state($t,start) rows
    set state($t,offers) [::orrery::link::rows $rows]
    set state($t,browsed) 0
    if {$state($t,offers) eq ""} {
        return [hide $t]
    }
    $t.offers.list delete 0 end
    foreach offer $state($t,offers) {
        $t.offers.list insert end " [lindex $offer 0] "
    }
    $t.offers.list configure -height [expr {min([llength $state($t,offers)], $most_rows)}]
    choose $t 0
}

proc ::orrery::completion::choose {t index} {
    variable state
    set index [expr {$index % [llength $state($t,offers)]}]
    $t.offers.list selection clear 0 end
    $t.offers.list selection set $index
    $t.offers.list see $index
    set width [expr {min(44 * [font measure OrrerySmall 0], [winfo width $t] - 20)}]
    $t.offers.meaning configure -text [lindex $state($t,offers) $index 1] -wraplength [expr {$width - 16}]
    lassign [$t bbox "insert - [string length $state($t,start)] chars"] x y _ height
    if {$x eq ""} return
    set is_low [expr {$y > [winfo height $t] / 2}]
    place $t.offers -bordermode outside -width $width -anchor [expr {$is_low ? "sw" : "nw"}] \
        -x [expr {max(0, min($x - [font measure OrreryCode 0], [winfo width $t] - $width))}] \
        -y [expr {$is_low ? $y - 2 : $y + $height + 2}]
    raise $t.offers
}

# Replaces the word at the cursor with the chosen one. The word is measured again, because more
# letters may have been typed since the list was made.
proc ::orrery::completion::take {t} {
    variable state
    set word [lindex $state($t,offers) [lindex [concat [$t.offers.list curselection] 0] 0] 0]
    regexp {\w*$} [$t get "insert linestart" insert] typed
    hide $t
    ::orrery::code::as_one_step $t {
        $t delete "insert - [string length $typed] chars" insert
        $t insert insert $word
    }
    focus $t
}

# Sees each key before the text widget does. Returns true if the list has used the key.
proc ::orrery::completion::press {t keysym letter} {
    variable state
    if {[regexp {^(Shift|Control|Alt|Meta|Caps|ISO_Level)} $keysym]} {
        return 0
    }
    if {[is_shown $t]} {
        if {$keysym in {Up Down}} {
            set state($t,browsed) 1
            choose $t [expr {[lindex [concat [$t.offers.list curselection] 0] 0] + ($keysym eq "Up" ? -1 : 1)}]
            return 1
        }
        if {$keysym eq "Tab" || ($keysym in {Return KP_Enter} && $state($t,browsed))} {
            take $t
            return 1
        }
    }
    if {[regexp {^\w$} $letter] || ($keysym eq "BackSpace" && [is_shown $t])} {
        after idle [list ::orrery::completion::ask $t 0]
    } else {
        hide $t
    }
    return 0
}
