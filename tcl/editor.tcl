# The window of [fsmd~]: its frame, its keys, and what Pd tells it. Each part has a file of its own.
# Text from Pd or from the typist is only ever data here: none of it is evaluated.

if {[namespace exists ::orrery::editor]} return

namespace eval ::orrery::editor {
    foreach part {link theme code indent diagram values help} {
        source [file join [file dirname [info script]] $part.tcl]
    }
    unset part
}

proc ::orrery::editor::window {id} {
    return .orrery$id
}

proc ::orrery::editor::build {id words} {
    set w [window $id]
    toplevel $w -class OrreryEditor
    set width [expr {min(1240, [winfo screenwidth $w] - 40)}]
    wm geometry $w ${width}x[expr {min(700, [winfo screenheight $w] - 80)}]
    wm minsize $w 480 280
    wm title $w fsmd~
    wm protocol $w WM_DELETE_WINDOW [list ::orrery::editor::on_close $id {}]

    panedwindow $w.panes -orient horizontal -borderwidth 0 -sashwidth 3
    frame $w.side
    ::orrery::code::build $id $w.code
    ::orrery::diagram::build $w.side.diagram
    ::orrery::values::build $id $w.side.values
    ::orrery::help::build $w.side.help $words
    pack $w.side.values -side bottom -fill x
    pack $w.side.diagram -fill both -expand 1
    $w.panes add $w.code -width [expr {$width * 3 / 5}] -minsize 200 -stretch always
    $w.panes add $w.side -width [expr {$width * 2 / 5}] -minsize 120 -stretch always

    build_bars $id $w
    pack $w.status -side bottom -fill x
    pack $w.panes -fill both -expand 1
    bind_keys $id $w
    restyle $w
}

proc ::orrery::editor::build_bars {id w} {
    frame $w.status
    label $w.status.state -font OrreryBold -padx 14 -pady 6
    label $w.status.keys -font OrrerySmall -padx 14 -anchor e \
        -text "[::orrery::help::key Enter] play    F1 help"
    pack $w.status.state -side left
    pack $w.status.keys -side right

    frame $w.notice
    label $w.notice.text -font OrrerySmall -padx 14 -pady 6 -anchor w
    label $w.notice.take -font OrrerySmall -padx 10 -pady 3 -cursor hand2 -text "Show the other text"
    bind $w.notice.take <ButtonRelease-1> [list ::orrery::editor::ask $id take]
    pack $w.notice.text -side left -fill x -expand 1
}

# Pd's own keys are bound to every window. They would edit the patch, and reach [key].
proc ::orrery::editor::bind_keys {id w} {
    set keys [list \
        {Return KP_Enter} [list ::orrery::editor::ask $id play] \
        {s S} [list ::orrery::editor::ask $id save] \
        {w W} [list ::orrery::editor::on_close $id {}] \
        {plus equal KP_Add} {::orrery::theme::zoom 1} \
        {minus KP_Subtract} {::orrery::theme::zoom -1} \
        {l L} ::orrery::theme::flip \
        period {pdsend "pd dsp 0"} \
        slash {pdsend "pd dsp 1"}]
    foreach {names command} $keys {
        foreach name $names {
            bind OrreryKeys$id <[::orrery::theme::modifier]-Key-$name> "$command; break"
        }
    }
    bind OrreryKeys$id <Key-F1> "::orrery::help::toggle $w.side.help; break"
    take_keys $id $w
}

proc ::orrery::editor::take_keys {id widget} {
    bindtags $widget [list OrreryKeys$id $widget [winfo class $widget]]
    foreach child [winfo children $widget] {
        take_keys $id $child
    }
}

proc ::orrery::editor::restyle {w} {
    namespace upvar ::orrery::theme colour colour
    $w.panes configure -background $colour(rule)
    foreach each [list $w $w.side $w.status $w.status.state $w.status.keys] {
        $each configure -background $colour(panel)
    }
    $w.status.keys configure -foreground $colour(faint)
    $w.notice configure -background $colour(edited)
    $w.notice.text configure -background $colour(edited) -foreground $colour(paper)
    $w.notice.take configure -background $colour(paper) -foreground $colour(ink)
    ::orrery::code::restyle $w.code
    ::orrery::diagram::redraw $w.side.diagram
    ::orrery::values::redraw $w.side.values
    ::orrery::help::restyle $w.side.help
    paint_status $w
}

proc ::orrery::editor::restyle_all {} {
    foreach w [winfo children .] {
        if {[winfo class $w] eq "OrreryEditor"} {
            restyle $w
        }
    }
}

proc ::orrery::editor::paint_status {w} {
    variable status
    namespace upvar ::orrery::theme colour colour
    if {[info exists status($w)]} {
        $w.status.state configure -foreground $colour($status($w))
    }
}

# Pd has to have the text before it can play it or save it.
proc ::orrery::editor::ask {id verb} {
    [window $id].code.text edit separator
    ::orrery::code::hand_over [window $id].code
    ::orrery::link::send $id $verb
}

# What Pd says, by its verb.

proc ::orrery::editor::hear {id verb text} {
    if {$verb eq "open" || [winfo exists [window $id]]} {
        on_$verb $id $text
    }
}

proc ::orrery::editor::on_open {id words} {
    set w [window $id]
    if {![winfo exists $w]} {
        build $id $words
    }
    wm deiconify $w
    raise $w
    after idle [list catch [list focus -force $w.code.text]]
}

proc ::orrery::editor::on_close {id _} {
    ask $id closed
    on_gone $id {}
}

proc ::orrery::editor::on_gone {id _} {
    variable status
    set w [window $id]
    destroy $w
    unset -nocomplain status($w)
    foreach event [bind OrreryKeys$id] {
        bind OrreryKeys$id $event {}
    }
}

proc ::orrery::editor::on_title {id text} {
    wm title [window $id] $text
}

proc ::orrery::editor::on_status {id text} {
    variable status
    set w [window $id]
    lassign [split $text \t] status($w) words
    $w.status.state configure -text "\u25cf $words"
    paint_status $w
}

proc ::orrery::editor::on_notice {id text} {
    set w [window $id]
    pack forget $w.notice $w.notice.take
    if {$text eq ""} return
    $w.notice.text configure -text [string range $text 2 end]
    if {[string index $text 0]} {
        pack $w.notice.take -side right -padx 10 -before $w.notice.text
    }
    pack $w.notice -side bottom -fill x -after $w.status
}

proc ::orrery::editor::on_text {id text} {
    ::orrery::code::replace [window $id].code $text
}

proc ::orrery::editor::on_colours {id text} {
    ::orrery::code::colour [window $id].code $text
}

proc ::orrery::editor::on_mistake {id text} {
    ::orrery::code::point_out [window $id].code $text
}

proc ::orrery::editor::on_flash {id lines} {
    ::orrery::code::flash [window $id].code $lines
}

proc ::orrery::editor::on_place {id text} {
    lassign [split $text \t] states lines
    ::orrery::code::light [window $id].code $lines
    ::orrery::diagram::light [window $id].side.diagram $states
}

proc ::orrery::editor::on_diagram {id text} {
    ::orrery::diagram::show [window $id].side.diagram $text
}

proc ::orrery::editor::on_values {id text} {
    ::orrery::values::show [window $id].side.values $text
}
