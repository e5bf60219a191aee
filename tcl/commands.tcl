# The one table of the window's commands. The menus, the shortcuts and the help are made from it.
# The window needs menus of its own: without them, macOS would give it the patch's.

namespace eval ::orrery::commands {
    # Each menu lists its commands. A command is a label, its shortcuts and a script. "-" is a
    # separator. A script can use $id and $w.
    variable menus {
        File {
            {"Save" Ctrl+S {::orrery::editor::ask $id save}}
            {"History" F2 {::orrery::side::toggle_cover $w.side past}}
            -
            {"Close" Ctrl+W {::orrery::editor::hide $id}}
            {"Quit Pd" Ctrl+Q ::orrery::editor::quit}
        }
        Edit {
            {"Undo" Ctrl+Z {step $w undo}}
            {"Redo" {Ctrl+Y Ctrl+Shift+Z} {step $w redo}}
            -
            {"Cut" Ctrl+X {event generate [focused $w] <<Cut>>}}
            {"Copy" Ctrl+C {event generate [focused $w] <<Copy>>}}
            {"Paste" Ctrl+V {event generate [focused $w] <<Paste>>}}
            {"Select All" Ctrl+A {event generate [focused $w] <<SelectAll>>}}
            -
            {"Indent" Tab {::orrery::indent::shift $w.code.text 1}}
            {"Unindent" Shift+Tab {::orrery::indent::shift $w.code.text -1}}
            {"Comment or Uncomment" Ctrl+/ {::orrery::typing::toggle_comment $w.code.text}}
            {"Delete the Word Before" Ctrl+Backspace {::orrery::typing::delete_word [focused $w] -1}}
            {"Delete the Word After" Ctrl+Delete {::orrery::typing::delete_word [focused $w] 1}}
            {"Complete the Word" Ctrl+Space {::orrery::completion::ask $w.code.text 1}}
            -
            {"Find" Ctrl+F {::orrery::find::open $w.find}}
            {"Find Next" Ctrl+G {::orrery::find::go $w.find 1}}
            {"Find Previous" Ctrl+Shift+G {::orrery::find::go $w.find -1}}
        }
        Play {
            {"Play the Text" Ctrl+Enter {::orrery::editor::play $id}}
            {"Stop" Ctrl+. {::orrery::link::send $id stop}}
            -
            {"Mute this Voice" Ctrl+M {::orrery::editor::mark_voice $id mute}}
            {"Solo this Voice" Ctrl+Shift+M {::orrery::editor::mark_voice $id solo}}
            {"Hear Every Voice" Ctrl+U {::orrery::link::send $id unmute}}
            -
            {"DSP On" Ctrl+D {pdsend "pd dsp 1"}}
            {"DSP Off" Ctrl+Shift+D {pdsend "pd dsp 0"}}
        }
        View {
            {"Roll" F3 {::orrery::side::toggle $w.side roll}}
            {"Diagram" F4 {::orrery::side::toggle $w.side diagram}}
            -
            {"Larger" Ctrl++ {::orrery::theme::zoom 1}}
            {"Smaller" Ctrl+- {::orrery::theme::zoom -1}}
            {"Light or Dark" Ctrl+L ::orrery::theme::flip}
        }
        Help {
            {"Words and Keys" F1 {::orrery::side::toggle_cover $w.side help}}
        }
    }
}

proc ::orrery::commands::all {} {
    variable menus
    return [lsearch -all -inline -not -exact [concat {*}[dict values $menus]] -]
}

proc ::orrery::commands::run {id script} {
    set w [::orrery::editor::window $id]
    eval $script
}

# Runs the command that has this shortcut. Returns true if there is one.
proc ::orrery::commands::press {widget shortcut} {
    foreach command [all] {
        lassign $command _ shortcuts script
        if {$shortcut in $shortcuts} {
            run [::orrery::editor::id_of $widget] $script
            return 1
        }
    }
    return 0
}

proc ::orrery::commands::keys_and_labels {} {
    return [lmap command [all] {
        list [::orrery::keys::spell [join [lindex $command 1] ", "]] [lindex $command 0]
    }]
}

proc ::orrery::commands::new_menu {path} {
    menu $path -tearoff 0
    bindtags $path [list $path Menu] ;# this leaves out Pd's own key bindings
    return $path
}

proc ::orrery::commands::build_menus {id w} {
    variable menus
    set bar [new_menu $w.menu]
    dict for {title commands} $menus {
        set menu [new_menu $bar.[string tolower $title]]
        $bar add cascade -label $title -menu $menu -underline 0
        foreach command $commands {
            lassign $command label shortcuts script
            if {$label eq "-"} {
                $menu add separator
                continue
            }
            $menu add command -label $label -command [list ::orrery::commands::run $id $script] \
                -accelerator [::orrery::keys::spell [lindex $shortcuts 0]]
        }
    }
    $w configure -menu $bar
    bind OrreryKeys <Key-F10> {tk::FirstMenu %W}
    if {[tk windowingsystem] eq "x11"} {
        bind OrreryKeys <Alt-KeyPress> {tk::TraverseToMenu %W %A}
    }
}

proc ::orrery::commands::step {w way} {
    catch {$w.code.text edit $way} ;# this fails when there is no step left
    $w.code.text see insert
}

# Returns the widget that is being typed in. Besides the program's text, that can be the search bar,
# a parameter's field or the history's preview.
proc ::orrery::commands::focused {w} {
    set widget [focus -lastfor $w]
    return [expr {[winfo class $widget] in {Text Entry} ? $widget : "$w.code.text"}]
}
