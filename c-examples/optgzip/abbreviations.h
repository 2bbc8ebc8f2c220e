/* Adds long options to another program's without making its abbreviations ambiguous. */
#ifndef ABBREVIATIONS_H
#define ABBREVIATIONS_H

#include <getopt.h>

/* Both lists as one for getopt_long, in which what abbreviates just one of `original` still does.
 */
struct option *join_options(const struct option *original, const struct option *added);

#endif
