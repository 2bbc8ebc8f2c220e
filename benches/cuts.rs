//! What the encoder's planned cuts gain over equal blocks, with the same search for matches.
//!
//! cargo bench --features dev --bench cuts -- FOLDER

use optpart::{Encoder, Param, internals};
use std::io::Write;

const LENGTHS: [usize; 3] = [32 << 10, 64 << 10, 128 << 10];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with('-'))
        .ok_or("give a folder of files")?;
    let files = std::fs::read_dir(folder)?.map(|entry| std::fs::read(entry?.path()));
    let files = files.collect::<Result<Vec<_>, _>>()?;
    println!("saving against equal blocks of {LENGTHS:?} bytes");
    for level in [1, 6, 9, 12] {
        let mut logs = [0.0; LENGTHS.len()];
        for file in &files {
            let mut planned = Encoder::new(Vec::new());
            planned.set(Param::Level, level)?;
            planned.write_all(file).and_then(|()| planned.finish())?;
            for (log, length) in logs.iter_mut().zip(LENGTHS) {
                let equal = internals::deflate_in_equal_blocks(file, level, length)?;
                *log += (planned.get_ref().len() as f64 / equal.len() as f64).ln();
            }
        }
        println!(
            "level {level:>2}: {:.2?} %",
            logs.map(|log| 100.0 * (1.0 - (log / files.len() as f64).exp()))
        );
    }
    Ok(())
}
