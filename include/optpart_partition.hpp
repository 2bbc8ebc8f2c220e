// The partitioner of liboptpart for C++11 and later. optpart_partition.h says what each call does.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     optpart::partitioner partitioner;
//     partitioner.set(OPTPART_PARAM_METHOD, OPTPART_METHOD_FAST);
//     auto cost = [&](uint64_t from, uint64_t to) { return bits_as_one_block(list, from, to); };
//     std::vector<uint64_t> ends = partitioner.partition(list.size(), cost);
#ifndef OPTPART_PARTITION_HPP
#define OPTPART_PARTITION_HPP

#include "optpart_partition.h"

#include <exception>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace optpart {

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

// It can be moved, but not copied. Keep one for many lists, so that its memory is used again.
class partitioner {
  public:
    partitioner() {
        optpart_partitioner *handle = nullptr;
        check(optpart_partition_new(&handle));
        handle_.reset(handle);
    }

    partitioner &set(optpart_param param, int64_t value) {
        check(optpart_partition_set(handle_.get(), param, value));
        return *this;
    }

    // Returns where the blocks end. `cost(from, to)` returns an integer, or OPTPART_DOES_NOT_FIT.
    // Whatever it throws is thrown from here, without passing through the library. If `present` has
    // the ends of the blocks that you would otherwise use, the result costs no more than those.
    template <class Cost>
    std::vector<uint64_t> partition(uint64_t count, Cost &&cost,
                                    const std::vector<uint64_t> &present = {}) {
        call<Cost> state{cost, nullptr};
        return run(state, present, [&](const uint64_t **ends, size_t *blocks) {
            return optpart_partition(handle_.get(), count, call<Cost>::ask, &state, ends, blocks);
        });
    }

    // The same for coders that can only be fed, of which you can keep `slots`. `grow(slot, from,
    // done, to)` feeds that slot's coder the items from `done` on, and returns the block's cost.
    // If `done` equals `from`, it starts a new block.
    template <class Grow>
    std::vector<uint64_t> partition_growing(uint64_t count, size_t slots, Grow &&grow,
                                            const std::vector<uint64_t> &present = {}) {
        call<Grow> state{grow, nullptr};
        return run(state, present, [&](const uint64_t **ends, size_t *blocks) {
            return optpart_partition_growing(handle_.get(), count, slots, call<Grow>::ask, &state,
                                             ends, blocks);
        });
    }

    // The sum of the blocks' costs in the latest list.
    uint64_t cost() const {
        uint64_t value = 0;
        check(optpart_partition_get_stat(handle_.get(), OPTPART_PARTITION_STAT_COST, &value));
        return value;
    }

  private:
    template <class Cost> struct call {
        Cost &cost;
        std::exception_ptr thrown;

        template <class... Numbers> static int64_t ask(void *user, Numbers... numbers) noexcept {
            call &self = *static_cast<call *>(user);
            try {
                auto cost = self.cost(numbers...);
                static_assert(std::is_integral<decltype(cost)>::value,
                              "a cost is an integer; scale a fraction up");
                return static_cast<int64_t>(cost);
            } catch (...) {
                self.thrown = std::current_exception();
                return -1;
            }
        }
    };

    template <class Call, class Plan>
    std::vector<uint64_t> run(Call &state, const std::vector<uint64_t> &present, Plan plan) {
        const uint64_t *ends = nullptr;
        size_t blocks = 0;
        check(optpart_partition_set_present(handle_.get(), present.data(), present.size()));
        optpart_status status = plan(&ends, &blocks);
        if (state.thrown) std::rethrow_exception(state.thrown);
        check(status);
        return std::vector<uint64_t>(ends, ends + blocks);
    }

    struct deleter {
        void operator()(optpart_partitioner *handle) const noexcept {
            optpart_partition_free(handle);
        }
    };

    static void check(optpart_status status) {
        if (status != OPTPART_OK) throw error(status);
    }

    std::unique_ptr<optpart_partitioner, deleter> handle_;
};

} // namespace optpart

#endif
