# The editor's window for [live~] and [fsmd~]. This file builds the window and handles Pd's
# messages. Each part of the window has a file of its own.
# Text from Pd or from the typist is only ever data here: none of it is evaluated.

if {[namespace exists ::orrery::editor]} return

namespace eval ::orrery::editor {
    foreach part {
        link theme wheel code indent typing find completion marks side roll diagram values status
        history past keys commands library help
    } {
        source [file join [file dirname [info script]] $part.tcl]
    }
    unset part
    # The title that Pd gave each window, indexed by the window.
    variable titles
}

proc ::orrery::editor::window {id} {
    return .orrery$id
}

# Returns the id of the box whose editor this widget is part of. The box is the object in the patch.
proc ::orrery::editor::id_of {widget} {
    return [string range [lindex [split $widget .] 1] [string length orrery] end]
}

proc ::orrery::editor::all_windows {} {
    return [lmap w [winfo children .] {
        if {[winfo class $w] ne "OrreryEditor"} continue
        set w
    }]
}

proc ::orrery::editor::build {id opening} {
    lassign [::orrery::link::first_line $opening] heading words
    lassign [split $heading \t] box sounds
    set w [window $id]
    toplevel $w -class OrreryEditor
    set width [expr {min(1240, [winfo screenwidth $w] - 40)}]
    wm geometry $w ${width}x[expr {min(700, [winfo screenheight $w] - 80)}]
    wm minsize $w 480 280
    wm title $w $box
    wm protocol $w WM_DELETE_WINDOW [list ::orrery::editor::hide $id]

    panedwindow $w.panes -orient horizontal -borderwidth 0 -sashwidth 3
    ::orrery::code::build $id $w.code
    ::orrery::side::build $id $w.side $words [expr {$box eq "live~" ? "roll" : "diagram"}]
    $w.panes add $w.code -width [expr {$width * 3 / 5}] -minsize 200 -stretch always
    $w.panes add $w.side -width [expr {$width * 2 / 5}] -minsize 120 -stretch always

    ::orrery::status::build $w.status
    ::orrery::find::build $w.find
    build_notice $id $w
    pack $w.status -side bottom -fill x
    pack $w.panes -fill both -expand 1
    ::orrery::keys::take $w
    bindtags $w.code.text [linsert [bindtags $w.code.text] 1 OrreryCompletion]
    ::orrery::commands::build_menus $id $w
    ::orrery::library::add_menus $id $w.menu $box $sounds
    restyle $w
}

proc ::orrery::editor::build_notice {id w} {
    frame $w.notice
    label $w.notice.text -font OrrerySmall -padx 14 -pady 6 -anchor w
    label $w.notice.take -font OrrerySmall -padx 10 -pady 3 -cursor hand2 -text "Show the other text"
    bind $w.notice.take <ButtonRelease-1> [list ::orrery::editor::ask $id take]
    pack $w.notice.text -side left -fill x -expand 1
}

proc ::orrery::editor::restyle {w} {
    namespace upvar ::orrery::theme colour colour
    $w.panes configure -background $colour(rule)
    $w configure -background $colour(panel)
    $w.notice configure -background $colour(edited)
    $w.notice.text configure -background $colour(edited) -foreground $colour(paper)
    $w.notice.take configure -background $colour(paper) -foreground $colour(ink)
    ::orrery::code::restyle $w.code
    ::orrery::side::restyle $w.side
    ::orrery::status::restyle $w.status
    ::orrery::find::restyle $w.find
}

proc ::orrery::editor::restyle_all {} {
    foreach w [all_windows] {
        restyle $w
    }
}

# Sends a request to Pd. Any new typing is sent first, because Pd needs the text before it can play
# it or save it.
proc ::orrery::editor::ask {id verb {text ""}} {
    [window $id].code.text edit separator
    ::orrery::code::hand_over [window $id].code
    ::orrery::link::send $id $verb $text
}

proc ::orrery::editor::play {id} {
    set t [window $id].code.text
    ::orrery::completion::hide $t
    # If the whole text is selected, the next key would replace it. So the selection is removed.
    if {[$t tag ranges sel] ne "" && [$t compare sel.first == 1.0] && [$t compare sel.last >= end-1c]} {
        $t tag remove sel 1.0 end
    }
    ask $id play
    ::orrery::history::record $id played [::orrery::code::contents [window $id].code]
}

# Mutes the voice that the cursor is in, or makes it solo.
proc ::orrery::editor::mark_voice {id verb} {
    ask $id $verb [::orrery::code::line_of [window $id].code.text insert]
}

# The window is only hidden, so that it keeps its undo steps. It is destroyed when its box is
# deleted.
proc ::orrery::editor::hide {id} {
    ask $id closed
    ::orrery::code::record [window $id].code
    wm withdraw [window $id]
}

# Pd has to know of all the typing before it can ask whether to save it.
proc ::orrery::editor::quit {} {
    foreach w [all_windows] {
        ::orrery::code::hand_over $w.code
    }
    pdsend "pd verifyquit"
}

# Adds every window's typing to the history as the GUI exits. The GUI exits as soon as Pd has gone,
# whether Pd quit or crashed.
proc ::orrery::editor::record_all {args} {
    catch {
        foreach w [all_windows] {
            ::orrery::code::record $w.code
        }
    }
}
trace add execution exit enter ::orrery::editor::record_all

# Windows that would have the same title are numbered.
proc ::orrery::editor::retitle_all {} {
    variable titles
    foreach w [lsort -dictionary [array names titles]] {
        set count [incr seen($titles($w))]
        wm title $w $titles($w)[expr {$count > 1 ? "  ($count)" : ""}]
    }
}

# Passes a message from Pd to the procedure named on_VERB.
proc ::orrery::editor::hear {id verb text} {
    if {$verb eq "open" || [winfo exists [window $id]]} {
        on_$verb $id $text
    }
}

proc ::orrery::editor::on_open {id opening} {
    set w [window $id]
    if {![winfo exists $w]} {
        build $id $opening
    }
    wm deiconify $w
    raise $w
    after idle [list catch [list focus -force $w.code.text]]
    ::orrery::link::send $id opened
}

proc ::orrery::editor::on_close {id _} {
    hide $id
}

proc ::orrery::editor::on_gone {id _} {
    variable titles
    set w [window $id]
    ::orrery::code::record $w.code
    ::orrery::history::forget $id
    destroy $w
    unset -nocomplain titles($w)
    retitle_all
}

proc ::orrery::editor::on_title {id text} {
    variable titles
    set titles([window $id]) $text
    retitle_all
}

proc ::orrery::editor::on_patch {id name} {
    ::orrery::history::name_patch $id $name
}

proc ::orrery::editor::on_played {id text} {
    ::orrery::history::record $id loaded $text
}

proc ::orrery::editor::on_status {id text} {
    ::orrery::status::show_state [window $id].status $text
}

proc ::orrery::editor::on_time {id text} {
    [window $id].status.time configure -text $text
}

proc ::orrery::editor::on_meters {id text} {
    ::orrery::status::show_meters [window $id].status $text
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
    set f [window $id].code
    if {[::orrery::code::replace $f $text]} {
        ::orrery::history::record $id loaded [::orrery::code::contents $f]
    }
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
    if {$lines ne $::orrery::code::state([window $id].code,lit)} {
        ::orrery::code::light [window $id].code $lines
    }
    ::orrery::diagram::light [window $id].side.diagram $states
}

proc ::orrery::editor::on_diagram {id text} {
    ::orrery::diagram::show [window $id].side.diagram $text
}

proc ::orrery::editor::on_values {id text} {
    ::orrery::values::show [window $id].side.values $text
}

proc ::orrery::editor::on_lanes {id rows} {
    ::orrery::roll::show_lanes [window $id].side.roll $rows
    ::orrery::status::show_marks [window $id].status $rows
}

proc ::orrery::editor::on_roll {id text} {
    ::orrery::roll::show [window $id].side.roll $text
}

proc ::orrery::editor::on_words {id text} {
    ::orrery::marks::light_words [window $id].code $text
}

proc ::orrery::editor::on_hints {id text} {
    ::orrery::marks::show_hints [window $id].code $text
}

proc ::orrery::editor::on_completions {id text} {
    ::orrery::completion::show [window $id].code.text $text
}

proc ::orrery::editor::on_sound {id text} {
    ::orrery::library::paste_sound [window $id].code.text $text
}

# The text that an empty box opens on is selected, so that typing replaces it.
proc ::orrery::editor::on_welcome {id text} {
    if {[::orrery::code::replace [window $id].code $text]} {
        [window $id].code.text tag add sel 1.0 end-1c
    }
}
