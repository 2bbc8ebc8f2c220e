#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#define SMALL_LEVEL 2

struct options options = {.level = 9, .effort = 5};

enum { FILE_NAME = 1, EFFORT = 256, IGNORED };

static const struct option long_options[] = {
    {"best", no_argument, NULL, '9'},
    {"compress", no_argument, NULL, 'z'},
    {"decompress", no_argument, NULL, 'd'},
    {"effort", required_argument, NULL, EFFORT},
    {"exponential", no_argument, NULL, IGNORED},
    {"fast", no_argument, NULL, '1'},
    {"force", no_argument, NULL, 'f'},
    {"help", no_argument, NULL, 'h'},
    {"keep", no_argument, NULL, 'k'},
    {"license", no_argument, NULL, 'L'},
    {"processes", required_argument, NULL, 'p'},
    {"quiet", no_argument, NULL, 'q'},
    {"repetitive-best", no_argument, NULL, IGNORED},
    {"repetitive-fast", no_argument, NULL, IGNORED},
    {"small", no_argument, NULL, 's'},
    {"stdout", no_argument, NULL, 'c'},
    {"test", no_argument, NULL, 't'},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static void print_help(void) {
    printf("Usage: %s [OPTION]... [FILE]...\n"
           "Compress FILEs in place, like bzip2 but smaller. With no FILE, use stdin.\n"
           "  -1 .. -9           largest block, 100 to 900 kB; default 9, --fast 1, --best 9\n"
           "  -c, --stdout       write to standard output and keep the input\n"
           "  -d, --decompress   decompress\n"
           "  -z, --compress     compress, whatever the program is called\n"
           "  -t, --test         check compressed files\n"
           "  -f, --force        overwrite files and follow links\n"
           "  -k, --keep         keep the input\n"
           "  -s, --small        use less memory: blocks of at most 200 kB\n"
           "  -p, --processes=N  use N threads; default all cores\n"
           "      --effort=1..9  how hard to search for cuts; default 5\n"
           "  -q, --quiet        no warnings, no progress line\n"
           "  -v, --verbose      report sizes\n"
           "  -h, --help         this text\n"
           "  -V, --version      the version\n",
           program_name);
    exit_after_printing(0);
}

static void apply(int option) {
    switch (option) {
    case FILE_NAME: words_add(&options.files, optarg); break;
    case 'c': options.to_stdout = true; break;
    case 'd': options.mode = DECOMPRESS; break;
    case 'f': options.force = true; break;
    case 'h': print_help(); break;
    case 'k': options.keep = true; break;
    case 'L':
    case 'V': print_version("optbzip2"); break;
    case 'p': options.threads = parse_parameter("-p", optarg, OPTPART_PARAM_THREADS); break;
    case 'q': options.quiet = true; break;
    case 's': options.small = true; break;
    case 't': options.mode = TEST; break;
    case 'v': options.verbose = true; break;
    case 'z': options.mode = COMPRESS; break;
    case EFFORT: options.effort = parse_parameter("--effort", optarg, OPTPART_PARAM_EFFORT); break;
    case IGNORED: break;
    default:
        if (option < '1' || option > '9') exit_with_hint();
        options.level = option - '0';
    }
}

void parse_options(int argc, char **argv) {
    bool cat = strstr(program_name, "zcat") || strstr(program_name, "z2cat");
    if (cat || strstr(program_name, "unzip")) options.mode = DECOMPRESS;
    static struct words words;
    words_add(&words, (char *)program_name);
    words_add_variable(&words, "BZIP2");
    words_add_variable(&words, "BZIP");
    for (int i = 1; i < argc; i++) words_add(&words, argv[i]);
    int option;
    while ((option = getopt_long(words.count, words.list, "-cdfhkLp:qstvVz123456789", long_options,
                                 NULL)) >= 0)
        apply(option);
    while (optind < words.count) words_add(&options.files, words.list[optind++]);

    /* As in bzip2, the name stands for -c only where files are given. */
    options.to_stdout |= cat && options.files.count > 0;
    if (options.mode == TEST && options.to_stdout) die(1, "-c and -t cannot be used together.");
    if (options.small && options.level > SMALL_LEVEL) options.level = SMALL_LEVEL;
    if (!options.threads) options.threads = options.small ? 1 : default_threads();
}
