#include "digest_names.h"

#include <ctype.h>
#include <string.h>

#define SHORTEST 32
#define SHORTEST_BASE64 43

/* Stores put a digest's first digits in folders' names, so slashes do not end a run. */
static bool has_hexadecimal(const char *path) {
    size_t digits = 0, letters = 0;
    for (const unsigned char *at = (const unsigned char *)path; *at; at++) {
        if (*at != '/' && !isxdigit(*at)) digits = letters = 0;
        digits += isdigit(*at) != 0;
        letters += isxdigit(*at) && !isdigit(*at);
        if (digits > 0 && letters > 0 && digits + letters >= SHORTEST) return true;
    }
    return false;
}

enum class { LOWER, UPPER, DIGIT, SIGN, CLASSES };

struct run {
    size_t length, count[CLASSES];
    /* Places where the class changes, and those of them between a digit and a letter. */
    size_t changes, digit_changes;
};

static enum class class_of(unsigned char letter) {
    return islower(letter) ? LOWER : isupper(letter) ? UPPER : isdigit(letter) ? DIGIT : SIGN;
}

/* The letters, digits and `signs` that `text` starts with. */
static struct run measure_run(const char *text, const char *signs) {
    struct run run = {.length = 0};
    for (const char *at = text; isalnum((unsigned char)*at) || (*at && strchr(signs, *at)); at++) {
        enum class own = class_of((unsigned char)*at);
        enum class before = at > text ? class_of((unsigned char)at[-1]) : own;
        run.length++, run.count[own]++;
        run.changes += own != before;
        run.digit_changes += (own == DIGIT) != (before == DIGIT);
    }
    return run;
}

/* Words keep to one class for long stretches, and digests do not. */
static bool is_base32(struct run run) { return run.length >= SHORTEST && run.digit_changes >= 6; }

static bool is_base64(struct run run) {
    return run.length >= SHORTEST_BASE64 && 2 * run.changes >= run.length &&
           8 * run.count[SIGN] <= run.length && 5 * run.count[UPPER] >= run.length &&
           5 * run.count[LOWER] >= run.length;
}

static bool has_run(const char *path, const char *signs, bool (*is_digest)(struct run)) {
    while (*path) {
        struct run run = measure_run(path, signs);
        if (is_digest(run)) return true;
        path += run.length ? run.length : 1;
    }
    return false;
}

bool spells_digest(const char *path) {
    return has_hexadecimal(path) || has_run(path, "", is_base32) || has_run(path, "+-_", is_base64);
}
