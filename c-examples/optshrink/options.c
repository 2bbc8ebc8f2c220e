#include "options.h"

#include <getopt.h>
#include <stdio.h>

struct options options = {.level = 12, .effort = 5};

enum { FILE_NAME = 1, EFFORT = 256, RECUT, DROP_FLUSHES, DRY_RUN, JSON, EXCLUDE, REPACK };

static const struct option long_options[] = {
    {"drop-flushes", no_argument, NULL, DROP_FLUSHES},
    {"dry-run", no_argument, NULL, DRY_RUN},
    /* An abbreviation that was released, and would now be ambiguous. */
    {"e", required_argument, NULL, EFFORT},
    {"effort", required_argument, NULL, EFFORT},
    {"exclude", required_argument, NULL, EXCLUDE},
    {"force", no_argument, NULL, 'f'},
    {"help", no_argument, NULL, 'h'},
    {"json", no_argument, NULL, JSON},
    {"processes", required_argument, NULL, 'p'},
    {"quiet", no_argument, NULL, 'q'},
    {"recursive", no_argument, NULL, 'r'},
    {"recut", no_argument, NULL, RECUT},
    {"repack", no_argument, NULL, REPACK},
    {"stdout", no_argument, NULL, 'c'},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static void print_help(void) {
    printf("Usage: %s [OPTION]... FILE...\n"
           "Make zip, wheel, jar, Office, PNG, gzip and zlib FILEs smaller, in place.\n"
           "Only the compressed bytes change.\n"
           "  -1 .. -12           faster .. smaller; default 12\n"
           "      --effort=1..9   how hard to search at that level; default 5\n"
           "      --recut         keep the matches, and choose only the blocks: fast\n"
           "      --repack        in zips, also deflate stored entries and drop descriptors\n"
           "      --drop-flushes  let gzip and zlib files lose their flush points\n"
           "  -r, --recursive     go into directories, and pass over other kinds of file\n"
           "      --exclude=GLOB  pass over the files and directories that match\n"
           "  -c, --stdout        write one FILE, or stdin, to stdout and keep it\n"
           "      --dry-run       report the savings and change nothing\n"
           "  -f, --force         even where something may depend on the file's bytes\n"
           "  -p, --processes=N   use N threads; default all cores\n"
           "      --json          report as JSON\n"
           "  -q, --quiet         print only errors\n"
           "  -v, --verbose       count streams, and name the files passed over\n"
           "  -h, --help          this text          -V, --version  the version\n",
           program_name);
    exit_after_printing(0);
}

static void refuse(const char *why) {
    report("%s", why);
    exit_with_hint();
}

static void apply(int option) {
    switch (option) {
    case FILE_NAME: words_add(&options.files, optarg); break;
    case 'c': options.to_stdout = true; break;
    case 'f': options.force = true; break;
    case 'h': print_help(); break;
    case 'p': options.threads = parse_parameter("-p", optarg, OPTPART_PARAM_THREADS); break;
    case 'q': options.quiet = true, options.verbose = false; break;
    case 'r': options.recursive = true; break;
    case 'v': options.quiet = false, options.verbose = true; break;
    case 'V': print_version("optshrink"); break;
    case DROP_FLUSHES: options.drop_flushes = true; break;
    case DRY_RUN: options.dry_run = true; break;
    case EFFORT: options.effort = parse_parameter("--effort", optarg, OPTPART_PARAM_EFFORT); break;
    case EXCLUDE: words_add(&options.excluded, optarg); break;
    case JSON: options.json = true; break;
    case RECUT: options.recut = true; break;
    case REPACK: options.repack = true; break;
    default: exit_with_hint();
    }
}

void parse_options(int argc, char **argv) {
    struct level_digits digits = {.word = -1};
    argv[0] = (char *)program_name;
    for (;;) {
        int word = optind,
            option = getopt_long(argc, argv, "-cfhp:qrvV0123456789", long_options, NULL);
        if (option < 0) break;
        if (!take_level_digit(&digits, word, option, &options.level)) apply(option);
    }
    while (optind < argc) words_add(&options.files, argv[optind++]);

    if (options.level < 1 || options.level > 12) refuse("the levels are -1 to -12");
    if (options.files.count == 0 && options.to_stdout) words_add(&options.files, "-");
    if (options.files.count == 0) refuse("no files given; to read standard input, give -c");
    for (int i = 0; i < options.files.count; i++)
        options.to_stdout |= strcmp(options.files.list[i], "-") == 0;
    if (options.to_stdout && (options.files.count > 1 || options.recursive))
        refuse("-c and - take one file");
    if (options.to_stdout && options.json && !options.dry_run)
        refuse("-c and --json both write to standard output");
    if (!options.threads) options.threads = default_threads();
}
