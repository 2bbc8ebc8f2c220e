/* gzip's exit statuses: 1 after any error, or else 2 after any warning. */
#ifndef STATUS_H
#define STATUS_H

#include "options.h"

extern int exit_status;

#define report_error(...) (report(__VA_ARGS__), (void)(exit_status = 1))
#define report_warning(...)                                                                        \
    (options.quiet ? (void)0 : report(__VA_ARGS__), (void)(exit_status += exit_status ? 0 : 2))

#endif
