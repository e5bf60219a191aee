// Forwards to the header that declares Machine, which runs a compiled program.
#pragma once

#include "orrery/fsmd/code.h"
#include "orrery/language/runtime/machine.h"
