// The C++ wrapper: lambdas, vectors, and exceptions in both directions.
#include <optpart_partition.hpp>

#include "check.h"
#include <utility>

static size_t by_tens(uint64_t from, uint64_t to) { return from / 10 == (to - 1) / 10 ? 5 : 500; }

int main() {
    using Ends = std::vector<uint64_t>;
    optpart::partitioner first;
    optpart::partitioner partitioner =
        std::move(first.set(OPTPART_PARAM_METHOD, OPTPART_METHOD_FAST));
    CHECK(partitioner.partition(25, by_tens) == Ends({10, 20, 25}) && partitioner.cost() == 15);
    CHECK(partitioner.partition(0, by_tens).empty());

    uint64_t fed[25] = {0};
    const auto grow = [&](size_t slot, uint64_t from, uint64_t done, uint64_t to) {
        CHECK(done == from || done == fed[slot]);
        return by_tens(from, fed[slot] = to);
    };
    CHECK(partitioner.partition_growing(25, 25, grow) == Ends({10, 20, 25}));

    // Only the present blocks are cheap, and no search would find them.
    const auto needle = [](uint64_t from, uint64_t to) {
        return (from == 0 || to == 1000) && from + to % 1000 == 617 ? 1 : 99;
    };
    CHECK(partitioner.partition(1000, needle, {617, 1000}) == Ends({617, 1000}));

    int calls = 0, caught = 0;
    try {
        partitioner.partition(100,
                              [&](uint64_t, uint64_t) { return ++calls < 3 ? 1 : throw calls; });
    } catch (int thrown) {
        caught = thrown;
    }
    CHECK(caught == 3 && calls == 3);
    try {
        partitioner.partition(100, [](uint64_t, uint64_t) { return OPTPART_DOES_NOT_FIT; });
    } catch (const optpart::error &error) {
        caught = error.status();
    }
    CHECK(caught == OPTPART_ERROR_NOTHING_FITS);
    CHECK(partitioner.partition(10, by_tens) == Ends({10}));
}
