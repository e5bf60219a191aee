// A released name for the header below.
#pragma once

#include "orrery/language/bytecode/action_coder.h"
