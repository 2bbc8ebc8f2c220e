// The peer for block-max WAND: the paper's search in the form that ds2i and PISA give it, after
// Mallia, Ottaviano, Porciani, Tonellotto and Venturini, "Faster BlockMax WAND with Variable-sized
// Blocks". Costs fall into classes that grow by the factor 1 + epsilon2. Each class has a window
// that slides over the list, and keeps its top score in a deque.
#include <algorithm>
#include <cstdint>
#include <deque>
#include <vector>

class ScoreWindow {
    const float *scores_;
    uint32_t from_ = 0, to_ = 0;
    double sum_ = 0;
    // The scores that no later one in the window exceeds. The first is the top.
    std::deque<float> tops_;

  public:
    explicit ScoreWindow(const float *scores) : scores_(scores) {}
    uint32_t end() const { return to_; }
    double excess() const { return double(to_ - from_) * tops_.front() - sum_; }

    void append() {
        float score = scores_[to_++];
        while (!tops_.empty() && tops_.back() < score) tops_.pop_back();
        tops_.push_back(score);
        sum_ += score;
    }

    void remove() {
        float score = scores_[from_++];
        if (tops_.front() == score) tops_.pop_front();
        sum_ -= score;
    }
};

// Returns the cost of the plan that it finds, where each block costs `fixed` and its excess. Apart
// from the whole list, it tries no block that is much dearer than fixed / epsilon1.
inline double window_search(const std::vector<float> &scores, double fixed, double epsilon1,
                            double epsilon2) {
    const uint32_t count = scores.size();
    const float top = *std::max_element(scores.begin(), scores.end());
    double whole = fixed;
    for (float score : scores) whole += double(top) - score;
    std::vector<double> limits{fixed};
    while (limits.back() < whole && limits.back() * (1 + epsilon2) < fixed / epsilon1)
        limits.push_back(limits.back() * (1 + epsilon2));
    std::vector<ScoreWindow> windows(limits.size(), ScoreWindow(scores.data()));

    std::vector<double> least(count + 1, whole);
    std::vector<uint32_t> last_start(count + 1);
    least[0] = 0;
    for (uint32_t from = 0; from < count; from++) {
        uint32_t reached = from + 1;
        for (size_t rank = 0; rank < windows.size(); rank++) {
            ScoreWindow &window = windows[rank];
            while (window.end() < reached) window.append();
            for (;; window.append()) {
                const double cost = fixed + window.excess();
                reached = window.end();
                if (least[from] + cost < least[reached])
                    least[reached] = least[from] + cost, last_start[reached] = from;
                if (reached == count || cost >= limits[rank]) break;
            }
            window.remove();
        }
    }
    return least[count];
}
