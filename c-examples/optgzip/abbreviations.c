#include "abbreviations.h"

#include "allocation.h"
#include <string.h>

/* The only option that starts with these letters, or NULL. */
static const struct option *abbreviated(const struct option *all, const char *text, size_t length) {
    const struct option *found = NULL;
    for (; all->name; all++) {
        if (strncmp(all->name, text, length) != 0) continue;
        if (found) return NULL;
        found = all;
    }
    return found;
}

struct option *join_options(const struct option *original, const struct option *added) {
    size_t capacity = 1;
    for (const struct option *each = original; each->name; each++) capacity++;
    for (const struct option *each = added; each->name; each++) capacity += strlen(each->name);
    struct option *joined = allocate(capacity, sizeof *joined), *next = joined;
    for (const struct option *each = original; each->name; each++) *next++ = *each;
    for (; added->name; added++) {
        *next++ = *added;
        /* An exact name wins, so each contested abbreviation becomes one. */
        for (size_t length = 1; length < strlen(added->name); length++) {
            const struct option *meant = abbreviated(original, added->name, length);
            if (!meant) continue;
            *next = *meant;
            next++->name = concatenate(added->name, length, "");
        }
    }
    return joined;
}
