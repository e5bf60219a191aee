// A released name for the header below.
#pragma once

#include "orrery/language/syntax/token_reader.h"
