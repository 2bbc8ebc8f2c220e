#include "arguments.h"

#include "allocation.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Each thread takes memory, and past this many the parts that run on one set the pace. */
#define MOST_DEFAULT_THREADS 32

void words_add(struct words *words, char *word) {
    /* The capacity doubles each time that the count reaches a power of two. */
    if ((words->count & (words->count - 1)) == 0)
        words->list = reallocate(words->list, (2 * (size_t)words->count + 2) * sizeof *words->list);
    words->list[words->count++] = word;
    words->list[words->count] = NULL;
}

void words_add_variable(struct words *words, const char *variable) {
    const char *text = getenv(variable);
    while (text && *(text += strspn(text, " \t\n"))) {
        size_t length = strcspn(text, " \t\n");
        words_add(words, concatenate(text, length, ""));
        text += length;
    }
}

void exit_with_hint(void) {
    fprintf(stderr, "Try `%s --help' for more information.\n", program_name);
    exit(1);
}

int parse_parameter(const char *option, const char *text, optpart_param parameter) {
    optpart_bounds bounds;
    require(optpart_param_bounds(OPTPART_MODEL_HOST, parameter, &bounds));
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end || value < bounds.min || value > bounds.max) {
        report("%s takes a number from %d to %d, not '%s'", option, (int)bounds.min,
               (int)bounds.max, text);
        exit_with_hint();
    }
    return (int)value;
}

bool take_level_digit(struct level_digits *digits, int word, int option, int *level) {
    bool digit = option >= '0' && option <= '9';
    if (digit) *level = (word == digits->word && *level < 100 ? 10 * *level : 0) + option - '0';
    digits->word = digit ? word : -1;
    return digit;
}

int default_threads(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
#endif
    return count < 1 ? 1 : count > MOST_DEFAULT_THREADS ? MOST_DEFAULT_THREADS : (int)count;
}

void print_version(const char *tool) {
    printf("%s %s\nLicence: MIT OR Apache-2.0. There is no warranty.\n", tool,
           optpart_version_string());
    exit_after_printing(0);
}
