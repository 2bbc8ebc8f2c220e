//! What an open stream holds on to. It counts every allocation, so it has a program to itself.

#[path = "common/families.rs"]
mod families;

use optpart::{Encoder, Param};
use std::io::Write;

#[global_allocator]
static COUNTED: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, usize::MAX);

#[test]
fn a_flushed_stream_holds_no_more_than_the_manual_says() {
    let input = families::member(2, 700_000).1;
    for level in 1..=12 {
        let before = COUNTED.allocated();
        let mut encoder = Encoder::new(std::io::sink());
        encoder.set(Param::Level, level).unwrap();
        assert_eq!(COUNTED.allocated(), before);
        let (mut rest, most) = (&input[..], if matches!(level, 1 | 3..=6) { 250 } else { 350 });
        for length in [100, 2000, 30_000, 2000, 20_000, if level < 10 { 600_000 } else { 9000 }, 9]
        {
            encoder.write_all(rest.split_off(..length).unwrap()).unwrap();
            encoder.flush().unwrap();
            let held = COUNTED.allocated() - before;
            assert!(held <= most << 10, "level {level}, after {length} bytes: {held}");
        }
        encoder.finish().unwrap();
        assert_eq!(COUNTED.allocated(), before);
    }
}
