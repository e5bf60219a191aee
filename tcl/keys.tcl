# Works out which shortcut was pressed, whatever the keyboard's layout and with Caps Lock on or off.
# A shortcut is written as "Ctrl+Shift+Z". On a Mac, Ctrl stands for Cmd.

namespace eval ::orrery::keys {
    variable is_mac [expr {[tk windowingsystem] eq "aqua"}]

    # Maps Tk's names for the keys that are not letters to our names for them.
    variable names {
        Return Enter  KP_Enter Enter  plus +  equal +  KP_Add +  minus -  KP_Subtract -
        period .  slash /  KP_Divide /  space Space  BackSpace Backspace  Delete Delete
    }

    # X11 numbers the keys along each row. These are the rows of a US keyboard, each after the
    # number of its first key.
    variable x11_rows {24 QWERTYUIOP  38 ASDFGHJKL  52 ZXCVBNM,./}

    # Maps a Russian or a Greek letter to the Latin letter on the same key. This is needed where the
    # key's number is of no use, as over a remote desktop.
    variable latin_twins {
        cyrillic_shorti Q  cyrillic_tse W  cyrillic_en Y  cyrillic_ef A  cyrillic_yeru S
        cyrillic_de L  cyrillic_ya Z  cyrillic_che X  cyrillic_es C  cyrillic_em V
        cyrillic_a F  cyrillic_pe G  cyrillic_ve D  cyrillic_softsign M  cyrillic_ghe U
        greek_phi F  greek_gamma G  greek_delta D  greek_mu M  greek_theta U
        greek_finalsmallsigma W  greek_upsilon Y  greek_alpha A  greek_sigma S
        greek_lamda L  greek_lambda L  greek_zeta Z  greek_chi X  greek_psi C  greek_omega V
    }
}

bind OrreryKeys <[expr {$::orrery::keys::is_mac ? "Command" : "Control"}]-KeyPress> \
    {if {[::orrery::keys::press %W %K %k %s]} break}
apply {{} {
    foreach key {F1 F2 F3 F4} {
        bind OrreryKeys <Key-$key> {::orrery::commands::press %W %K; break}
    }
}}

# Removes Pd's key bindings from a widget and its children. Pd binds its keys to every window. Here
# they would edit the patch, and Pd's [key] objects would report the typing.
proc ::orrery::keys::take {widget} {
    bindtags $widget [list OrreryKeys $widget [winfo class $widget]]
    foreach child [winfo children $widget] {
        take $child
    }
}

proc ::orrery::keys::spell {shortcut} {
    variable is_mac
    return [expr {$is_mac ? [string map {Ctrl Cmd} $shortcut] : $shortcut}]
}

# Returns the name that a shortcut would use for this key. Each letter from A to Z has one. The
# result is empty for a key that has none, such as an arrow.
proc ::orrery::keys::name_of {keysym code} {
    variable names
    variable latin_twins
    if {[regexp {^[A-Za-z]$} $keysym]} {
        return [string toupper $keysym]
    }
    foreach {table key} [list $names $keysym $latin_twins [string tolower $keysym]] {
        if {[dict exists $table $key]} {
            return [dict get $table $key]
        }
    }
    # Some Latin layouts, such as Dvorak, have punctuation where a US keyboard has a letter. Such a
    # key must not count as that letter.
    if {$keysym in {comma semicolon colon apostrophe quoteright less greater quotedbl question}} {
        return ""
    }
    return [latin_key_at $code]
}

# What a US keyboard has on the key with this number.
proc ::orrery::keys::latin_key_at {code} {
    variable x11_rows
    if {[tk windowingsystem] eq "win32" && $code >= 65 && $code <= 90} {
        return [format %c $code]
    }
    if {[tk windowingsystem] eq "x11"} {
        foreach {first row} $x11_rows {
            if {$code >= $first && $code < $first + [string length $row]} {
                return [string index $row $code-$first]
            }
        }
    }
    return ""
}

# Returns true if the key has been dealt with. That is so for every letter, even one that is in no
# shortcut, because Tk would treat some letters as Emacs's editing keys.
proc ::orrery::keys::press {widget keysym code modifiers} {
    lassign {0x1 0x20000} shift windows_alt
    # Windows reports AltGr, which types brackets on many keyboards, as Ctrl and Alt.
    if {[tk windowingsystem] eq "win32" && $modifiers & $windows_alt} {
        return 0
    }
    set name [name_of $keysym $code]
    if {$name eq ""} {
        return 0
    }
    if {!($modifiers & $shift && [::orrery::commands::press $widget Ctrl+Shift+$name])} {
        ::orrery::commands::press $widget Ctrl+$name
    }
    return 1
}
