/* A whole host in C or C++, built against the installed library. */
#include <optpart.h>
#include <stdio.h>
#include <string.h>

static int64_t measure(void *user, const optpart_span *span) {
    int mixed = span->data[0] != span->data[span->length - 1];
    (void)user;
    return 100 + (mixed ? (int64_t)span->length : 0);
}

static int emit(void *user, const optpart_block *block) {
    *(uint64_t *)user += block->cost_bits;
    return 0;
}

int main(void) {
    static uint8_t data[200000];
    uint64_t bits = 0;
    memset(data, 1, 70000);
    optpart_planner *planner;
    optpart_status status = optpart_new(OPTPART_MODEL_HOST, &planner);
    if (status != OPTPART_OK) return status;
    optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, 100000);
    optpart_set_measure(planner, measure, NULL);
    optpart_set_emit(planner, emit, &bits);
    status = optpart_feed(planner, data, sizeof data);
    if (status == OPTPART_OK) status = optpart_finish(planner);
    optpart_free(planner);
    printf("liboptpart %s: %s, %lu bits\n", optpart_version_string(), optpart_strerror(status), (unsigned long)bits);
    /* The host's own two blocks cost 100200 bits. */
    return status != OPTPART_OK || bits == 0 || bits > 100200;
}
