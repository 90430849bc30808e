// Undoes macros_push.hpp.
#pragma pop_macro("DrawState")
#pragma pop_macro("small")
#pragma pop_macro("max")
#pragma pop_macro("min")
