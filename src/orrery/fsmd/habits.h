// A released name for the header below.
#pragma once

#include "orrery/language/syntax/habits.h"
