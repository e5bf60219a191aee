# The history's panel, which covers the right-hand side of the window. It lists the earlier texts
# that history.tcl has kept, and shows the chosen one.

namespace eval ::orrery::past {
    # The names of the history entries that are listed, indexed by the panel's frame.
    variable listed
}

proc ::orrery::past::build {id f} {
    frame $f
    frame $f.top
    listbox $f.list -font OrrerySmall -borderwidth 0 -highlightthickness 0 -activestyle none \
        -exportselection 0 -width 1 -height 1 -selectborderwidth 0
    text $f.preview -font OrrerySmall -wrap word -borderwidth 0 -highlightthickness 0 -padx 14 \
        -pady 10 -width 1 -height 1 -state disabled -cursor {} -takefocus 0
    label $f.top.title -font OrreryBold -text History -padx 14 -pady 8
    label $f.top.take -font OrrerySmall -text "Take this text (Enter)" -padx 10 -pady 3 -cursor hand2
    pack $f.top.title -side left
    pack $f.top.take -side right -padx 10
    grid $f.top -sticky ew
    grid $f.list -sticky nsew -padx 14 -pady {0 8}
    grid $f.preview -sticky nsew
    grid columnconfigure $f 0 -weight 1
    grid rowconfigure $f 1 -weight 2
    grid rowconfigure $f 2 -weight 3

    bind $f <Destroy> [list unset -nocomplain ::orrery::past::listed($f)]
    bind $f.list <<ListboxSelect>> [list ::orrery::past::preview $f]
    bind $f.list <Escape> [list ::orrery::past::toggle $f]
    bind $f.top.take <ButtonRelease-1> [list ::orrery::past::take $f]
    foreach event {Return KP_Enter Double-ButtonRelease-1} {
        bind $f.list <$event> [list ::orrery::past::take $f]
    }
}

proc ::orrery::past::restyle {f} {
    namespace upvar ::orrery::theme colour colour
    $f configure -background $colour(panel)
    $f.top configure -background $colour(panel)
    $f.top.title configure -background $colour(panel) -foreground $colour(ink)
    $f.top.take configure -background $colour(keyword) -foreground $colour(paper)
    $f.list configure -background $colour(panel) -foreground $colour(ink) \
        -selectbackground $colour(selection) -selectforeground $colour(ink)
    $f.preview configure -background $colour(bubble) -foreground $colour(ink)
}

proc ::orrery::past::toggle {f} {
    set code [winfo toplevel $f].code
    if {[winfo manager $f] ne ""} {
        place forget $f
        focus $code.text
        return
    }
    ::orrery::code::record $code
    fill $f
    place $f -relwidth 1 -relheight 1
    raise $f
    focus $f.list
}

proc ::orrery::past::fill {f} {
    variable listed
    set listed($f) {}
    $f.list delete 0 end
    set today [clock format [clock seconds] -format %Y-%m-%d]
    foreach name [::orrery::history::names] {
        # Another Pd may just have deleted it.
        if {[catch {row_for $name $today} row]} continue
        lappend listed($f) $name
        $f.list insert end $row
    }
    $f.list selection set 0
    $f.list activate 0
    preview $f
}

proc ::orrery::past::row_for {name today} {
    lassign [::orrery::history::describe $name] time kind patch
    lassign [clock format $time -format "%Y-%m-%d %H:%M %S"] day minute second
    set when [expr {$day eq $today ? "$minute:$second" : "$day $minute"}]
    set opening [lindex [split [string trimleft [::orrery::history::text_of $name 400]] \n] 0]
    return [format "%s  %-6s  %s  %s" $when $kind $patch [string map {\t " "} $opening]]
}

# Returns the chosen entry's text. Returns the empty string if no entry is chosen, or if its file
# has gone.
proc ::orrery::past::chosen_text {f} {
    variable listed
    set row [$f.list curselection]
    if {$row eq "" || [catch {::orrery::history::text_of [lindex $listed($f) $row]} text]} return
    return $text
}

proc ::orrery::past::preview {f} {
    set text [chosen_text $f]
    if {[$f.list size] == 0} {
        set text "Whatever you type or play is kept here."
    }
    $f.preview configure -state normal
    $f.preview replace 1.0 end $text
    $f.preview configure -state disabled
}

# Puts the chosen text in the editor. It is not played until the typist asks for that. Undo brings
# back the text that it replaced.
proc ::orrery::past::take {f} {
    set text [chosen_text $f]
    if {$text eq ""} return
    toggle $f
    ::orrery::code::retype [winfo toplevel $f].code $text
}
