/* Temporary files that go when the program dies or a signal ends it. Any thread may use these. */
#ifndef PARTIAL_H
#define PARTIAL_H

#include <stdbool.h>

struct partial {
    char *name;
    struct partial *next;
};

/* Catches every signal that would end the process. An interrupt, hangup or termination then exits
   with `interrupt_status`, and a broken pipe with `pipe_status`. For the others, or where the
   status is 0, the signal has its usual effect. */
void partial_catch_signals(int interrupt_status, int pipe_status);

/* Makes a private file from mkstemp's `pattern`, which it takes over. Returns its descriptor, or -1
   with errno set. */
int partial_create(struct partial *partial, char *pattern);

/* The same for a name that must be new, and a mode that the umask then limits. */
int partial_create_named(struct partial *partial, const char *name, unsigned mode);

/* Stops watching the file, if there is one. */
void partial_forget(struct partial *partial, bool remove);

#endif
