# The history: a folder with a plain file for each text that was played, typed or loaded in an editor.
# It is written by the GUI's process, so it cannot hold up the sound and it outlives a crash of Pd.
#
# A file is named NUMBER-PROCESS-KIND-PATCH.txt. The numbers rise, and so give the order.

namespace eval ::orrery::history {
    # The limits apply to each kind of entry (played, typed or loaded) separately, so that a flood
    # of one kind cannot push out the others.
    variable most_texts 1000
    variable most_bytes 8000000

    variable name_pattern {^(\d+)-\d+-(played|typed|loaded)-(.*)\.txt$}
    # Both are indexed by the box's id. `patch` is the name of the box's patch. `last` is the kind,
    # the text and the file of its last entry.
    variable patch
    variable last
    # Each file's size, indexed by its name. This saves pruning from looking at every file each
    # time.
    variable sizes
    variable has_complained 0
}

proc ::orrery::history::variable_or {name fallback} {
    return [expr {[info exists ::env($name)] && $::env($name) ne "" ? $::env($name) : $fallback}]
}

proc ::orrery::history::folder {} {
    set home [variable_or HOME [variable_or USERPROFILE .]]
    switch [tk windowingsystem] {
        aqua {set data [file join $home Library "Application Support"]}
        win32 {set data [variable_or APPDATA $home]}
        default {set data [variable_or XDG_DATA_HOME [file join $home .local share]]}
    }
    return [variable_or ORRERY_HISTORY [file join $data orrery history]]
}

proc ::orrery::history::name_patch {id name} {
    variable patch
    set patch($id) $name
}

proc ::orrery::history::forget {id} {
    variable patch
    variable last
    unset -nocomplain patch($id) last($id)
}

# The names of the entries, the newest first. Any other file in the folder is left alone.
proc ::orrery::history::names {} {
    variable name_pattern
    if {[catch {glob -nocomplain -tails -directory [folder] *.txt} all]} return
    return [lsort -dictionary -decreasing [lsearch -all -inline -regexp $all $name_pattern]]
}

# Gives the time, the kind and the patch of an entry.
proc ::orrery::history::describe {name} {
    variable name_pattern
    regexp $name_pattern $name _ _ kind patch
    return [list [file mtime [file join [folder] $name]] $kind [unescape $patch]]
}

proc ::orrery::history::text_of {name {most_bytes {}}} {
    set channel [open [file join [folder] $name] rb]
    set bytes [read $channel {*}$most_bytes]
    close $channel
    return [::orrery::link::decode $bytes]
}

# Any character that some file system might refuse is written as its bytes, such as %2f.
proc ::orrery::history::escape {name} {
    set safe ""
    foreach byte [split [encoding convertto utf-8 $name] ""] {
        append safe [expr {[regexp {[A-Za-z0-9 ._-]} $byte] ? $byte : [format %%%02x [scan $byte %c]]}]
        if {[string length $safe] > 150} break
    }
    return $safe
}

proc ::orrery::history::unescape {safe} {
    set bytes ""
    foreach {piece digits} [regexp -all -inline {%([0-9a-f]{2})|[^%]+} $safe] {
        append bytes [expr {$digits eq "" ? $piece : [binary format H2 $digits]}]
    }
    return [::orrery::link::decode $bytes]
}

# Whether the new text is the old one with something inserted at one place.
proc ::orrery::history::only_adds {old new} {
    set length [string length $old]
    if {[string length $new] < $length} {
        return 0
    }
    # Bisects for the length of the start that they share.
    lassign [list 0 $length] shared most
    while {$shared < $most} {
        set middle [expr {($shared + $most + 1) / 2}]
        if {[string equal -length $middle $old $new]} {
            set shared $middle
        } else {
            set most [expr {$middle - 1}]
        }
    }
    set rest [string range $old $shared end]
    return [expr {$rest eq [string range $new [string length $new]-[string length $rest] end]}]
}

proc ::orrery::history::record {id kind text} {
    variable last
    variable has_complained
    lassign [expr {[info exists last($id)] ? $last($id) : ""}] last_kind last_text last_path
    set is_known [expr {$text eq $last_text && ($kind ne "played" || $last_kind eq "played")}]
    if {$is_known || [string is space $text]} return
    if {[catch {write $id $kind $text} result]} {
        if {!$has_complained} {
            set has_complained 1
            ::orrery::link::send $id trouble "cannot keep a history of your texts: $result"
        }
        return
    }
    set last($id) [list $kind $text $result]
    # The last entry is deleted if it was only typed and the new text just adds to it.
    if {$last_kind eq "typed" && $kind ne "loaded" && [only_adds $last_text $text]} {
        catch {file delete -- $last_path}
    }
    prune $kind
}

# Writes the whole file or nothing, and gives its path.
proc ::orrery::history::write {id kind text} {
    variable patch
    file mkdir [folder]
    # The number is the time, but it is kept above the newest entry's. A computer with no battery
    # may start with its clock set back.
    set number [clock milliseconds]
    if {[regexp {^[1-9]\d*} [lindex [names] 0] newest]} {
        set number [expr {max($number, $newest + 1)}]
    }
    set owner [escape [expr {[info exists patch($id)] ? $patch($id) : ""}]]
    set path [file join [folder] $number-[pid]-$kind-$owner.txt]
    set channel [open $path.part wb]
    try {
        puts -nonewline $channel [encoding convertto utf-8 $text]
        close $channel
        file rename -force -- $path.part $path
    } on error message {
        catch {close $channel}
        file delete -- $path.part
        error $message
    }
    return $path
}

# Deletes the oldest entries of this kind, but never the newest.
proc ::orrery::history::prune {kind} {
    variable most_texts
    variable most_bytes
    variable sizes
    lassign {0 0} texts bytes
    set folder [folder]
    foreach name [lsearch -all -inline -regexp [names] "^\\d+-\\d+-$kind-"] {
        if {![info exists sizes($name)] && [catch {file size $folder/$name} sizes($name)]} {
            set sizes($name) 0 ;# another Pd has just deleted it
        }
        incr bytes $sizes($name)
        if {[incr texts] > $most_texts || ($texts > 1 && $bytes > $most_bytes)} {
            catch {file delete -- $folder/$name}
            unset sizes($name)
        }
    }
}
