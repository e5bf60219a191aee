// What the patches' message boxes hold beyond the message that an object is given.
#pragma once

#include "pd/atoms.h"

namespace orrery::pd {

// If a message box has this message, then a semicolon, then a word that nothing receives, gives
// that word; otherwise null. Such a semicolon was meant as part of the message.
const t_symbol* word_lost_after(const t_symbol* selector, Cursor arguments);

}  // namespace orrery::pd
