// Undoes macros_push.hpp.
#pragma pop_macro("max")
#pragma pop_macro("min")
