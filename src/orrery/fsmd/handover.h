// A released name for the headers below.
#pragma once

#include "orrery/fsmd/code.h"
#include "orrery/language/runtime/handover.h"
