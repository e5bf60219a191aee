# Scrolling by mouse wheel and trackpad, for the widgets that Tk does not scroll by itself.

namespace eval ::orrery::wheel {
    variable pixels_a_notch 40
}

# The command is given the pixels to scroll across and down.
proc ::orrery::wheel::bind_to {widget command} {
    bind $widget <MouseWheel> [list ::orrery::wheel::turn $command %D]
    bind $widget <Button-4> [list ::orrery::wheel::turn $command 1]
    bind $widget <Button-5> [list ::orrery::wheel::turn $command -1]
    # Only Tk 9 has this event, and it sends a trackpad's movements in no other way.
    catch {bind $widget <TouchpadScroll> [list ::orrery::wheel::glide $command %D]}
}

proc ::orrery::wheel::turn {command amount} {
    variable pixels_a_notch
    {*}$command 0 [expr {$amount > 0 ? -$pixels_a_notch : $pixels_a_notch}]
}

# The amount holds two signed numbers of 16 bits: the movement across, and then the one up.
proc ::orrery::wheel::glide {command amount} {
    binary scan [binary format I $amount] SS across up
    {*}$command [expr {-$across}] [expr {-$up}]
}
