# Small helps for the typist: comments, deleting a word, and matching brackets.

namespace eval ::orrery::typing {}

# Returns the numbers of the selected lines, or the number of the cursor's line if nothing is
# selected.
proc ::orrery::typing::chosen_lines {t} {
    set range [$t tag ranges sel]
    lassign [expr {$range eq "" ? {insert insert+1c} : $range}] first last
    set lines {}
    set final [::orrery::code::line_of $t $last-1c]
    for {set line [::orrery::code::line_of $t $first]} {$line <= $final} {incr line} {
        lappend lines $line
    }
    return $lines
}

# Turns the chosen lines into comments. If they are all comments already, it turns them back into
# code.
proc ::orrery::typing::toggle_comment {t} {
    set lines {}
    set are_comments 1
    set depth 1000
    foreach line [chosen_lines $t] {
        set text [$t get $line.0 $line.end]
        if {[string trim $text] eq ""} continue
        lappend lines $line
        set are_comments [expr {$are_comments && [regexp {^\s*(#|//)} $text]}]
        set depth [expr {min($depth, [::orrery::indent::depth_of $text])}]
    }
    ::orrery::code::as_one_step $t {
        foreach line $lines {
            if {[regexp -indices {^\s*((?:#|//) ?)} [$t get $line.0 $line.end] _ mark] && $are_comments} {
                $t delete $line.[lindex $mark 0] $line.[lindex $mark 1]+1c
            } else {
                $t insert $line.$depth "# "
            }
        }
    }
}

# Returns the length of the word that ends `text` if `way` is -1, or that begins it if `way` is 1.
# The spaces between that word and the end of the text count too.
proc ::orrery::typing::word_length {text way} {
    regexp [expr {$way < 0 ? {(\w+|[^\w\s])?\s*$} : {^\s*(\w+|[^\w\s])?}}] $text word
    return [expr {max([string length $word], 1)}]
}

# `way` is -1 for the word before the cursor, and 1 for the one after it.
proc ::orrery::typing::delete_word {t way} {
    if {![catch {$t delete sel.first sel.last}]} return
    if {[winfo class $t] eq "Entry"} {
        return [delete_word_in_field $t $way]
    }
    if {$way < 0} {
        $t delete "insert - [word_length [$t get "insert linestart" insert] $way] chars" insert
    } else {
        $t delete insert "insert + [word_length [$t get insert "insert lineend"] $way] chars"
    }
    $t see insert
}

proc ::orrery::typing::delete_word_in_field {field way} {
    set cursor [$field index insert]
    if {$way < 0} {
        $field delete [expr {$cursor - [word_length [string range [$field get] 0 $cursor-1] $way]}] $cursor
    } else {
        $field delete $cursor [expr {$cursor + [word_length [string range [$field get] $cursor end] $way]}]
    }
}

# Returns the index of the bracket that matches the one at `index`. < and > count as brackets only
# inside a pattern. Elsewhere they are comparisons.
proc ::orrery::typing::partner_of {t index} {
    set pairs "( ) \[ \] \{ \}"
    set pairs [split $pairs]
    if {[regexp -all {"} [$t get "$index linestart" $index]] % 2 == 1} {
        lappend pairs < >
    }
    set own [$t get $index]
    set place [lsearch -exact $pairs $own]
    if {$place < 0} return
    set other [lindex $pairs [expr {$place ^ 1}]]
    set way [expr {$place % 2 == 0 ? "+" : "-"}]
    set farthest 2000
    set letters [split [expr {$way eq "+" ? [$t get $index "$index + $farthest chars"]
        : [string reverse [$t get "$index - $farthest chars" "$index + 1 chars"]]}] ""]
    lassign {0 0} depth distance
    foreach letter $letters {
        if {[incr depth [expr {($letter eq $own) - ($letter eq $other)}]] == 0} {
            return [$t index "$index $way $distance chars"]
        }
        incr distance
    }
}

proc ::orrery::typing::match_brackets {t} {
    if {![winfo exists $t]} return
    $t tag remove bracket 1.0 end
    foreach index [list [$t index insert-1c] [$t index insert]] {
        if {[set partner [partner_of $t $index]] ne ""} {
            $t tag add bracket $index
            $t tag add bracket $partner
            return
        }
    }
}
