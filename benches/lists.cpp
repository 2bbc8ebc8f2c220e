// Measures the partitioner on posting lists, through the C ABI, beside the optimum and a peer.
//
//     lists [--effort N] [--optimum] [--cost NAME] FILE.docs...
//
// For the sizes of lists the peer is ds2i's search, which is left out unless its
// optimal_partition.hpp is on the include path. For block-max WAND it is window_search.hpp. A
// peer's cost is inlined, and ours is called through a pointer. Our times include building the
// range tables. Times are the least of three runs over all lists.
#include "window_search.hpp"
#include <optpart_partition.hpp>
#if __has_include(<optimal_partition.hpp>)
#include <optimal_partition.hpp>
#define HAS_DS2I 1
#endif

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

namespace {

uint64_t ceil_log2(uint64_t value) { return value > 1 ? optpart_floor_log2(value - 1) + 1 : 0; }

struct List {
    std::vector<uint32_t> items;
    // What the term adds to each document's score.
    std::vector<float> scores;

    uint64_t universe(uint64_t from, uint64_t to) const {
        return items[to - 1] - (from > 0 ? items[from - 1] : items[0] - 1);
    }
};

// A block is a run, a bitmap or Elias-Fano codes, with the pointers for skipping that ds2i adds.
struct EliasFano {
    uint64_t operator()(uint64_t universe, uint64_t count) const {
        if (universe == count) return 64;
        uint64_t low = optpart_floor_log2(universe / count), high = count + (universe >> low) + 2;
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

// Each of these plans one list.
using Planning = void (*)(optpart::partitioner &, const List &);

template <class Cost> void by_universe(optpart::partitioner &partitioner, const List &list) {
    partitioner.partition(list.items.size(), [&](uint64_t from, uint64_t to) {
        return Cost()(list.universe(from, to), to - from);
    });
}

void bit_packed(optpart::partitioner &partitioner, const List &list) {
    std::vector<uint8_t> widths(list.items.size());
    for (size_t at = 0; at < widths.size(); at++) widths[at] = ceil_log2(list.universe(at, at + 1));
    optpart::range_max<uint8_t> widest(widths);
    partitioner.partition(widths.size(), [&](uint64_t from, uint64_t to) {
        return 40 + (to - from) * widest(from, to);
    });
}

// Block-max WAND keeps each block's top score. A block costs a fixed amount, and by how much that
// top overstates its scores.
const double WAND_BLOCK = 12, WAND_SCALE = 1e5;

// It is quicker to scale each score once than to scale each cost.
void block_max(optpart::partitioner &partitioner, const List &list) {
    std::vector<uint32_t> scores(list.scores.size());
    for (size_t at = 0; at < scores.size(); at++)
        scores[at] = optpart_scaled(list.scores[at], WAND_SCALE);
    optpart::range_max<uint32_t> top(scores);
    optpart::range_sum<uint32_t> sum(scores);
    partitioner.partition(scores.size(), [&](uint64_t from, uint64_t to) {
        return uint64_t(WAND_BLOCK * WAND_SCALE) + (to - from) * top(from, to) - sum(from, to);
    });
}

void block_max_in_fractions(optpart::partitioner &partitioner, const List &list) {
    optpart::range_max<float> top(list.scores);
    optpart::range_sum<float> sum(list.scores);
    auto cost = [&](uint64_t from, uint64_t to) {
        return WAND_BLOCK + double(to - from) * top(from, to) - sum(from, to);
    };
    partitioner.partition(list.scores.size(), optpart::scaled(cost, WAND_SCALE));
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

Result ours(std::vector<List> &lists, Planning plan, const Search &search, int effort) {
    optpart::partitioner partitioner;
    partitioner.set(OPTPART_PARAM_METHOD, search.method).set(OPTPART_PARAM_EFFORT, effort);
    partitioner.set(OPTPART_PARAM_EPSILON_PPM, search.epsilon_ppm);
    // Without a limit, the longest lists would take hours. Longer blocks gain next to nothing.
    if (search.method == OPTPART_METHOD_EXACT) partitioner.set(OPTPART_PARAM_MAX_BLOCK, 8192);
    return timed(lists, search.runs, [&](List &list, uint64_t &calls) {
        plan(partitioner, list);
        calls += partitioner.stat(OPTPART_PARTITION_STAT_CALLS);
        return partitioner.cost();
    });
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

// With PISA's settings.
Result wand_peer(std::vector<List> &lists) {
    return timed(lists, 3, [](List &list, uint64_t &) {
        return optpart_scaled(window_search(list.scores, WAND_BLOCK, 0.01, 0.4), WAND_SCALE);
    });
}

struct Cost {
    std::string name;
    Planning plan;
    Result (*peer)(std::vector<List> &);
};

const Cost COSTS[] = {{"Elias-Fano", by_universe<EliasFano>, peer<EliasFano>},
                      {"offsets", by_universe<Offsets>, peer<Offsets>},
                      {"bit-packing", bit_packed, [](std::vector<List> &) { return Result(); }},
                      {"block-max", block_max, wand_peer},
                      {"block-max in fractions", block_max_in_fractions, wand_peer}};

// Prints by how much a result is larger than another, in all and on its worst list.
void print_excess(const Result &result, const Result &other) {
    if (other.costs.empty()) return void(std::printf(" | |"));
    double worst = 0;
    for (size_t list = 0; list < other.costs.size(); list++)
        worst = std::max(worst, double(result.costs[list]) / other.costs[list]);
    std::printf(" %+.2f%% | %+.1f%% |", 100 * (result.total() / other.total() - 1),
                100 * (worst - 1));
}

// ds2i's files are lists of 32-bit words, each after its length. It gives none if the file is cut.
std::vector<std::vector<uint32_t>> read_words(const std::string &path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<std::vector<uint32_t>> lists;
    for (uint32_t count; file.read(reinterpret_cast<char *>(&count), 4);) {
        lists.emplace_back(count);
        if (!file.read(reinterpret_cast<char *>(lists.back().data()), 4 * std::streamsize(count)))
            return {};
    }
    return lists;
}

// The first list of a .docs file holds only the number of documents. The scores are BM25's, with
// k1 = 0.9 and b = 0.4. Without a .freqs file, a term counts once in each of its documents.
std::vector<List> read_lists(const std::string &path) {
    auto documents = read_words(path);
    auto counts = read_words(path.substr(0, path.rfind('.')) + ".freqs");
    if (documents.empty() || documents[0].size() != 1) return {};
    std::vector<double> lengths(documents[0][0]);
    documents.erase(documents.begin());
    counts.resize(documents.size());
    double mean_length = 0;
    for (size_t term = 0; term < documents.size(); term++) {
        counts[term].resize(documents[term].size(), 1);
        for (size_t at = 0; at < documents[term].size(); at++) {
            lengths.at(documents[term][at]) += counts[term][at];
            mean_length += double(counts[term][at]) / lengths.size();
        }
    }
    std::vector<List> lists;
    for (size_t term = 0; term < documents.size(); term++) {
        List list{std::move(documents[term]), {}};
        double having = list.items.size();
        double rarity = std::max(1e-6, std::log((lengths.size() - having + 0.5) / (having + 0.5)));
        for (size_t at = 0; at < list.items.size(); at++) {
            double count = counts[term][at], length = lengths[list.items[at]] / mean_length;
            list.scores.push_back(rarity * 1.9 * count / (count + 0.9 * (0.6 + 0.4 * length)));
        }
        if (having > 0) lists.push_back(std::move(list));
    }
    return lists;
}

} // namespace

int main(int argc, char **argv) {
    int effort = 5;
    bool wants_optimum = false;
    std::string only_cost;
    std::puts(
        "| lists | cost | method | over the peer | worst | over the optimum | worst | time over "
        "the peer's | ns for an item | calls for an item |");
    for (int index = 1; index < argc; index++) {
        std::string word = argv[index];
        if (word == "--effort" && index + 1 < argc) effort = std::atoi(argv[++index]);
        if (word == "--cost" && index + 1 < argc) only_cost = argv[++index];
        wants_optimum |= word == "--optimum";
        if (word == "--effort" || word == "--cost" || word == "--optimum") continue;
        std::vector<List> lists = read_lists(word);
        if (lists.empty()) return std::fprintf(stderr, "%s: not a .docs file\n", word.c_str()), 1;
        double items = 0;
        for (const List &list : lists) items += list.items.size();

        for (const Cost &cost : COSTS) {
            if (!only_cost.empty() && cost.name != only_cost) continue;
            Result peer = cost.peer(lists);
            Result optimum = wants_optimum ? ours(lists, cost.plan, OPTIMUM, effort) : Result();
            for (const Search &search : SEARCHES) {
                Result result = ours(lists, cost.plan, search, effort);
                std::printf("| %s | %s | %s |", word.substr(word.rfind('/') + 1).c_str(),
                            cost.name.c_str(), search.name);
                print_excess(result, peer);
                print_excess(result, optimum);
                if (!peer.costs.empty()) std::printf(" %.3f", result.seconds / peer.seconds);
                std::printf(" | %.0f | %.1f |\n", 1e9 * result.seconds / items,
                            result.calls / items);
            }
        }
    }
}
