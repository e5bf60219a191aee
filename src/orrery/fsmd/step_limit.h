// Keeps a released include path working, by forwarding to the headers below.
#pragma once

#include "orrery/fsmd/machine.h"
#include "orrery/language/runtime/step_limit.h"
