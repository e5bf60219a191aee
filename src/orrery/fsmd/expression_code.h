// Keeps a released include path working, by forwarding to the header below.
#pragma once

#include "orrery/language/bytecode/expression_coder.h"
