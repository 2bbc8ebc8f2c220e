//! How much of the slow tests to run. `make test` runs a sample, and CI sets `OPTPART_TEST_ALL` to run it all.
#![allow(dead_code)]

pub fn runs_all() -> bool {
    std::env::var_os("OPTPART_TEST_ALL").is_some()
}

/// How many cases a seeded random test has: `all` in CI, and otherwise the first quarter of those.
pub fn sample_of(all: usize) -> usize {
    if runs_all() { all } else { all.div_ceil(4) }
}

/// The same, unless `OPTPART_TEST_CASES` asks for a longer run.
pub fn cases(all: usize) -> usize {
    std::env::var("OPTPART_TEST_CASES").map_or(sample_of(all), |cases| cases.parse().unwrap())
}

/// All of these in CI, and otherwise every third from the first.
pub fn some_of<T>(all: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    all.into_iter().step_by(if runs_all() { 1 } else { 3 })
}
