// A released name for the header below.
#pragma once

#include "orrery/language/bytecode/work.h"
