/* What -l and -v print. The columns of -l are gzip's, since scripts read them. */
#ifndef SUMMARY_H
#define SUMMARY_H

#include "codec.h"
#include <time.h>

void list_file(const struct outcome *outcome, uint64_t compressed, time_t time, const char *name);
void list_totals(void);

/* `created` is the output file's name, or NULL. */
void describe(const struct outcome *outcome, const struct source *source, const struct sink *sink,
              const char *created);
void describe_shrinking(const struct source *source, uint64_t before, uint64_t after);

#endif
