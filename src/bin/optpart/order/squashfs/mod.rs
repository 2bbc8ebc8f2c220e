//! `optpart order --squashfs`: orders a folder's files for `mksquashfs -sort`.
//!
//! squashfs compresses each block alone. A file of a block or more gets blocks of its own, so its place
//! hardly matters. Shorter files are packed into *fragment* blocks, in the order in which they are
//! written. So only those are ordered, and the others follow them.
//!
//! `tree` lists the folder as mksquashfs does, `image` gives the blocks that an order leads to, and
//! `sort_file` turns an order into priorities.

mod image;
mod sort_file;
mod tree;

use super::arguments::{ModelName, Request};
use super::arranging;
use super::compressor::{Compressor, Program};
use super::judge::{Judge, Measurer};
use super::verdict::{Choice, Measurement};
use crate::failure::Failure;
use crate::progress::Progress;
use optpart::{Model, Orderer};
use sort_file::SortFile;
use std::path::Path;
use tree::Tree;

/// What mksquashfs allows and uses. A block size is a power of two.
const BLOCK_SIZES: std::ops::RangeInclusive<u64> = 4 << 10..=1 << 20;
const USUAL_BLOCK_SIZE: u64 = 128 << 10;
const USUAL_ZSTD_LEVEL: u32 = 15;

pub fn order(
    request: &Request,
    folder: &Path,
    progress: &Progress,
) -> Result<(Choice, SortFile), Failure> {
    let block_size = request.window().unwrap_or(USUAL_BLOCK_SIZE);
    if !BLOCK_SIZES.contains(&block_size) || !block_size.is_power_of_two() {
        return Err(
            "with --squashfs, --window is the block size: a power of two from 4K to 1M".into()
        );
    }
    let judges = judges(request, block_size)?;
    let (model, window) = match request.model {
        Some(ModelName::Deflate) => (Model::Deflate, block_size.min(32 << 10)),
        _ => (Model::Lz, block_size),
    };
    let mut orderer = arranging::orderer(request, model, window as i64, progress)?;
    let tree = Tree::read(folder, block_size, progress)?;
    let order = arrange(&tree, &mut orderer, progress)?;

    let mut measurements = Vec::<Measurement>::new();
    for judge in judges.into_iter().filter(|_| !order.is_sorted()) {
        // xz is the slowest by far, and is not asked if the two before it agree clearly.
        if measurements.len() < 2 || !measurements.iter().all(Measurement::is_clear_gain) {
            measurements.push(measure(judge, &tree, &orderer, &order, progress)?);
        }
    }
    progress.erase();
    let choice = Choice::new(order, measurements);
    let sort_file = SortFile::new(tree, &choice.order);
    Ok((choice, sort_file))
}

/// The compressor that is named, or else the three that most images use.
fn judges(request: &Request, block_size: u64) -> Result<Vec<Judge<'_>>, Failure> {
    let programs: &[Program] = match (&request.check, request.model) {
        (Some(command), _) => return Ok(vec![Judge::Command(command)]),
        (_, Some(ModelName::Bzip2)) => return Err("squashfs has no bzip2".into()),
        (_, Some(name)) => &[name.program()],
        _ if request.level.is_some() => return Err("with --squashfs, --level needs -m".into()),
        _ => &[Program::Zstd, Program::Zlib, Program::Xz],
    };
    let judge = |&program: &Program| {
        let usual = if program == Program::Zstd { USUAL_ZSTD_LEVEL } else { program.usual_level() };
        let level = request.level_for(program, usual)?;
        let window = Some(block_size);
        Ok(Judge::Compressor(Compressor { level, window, ..Compressor::new(program) }))
    };
    programs.iter().map(judge).collect()
}

/// All files, in the order in which mksquashfs will write them.
fn arrange(tree: &Tree, orderer: &mut Orderer, progress: &Progress) -> Result<Vec<usize>, Failure> {
    // Equal files are stored once, where the first of them is written. So the copies go last.
    let (items, others): (Vec<usize>, Vec<usize>) = (0..tree.files.len()).partition(|&file| {
        tree.files[file].original == Some(file) && sort_file::can_name(&tree.files[file].path)
    });
    for &file in &items {
        progress.show(|| format!("sketching: {} MB", orderer.stats().input / 1_000_000));
        orderer.feed(&tree.content(file)?)?;
        orderer.end_item()?;
    }
    let order = orderer.finish()?;
    if order.is_sorted() {
        return Ok((0..tree.files.len()).collect());
    }
    Ok(sort_file::as_written(order.into_iter().map(|item| items[item]).chain(others).collect()))
}

fn measure(
    judge: Judge,
    tree: &Tree,
    orderer: &Orderer,
    order: &[usize],
    progress: &Progress,
) -> Result<Measurement, Failure> {
    let measurer = Measurer::new(judge, progress);
    Measurement::take(format!("{judge} on fragments and tables"), orderer, order, |order| {
        let mut total = 0;
        image::for_each_block(tree, order, &mut |block| {
            let length = block.len() as u64;
            // A block that would grow is stored.
            total += measurer.size(&|sink| sink(block), Some(length))?.min(length);
            Ok(())
        })?;
        Ok(total)
    })
}
