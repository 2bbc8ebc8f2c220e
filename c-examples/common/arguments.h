/* What the tools' command lines have in common. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include "report.h"
#include <stdbool.h>

/* Strings with a NULL after them, such as a command line. Starts zeroed. */
struct words {
    int count;
    char **list;
};

void words_add(struct words *words, char *word);
/* Adds the blank-separated words of an environment variable, if it is set. */
void words_add_variable(struct words *words, const char *variable);

/* Points to --help and exits with status 1. */
void exit_with_hint(void) NO_RETURN;

/* The value of an option that sets one of the library's parameters, or an exit that says why not.
 */
int parse_parameter(const char *option, const char *text, optpart_param parameter);

/* Starts with a `word` of -1. */
struct level_digits {
    int word;
};

/* If `option`, from this word of the command line, is a digit: puts it in `level` and returns true.
   Digits in a row are one number, so -12 is not -1 -2. */
bool take_level_digit(struct level_digits *digits, int word, int option, int *level);

/* The number of processors that this process may use, up to 32. */
int default_threads(void);

void print_version(const char *tool) NO_RETURN;

#endif
