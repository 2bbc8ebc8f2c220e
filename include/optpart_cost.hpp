// Helpers for writing a quick cost in C++11 and later: optpart_cost.h as templates.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// This is the cost of block-max WAND, whose scores are fractions:
//
//     optpart::range_max<float> top(scores);
//     optpart::range_sum<float> sum(scores);
//     auto cost = [&](uint64_t from, uint64_t to) {
//         return 12 + double(to - from) * top(from, to) - sum(from, to);
//     };
//     auto ends = partitioner.partition(scores.size(), optpart::scaled(cost, 1e5));
#ifndef OPTPART_COST_HPP
#define OPTPART_COST_HPP

#include "optpart_cost.h"

#include <new>
#include <type_traits>
#include <utility>

// Without exceptions the classes behave differently. They get other names for the linker then, so
// that one program can have both kinds of source file.
#if defined __cpp_exceptions || defined __EXCEPTIONS || defined _CPPUNWIND
#define OPTPART_HAS_EXCEPTIONS 1
#define OPTPART_BEGIN_NAMESPACE namespace optpart {
#define OPTPART_END_NAMESPACE }
#else
#define OPTPART_HAS_EXCEPTIONS 0
#define OPTPART_BEGIN_NAMESPACE                                                                    \
    namespace optpart {                                                                            \
    inline namespace without_exceptions {
#define OPTPART_END_NAMESPACE                                                                      \
    }                                                                                              \
    }
#endif

OPTPART_BEGIN_NAMESPACE

namespace detail {

template <class Function> struct scaled_function {
    Function function;
    double scale;

    template <class... Arguments> int64_t operator()(const Arguments &...arguments) {
        return optpart_scaled(static_cast<double>(function(arguments...)), scale);
    }
};

template <class T> struct maxima { OPTPART_RANGE_TABLE(table, T, OPTPART_MAX) };

template <class T> struct minima { OPTPART_RANGE_TABLE(table, T, OPTPART_MIN) };

template <class T> struct sums {
    using integer = typename std::conditional<std::is_signed<T>::value, int64_t, uint64_t>::type;
    using sum_type = typename std::conditional<std::is_integral<T>::value, integer, double>::type;
    OPTPART_RANGE_SUMS(table, T, sum_type)
};

// Owns one of those tables. It can be moved, but not copied.
template <class T, class Kind> class range_table {
    static_assert(std::is_arithmetic<T>::value, "a range table holds numbers");
    typename Kind::table table_{};

  public:
    // Copies the values. If memory runs out it does as a std::vector does: it throws
    // std::bad_alloc, or without exceptions ends the program.
    range_table(const T *values, size_t count) {
        if (Kind::table_init(&table_, values, count) == OPTPART_OK) return;
#if OPTPART_HAS_EXCEPTIONS
        throw std::bad_alloc();
#else
        abort();
#endif
    }

    // The same from a vector, an array or a span.
    template <class Values, class = decltype(std::declval<const Values &>().data())>
    explicit range_table(const Values &values) : range_table(values.data(), values.size()) {}

    range_table(range_table &&other) noexcept { std::swap(table_, other.table_); }
    range_table &operator=(range_table &&other) noexcept {
        std::swap(table_, other.table_);
        return *this;
    }
    ~range_table() { Kind::table_free(&table_); }

    // The answer for the values `from` to `to - 1`, of which there must be at least one.
    auto operator()(uint64_t from, uint64_t to) const
        -> decltype(Kind::table_get(&table_, from, to)) {
        return Kind::table_get(&table_, from, to);
    }
};

} // namespace detail

// The largest and the smallest value in any range, in constant time. Each table takes 5 to 7 times
// the values' memory.
template <class T> using range_max = detail::range_table<T, detail::maxima<T>>;
template <class T> using range_min = detail::range_table<T, detail::minima<T>>;

// The sum of any range, as a double or a 64-bit integer. It takes 8 bytes for each value.
template <class T> using range_sum = detail::range_table<T, detail::sums<T>>;

// Makes a cost, a measure or a `grow` that returns fractions into one that returns integers.
// optpart_scaled says how, and how to choose the scale. Return infinity for a block that does not
// fit. A function that is passed by name is not copied, so it must outlast the result.
template <class Function>
detail::scaled_function<Function> scaled(Function &&function, double scale) {
    return {std::forward<Function>(function), scale};
}

OPTPART_END_NAMESPACE

#endif
