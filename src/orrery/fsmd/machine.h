// Runs a compiled program. The header below has the class Machine.
#pragma once

#include "orrery/fsmd/code.h"
#include "orrery/language/runtime/machine.h"
