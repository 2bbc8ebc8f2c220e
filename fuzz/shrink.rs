//! Any file is refused, or becomes one that is no longer, is accepted, and does not shrink again.
#![no_main]

use optpart::{Error, Param, Shrinker};
use std::io::Cursor;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let (mut shrinker, mut new) = (Shrinker::new(), Vec::new());
    shrinker.set(Param::Level, 1).unwrap();
    // A GIF's codes are made in two ways, and the file's length chooses.
    shrinker.set(Param::DeferredClear, file.len() as i64 % 2).unwrap();
    match shrinker.shrink(Cursor::new(file), &mut new) {
        Ok(stats) => {
            assert!(stats.output == new.len() as u64 && new.len() <= file.len());
            assert_eq!(
                shrinker.shrink(Cursor::new(&new), Vec::new()).unwrap().output,
                stats.output
            );
        }
        Err(refusal) => {
            assert!(
                refusal.error() != Error::Internal
                    && !refusal.to_string().contains(char::is_control)
            );
        }
    }
});
