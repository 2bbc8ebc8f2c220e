/* What the loaded programs and libraries ask the dynamic linker for. */
#ifndef OPTPART_ZLIB_IMPORTS_H
#define OPTPART_ZLIB_IMPORTS_H

#include <stdbool.h>

/* Whether the program or library that holds `address` has a dynamic symbol that ends in `name`. */
bool code_links(const void *address, const char *name);

#endif
