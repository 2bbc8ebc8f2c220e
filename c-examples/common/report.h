/* Messages, and ending the program when it cannot go on. */
#ifndef REPORT_H
#define REPORT_H

#include "paths.h"
#include <optpart.h>
#include <stddef.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, at + 1)))
#define NO_RETURN __attribute__((noreturn))

extern const char *program_name;
/* What `die` calls first, unless NULL. */
extern void (*before_dying)(void);

/* Takes the program's name, and makes sure that no file is ever opened as a standard stream. */
void report_start(const char *argv0);

/* Prints "program: message" as a line of standard error. */
void report(const char *format, ...) PRINTF_LIKE(1);

/* Reports and exits. */
void die(int status, const char *format, ...) PRINTF_LIKE(2) NO_RETURN;
void die_of_memory(void) NO_RETURN;

/* Dies unless the library's call succeeded. */
void require(optpart_status status);

/* Exits with `status`, unless what was printed to standard output did not arrive. */
void exit_after_printing(int status) NO_RETURN;

#endif
