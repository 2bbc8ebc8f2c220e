// All of liboptpart for C++11 and later: the C functions, and classes for the partitioner and the
// planner. optpart.h says what each call does, and optpart_partition.hpp how failures are reported.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     optpart::planner planner(OPTPART_MODEL_DEFLATE);
//     planner.set_emit([&](const optpart_block &block) { compress_as_one_block(block); });
//     while (size_t length = read_some(buffer)) planner.feed(buffer, length);
//     planner.finish();
#ifndef OPTPART_HPP
#define OPTPART_HPP

#include "optpart.h"
#include "optpart_partition.hpp"

OPTPART_BEGIN_NAMESPACE

namespace detail {

// The planner's callbacks. Those that may stop it return either nothing, or an int as in C.
template <class Function> struct planner_calls {
    using user_type = callback<Function>;

    static int64_t size(void *user, const optpart_span *span) noexcept {
        return user_type::template cost<const optpart_span &>(user, *span);
    }

    static int emit(void *user, const optpart_block *block) noexcept { return tell(user, *block); }

    static int progress(void *user, uint64_t fed, uint64_t emitted) noexcept {
        return tell(user, fed, emitted);
    }

  private:
    template <class... Arguments> static int tell(void *user, const Arguments &...arguments) {
        user_type &self = *static_cast<user_type *>(user);
        using answer = decltype(self.function(arguments...));
        static_assert(
            !std::is_same<answer, bool>::value,
            "true could mean stop or go on: return nothing, or an int that is 0 to go on");
        return self.exceptions->guard(
            [&] { return stops(std::is_void<answer>(), self.function, arguments...); });
    }

    template <class... Arguments>
    static int stops(std::true_type, Function &function, const Arguments &...arguments) {
        function(arguments...);
        return 0;
    }

    template <class... Arguments>
    static int stops(std::false_type, Function &function, const Arguments &...arguments) {
        return function(arguments...) != 0;
    }
};

} // namespace detail

// Plans one stream at a time. It can be moved, but not copied, and keeps the callbacks that it is
// given. After a failure in the middle of a stream, call reset().
class planner : public detail::handle<optpart_planner> {
  public:
    explicit planner(optpart_model model) : handle(optpart_free) {
        optpart_planner *made = nullptr;
        check(optpart_new(model, &made));
        handle_.reset(made);
    }

    planner &set(optpart_param param, int64_t value) { return then(optpart_set, param, value); }

    int64_t get(optpart_param param) const {
        int64_t value = 0;
        call(optpart_get, param, &value);
        return value;
    }

    planner &set_lengths(const std::vector<uint64_t> &lengths) {
        return then(optpart_set_lengths, lengths.data(), lengths.size());
    }

    // `emit(const optpart_block &)` takes each block. It may return an int, and nonzero stops.
    template <class Emit> planner &set_emit(Emit emit) {
        keep(emit_, optpart_set_emit, detail::planner_calls<Emit>::emit, std::move(emit));
        return *this;
    }

    // `cost(const optpart_span &)` is a quick estimate of a span's size. nullptr removes it.
    template <class Cost> planner &set_cost(Cost cost) {
        keep(cost_, optpart_set_cost, detail::planner_calls<Cost>::size, std::move(cost));
        return *this;
    }
    planner &set_cost(std::nullptr_t) {
        forget(cost_, optpart_set_cost);
        return *this;
    }

    // `measure(const optpart_span &)` is a span's real size. With several threads, it is called
    // from all of them at once. nullptr removes it.
    template <class Measure> planner &set_measure(Measure measure) {
        keep(measure_, optpart_set_measure, detail::planner_calls<Measure>::size,
             std::move(measure));
        return *this;
    }
    planner &set_measure(std::nullptr_t) {
        forget(measure_, optpart_set_measure);
        return *this;
    }

    // `progress(fed, emitted)` may return an int, and nonzero cancels. nullptr removes it.
    template <class Progress> planner &set_progress(Progress progress) {
        keep(progress_, optpart_set_progress, detail::planner_calls<Progress>::progress,
             std::move(progress));
        return *this;
    }
    planner &set_progress(std::nullptr_t) {
        forget(progress_, optpart_set_progress);
        return *this;
    }

    planner &feed(const void *data, size_t length) {
        return then(optpart_feed, static_cast<const uint8_t *>(data), length);
    }
    planner &feed_symbols(const uint32_t *symbols, size_t count) {
        return then(optpart_feed_symbols, symbols, count);
    }
    planner &feed_tokens(const optpart_token *tokens, size_t count) {
        return then(optpart_feed_tokens, tokens, count);
    }
    planner &feed_count(size_t count) { return then(optpart_feed_count, count); }
    planner &mark() { return then(optpart_mark); }
    planner &flush() { return then(optpart_flush); }
    planner &finish() { return then(optpart_finish); }

    // Plans `data` as a whole stream, and returns where the blocks end.
    std::vector<uint64_t> cuts(const void *data, size_t length) {
        return ends_from(optpart_cuts, static_cast<const uint8_t *>(data), length);
    }

    // Forgets the stream and any failure, and keeps the parameters and the callbacks.
    planner &reset() {
        clear();
        return then(optpart_reset);
    }

    // A figure about the stream so far. It works after a failure too.
    uint64_t stat(optpart_stat which) const {
        uint64_t value = 0;
        check(optpart_get_stat(handle_.get(), which, &value));
        return value;
    }

  private:
    template <class Function, class... Arguments>
    planner &then(Function function, Arguments... arguments) {
        call(function, arguments...);
        return *this;
    }

    std::shared_ptr<void> emit_, cost_, measure_, progress_;
};

OPTPART_END_NAMESPACE

#endif
