// Hides the min and max macros of <windows.h> until macros_pop.hpp. Every public header is wrapped in the pair.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max
