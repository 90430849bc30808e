// Hides the macros of <windows.h> whose names Furl uses, until macros_pop.hpp. Every public header is wrapped in the
// pair. Its other names, such as `near` and `interface`, are avoided.
#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("small")
#pragma push_macro("DrawState")
#undef min
#undef max
#undef small
#undef DrawState
