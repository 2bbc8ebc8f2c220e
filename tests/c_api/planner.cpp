// The planner's C++ class, beside the C functions.
#include <optpart.hpp>

#include "check.hpp"
#include <utility>

static uint8_t input[60000];

static void streams_as_c_does() {
    optpart_planner *in_c;
    const uint64_t *expected;
    size_t count;
    OK(optpart_new(OPTPART_MODEL_DEFLATE, &in_c));
    OK(optpart_cuts(in_c, input, sizeof input, &expected, &count));
    CHECK(count > 1);

    Ends ends;
    std::vector<uint8_t> output;
    optpart::planner first(OPTPART_MODEL_DEFLATE);
    first.set_emit([&](const optpart_block &block) {
        output.insert(output.end(), block.data, block.data + block.length);
        ends.push_back(block.offset + block.length);
    });
    optpart::planner planner = std::move(first);
    for (size_t at = 0; at < sizeof input; at += 1000) planner.feed(input + at, 1000);
    planner.finish();
    CHECK(ends == Ends(expected, expected + count) && planner.stat(OPTPART_STAT_BLOCKS) == count);
    CHECK(output == std::vector<uint8_t>(input, input + sizeof input));
    CHECK(planner.reset().cuts(input, sizeof input) == Ends(expected, expected + count));
    optpart_free(in_c);

    const optpart_token tokens[] = {{'a', 0}, {258, 1}};
    CHECK(planner.reset().feed_tokens(tokens, 2).finish().stat(OPTPART_STAT_EMITTED) == 259);
}

static void takes_a_cost() {
    Ends ends;
    optpart::planner planner(OPTPART_MODEL_HOST);
    const auto by_tens = [](const optpart_span &span) {
        return span.offset / 10 == (span.offset + span.length - 1) / 10 ? 0.25 : 25;
    };
    planner.set_cost(optpart::scaled(by_tens, 1000));
    planner.set_emit(
        [&](const optpart_block &block) { ends.push_back(block.offset + block.length); });
    planner.feed_count(14).flush().feed_count(11).finish();
    CHECK(ends == Ends({10, 14, 20, 25}) && planner.stat(OPTPART_STAT_PREDICTED_BITS) == 1000);

    ends.clear();
    const uint32_t symbols[7] = {0};
    planner.reset().feed_symbols(symbols, 7).mark().feed_symbols(symbols, 3).mark();
    planner.feed_symbols(symbols, 7).finish();
    CHECK(ends == Ends({10, 17}));

    CHECK(planner.reset().set_lengths({5}).get(OPTPART_PARAM_MAX_BLOCK) == 5);
    CHECK(planner.cuts(input, 15) == Ends({5, 10, 15}));
    planner.reset().set_lengths({}).set_cost(nullptr);
    FAILS_ON(planner, cuts(input, 15), NO_CALLBACK);
}

static void failures() {
    optpart::planner planner(OPTPART_MODEL_HOST);
    planner.set(OPTPART_PARAM_MAX_BLOCK, 5000).set(OPTPART_PARAM_THREADS, 3);
    planner.set_measure([](const optpart_span &span) { return 99 + span.length; });
    planner.set_emit([](const optpart_block &) { return 1; });
    FAILS_ON(planner, feed(input, sizeof input).finish(), CALLBACK);
    CHECK(planner.stat(OPTPART_STAT_INPUT) == sizeof input);

    planner.reset().set_emit([](const optpart_block &) { return 0; });
    planner.set_progress([](uint64_t, uint64_t) { return 1; });
    FAILS_ON(planner, feed(input, sizeof input).finish(), CANCELLED);

    // A callback that comes too late is refused, and the one before stays in use.
    planner.reset().set_progress(nullptr).feed(input, 100);
    FAILS_ON(planner, set_measure([](const optpart_span &) { return 1; }), SEQUENCE);
    CHECK(planner.finish().stat(OPTPART_STAT_PREDICTED_BITS) == 199);

#if OPTPART_HAS_EXCEPTIONS
    planner.reset().set_emit([](const optpart_block &) { throw 1; });
    CHECK(thrown_by([&] { planner.feed(input, 100).finish(); }) == 1);
    planner.reset().set_measure([](const optpart_span &) -> int { throw 2; });
    CHECK(thrown_by([&] { planner.cuts(input, sizeof input); }) == 2);
#else
    FAILS(optpart::planner(OPTPART_MODEL_LZ).set(OPTPART_PARAM_ORDER, -1).finish().status(), RANGE);
#endif
    planner.reset().set_measure(nullptr);
    FAILS_ON(planner, cuts(input, 100), NO_CALLBACK);
}

int main() {
    fill(input, sizeof input);
    streams_as_c_does();
    takes_a_cost();
    failures();
}
