//! Where the predicted saving is too small to trust, compresses both orders and compares.

use super::archive::Archive;
use super::arguments::{ModelName, Request};
use super::arranging::Arrangement;
use super::progress::Progress;
use crate::failure::Failure;
use std::io::{self, Write};

/// Predictions from which the saving has always been real. Where bzip2's blocks happen to end moves
/// its size by some percent.
const SURE_FOR_DEFLATE: f64 = 0.03;
const SURE_FOR_BZIP2: f64 = 0.15;

pub fn confirms(
    request: &Request,
    archive: &Archive,
    found: &Arrangement,
    progress: &Progress,
) -> Result<bool, Failure> {
    let given: Vec<usize> = (0..found.order.len()).collect();
    let compress = |order: &[usize], encoder: &mut dyn Write| {
        archive.copy(order, &mut |bytes| {
            progress.show(|| "checking the saving".into());
            Ok(encoder.write_all(bytes)?)
        })
    };
    let size = |order: &[usize]| -> Result<u64, Failure> {
        if request.model == ModelName::Bzip2 {
            let level =
                request.window.map_or(9, |window| ((window + 50_000) / 100_000).clamp(1, 9));
            let mut encoder =
                libbz2::write::BzEncoder::new(io::sink(), libbz2::Compression::new(level as u32));
            compress(order, &mut encoder)?;
            encoder.try_finish()?;
            Ok(encoder.total_out())
        } else {
            let mut encoder =
                flate2::write::DeflateEncoder::new(io::sink(), flate2::Compression::default());
            compress(order, &mut encoder)?;
            encoder.try_finish()?;
            Ok(encoder.total_out())
        }
    };
    let sure = match request.model {
        ModelName::Deflate => SURE_FOR_DEFLATE,
        ModelName::Bzip2 => SURE_FOR_BZIP2,
        ModelName::Lz => 0.0,
    };
    Ok(found.order == given || found.saving >= sure || size(&found.order)? < size(&given)?)
}
