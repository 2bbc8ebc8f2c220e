#include "text.h"

#include "allocation.h"
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* The length of the UTF-8 character that `text` starts with, or 0 if it starts with none. */
static size_t decode(const char *text, uint32_t *letter) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    size_t length = *bytes < 0x80   ? 1
                    : *bytes < 0xc0 ? 0
                    : *bytes < 0xe0 ? 2
                    : *bytes < 0xf0 ? 3
                                    : 4;
    *letter = length == 1 ? *bytes : *bytes & (0xffu >> length);
    for (size_t i = 1; i < length; i++) {
        if (bytes[i] >> 6 != 2) return 0;
        *letter = *letter << 6 | (bytes[i] & 0x3f);
    }
    bool surrogate = *letter >> 11 == 0x1b;
    return *letter < least[length] || *letter > 0x10ffff || surrogate ? 0 : length;
}

/* The last two ranges turn the text's direction round. */
static bool is_control(uint32_t letter) {
    return letter < ' ' || (letter >= 0x7f && letter < 0xa0) ||
           (letter >= 0x202a && letter <= 0x202e) || (letter >= 0x2066 && letter <= 0x2069);
}

static char *escaped(const char *name, bool json) {
    char *text = allocate(6 * strlen(name) + 3, 1), *end = text;
    if (json) *end++ = '"';
    while (*name) {
        uint32_t letter;
        size_t length = decode(name, &letter);
        if (length && !is_control(letter) && !(json && (letter == '"' || letter == '\\'))) {
            end = (char *)memcpy(end, name, length) + length;
        } else if (json) {
            end += sprintf(end, "\\u%04x", length ? (unsigned)letter : 0xfffdu);
        } else {
            end += sprintf(end, "\\x%02x", (uint8_t)*name);
            length = 1;
        }
        name += length ? length : 1;
    }
    if (json) *end = '"';
    return text;
}

char *as_plain_text(const char *name) { return escaped(name, false); }
char *as_json(const char *name) { return escaped(name, true); }
