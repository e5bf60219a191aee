// Looks in the open patches' message boxes for text that a semicolon has cut off from a message.
#pragma once

#include "pd/atoms.h"

namespace orrery::pd {

// Looks for a message box that has this message, then a semicolon, and then a word that is not a
// receive name. The user must have meant that semicolon as part of the message. Returns the word,
// or null if there is no such box.
const t_symbol* word_lost_after(const t_symbol* selector, Cursor arguments);

}  // namespace orrery::pd
