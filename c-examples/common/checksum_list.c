#include "checksum_list.h"

#include "paths.h"
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* Enough for the longest path, escaped, and a digest. */
#define LONGEST_LINE (10 << 10)
#define BLANKS " \t"
#define HEXADECIMAL "0123456789abcdefABCDEF"

enum encoding { BYTES, UTF_16_LITTLE, UTF_16_BIG };

struct list {
    FILE *file;
    enum encoding encoding;
    size_t shortest_digest;
    /* Bytes read since the last checksum, and how many of those end the reading. */
    size_t idle, patience;
    void (*take)(char *name, void *user);
    void *user;
};

bool named_like_checksum_list(const char *name) {
    static const char *const words[] = {"sum",    "sha",   "md5", "blake",    "hash",   "crc",
                                        "digest", "check", "sfv", "manifest", "release"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasestr(name, words[i])) return true;
    return false;
}

/* Windows' tools write byte-order marks, and PowerShell UTF-16. */
static enum encoding read_mark(FILE *file) {
    int first = getc(file), second = getc(file);
    if (first == 0xff && second == 0xfe) return UTF_16_LITTLE;
    if (first == 0xfe && second == 0xff) return UTF_16_BIG;
    if (first != 0xef || second != 0xbb || getc(file) != 0xbf) rewind(file);
    return BYTES;
}

static long read_unit(struct list *list) {
    int first = getc_unlocked(list->file);
    if (list->idle++ > list->patience) return EOF;
    if (list->encoding == BYTES) return first;
    int second = getc_unlocked(list->file);
    if (second == EOF) return EOF;
    return list->encoding == UTF_16_LITTLE ? first | second << 8 : first << 8 | second;
}

static char *put_utf_8(char *end, long letter) {
    int more = (letter >= 0x80) + (letter >= 0x800) + (letter >= 0x10000);
    *end++ = (char)(more ? (0xff80 >> more | letter >> 6 * more) & 0xff : letter);
    while (more-- > 0) *end++ = (char)(0x80 | (letter >> 6 * more & 0x3f));
    return end;
}

/* A NUL ends a line too, as after `sha256sum -z`. Returns false if there are no more. */
static bool read_line(struct list *list, char *line) {
    char *end = line;
    long unit;
    while ((unit = read_unit(list)) > 0 && unit != '\n' && unit != '\r') {
        if (unit >> 10 == 0x36) unit = 0x10000 + ((unit & 0x3ff) << 10 | (read_unit(list) & 0x3ff));
        if (end - line > LONGEST_LINE - 5) continue;
        if (list->encoding == BYTES)
            *end++ = (char)unit;
        else
            end = put_utf_8(end, unit);
    }
    *end = 0;
    return unit != EOF || end > line;
}

/* GNU's tools escape a name with a backslash or a line break in it, and say so by a backslash. */
static void unescape(char *text) {
    char *end = text;
    for (; *text; text++) {
        bool escaped = *text == '\\' && text[1];
        text += escaped;
        *end++ = escaped && *text == 'n' ? '\n' : escaped && *text == 'r' ? '\r' : *text;
    }
    *end = 0;
}

static void offer(const struct list *list, const char *start, const char *end) {
    char name[LONGEST_LINE];
    memcpy(name, start, (size_t)(end - start));
    name[end - start] = 0;
    if (*name) list->take(name, list->user);
}

static const char *trimmed_end(const char *start, const char *end, const char *dropped) {
    while (end > start && strchr(dropped, end[-1])) end--;
    return end;
}

/* "SHA256 (name) = digest", or as OpenSSL has it, "SHA256(name)= digest". */
static bool parse_tagged(const struct list *list, const char *line) {
    const char *open = line + strcspn(line, BLANKS "("), *close = strrchr(line, ')');
    open += strspn(open, BLANKS);
    if (open == line || *open != '(' || !close || close < open) return false;
    const char *digest = close + 1 + strspn(close + 1, BLANKS);
    if (*digest++ != '=') return false;
    digest += strspn(digest, BLANKS);
    if (strspn(digest, HEXADECIMAL "ghijklmnopqrstuvwxyzGHIJKLMNOPQRSTUVWXYZ+/") < 8) return false;
    offer(list, open + 1, close);
    return true;
}

/* "digest  name" or "digest *name". Others put a size between the two, or the name first. */
static bool parse_untagged(const struct list *list, const char *line) {
    const char *digest = line, *after;
    for (;; digest = after + strspn(after, BLANKS)) {
        if (!*digest) return false;
        after = digest + strcspn(digest, BLANKS);
        size_t length = strspn(digest, HEXADECIMAL);
        if (digest + length == after && length >= list->shortest_digest) break;
    }
    const char *end = after + strlen(after), *name = after + strspn(after, BLANKS), *last_word;
    if (digest == line && (name == end || strcmp(name, "-") == 0)) list->take(NULL, list->user);
    const char *exact = after + (*after != 0);
    exact += *exact == ' ' || *exact == '*';
    offer(list, exact, end);
    const char *trimmed = trimmed_end(name, end, BLANKS);
    if (name > exact || trimmed < end) offer(list, name + (*name == '*'), trimmed);
    for (last_word = trimmed; last_word > name && !strchr(BLANKS, last_word[-1]);) last_word--;
    size_t size = strspn(name, "0123456789");
    if (last_word > name && size > 0 && strchr(BLANKS, name[size])) offer(list, last_word, trimmed);
    offer(list, line, trimmed_end(line, digest, BLANKS ":=,"));
    return true;
}

void checksum_list_read(const char *path, void (*take)(char *name, void *user), void *user) {
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "rb");
    if (!file) {
        if (fd >= 0) close(fd);
        return;
    }
    /* Where the name promises checksums, a CRC is enough, and so is one after a long preamble. */
    bool likely = named_like_checksum_list(base_name(path));
    struct list list = {.file = file, .encoding = read_mark(file), .take = take, .user = user};
    list.shortest_digest = likely ? 8 : 32, list.patience = likely ? 1 << 20 : 4000;
    for (char buffer[LONGEST_LINE]; read_line(&list, buffer);) {
        char *line = buffer + strspn(buffer, BLANKS);
        if (*line == '\\') unescape(++line);
        if (parse_tagged(&list, line) || parse_untagged(&list, line)) list.idle = 0;
    }
    fclose(file);
}
