# Colours and fonts, which all the windows share.

namespace eval ::orrery::theme {
    variable palettes {
        dark {
            paper #18222b  panel #1e2a35  rule #33434f  ink #ece8de  faint #8494a1  selection #3b5468
            keyword #f2a65a  builtin #7cc4e8  number #a9d78f  tag #e6a5d2  comment #8494a1
            lit #2b3d4c  flash #7a5422  bubble #28394a  line #7f94a5  halo #35454f
            present #f2a65a  on_present #18222b  glow #5c4427
            playing #a9d78f  edited #f0c35c  waiting #7cc4e8  halted #8494a1  empty #8494a1
            mistake #ff7a70  mistake_paper #47262a
            lanes {#f2a65a #7cc4e8 #a9d78f #e6a5d2 #f0d86c #6fd6c0 #ff8f85 #b1a6f5}
        }
        light {
            paper #fcfaf5  panel #f1ede3  rule #d5cfc0  ink #22303c  faint #66737e  selection #c9dcea
            keyword #b0540a  builtin #176a9c  number #35762a  tag #963a7c  comment #66737e
            lit #f6e9d0  flash #f7c27c  bubble #ffffff  line #66747f  halo #d3d2cb
            present #e9993f  on_present #22303c  glow #fde3bd
            playing #35762a  edited #96660a  waiting #176a9c  halted #66737e  empty #66737e
            mistake #bd2418  mistake_paper #fbe0dc
            lanes {#c4600c #176a9c #35762a #a83c88 #8f7400 #0b7f70 #c2372c #6352c4}
        }
    }
    variable name dark
    variable colour
    array set colour [dict get $palettes $name]

    variable sizes {11 13 15 17 20 24 28 34 40 48 58}
    variable size 17
    variable family [font actual TkFixedFont -family]
    if {"DejaVu Sans Mono" in [font families]} {
        set family "DejaVu Sans Mono"
    }
    foreach {font weight} {OrreryCode normal OrreryBold bold OrrerySmall normal} {
        font create $font -family $family -weight $weight
    }
    unset font weight
}

# Sizes are in pixels, as Pd's own are.
proc ::orrery::theme::size_fonts {} {
    variable size
    set small [expr {8 + $size * 2 / 5}]
    font configure OrreryCode -size -$size
    font configure OrreryBold -size -$small
    font configure OrrerySmall -size -$small
}

# Mixes `ink` into the panel's colour. With a share of 0 the result is the panel's colour, and with
# 1 it is `ink`.
proc ::orrery::theme::blend {ink share} {
    variable colour
    set blended #
    foreach over [scan $ink #%2x%2x%2x] under [scan $colour(panel) #%2x%2x%2x] {
        append blended [format %02x [expr {round($under + ($over - $under) * $share)}]]
    }
    return $blended
}

# Returns the colour of a lane of the roll. `strength` is the share that is given to `blend`. It is
# rounded to one of a few levels, because Tk stores every colour that is in use.
proc ::orrery::theme::lane_colour {row strength} {
    variable colour
    set ink [lindex $colour(lanes) [expr {$row % [llength $colour(lanes)]}]]
    return [blend $ink [expr {round(14 * $strength) / 14.0}]]
}

proc ::orrery::theme::zoom {steps} {
    variable sizes
    variable size
    set index [expr {[lsearch $sizes $size] + $steps}]
    set size [lindex $sizes [expr {max(0, min($index, [llength $sizes] - 1))}]]
    size_fonts
    ::orrery::editor::restyle_all
}

proc ::orrery::theme::flip {} {
    variable palettes
    variable name
    variable colour
    set name [expr {$name eq "dark" ? "light" : "dark"}]
    array set colour [dict get $palettes $name]
    ::orrery::editor::restyle_all
}

::orrery::theme::size_fonts
