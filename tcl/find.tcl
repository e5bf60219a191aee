# The bar for finding text. Capitals make no difference, and the search goes round the end.

namespace eval ::orrery::find {}

proc ::orrery::find::build {f} {
    frame $f
    label $f.label -font OrrerySmall -text Find -padx 14 -pady 6
    entry $f.entry -font OrrerySmall -borderwidth 0 -highlightthickness 1 -width 30 \
        -validate key -validatecommand "[list after idle [list ::orrery::find::go $f 0]]; expr 1"
    label $f.count -font OrrerySmall -padx 14
    pack $f.label $f.entry $f.count -side left
    foreach key {Return KP_Enter} {
        bind $f.entry <$key> [list ::orrery::find::go $f 1]
        bind $f.entry <Shift-$key> [list ::orrery::find::go $f -1]
    }
    bind $f.entry <Escape> [list ::orrery::find::close $f]
}

proc ::orrery::find::restyle {f} {
    namespace upvar ::orrery::theme colour colour
    $f configure -background $colour(panel)
    foreach part {label count} {
        $f.$part configure -background $colour(panel) -foreground $colour(faint)
    }
    $f.entry configure -background $colour(paper) -foreground $colour(ink) \
        -insertbackground $colour(ink) -highlightcolor $colour(keyword) -highlightbackground $colour(rule)
}

proc ::orrery::find::open {f} {
    set w [winfo toplevel $f]
    if {![catch {$w.code.text get sel.first sel.last} chosen] && [string first \n $chosen] < 0} {
        $f.entry delete 0 end
        $f.entry insert 0 $chosen
    }
    pack $f -side bottom -fill x -after $w.status
    $f.entry selection range 0 end
    focus $f.entry
}

# What was found is left selected, so that typing replaces it.
proc ::orrery::find::close {f} {
    set t [winfo toplevel $f].code.text
    pack forget $f
    select_found $t
    focus $t
}

proc ::orrery::find::select_found {t} {
    set found [$t tag ranges found]
    $t tag remove found 1.0 end
    $t tag remove sel 1.0 end
    if {$found ne ""} {
        $t tag add sel {*}$found
    }
}

# `way` is 1 for the next match and -1 for the one before. With 0, the search stays at the present
# place if that still matches.
proc ::orrery::find::go {f way} {
    if {![winfo exists $f]} return
    set t [winfo toplevel $f].code.text
    set wanted [$f.entry get]
    $t tag remove found 1.0 end
    set count [expr {$wanted eq "" ? 0 : [llength [$t search -all -nocase -- $wanted 1.0 end]]}]
    $f.count configure -text [expr {$wanted eq "" ? "" : "$count found"}]
    if {$count == 0} return
    set start [$t search [expr {$way < 0 ? "-backwards" : "-forwards"}] -nocase -count length -- \
        $wanted [expr {$way > 0 ? "insert+1c" : "insert"}]]
    $t tag add found $start "$start + $length chars"
    $t mark set insert $start
    $t see $start
    if {[winfo manager $f] eq ""} {
        select_found $t
    }
}
