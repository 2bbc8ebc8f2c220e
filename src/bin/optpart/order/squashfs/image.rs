//! The blocks of a squashfs image that depend on the order of its files, before they are compressed.
//!
//! These are the fragment blocks and three tables. Before 4.7, mksquashfs writes inodes in the same order
//! as their files, and a directory needs a new header wherever its next name's inode is in another
//! block. So scattering small files makes the tables larger, and that can cost more than the order gains.
//! Later releases keep inodes in directory order, so for them this overstates what an order costs.
//!
//! The fragment blocks are exact. The tables have the format's layout, but leave out the fields that are
//! the same in every order.

use super::tree::Tree;
use crate::failure::Failure;
use crate::tar_reader::Sink;

/// Tables are compressed this many bytes at a time.
const TABLE_BLOCK: usize = 8 << 10;
/// The format refers to a block of inodes by its place after compression, which is about this far from
/// that of the block before.
const PACKED_TABLE_BLOCK: usize = 2345;
const MOST_NAMES_UNDER_A_HEADER: usize = 256;
const REGULAR_FILE: u16 = 2;

/// A block's number or place, and an offset in that block.
#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    offset: u32,
}

/// Gives `sink` each block, if the files are written in this order.
pub fn for_each_block(tree: &Tree, order: &[usize], sink: Sink) -> Result<(), Failure> {
    let fragments = pack_fragments(tree, order, sink)?;
    let (inode_table, inodes) = inode_table(tree, order, &fragments);
    // This lets NFS find each inode by its number.
    let export =
        |inode: &Place| (u64::from(inode.block) << 16 | u64::from(inode.offset)).to_le_bytes();
    let export_table = inodes.iter().flat_map(export).collect();
    for table in [inode_table, directory_table(tree, &inodes), export_table] {
        table.chunks(TABLE_BLOCK).try_for_each(&mut *sink)?;
    }
    Ok(())
}

/// A block is written as soon as the next file does not fit in it. Returns where each content went,
/// under the number of its original.
fn pack_fragments(tree: &Tree, order: &[usize], sink: Sink) -> Result<Vec<Option<Place>>, Failure> {
    let (mut places, mut filling, mut block) = (vec![None; order.len()], Vec::new(), 0);
    for original in order.iter().filter_map(|&file| tree.files[file].original) {
        if places[original].is_some() {
            continue;
        }
        let content = tree.content(original)?;
        if (filling.len() + content.len()) as u64 > tree.block_size {
            sink(&std::mem::take(&mut filling))?;
            block += 1;
        }
        places[original] = Some(Place { block, offset: filling.len() as u32 });
        filling.extend(content);
    }
    if !filling.is_empty() {
        sink(&filling)?;
    }
    Ok(places)
}

/// Also returns where each file's inode is. Inodes are numbered in the given order, whatever the new one.
fn inode_table(tree: &Tree, order: &[usize], fragments: &[Option<Place>]) -> (Vec<u8>, Vec<Place>) {
    let (mut table, mut inodes) = (Vec::new(), vec![Place::default(); order.len()]);
    for &number in order {
        let block = (table.len() / TABLE_BLOCK * PACKED_TABLE_BLOCK) as u32;
        inodes[number] = Place { block, offset: (table.len() % TABLE_BLOCK) as u32 };
        let file = &tree.files[number];
        let fragment = file.original.and_then(|original| fragments[original]);
        let Place { block, offset } = fragment.unwrap_or(Place { block: u32::MAX, offset: 0 });
        // The zeros are the owner, the group, and where the file's own blocks start.
        table.extend([REGULAR_FILE, file.mode, 0, 0].into_iter().flat_map(u16::to_le_bytes));
        let fields = [file.time, number as u32, 0, block, offset, file.length as u32];
        table.extend(fields.into_iter().flat_map(u32::to_le_bytes));
    }
    (table, inodes)
}

fn directory_table(tree: &Tree, inodes: &[Place]) -> Vec<u8> {
    // The inodes of directories and links come after those of all files.
    let inode =
        |file: Option<usize>| file.map_or(Place { block: u32::MAX, offset: 0 }, |it| inodes[it]);
    let runs = tree
        .directories
        .iter()
        .flat_map(|names| names.chunk_by(|a, b| inode(a.file).block == inode(b.file).block));
    let mut table = Vec::new();
    for names in runs.flat_map(|run| run.chunks(MOST_NAMES_UNDER_A_HEADER)) {
        let first = names[0].file.unwrap_or(0);
        let header = [names.len() as u32 - 1, inode(names[0].file).block, first as u32];
        table.extend(header.into_iter().flat_map(u32::to_le_bytes));
        for name in names {
            let step = name.file.map_or(0, |number| number.wrapping_sub(first) as u16);
            let fields =
                [inode(name.file).offset as u16, step, REGULAR_FILE, name.text.len() as u16];
            table.extend(
                fields.into_iter().flat_map(u16::to_le_bytes).chain(name.text.iter().copied()),
            );
        }
    }
    table
}
