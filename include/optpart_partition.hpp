// The partitioner of liboptpart for C++11 and later. optpart_partition.h says what each call does.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     optpart::partitioner partitioner;
//     partitioner.set(OPTPART_PARAM_METHOD, OPTPART_METHOD_FAST);
//     auto cost = [&](uint64_t from, uint64_t to) { return bits_as_one_block(list, from, to); };
//     std::vector<uint64_t> ends = partitioner.partition(list.size(), cost);
//
// A failure is thrown as an optpart::error. Whatever a callback throws is thrown from the call that
// led to it, without passing through the library.
//
// With -fno-exceptions, a handle keeps its first failure, as a stream of <iostream> does. Its later
// calls do nothing and return no blocks, until clear(). So check status() after the last call.
#ifndef OPTPART_PARTITION_HPP
#define OPTPART_PARTITION_HPP

#include "optpart_cost.hpp"
#include "optpart_partition.h"

#include <atomic>
#include <cstddef>
#include <exception>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

OPTPART_BEGIN_NAMESPACE

// What the library's own failures are thrown as.
class error : public std::runtime_error {
  public:
    explicit error(optpart_status status)
        : std::runtime_error(optpart_strerror(status)), status_(status) {}
    // One of the OPTPART_ERROR_ numbers.
    optpart_status status() const noexcept { return status_; }

  private:
    optpart_status status_;
};

namespace detail {

// Keeps the first exception from a callback, on any thread, until the library has returned.
class catcher {
  public:
    // Returns what `work` does. If that throws it returns -1, which stops the library.
    template <class Work> auto guard(Work work) noexcept -> decltype(work()) {
#if OPTPART_HAS_EXCEPTIONS
        try {
            return work();
        } catch (...) {
            if (!has_caught_.exchange(true)) caught_ = std::current_exception();
            return -1;
        }
#else
        return work();
#endif
    }

    void rethrow() {
        if (!has_caught_.exchange(false)) return;
        std::exception_ptr caught;
        std::swap(caught, caught_);
        std::rethrow_exception(caught);
    }

  private:
    std::atomic<bool> has_caught_{false};
    std::exception_ptr caught_;
};

template <class Number> int64_t as_cost(Number cost) {
    static_assert(std::is_integral<Number>::value,
                  "a cost is an integer; for fractions, pass optpart::scaled(cost, scale), or "
                  "return optpart_scaled(cost, scale)");
    return static_cast<int64_t>(cost);
}

// What the library gets as a callback's `user`.
template <class Function> struct callback {
    Function function;
    catcher *exceptions;

    template <class... Numbers> static int64_t cost(void *user, Numbers... numbers) noexcept {
        callback &self = *static_cast<callback *>(user);
        return self.exceptions->guard([&] { return as_cost(self.function(numbers...)); });
    }
};

// What the partitioner and the planner share: a C handle, and how failures reach the caller.
template <class Handle> class handle {
  public:
    // The failure that is kept, or OPTPART_OK. With exceptions none is kept.
    optpart_status status() const noexcept { return status_; }
    void clear() noexcept { status_ = OPTPART_OK; }

  protected:
    explicit handle(void (*free_handle)(Handle *)) : handle_(nullptr, free_handle) {}

    // Calls a C function with the handle and these arguments, and says whether it succeeded.
    template <class Function, class... Arguments>
    bool call(Function function, Arguments... arguments) const {
        return status_ == OPTPART_OK && check(function(handle_.get(), arguments...));
    }

    bool check(optpart_status status) const {
#if OPTPART_HAS_EXCEPTIONS
        if (exceptions_) exceptions_->rethrow();
        if (status != OPTPART_OK) throw error(status);
#endif
        if (status_ == OPTPART_OK) status_ = status;
        return status_ == OPTPART_OK;
    }

    // The same for a C function whose last two arguments lend the ends of the blocks.
    template <class Function, class... Arguments>
    std::vector<uint64_t> ends_from(Function function, Arguments... arguments) {
        const uint64_t *ends = nullptr;
        size_t blocks = 0;
        if (!call(function, arguments..., &ends, &blocks)) return {};
        return std::vector<uint64_t>(ends, ends + blocks);
    }

    // Sets a callback that lasts beyond this call. `kept` owns it from then on.
    template <class Setter, class Entry, class Function>
    void keep(std::shared_ptr<void> &kept, Setter setter, Entry entry, Function function) {
        std::shared_ptr<void> user(new callback<Function>{std::move(function), exceptions_.get()});
        if (call(setter, entry, user.get())) kept = std::move(user);
    }

    template <class Setter> void forget(std::shared_ptr<void> &kept, Setter setter) {
        if (call(setter, nullptr, nullptr)) kept.reset();
    }

    // It is on the heap so that the callbacks still find it after the handle has been moved.
    std::unique_ptr<catcher> exceptions_{new catcher};
    std::unique_ptr<Handle, void (*)(Handle *)> handle_;

  private:
    mutable optpart_status status_ = OPTPART_OK;
};

// Hands the C functions of optpart_windows on to a container of windows.
template <class Windows> struct window_calls {
    Windows &windows;
    catcher *exceptions;
    // Once a change has thrown, nobody knows what the windows hold. They are left alone then.
    bool is_broken;

    template <bool is_append>
    static void change(void *user, size_t window, uint64_t from, uint64_t to) noexcept {
        window_calls &self = *static_cast<window_calls *>(user);
        self.is_broken = self.is_broken || self.exceptions->guard([&] {
            is_append ? void(self.windows[window].append(from, to))
                      : void(self.windows[window].remove(from, to));
            return 0;
        }) != 0;
    }

    static int64_t size(void *user, size_t window) noexcept {
        window_calls &self = *static_cast<window_calls *>(user);
        if (self.is_broken) return -1;
        return self.exceptions->guard([&] { return as_cost(self.windows[window].cost()); });
    }
};

} // namespace detail

// It can be moved, but not copied. Keep one for many lists, so that its memory is used again.
class partitioner : public detail::handle<optpart_partitioner> {
  public:
    partitioner() : handle(optpart_partition_free) {
        optpart_partitioner *made = nullptr;
        check(optpart_partition_new(&made));
        handle_.reset(made);
    }

    partitioner &set(optpart_param param, int64_t value) {
        call(optpart_partition_set, param, value);
        return *this;
    }

    // Allows only blocks of these lengths in all later lists, or all again if there are none.
    partitioner &set_lengths(const std::vector<uint64_t> &lengths) {
        call(optpart_partition_set_lengths, lengths.data(), lengths.size());
        return *this;
    }

    // Keeps `measure(from, to)`, which gives real sizes, for all later lists. The cost then only
    // proposes the cuts. nullptr removes it.
    template <class Measure> partitioner &set_measure(Measure measure) {
        const optpart_cost_fn entry = detail::callback<Measure>::cost;
        keep(measure_, optpart_partition_set_measure, entry, std::move(measure));
        return *this;
    }
    partitioner &set_measure(std::nullptr_t) {
        forget(measure_, optpart_partition_set_measure);
        return *this;
    }

    // Returns where the blocks end. `cost(from, to)` returns an integer, or OPTPART_DOES_NOT_FIT;
    // for fractions, see optpart::scaled. If `present` has the ends of the blocks that you would
    // otherwise use, the result costs no more than those.
    template <class Cost>
    std::vector<uint64_t> partition(uint64_t count, Cost &&cost,
                                    const std::vector<uint64_t> &present = {}) {
        detail::callback<Cost &> user{cost, exceptions_.get()};
        const optpart_cost_fn entry = detail::callback<Cost &>::cost;
        set_present(present);
        return ends_from(optpart_partition, count, entry, &user);
    }

    // The same for a cost that keeps some state. `windows` is a vector or the like, and 64 suit the
    // default settings. Each window starts empty, and has `append(from, to)`, which adds items at
    // its end, `remove(from, to)`, which takes them from its start, and `cost()`. They are empty
    // again afterwards, unless `append` or `remove` threw.
    template <class Windows>
    std::vector<uint64_t> partition_windows(uint64_t count, Windows &windows,
                                            const std::vector<uint64_t> &present = {}) {
        using calls = detail::window_calls<Windows>;
        calls user{windows, exceptions_.get(), false};
        const optpart_windows entries{windows.size(), calls::template change<true>,
                                      calls::template change<false>, calls::size};
        set_present(present);
        return ends_from(optpart_partition_windows, count, &entries, &user);
    }

    // The same for coders that can only be fed, of which you can keep `slots`. `grow(slot, from,
    // done, to)` feeds that slot's coder the items from `done` on, and returns the block's cost.
    // If `done` equals `from`, it starts a new block.
    template <class Grow>
    std::vector<uint64_t> partition_growing(uint64_t count, size_t slots, Grow &&grow,
                                            const std::vector<uint64_t> &present = {}) {
        detail::callback<Grow &> user{grow, exceptions_.get()};
        const optpart_grow_fn entry = detail::callback<Grow &>::cost;
        set_present(present);
        return ends_from(optpart_partition_growing, count, slots, entry, &user);
    }

    // A figure about the latest list.
    uint64_t stat(optpart_partition_stat which) const {
        uint64_t value = 0;
        call(optpart_partition_get_stat, which, &value);
        return value;
    }

    // The sum of the blocks' costs in the latest list, as they were after any scaling.
    uint64_t cost() const { return stat(OPTPART_PARTITION_STAT_COST); }

  private:
    void set_present(const std::vector<uint64_t> &ends) {
        call(optpart_partition_set_present, ends.data(), ends.size());
    }

    std::shared_ptr<void> measure_;
};

OPTPART_END_NAMESPACE

#endif
