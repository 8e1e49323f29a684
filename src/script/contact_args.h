// The coefficients of a contact law, as pair_style and fix wall/gran take them.
#pragma once

#include "kernels/granular/law.h"
#include "src/script/args.h"

bool args_contact_law(Args *args, ContactStyle style, const Units *units, ContactLaw *law);
