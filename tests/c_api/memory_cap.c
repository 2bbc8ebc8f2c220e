/* Under any cap on its address space, the library either works or says that memory ran out. */
#define _XOPEN_SOURCE 700
#include "check.h"
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static uint8_t input[600000];

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    return (int64_t)span->length;
}

static optpart_status plan(int model) {
    optpart_planner *planner;
    const uint64_t *ends;
    size_t count;
    optpart_status status = optpart_new(model, &planner);
    if (status != OPTPART_OK) return status;
    if (model == OPTPART_MODEL_HOST) OK(optpart_set_measure(planner, measure, NULL));
    if (model == OPTPART_MODEL_ADAPTIVE) OK(optpart_set(planner, OPTPART_PARAM_ORDER, 2));
    OK(optpart_set(planner, OPTPART_PARAM_EPSILON_PPM, 4000000));
    OK(optpart_set(planner, OPTPART_PARAM_EFFORT, 1));
    OK(optpart_set(planner, OPTPART_PARAM_THREADS, 2));
    return optpart_cuts(planner, input, sizeof input, &ends, &count);
}

int main(void) {
    fill(input, sizeof input);
    for (int model = OPTPART_MODEL_ARITHMETIC; model <= OPTPART_MODEL_LZ; model++) {
        int status, refusals = 0;
        for (rlim_t cap = 4 << 20;; cap += cap / 16) {
            pid_t child = fork();
            if (child == 0)
                _exit(setrlimit(RLIMIT_AS, &(struct rlimit){cap, cap}) ? 99 : plan(model));
            CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status));
            if (WEXITSTATUS(status) == OPTPART_OK) break;
            CHECK(WEXITSTATUS(status) == OPTPART_ERROR_MEMORY && ++refusals < 80);
        }
        CHECK(refusals > 0);
    }
    return 0;
}
