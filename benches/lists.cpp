// Measures the partitioner on posting lists, through the C ABI, beside the optimum and ds2i's
// search.
//
//     lists [--effort N] [--optimum] FILE.docs...
//
// ds2i is left out unless its optimal_partition.hpp is on the include path. Its cost is inlined,
// and ours is called through a pointer. Times are the least of three runs over all lists.
#include <optpart.h>
#if __has_include(<optimal_partition.hpp>)
#include <optimal_partition.hpp>
#define HAS_DS2I 1
#endif

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

namespace {

uint64_t floor_log2(uint64_t value) { return 63 - __builtin_clzll(value); }
uint64_t ceil_log2(uint64_t value) { return value > 1 ? floor_log2(value - 1) + 1 : 0; }

struct List {
    std::vector<uint32_t> items;
    // widest[k][i] is the bits of the widest gap among the 2^k from item i on.
    std::vector<std::vector<uint8_t>> widest;

    uint64_t universe(uint64_t from, uint64_t to) const {
        return items[to - 1] - (from > 0 ? items[from - 1] : items[0] - 1);
    }

    void index_gaps() {
        widest.emplace_back();
        for (size_t at = 0; at < items.size(); at++)
            widest[0].push_back(ceil_log2(universe(at, at + 1)));
        for (size_t half = 1; 2 * half <= items.size(); half *= 2) {
            std::vector<uint8_t> row(widest.back().begin() + half, widest.back().end());
            for (size_t at = 0; at < row.size(); at++)
                row[at] = std::max(row[at], widest.back()[at]);
            widest.push_back(std::move(row));
        }
    }
};

// A block is a run, a bitmap or Elias-Fano codes, with the pointers for skipping that ds2i adds.
struct EliasFano {
    uint64_t operator()(uint64_t universe, uint64_t count) const {
        if (universe == count) return 64;
        uint64_t low = floor_log2(universe / count), high = count + (universe >> low) + 2;
        uint64_t coded =
            count * low + high + ((high - count) / 512 + count / 256) * ceil_log2(high);
        uint64_t bitmap =
            universe + universe / 512 * ceil_log2(count + 1) + count / 256 * ceil_log2(universe);
        return 64 + std::min(coded, bitmap) + 1;
    }
};

struct Offsets {
    uint64_t operator()(uint64_t universe, uint64_t count) const {
        return 48 + count * ceil_log2(universe);
    }
};

template <class Cost> int64_t by_universe(void *list, uint64_t from, uint64_t to) {
    return Cost()(static_cast<List *>(list)->universe(from, to), to - from);
}

int64_t bit_packed(void *list, uint64_t from, uint64_t to) {
    uint64_t row = floor_log2(to - from);
    const std::vector<uint8_t> &widest = static_cast<List *>(list)->widest[row];
    return 40 + (to - from) * std::max(widest[from], widest[to - (uint64_t(1) << row)]);
}

struct Result {
    std::vector<uint64_t> costs;
    double seconds = 1e9;
    uint64_t calls = 0;

    double total() const {
        double sum = 0;
        for (uint64_t cost : costs) sum += cost;
        return sum;
    }
};

template <class Plan> Result timed(std::vector<List> &lists, int runs, Plan plan) {
    Result result;
    while (runs-- > 0) {
        result.costs.clear();
        result.calls = 0;
        std::clock_t start = std::clock();
        for (List &list : lists) result.costs.push_back(plan(list, result.calls));
        result.seconds = std::min(result.seconds, double(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return result;
}

void check(optpart_status status) {
    if (status == OPTPART_OK) return;
    std::fprintf(stderr, "%s\n", optpart_strerror(status));
    std::exit(1);
}

struct Search {
    const char *name;
    optpart_method method;
    int64_t epsilon_ppm;
    int runs;
};

const Search SEARCHES[] = {{"FAST", OPTPART_METHOD_FAST, 300000, 3},
                           {"BOUNDED", OPTPART_METHOD_BOUNDED, 300000, 3},
                           {"epsilon 0", OPTPART_METHOD_BOUNDED, 0, 3}};
const Search OPTIMUM = {"EXACT", OPTPART_METHOD_EXACT, 0, 1};

Result ours(std::vector<List> &lists, optpart_cost_fn cost, const Search &search, int effort) {
    optpart_partitioner *partitioner;
    check(optpart_partition_new(&partitioner));
    check(optpart_partition_set(partitioner, OPTPART_PARAM_METHOD, search.method));
    check(optpart_partition_set(partitioner, OPTPART_PARAM_EPSILON_PPM, search.epsilon_ppm));
    check(optpart_partition_set(partitioner, OPTPART_PARAM_EFFORT, effort));
    // Without a limit, the longest lists would take hours. Longer blocks gain next to nothing.
    if (search.method == OPTPART_METHOD_EXACT)
        check(optpart_partition_set(partitioner, OPTPART_PARAM_MAX_BLOCK, 8192));
    Result result = timed(lists, search.runs, [&](List &list, uint64_t &calls) {
        const uint64_t *ends;
        size_t blocks;
        uint64_t total, own_calls;
        check(optpart_partition(partitioner, list.items.size(), cost, &list, &ends, &blocks));
        check(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_COST, &total));
        check(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_CALLS, &own_calls));
        calls += own_calls;
        return total;
    });
    optpart_partition_free(partitioner);
    return result;
}

// Without ds2i the result has no costs.
template <class Cost> Result peer([[maybe_unused]] std::vector<List> &lists) {
#ifdef HAS_DS2I
    return timed(lists, 3, [](List &list, uint64_t &) {
        size_t count = list.items.size();
        return ds2i::optimal_partition(list.items.begin(), list.universe(0, count), count, Cost(),
                                       0.03, 0.3)
            .cost_opt;
    });
#else
    return Result();
#endif
}

// Prints by how much a result is larger than another, in all and on its worst list.
void print_excess(const Result &result, const Result &other) {
    if (other.costs.empty()) return void(std::printf(" | |"));
    double worst = 0;
    for (size_t list = 0; list < other.costs.size(); list++)
        worst = std::max(worst, double(result.costs[list]) / other.costs[list]);
    std::printf(" %+.2f%% | %+.1f%% |", 100 * (result.total() / other.total() - 1),
                100 * (worst - 1));
}

// A .docs file is lists of 32-bit words, each after its length. The first holds only the number of
// documents.
std::vector<List> read_lists(const std::string &path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<List> lists;
    file.ignore(8);
    for (uint32_t count; file.read(reinterpret_cast<char *>(&count), 4);) {
        List list{std::vector<uint32_t>(count), {}};
        if (!file.read(reinterpret_cast<char *>(list.items.data()), 4 * std::streamsize(count)))
            return {};
        list.index_gaps();
        if (count > 0) lists.push_back(std::move(list));
    }
    return lists;
}

} // namespace

int main(int argc, char **argv) {
    int effort = 5;
    bool wants_optimum = false;
    std::puts("| lists | cost | method | over ds2i | worst | over the optimum | worst | time over "
              "ds2i's | ns for an item | calls for an item |");
    for (int index = 1; index < argc; index++) {
        std::string word = argv[index];
        if (word == "--effort" && index + 1 < argc) effort = std::atoi(argv[++index]);
        wants_optimum |= word == "--optimum";
        if (word == "--effort" || word == "--optimum") continue;
        std::vector<List> lists = read_lists(word);
        if (lists.empty()) return std::fprintf(stderr, "%s: not a .docs file\n", word.c_str()), 1;
        double items = 0;
        for (const List &list : lists) items += list.items.size();

        auto measure = [&](const char *name, optpart_cost_fn cost, const Result &ds2i) {
            Result optimum = wants_optimum ? ours(lists, cost, OPTIMUM, effort) : Result();
            for (const Search &search : SEARCHES) {
                Result result = ours(lists, cost, search, effort);
                std::printf("| %s | %s | %s |", word.substr(word.rfind('/') + 1).c_str(), name,
                            search.name);
                print_excess(result, ds2i);
                print_excess(result, optimum);
                if (!ds2i.costs.empty()) std::printf(" %.3f", result.seconds / ds2i.seconds);
                std::printf(" | %.0f | %.1f |\n", 1e9 * result.seconds / items,
                            result.calls / items);
            }
        };
        measure("Elias-Fano", by_universe<EliasFano>, peer<EliasFano>(lists));
        measure("offsets", by_universe<Offsets>, peer<Offsets>(lists));
        measure("bit-packing", bit_packed, Result());
    }
}
