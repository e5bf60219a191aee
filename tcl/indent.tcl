# Automatic indentation, by two spaces. It is done in the GUI and not in Pd, because it has to be
# finished before the next key arrives.

namespace eval ::orrery::indent {}

proc ::orrery::indent::code_of {line} {
    regsub -all {"[^"]*"} $line "" code
    regsub {(#|//).*} $code "" code
    return $code
}

proc ::orrery::indent::depth_of {line} {
    regexp {^ *} $line spaces
    return [string length $spaces]
}

proc ::orrery::indent::closes {line} {
    return [regexp {^\s*(end\M|else\M|elseif\M|\])} $line]
}

# Returns how many spaces the line after this one should be indented by.
proc ::orrery::indent::depth_after {line} {
    set code [code_of $line]
    set opened [regexp -all {\m(if|while|for|repeat|together|voice|function|instrument|effect)\M|^\s*on\s+\w|\[} $code]
    incr opened [regexp {^\s*(else\M|elseif\M|state\s+\w+\s*$)} $code]
    incr opened -[regexp -all {\mend\M|\]} $code]
    incr opened [regexp {^\s*(end\M|\])} $code]
    return [expr {[depth_of $line] + ($opened > 0 ? 2 : 0)}]
}

proc ::orrery::indent::set_depth {t line depth} {
    $t replace $line "$line + [depth_of [$t get $line "$line lineend"]] chars" [string repeat " " $depth]
}

# Starts a new, indented line. If the line just finished closes a block, as `end` does, it is first
# moved to the left. A line that begins with `state` is moved to the margin.
proc ::orrery::indent::new_line {t} {
    catch {$t delete sel.first sel.last}
    set start [$t index "insert linestart"]
    set line [$t get $start insert]
    set above [$t search -backwards -regexp {\S} $start 1.0]
    if {[closes $line] && $above ne ""} {
        set inner [depth_after [$t get "$above linestart" "$above lineend"]]
        if {[depth_of $line] == $inner && $inner >= 2} {
            set_depth $t $start [expr {$inner - 2}]
        }
    } elseif {[regexp {^ +state\M} $line]} {
        set_depth $t $start 0
    }
    set depth [depth_after [$t get $start insert]]
    $t insert insert "\n[string repeat " " $depth]"
    $t edit separator
    $t see insert
}

# Indents the selected lines if `way` is 1 (Tab), and unindents them if it is -1 (Shift+Tab).
proc ::orrery::indent::shift {t way} {
    if {[$t tag ranges sel] eq "" && $way > 0} {
        $t insert insert "  "
        return
    }
    foreach line [::orrery::typing::chosen_lines $t] {
        set depth [depth_of [$t get $line.0 $line.end]]
        set_depth $t $line.0 [expr {max($depth + 2 * $way, 0)}]
    }
}
