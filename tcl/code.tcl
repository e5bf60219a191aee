# The pane that holds the program's text. It shows line numbers, syntax colours, the lines that are
# running, and any mistake.

namespace eval ::orrery::code {
    variable kinds {keyword builtin number tag comment}
    # The state of each pane, indexed by its frame. `id` is the box's id. `revision` counts the
    # changes sent to Pd. `lit` lists the running lines. `fresh` lists the lines that are not in the
    # playing program, because they are new or edited. `view` is the first and last line in view.
    # The timer `handing` sends the text to Pd. The timers `pausing` and `recording` add it to the
    # history.
    variable state
    # Typing goes into the history once the typist has paused for `pause_ms`. If there is no such
    # pause, it goes in after `longest_wait_ms`.
    variable pause_ms 600
    variable longest_wait_ms 5000
}

proc ::orrery::code::build {id f} {
    variable state
    array set state [list $f,id $id $f,revision 0 $f,handing {} $f,lit {} $f,fresh {} $f,view {} \
        $f,pausing {} $f,recording {}]
    frame $f
    canvas $f.gutter -highlightthickness 0 -width 10
    text $f.text -font OrreryCode -wrap word -undo 1 -borderwidth 0 -highlightthickness 0 \
        -padx 8 -pady 14 -spacing1 2 -spacing3 2 -insertwidth 2 -width 1 -height 1 \
        -yscrollcommand [list ::orrery::code::scrolled $f]
    label $f.text.mistake -font OrrerySmall -justify left -anchor w -padx 8 -pady 3
    pack $f.gutter -side left -fill y
    pack $f.text -fill both -expand 1

    set t $f.text
    ::orrery::completion::build $t
    bind $t <<Modified>> [list ::orrery::code::modified $f]
    bind $t <Configure> [list ::orrery::code::scrolled $f]
    bind $t <Destroy> [list ::orrery::code::forget $f]
    foreach key {Return KP_Enter} {
        bind $t <$key> {::orrery::indent::new_line %W; break}
    }
    bind $t <Tab> {::orrery::indent::shift %W 1; break}
    bind $t <<PrevWindow>> {::orrery::indent::shift %W -1; break}
    bind $t <<SelectAll>> {%W tag add sel 1.0 end-1c; break}
    foreach key {d h i k o t} {
        # These are Pd's shortcuts, and Tk would treat them as Emacs's editing keys.
        bind $t <Control-Key-$key> break
    }
    bind $t <KeyRelease> {::orrery::typing::match_brackets %W}
    bind $t <ButtonRelease-1> {::orrery::completion::hide %W; ::orrery::typing::match_brackets %W}
    bind $t <<Paste>> {::orrery::code::paste %W; break}
    ::orrery::wheel::bind_to $f.gutter [list ::orrery::code::scroll $t]
}

proc ::orrery::code::scroll {t across down} {
    $t yview scroll $down pixels
}

proc ::orrery::code::forget {f} {
    variable state
    foreach timer {handing pausing recording} {
        after cancel $state($f,$timer)
    }
    array unset state $f,*
}

proc ::orrery::code::contents {f} {
    return [$f.text get 1.0 end-1c]
}

# Adds any typing to the history that is not there yet.
proc ::orrery::code::record {f} {
    variable state
    if {$state($f,recording) eq "" && ![$f.text edit modified]} return
    after cancel $state($f,pausing)
    after cancel $state($f,recording)
    set state($f,recording) {}
    ::orrery::history::record $state($f,id) typed [contents $f]
}

proc ::orrery::code::record_soon {f} {
    variable state
    variable pause_ms
    variable longest_wait_ms
    after cancel $state($f,pausing)
    set state($f,pausing) [after $pause_ms [list ::orrery::code::record $f]]
    if {$state($f,recording) eq ""} {
        set state($f,recording) [after $longest_wait_ms [list ::orrery::code::record $f]]
    }
}

proc ::orrery::code::restyle {f} {
    variable kinds
    namespace upvar ::orrery::theme colour colour
    set t $f.text
    $t configure -background $colour(paper) -foreground $colour(ink) \
        -insertbackground $colour(ink) -selectbackground $colour(selection) \
        -inactiveselectbackground $colour(selection) -selectforeground {} \
        -tabs [expr {4 * [font measure OrreryCode 0]}] -tabstyle wordprocessor
    $f.gutter configure -background $colour(paper)
    $t tag configure lit -background $colour(lit)
    $t tag configure flash -background $colour(flash)
    foreach kind $kinds {
        $t tag configure $kind -foreground $colour($kind)
    }
    $t tag configure mistake -foreground $colour(mistake) -underline 1
    $t tag configure all -lmargin2 [font measure OrreryCode 000000]
    $t tag raise sel
    ::orrery::marks::restyle $t
    ::orrery::completion::restyle $t
    $t.mistake configure -background $colour(mistake_paper) -foreground $colour(mistake)
    after idle [list ::orrery::code::scrolled $f]
    after idle [list ::orrery::code::show_line $f insert]
}

# Pastes over the selection. On X11, Tk's own paste would leave the selected text in place.
proc ::orrery::code::paste {t} {
    if {[catch {::tk::GetSelection $t CLIPBOARD} text]} return
    as_one_step $t {
        catch {$t delete sel.first sel.last}
        $t insert insert $text
    }
    $t see insert
}

# Runs the script so that a single undo takes back all of its changes.
proc ::orrery::code::as_one_step {t script} {
    $t edit separator
    $t configure -autoseparators 0
    uplevel 1 $script
    $t configure -autoseparators 1
    $t edit separator
}

# Replaces the whole text, as if the typist had.
proc ::orrery::code::retype {f text} {
    record $f
    set cursor [$f.text index insert]
    as_one_step $f.text {$f.text replace 1.0 end-1c $text}
    $f.text mark set insert $cursor
}

# Sends each change to Pd after a pause. The pause is 0 for a short text, and grows with the text's
# length.
proc ::orrery::code::modified {f} {
    variable state
    if {![$f.text edit modified]} return
    after cancel $state($f,handing)
    set pause [expr {[$f.text count -chars 1.0 end] / 1000}]
    set state($f,handing) [after $pause [list ::orrery::code::hand_over $f]]
    scrolled $f
}

proc ::orrery::code::hand_over {f} {
    variable state
    if {![$f.text edit modified]} return
    $f.text edit modified 0
    point_out $f ""
    record_soon $f
    ::orrery::link::send $state($f,id) typed "[incr state($f,revision)]\n[contents $f]"
}

# Returns true if Pd had seen all the typing when it sent the message that has this revision.
proc ::orrery::code::is_current {f revision} {
    variable state
    return [expr {$revision == $state($f,revision) && ![$f.text edit modified]}]
}

# Shows a text that Pd has sent, and returns true if the text was replaced. Undo brings the old text
# back.
proc ::orrery::code::replace {f message} {
    variable state
    lassign [::orrery::link::first_line $message] revision text
    if {![is_current $f $revision] || $text eq [contents $f]} {
        return 0
    }
    set t $f.text
    set was_empty [$t compare 1.0 == end-1c]
    retype $f $text
    if {$was_empty && $state($f,revision) == 0} {
        $t edit reset
    }
    $t edit modified 0
    $t tag remove sel 1.0 end
    scrolled $f
    return 1
}

proc ::orrery::code::colour {f message} {
    variable kinds
    variable state
    lassign [::orrery::link::first_line $message] revision rows
    if {![is_current $f $revision]} return
    set t $f.text
    set state($f,fresh) {}
    foreach row [::orrery::link::rows $rows] {
        lassign $row line is_fresh spans
        foreach kind $kinds {
            $t tag remove $kind $line.0 "$line.0 + 1 line linestart"
        }
        foreach {kind begin end} $spans {
            $t tag add $kind $line.$begin $line.[expr {$kind eq "comment" ? "end" : $end}]
        }
        if {$is_fresh} {
            lappend state($f,fresh) $line
        }
    }
    $t tag add all 1.0 end
    light $f $state($f,lit)
}

proc ::orrery::code::light {f lines} {
    variable state
    set state($f,lit) $lines
    $f.text tag remove lit 1.0 end
    foreach line $lines {
        if {$line > 0} {
            $f.text tag add lit $line.0 $line.end+1c
        }
    }
    number_lines $f
}

proc ::orrery::code::flash {f lines} {
    set t $f.text
    foreach line $lines {
        set first [$t search -regexp {\S} $line.0 $line.end]
        if {$first eq ""} continue
        $t tag add flash $first $line.end
        set fade [list catch [list $t tag remove flash $line.0 "$line.end + 1 line"]]
        after cancel $fade
        after 90 $fade
    }
}

# Marks a mistake, and shows its message in a gap under its line. If the mistake's length is 0, the
# whole line is marked.
proc ::orrery::code::point_out {f text} {
    set t $f.text
    $t tag remove mistake 1.0 end
    $t tag remove gap 1.0 end
    place forget $t.mistake
    if {$text eq ""} return
    lassign [split $text \t] line column length cause
    set begin [$t index $line.$column]
    set end [$t index "$begin + $length chars"]
    if {$length == 0 || [$t compare $end > $line.end]} {
        set begin [$t search -backwards -regexp {^\s*\S} $line.end 1.0]
        if {$begin eq ""} {
            set begin 1.0
        }
        set end [$t index "$begin lineend"]
        catch {set begin [$t index [$t search -regexp {\S} $begin $end]]}
    }
    $t tag add mistake $begin $end
    $t tag add gap "$begin linestart" "$begin lineend + 1c"
    $t.mistake configure -text $cause
    $t see $begin
    scrolled $f
    after idle [list ::orrery::code::show_line $f $begin]
}

# Scrolls a line into view, together with any gap under it.
proc ::orrery::code::show_line {f index} {
    if {![winfo exists $f.text]} return
    $f.text see $index
    lassign [$f.text dlineinfo "$index lineend"] _ top _ height
    if {$top ne "" && [set hidden [expr {$top + $height + 14 - [winfo height $f.text]}]] > 0} {
        $f.text yview scroll $hidden pixels
    }
}

proc ::orrery::code::place_mistake {t} {
    set line [lindex [$t tag ranges gap] 0]
    if {$line eq ""} return
    set margin [$t cget -padx]
    $t.mistake configure -wraplength [expr {[winfo width $t] - 6 * $margin}]
    set height [winfo reqheight $t.mistake]
    if {[$t tag cget gap -spacing3] ne $height + 8} {
        $t tag configure gap -spacing3 [expr {$height + 8}]
    }
    set last [$t bbox "$line lineend"]
    if {$last eq ""} {
        place forget $t.mistake
        return
    }
    set word [lindex [$t bbox [lindex [concat [$t tag ranges mistake] $line] 0]] 0]
    set room [expr {[winfo width $t] - [winfo reqwidth $t.mistake] - $margin}]
    place $t.mistake -bordermode outside -x [expr {max($margin, min([tcl::mathop::+ {*}$word], $room))}] \
        -y [expr {[lindex $last 1] + [font metrics OrreryCode -linespace] + 4}]
}

# Tells Pd which lines are in view, because Pd colours only those.
proc ::orrery::code::scrolled {f args} {
    variable state
    if {![winfo exists $f.text]} return
    set view [lines_in_view $f.text]
    if {$view ne $state($f,view)} {
        set state($f,view) $view
        lassign $view first last
        ::orrery::link::send $state($f,id) view "[expr {max($first - 20, 1)}] [expr {$last + 20}]"
    }
    place_mistake $f.text
    ::orrery::marks::place_hints $f.text
    number_lines $f
}

proc ::orrery::code::lines_in_view {t} {
    return [list [line_of $t @0,0] [line_of $t @0,[winfo height $t]]]
}

proc ::orrery::code::line_of {t index} {
    return [lindex [split [$t index $index] .] 0]
}

# Draws the line numbers. A stripe beside a number marks a line that is not in the playing program.
proc ::orrery::code::number_lines {f} {
    variable state
    namespace upvar ::orrery::theme colour colour
    set g $f.gutter
    set digit [font measure OrreryCode 0]
    set width [expr {$digit * (2 + max(2, [string length [line_of $f.text end-1c]]))}]
    if {[$g cget -width] != $width} {
        $g configure -width $width
    }
    $g delete all
    lassign [lines_in_view $f.text] first last
    for {set line $first} {$line <= $last} {incr line} {
        lassign [$f.text bbox $line.0] _ top _ height
        if {$top eq ""} continue
        set is_lit [expr {$line in $state($f,lit)}]
        $g create text [expr {$width - $digit}] $top -anchor ne -text $line -font OrreryCode \
            -fill $colour([expr {$is_lit ? "keyword" : "faint"}])
        if {$line in $state($f,fresh)} {
            set bottom [expr {$top + [font metrics OrreryCode -linespace] + 2}]
            $g create rectangle [expr {$width - 3}] [expr {$top - 2}] $width $bottom \
                -width 0 -fill $colour(edited)
        }
    }
}
