#include "options.h"

#include "abbreviations.h"
#include <stdio.h>
#include <string.h>

#define LONGEST_SUFFIX 30
#define UNSET (-1)

struct options options = {.level = UNSET, .suffix = ".gz"};

/* Settings whose meaning depends on others, resolved once all are read. */
static struct {
    bool decompress, test, list, recut;
    int name, time;
} asked = {.name = -1, .time = -1};

enum { FILE_NAME = 1, EFFORT = 256, HOST, RSYNCABLE, SYNCHRONOUS, PRESUME_TERMINAL };
enum { RECUT_FILES = 512, RECOMPRESS, DROP_FLUSHES, EXCLUDE, IF_SMALLER };

/* The leading dash keeps the words in order, which is how the digits of -12 are told from -1 -2. */
static const char short_options[] = "-ab:cdfhHklLmMnNp:qrS:tvV0123456789";

static const struct option gzip_options[] = {
    {"ascii", no_argument, NULL, 'a'},
    {"best", no_argument, NULL, '9'},
    {"bits", required_argument, NULL, 'b'},
    {"decompress", no_argument, NULL, 'd'},
    {"fast", no_argument, NULL, '1'},
    {"force", no_argument, NULL, 'f'},
    {"help", no_argument, NULL, 'h'},
    {"keep", no_argument, NULL, 'k'},
    {"license", no_argument, NULL, 'L'},
    {"list", no_argument, NULL, 'l'},
    {"name", no_argument, NULL, 'N'},
    {"no-name", no_argument, NULL, 'n'},
    {"quiet", no_argument, NULL, 'q'},
    {"recursive", no_argument, NULL, 'r'},
    {"rsyncable", no_argument, NULL, RSYNCABLE},
    {"silent", no_argument, NULL, 'q'},
    {"stdout", no_argument, NULL, 'c'},
    {"suffix", required_argument, NULL, 'S'},
    {"synchronous", no_argument, NULL, SYNCHRONOUS},
    {"test", no_argument, NULL, 't'},
    {"to-stdout", no_argument, NULL, 'c'},
    {"uncompress", no_argument, NULL, 'd'},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    /* gzip's own tests use this one to stand in for a terminal. */
    {"-presume-input-tty", no_argument, NULL, PRESUME_TERMINAL},
    {NULL, 0, NULL, 0},
};

static const struct option own_options[] = {
    /* "b" and "e" are ambiguous, but were released. */
    {"b", no_argument, NULL, '9'},
    {"drop-flushes", no_argument, NULL, DROP_FLUSHES},
    {"e", required_argument, NULL, EFFORT},
    {"effort", required_argument, NULL, EFFORT},
    {"exclude", required_argument, NULL, EXCLUDE},
    {"host", required_argument, NULL, HOST},
    {"if-smaller", no_argument, NULL, IF_SMALLER},
    {"processes", required_argument, NULL, 'p'},
    {"recompress", no_argument, NULL, RECOMPRESS},
    {"recut", no_argument, NULL, RECUT_FILES},
    {NULL, 0, NULL, 0},
};

static struct option *long_options;

static void print_help(void) {
    printf("Usage: %s [OPTION]... [FILE]...\n"
           "Compress FILEs in place, like gzip but smaller. With no FILE or -, use stdin.\n"
           "  -1 .. -12          faster .. smaller; default 6, --fast 1, --best 9\n"
           "  -c, --stdout       write to standard output and keep the input\n"
           "  -d, --decompress   decompress         -t, --test     check compressed files\n"
           "      --recut        shrink existing .gz files in place, keeping their matches\n"
           "      --recompress   the same with new matches; default level 12\n"
           "      --drop-flushes with either, let them lose their flush points\n"
           "      --exclude=GLOB pass over the files and directories that match\n"
           "      --if-smaller   write no .gz file that is not smaller than its input\n"
           "  -l, --list         list sizes         -k, --keep     keep the input\n"
           "  -f, --force        overwrite files, follow links, write to a terminal\n"
           "  -n, --no-name      neither store nor restore the name and time\n"
           "  -N, --name         store or restore the name and time\n"
           "  -r, --recursive    enter directories  -S, --suffix=X use X in place of .gz\n"
           "  -p, --processes=N  use N threads; default all cores\n"
           "      --effort=1..9  how hard to search at that level; default 5\n"
           "      --host=NAME    what finds the matches: optpart, libdeflate or zlib\n"
           "      --rsyncable    keep a change in the input from spreading in the output\n"
           "      --synchronous  wait until the output is on the disk\n"
           "  -q, --quiet        no warnings, no progress line\n"
           "  -v, --verbose      report sizes and the gain from the cuts\n"
           "  -h, --help         this text          -V, --version  the version\n",
           program_name);
    exit_after_printing(0);
}

static void refuse(const char *format, const char *text) {
    report(format, text);
    exit_with_hint();
}

static enum host parse_host(const char *name) {
    if (strcmp(name, "zlib") == 0) return HOST_ZLIB;
    if (strcmp(name, "libdeflate") == 0) return HOST_LIBDEFLATE;
    if (strcmp(name, "optpart") != 0)
        refuse("--host takes optpart, libdeflate or zlib, not '%s'", name);
    return HOST_OPTPART;
}

static void apply(int option) {
    switch (option) {
    case FILE_NAME: words_add(&options.files, optarg); break;
    case 'a': break;
    /* The word size of compress, which gzip checks and ignores. */
    case 'b':
        if (optarg[strspn(optarg, "0123456789")]) refuse("%s operand is not an integer", "-b");
        break;
    case 'c': options.to_stdout = true; break;
    case 'd': asked.decompress = true; break;
    case 'f': options.force = true; break;
    case 'h':
    case 'H': print_help(); break;
    case 'k': options.keep = true; break;
    case 'l': asked.list = true; break;
    case 'L':
    case 'V': print_version("optgzip"); break;
    case 'm':
    case 'M': asked.time = option == 'M'; break;
    case 'n':
    case 'N': asked.name = asked.time = option == 'N'; break;
    case 'p': options.threads = parse_parameter("-p", optarg, OPTPART_PARAM_THREADS); break;
    case 'q': options.quiet = true, options.verbose = 0; break;
    case 'r': options.recursive = true; break;
    case 'S': options.suffix = optarg; break;
    case 't': asked.test = true; break;
    case 'v': options.quiet = false, options.verbose++; break;
    case EFFORT: options.effort = parse_parameter("--effort", optarg, OPTPART_PARAM_EFFORT); break;
    case HOST: options.host = parse_host(optarg); break;
    case RECUT_FILES: asked.recut = true; break;
    case RECOMPRESS: asked.recut = options.new_matches = true; break;
    case DROP_FLUSHES: options.drop_flushes = true; break;
    case EXCLUDE: words_add(&options.excluded, optarg); break;
    case IF_SMALLER: options.if_smaller = true; break;
    case RSYNCABLE: options.rsyncable = true; break;
    case SYNCHRONOUS: options.synchronous = true; break;
    case PRESUME_TERMINAL: options.presume_terminal = true; break;
    default: exit_with_hint();
    }
}

/* The environment may not choose files or what happens to them. */
static void parse_words(struct words *words, bool from_environment) {
    struct level_digits digits = {.word = -1};
    optind = 0;
    for (;;) {
        int word = optind ? optind : 1;
        int option = getopt_long(words->count, words->list, short_options, long_options, NULL);
        if (option < 0) break;
        bool digit = take_level_digit(&digits, word, option, &options.level);
        if (from_environment && !digit && option != RSYNCABLE &&
            !(option < EFFORT && strchr("nNqv?", option)))
            refuse("%s: not valid in the GZIP environment variable", words->list[word]);
        if (!digit) apply(option);
    }
    if (from_environment && (optind < words->count || !strcmp(words->list[optind - 1], "--")))
        refuse("%s: not valid in the GZIP environment variable", "--");
    while (optind < words->count) words_add(&options.files, words->list[optind++]);
}

/* Behind libdeflate, the search is given about the same share of the time at every level. */
static int default_effort(void) {
    static const int by_level[] = {1, 1, 2, 3, 4, 4, 5, 5, 5, 6, 7, 7};
    return options.host == HOST_LIBDEFLATE ? by_level[options.level - 1] : 5;
}

void parse_options(int argc, char **argv) {
    static struct words environment, command;
    long_options = join_options(gzip_options, own_options);
    words_add(&environment, (char *)program_name);
    words_add_variable(&environment, "GZIP");
    if (environment.count > 1) parse_words(&environment, true);
    if (environment.count > 1 && !options.quiet)
        report("warning: GZIP environment variable is deprecated; use an alias or script");
    bool rsyncable_by_default = options.rsyncable;
    words_add(&command, (char *)program_name);
    for (int i = 1; i < argc; i++) words_add(&command, argv[i]);
    parse_words(&command, false);

    bool reads = asked.decompress || asked.test || asked.list;
    if (asked.recut && (reads || (options.keep && !options.to_stdout)))
        refuse("--recut and --recompress do not go with %s", reads ? "-d, -l or -t" : "-k; use -c");
    if (asked.recut && options.rsyncable && !rsyncable_by_default)
        refuse("--recut and --recompress keep a file rsyncable, but %s cannot make it so",
               "--rsyncable");
    if (options.drop_flushes && !asked.recut)
        refuse("%s goes only with --recut or --recompress", "--drop-flushes");
    bool reads_stdin = options.files.count == 0;
    for (int i = 0; i < options.files.count; i++)
        reads_stdin |= strcmp(options.files.list[i], "-") == 0;
    if (options.if_smaller && (reads || asked.recut || options.to_stdout || reads_stdin))
        refuse("%s is only for compressing files to files", "--if-smaller");
    if (options.level == UNSET) options.level = options.new_matches ? 12 : 6;
    if (asked.recut) options.host = HOST_OPTPART;
    options.mode = asked.list    ? LIST
                   : asked.test  ? TEST
                   : reads       ? DECOMPRESS
                   : asked.recut ? RECUT
                                 : COMPRESS;
    options.to_stdout |= asked.list || asked.test;
    options.use_name = asked.name < 0 ? !reads : asked.name;
    options.use_time = asked.time < 0 ? !reads : asked.time;
    if (options.level < 1 || options.level > (options.host == HOST_ZLIB ? 9 : 12))
        refuse("the levels are -1 to %s", options.host == HOST_ZLIB ? "-9 with zlib" : "-12");
    if (!*options.suffix || strlen(options.suffix) > LONGEST_SUFFIX || strchr(options.suffix, '/'))
        die(1, "invalid suffix '%s'", options.suffix);
    if (!options.effort) options.effort = default_effort();
    if (!options.threads) options.threads = default_threads();
}
