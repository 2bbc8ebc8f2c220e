//! How much of the possible gain the `HOST` model finds by real sizes alone, at each effort.
//!
//! Usage: `cargo bench --bench real_sizes -- FOLDER`. It takes 1 MiB from the middle of each file.

use flate2::Compression;
use flate2::write::DeflateEncoder;
use optpart::{Method, Model, Param, Partitioner, Planner};
use std::error::Error;
use std::io::Write;

const SAMPLE: usize = 1 << 20;
/// An input on which the optimum saves less than this has nothing to gain.
const LEAST_GAIN: f64 = 0.003;

struct Host {
    name: &'static str,
    granularity: usize,
    max_block: usize,
    bits: fn(&[u8]) -> u64,
}

const HOSTS: [Host; 2] = [
    Host { name: "zlib, independent blocks", granularity: 2048, max_block: 32768, bits: zlib_bits },
    Host { name: "bit-packed pages", granularity: 32, max_block: 1024, bits: packed_bits },
];

fn zlib_bits(block: &[u8]) -> u64 {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
    8 * encoder.write_all(block).and_then(|()| encoder.finish()).map_or(0, |bytes| bytes.len())
        as u64
}

/// A header, and each byte as its offset from the least.
fn packed_bits(block: &[u8]) -> u64 {
    let range = block.iter().max().zip(block.iter().min()).map_or(0, |(most, least)| most - least);
    64 + block.len() as u64 * u64::from(8 - range.leading_zeros())
}

impl Host {
    fn limits(&self) -> [(Param, i64); 2] {
        [(Param::Granularity, self.granularity as i64), (Param::MaxBlock, self.max_block as i64)]
    }

    fn optimum(&self, input: &[u8]) -> Result<u64, optpart::Error> {
        let mut partitioner = Partitioner::new();
        partitioner.set(Param::Method, Method::Exact as i64)?;
        self.limits().into_iter().try_for_each(|(param, value)| partitioner.set(param, value))?;
        partitioner.partition(input.len(), |from, to| Ok(Some((self.bits)(&input[from..to]))))?;
        Ok(partitioner.stats().cost)
    }

    fn planned(&self, input: &[u8], effort: i64) -> Result<u64, optpart::Error> {
        let mut planner = Planner::new(Model::Host);
        planner.set(Param::Effort, effort)?;
        self.limits().into_iter().try_for_each(|(param, value)| planner.set(param, value))?;
        planner.on_measure(|span| Ok(Some((self.bits)(span.data))))?;
        planner.cuts(input).map(|_| planner.stats().predicted_bits)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args().skip(1).find(|word| word != "--bench").ok_or("name a folder")?;
    let mut paths = std::fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    println!("| host | file | possible gain | found at effort 3 | 5 | 9 |");
    for host in &HOSTS {
        for path in &paths {
            let whole = std::fs::read(path)?;
            let input = &whole[whole.len().saturating_sub(SAMPLE) / 2..][..whole.len().min(SAMPLE)];
            let own: u64 = input.chunks(host.max_block).map(host.bits).sum();
            let gain = (own - host.optimum(input)?) as f64;
            if gain > LEAST_GAIN * own as f64 {
                let name = path.file_name().unwrap_or_default().display();
                print!("| {} | {name} | {:.2}% |", host.name, 100.0 * gain / own as f64);
                for effort in [3, 5, 9] {
                    print!(" {:.0}% |", 100.0 * (own - host.planned(input, effort)?) as f64 / gain);
                }
                println!();
            }
        }
    }
    Ok(())
}
