// A released name for the header below.
#pragma once

#include "orrery/language/runtime/scheduler.h"
