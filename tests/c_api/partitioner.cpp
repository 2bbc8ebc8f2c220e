// The partitioner's C++ class: lambdas, vectors, and failures in both directions.
#include <optpart_partition.hpp>

#include "check.hpp"
#include <algorithm>
#include <cmath>
#include <utility>

static size_t by_tens(uint64_t from, uint64_t to) { return from / 10 == (to - 1) / 10 ? 5 : 500; }

static void plans(optpart::partitioner &partitioner) {
    CHECK(partitioner.partition(25, by_tens) == Ends({10, 20, 25}) && partitioner.cost() == 15);
    CHECK(partitioner.stat(OPTPART_PARTITION_STAT_CALLS) >= 3);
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

    CHECK(partitioner.set_lengths({5, 7}).partition(20, by_tens) == Ends({5, 10, 15, 20}));
    CHECK(partitioner.set_lengths({}).partition(20, by_tens) == Ends({10, 20}));
}

struct Window {
    uint64_t start = 0, end = 0;

    void append(uint64_t from, uint64_t to) {
        CHECK(start == end || from == end);
        if (start == end) start = from;
        end = to;
    }
    void remove(uint64_t from, uint64_t to) {
        CHECK(from == start && to <= end);
        start = to;
    }
    size_t cost() const { return by_tens(start, end); }
};

static void windows(optpart::partitioner &partitioner) {
    std::vector<Window> windows(8);
    CHECK(partitioner.partition_windows(25, windows) == Ends({10, 20, 25}));
    for (const Window &window : windows) CHECK(window.start == window.end);
    windows.clear();
    FAILS_ON(partitioner, partition_windows(25, windows), ARGUMENT);
}

// It cannot be copied, as a real compressor often cannot.
struct Measure {
    std::unique_ptr<int> size;
    int operator()(uint64_t, uint64_t) const { return *size; }
};

static void measure() {
    optpart::partitioner first;
    first.set_measure(Measure{std::unique_ptr<int>(new int(7))});
    optpart::partitioner partitioner = std::move(first);
    CHECK(partitioner.partition(25, by_tens, {25}) == Ends({25}) && partitioner.cost() == 7);
    CHECK(partitioner.set_measure(nullptr).partition(25, by_tens, {25}) == Ends({10, 20, 25}));
    FAILS_ON(first, partition(25, by_tens), ARGUMENT);
}

// Block-max WAND, against the plain dynamic programme in fractions.
static void fractions() {
    uint64_t state = 1;
    std::vector<float> scores;
    for (int at = 0; at < 300; at++) scores.push_back(draw(&state, 30 + at / 40 % 3 * 200) / 1e3f);
    optpart::range_max<float> built(scores), top = std::move(built);
    const optpart::range_min<float> bottom(scores.data(), scores.size());
    const optpart::range_sum<float> sum(scores);
    CHECK(bottom(100, 200) == *std::min_element(&scores[100], &scores[200]));
    const auto cost = [&](uint64_t from, uint64_t to) {
        return to - from > 50 ? INFINITY : 0.4 + double(to - from) * top(from, to) - sum(from, to);
    };

    std::vector<double> best(scores.size() + 1, INFINITY);
    best[0] = 0;
    for (size_t from = 0; from < scores.size(); from++) {
        double highest = 0, all = 0;
        for (size_t to = from + 1; to <= std::min(scores.size(), from + 50); to++) {
            highest = std::max<double>(highest, scores[to - 1]), all += scores[to - 1];
            best[to] = std::min(best[to], best[from] + 0.4 + double(to - from) * highest - all);
        }
    }
    optpart::partitioner partitioner;
    partitioner.set(OPTPART_PARAM_EPSILON_PPM, 0).partition(300, optpart::scaled(cost, 1e6));
    CHECK(std::fabs(double(partitioner.cost()) / 1e6 / best.back() - 1) < 1e-6);
    FAILS_ON(partitioner, partition(300, optpart::scaled(cost, 1e30)), OVERFLOW);
    FAILS_ON(partitioner, partition(300, optpart::scaled(cost, NAN)), CALLBACK);
}

static void failures(optpart::partitioner &partitioner) {
    const auto never = [](uint64_t, uint64_t) { return OPTPART_DOES_NOT_FIT; };
    FAILS_ON(partitioner, partition(100, never), NOTHING_FITS);
    // A setting that was refused is not passed over in silence.
    FAILS_ON(partitioner, set(OPTPART_PARAM_EFFORT, 99).partition(10, by_tens), RANGE);
    const auto nested = [&](uint64_t from, uint64_t to) {
        partitioner.set_measure(by_tens);
        return by_tens(from, to);
    };
    FAILS_ON(partitioner, partition(10, nested), BUSY);

#if OPTPART_HAS_EXCEPTIONS
    int calls = 0;
    const auto third = [&](uint64_t, uint64_t) { return ++calls < 3 ? 1 : throw calls; };
    CHECK(thrown_by([&] { partitioner.partition(100, third); }) == 3 && calls == 3);

    partitioner.set_measure([](uint64_t, uint64_t) -> int { throw 4; });
    CHECK(thrown_by([&] { partitioner.partition(100, by_tens); }) == 4);
    partitioner.set_measure(nullptr);

    // Its `remove` would be handed items that it never took.
    struct Broken : Window {
        void append(uint64_t, uint64_t) { throw 5; }
    } broken[2];
    struct {
        Broken *all;
        size_t size() const { return 2; }
        Broken &operator[](size_t index) { return all[index]; }
    } span{broken};
    CHECK(thrown_by([&] { partitioner.partition_windows(100, span); }) == 5);
#else
    CHECK(partitioner.set(OPTPART_PARAM_EFFORT, 99).partition(10, by_tens).empty());
    partitioner.clear();
#endif
    CHECK(partitioner.partition(10, by_tens) == Ends({10}));
}

int main() {
    optpart::partitioner first;
    optpart::partitioner partitioner =
        std::move(first.set(OPTPART_PARAM_METHOD, OPTPART_METHOD_FAST));
    plans(partitioner);
    windows(partitioner);
    measure();
    fractions();
    failures(partitioner);
}
