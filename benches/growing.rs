//! How near the search for coders that can only be fed comes to the optimum, on LZW with items of 1 KiB.
//!
//! cargo bench --bench growing -- FOLDER [LONGEST_BLOCK_IN_KIB [CODE_BITS]]

#[path = "../tests/common/lzw.rs"]
mod lzw;

use std::error::Error;

const SLOTS: [usize; 5] = [2, 4, 8, 16, 32];

fn main() -> Result<(), Box<dyn Error>> {
    let mut words = std::env::args().skip(1).filter(|word| word != "--bench");
    let folder = words.next().ok_or("give a folder of files")?;
    let longest_block = words.next().map_or(Ok(64), |word| word.parse())?;
    let setup =
        lzw::Setup { longest_block, code_bits: words.next().map_or(Ok(12), |word| word.parse())? };
    let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();

    println!(
        "Excess over the optimum, and passes.\n| file | exact | {} |",
        SLOTS.map(|slots| format!("{slots} slots")).join(" | ")
    );
    let mut excesses = Vec::new();
    for path in paths {
        let input = std::fs::read(&path)?;
        let (optimum, exact_passes) = setup.plan(&input, None);
        let plans = SLOTS.map(|slots| setup.plan(&input, Some(slots)));
        let row = plans.map(|(bits, passes)| {
            (100.0 * (bits - optimum) as f64 / optimum.max(1) as f64, passes)
        });
        let cells = row.map(|(excess, passes)| format!("{excess:.2}%, {passes:.1}")).join(" | ");
        println!(
            "| {} | {exact_passes:.0} | {cells} |",
            path.file_name().unwrap_or_default().display()
        );
        excesses.push(row.map(|(excess, _)| excess));
    }
    let summary = std::array::from_fn::<_, { SLOTS.len() }, _>(|column| {
        let column = excesses.iter().map(|row| row[column]);
        let mean = column.clone().sum::<f64>() / excesses.len() as f64;
        format!("{mean:.2}%, {:.2}%", column.fold(0.0, f64::max))
    });
    println!("| mean, worst | | {} |", summary.join(" | "));
    Ok(())
}
