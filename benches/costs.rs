//! How near the searches come to the optimum under the costs of real formats, and in how many calls.
//!
//! cargo bench --bench costs -- [--stream] [--items N] FOLDER
//! cargo bench --bench costs -- [--stream] [--items N] --seeds COUNT
//!
//! Each file in the folder is a column of little-endian 32-bit integers, and is planned as it is and
//! as differences. `--seeds` generates columns instead, to search for the worst.

#[path = "../tests/common/block_costs.rs"]
mod block_costs;

use block_costs::{Column, DEFAULT, FAST, FORMATS, OPTIMAL, Score, Search, TIGHT, numbers};
use std::error::Error;

fn read_columns(folder: &str, items: usize) -> Result<Vec<Vec<i64>>, Box<dyn Error>> {
    let mut columns = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let bytes = std::fs::read(entry?.path())?;
        let words = bytes.as_chunks().0.iter().take(items);
        let column = Vec::from_iter(words.map(|&word| i64::from(i32::from_le_bytes(word))));
        let differences = (0..column.len()).map(|at| column[at] - column[at.saturating_sub(1)]);
        columns.push(differences.collect());
        columns.push(column);
    }
    Ok(columns)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut words, mut streams, mut items) = (std::env::args().skip(1), false, 8000);
    let mut columns = Vec::new();
    while let Some(word) = words.next() {
        match word.as_str() {
            "--bench" => {}
            "--stream" => streams = true,
            "--items" => items = words.next().ok_or("--items needs a number")?.parse()?,
            "--seeds" => {
                let seeds = 0..words.next().ok_or("--seeds needs a number")?.parse()?;
                columns
                    .extend(seeds.map(|seed| numbers(&mut fastrand::Rng::with_seed(seed), items)));
            }
            folder => columns.extend(read_columns(folder, items)?),
        }
    }
    if columns.is_empty() {
        return Err("give a folder of columns, or --seeds COUNT".into());
    }
    let columns = Vec::from_iter(columns.iter().map(|numbers| Column::new(numbers)));
    println!(
        "Each cell has the mean and the worst excess over the optimum, and the calls for an item."
    );
    println!("| cost | FAST | the default | ε = 0.01 | ε = 0 |");
    for format in FORMATS {
        let columns = Vec::from_iter(columns.iter().map(|column| (column, format.optimum(column))));
        print!("| {} |", format.name);
        for search in [FAST, DEFAULT, TIGHT, OPTIMAL] {
            let Score { mean, worst, calls } = format.score(&columns, Search { streams, ..search });
            print!(" {mean:.2}%, {worst:.2}%, {calls:.1} |");
        }
        println!();
    }
    Ok(())
}
