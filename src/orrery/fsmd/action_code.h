// Keeps a released include path working, by forwarding to the header below.
#pragma once

#include "orrery/language/bytecode/action_coder.h"
