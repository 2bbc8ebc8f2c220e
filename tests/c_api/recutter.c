/* The recutter's contract, as a C host meets it. */
#include "check.h"

static optpart_recutter *recutter;
static size_t written;
static int failing;

static int take(void *user, const uint8_t *data, size_t length) {
    CHECK(user == &written && data && length > 0);
    FAILS(optpart_recut_finish(recutter), BUSY);
    optpart_recut_free(recutter);
    written += length;
    return failing;
}

int main(void) {
    /* One stored block of 1000 zeros, and three bytes that follow the stream. */
    static const uint8_t stream[1008] = {1, 0xe8, 3, 0x17, 0xfc};
    size_t taken;
    uint64_t value;
    optpart_recut_free(NULL);
    FAILS(optpart_recut_new(take, NULL, NULL), ARGUMENT);
    FAILS(optpart_recut_new(NULL, NULL, &recutter), NO_CALLBACK);
    FAILS(optpart_recut_feed(NULL, stream, 1, NULL), ARGUMENT);
    CHECK(!optpart_recut_ended(NULL) && !optpart_recut_fault(NULL));
    OK(optpart_recut_new(take, &written, &recutter));
    FAILS(optpart_recut_feed(recutter, NULL, 1, NULL), ARGUMENT);
    FAILS(optpart_recut_set(recutter, OPTPART_PARAM_EFFORT, 10), RANGE);
    FAILS(optpart_recut_set(recutter, -1, 1), UNKNOWN_ENUM);
    FAILS(optpart_recut_join(recutter, 1), RANGE);
    FAILS(optpart_recut_flush(recutter), SEQUENCE);

    OK(optpart_recut_feed(recutter, stream, sizeof stream, &taken));
    CHECK(taken == 1005 && optpart_recut_ended(recutter));
    FAILS(optpart_recut_set(recutter, OPTPART_PARAM_EFFORT, 1), SEQUENCE);
    FAILS(optpart_recut_join(recutter, 0), SEQUENCE);
    OK(optpart_recut_finish(recutter));
    OK(optpart_recut_get_stat(recutter, OPTPART_RECUT_STAT_CONTENT_BYTES, &value));
    CHECK(value == 1000 && written > 125 && written < 145);

    OK(optpart_recut_reset(recutter));
    OK(optpart_recut_feed(recutter, stream, 1004, NULL));
    FAILS(optpart_recut_finish(recutter), TRUNCATED);
    FAILS(optpart_recut_feed(recutter, stream, 1, NULL), TRUNCATED);

    OK(optpart_recut_reset(recutter));
    FAILS(optpart_recut_feed(recutter, (const uint8_t *)"\7", 1, NULL), CORRUPT);
    CHECK(strstr(optpart_recut_fault(recutter), "reserved type"));

    OK(optpart_recut_reset(recutter));
    failing = 1;
    OK(optpart_recut_feed(recutter, stream, sizeof stream, NULL));
    FAILS(optpart_recut_finish(recutter), CALLBACK);
    optpart_recut_free(recutter);
    return 0;
}
