//! zlib, zip and PNG files, built field by field.
#![allow(dead_code)]

use crate::{data, stock};
use flate2::Compression;
use std::io::Write;

pub fn zlib(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[derive(Clone, Default)]
pub struct Entry {
    pub name: Vec<u8>,
    pub content: Vec<u8>,
    pub method: u16,
    pub flags: u16,
    /// The descriptor's signature, which may be empty.
    pub descriptor: Option<&'static [u8]>,
    pub wide: bool,
    pub alignment: usize,
    /// In the local header, before any padding.
    pub extra: Vec<u8>,
}

pub fn entry(name: &[u8], seed: u64, method: u16) -> Entry {
    Entry {
        name: name.into(),
        content: data::words(seed, 9000),
        method,
        alignment: 1,
        ..Entry::default()
    }
}

/// Little-endian numbers, each with its width.
pub fn fields(values: &[(usize, usize)]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&(value, width)| (value as u64).to_le_bytes().into_iter().take(width))
        .collect()
}

/// Offsets count from the start of `zip`, which may hold a stub. `gap` comes before the directory.
pub fn build(mut zip: Vec<u8>, entries: &[Entry], gap: &[u8], comment: &[u8]) -> Vec<u8> {
    const FULL: usize = 0xffff_ffff;
    let mut directory = Vec::new();
    for Entry { name, content, method, flags, descriptor, wide, alignment, extra: own } in entries {
        let data = if *method == 8 { stock::deflate(content, 1) } else { content.clone() };
        let (crc, offset, width) =
            (crc32fast::hash(content) as usize, zip.len(), if *wide { 8 } else { 4 });
        let flags = usize::from(flags | (u16::from(descriptor.is_some()) * 8));
        let common = fields(&[(45, 2), (flags, 2), (usize::from(*method), 2), (0x5021_0000, 4)]);
        let narrow = |value: usize| (if *wide { FULL } else { value }, 4);
        let early = |value: usize| if descriptor.is_some() { 0 } else { value };
        let mut extra = if *wide {
            fields(&[(1, 2), (16, 2), (early(content.len()), 8), (early(data.len()), 8)])
        } else {
            vec![]
        };
        extra.extend(own);
        let start = offset + 30 + name.len();
        extra.resize((start + extra.len()).next_multiple_of(*alignment) - start, 0);
        let local = fields(&[
            (early(crc), 4),
            narrow(early(data.len())),
            narrow(early(content.len())),
            (name.len(), 2),
            (extra.len(), 2),
        ]);
        zip.extend([b"PK\x03\x04", &common[..], &local, name, &extra, &data].concat());
        if let Some(signature) = descriptor {
            zip.extend(
                [signature, &fields(&[(crc, 4), (data.len(), width), (content.len(), width)])[..]]
                    .concat(),
            );
        }
        let extra = if *wide {
            fields(&[(1, 2), (24, 2), (content.len(), 8), (data.len(), 8), (offset, 8)])
        } else {
            vec![]
        };
        let central = fields(&[
            (crc, 4),
            narrow(data.len()),
            narrow(content.len()),
            (name.len(), 2),
            (extra.len(), 2),
            (1, 2),
            (0, 8),
            narrow(offset),
        ]);
        directory.extend([b"PK\x01\x02\x2d\0", &common[..], &central, name, &extra, b"!"].concat());
    }
    zip.extend(gap);
    let (count, size, offset) = (entries.len(), directory.len(), zip.len());
    zip.extend(directory);
    if entries.iter().any(|entry| entry.wide) {
        let record = fields(&[
            (44, 8),
            (45, 2),
            (45, 2),
            (0, 8),
            (count, 8),
            (count, 8),
            (size, 8),
            (offset, 8),
        ]);
        zip.extend(
            [
                b"PK\x06\x06",
                &record[..],
                b"PK\x06\x07",
                &fields(&[(0, 4), (offset + size, 8), (1, 4)]),
            ]
            .concat(),
        );
    }
    let end = fields(&[(0, 4), (count, 2), (count, 2), (size, 4), (offset, 4), (comment.len(), 2)]);
    [&zip[..], b"PK\x05\x06", &end, comment].concat()
}

pub fn plain(entries: &[Entry]) -> Vec<u8> {
    build(Vec::new(), entries, b"", b"")
}

pub const SIDE: u32 = 96;

pub fn chunk(kind: &[u8], data: &[u8]) -> Vec<u8> {
    let summed = [kind, data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &summed, &crc32fast::hash(&summed).to_be_bytes()]
        .concat()
}

pub fn numbers(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// Grey rows, each with no filter.
pub fn pixels(seed: u64, interlaced: bool) -> Vec<u8> {
    let passes: &[(u32, u32)] = if interlaced {
        &[(8, 8), (8, 8), (4, 8), (4, 4), (2, 4), (2, 2), (1, 2)]
    } else {
        &[(1, 1)]
    };
    let mut values = data::words(seed, (SIDE * SIDE) as usize).into_iter();
    let widths = passes
        .iter()
        .flat_map(|&(across, down)| vec![(SIDE / across) as usize; (SIDE / down) as usize]);
    zlib(
        &widths
            .flat_map(|width| [vec![0], values.by_ref().take(width).collect()].concat())
            .collect::<Vec<_>>(),
    )
}

pub fn png(interlaced: bool, before: &[u8], after: &[u8]) -> Vec<u8> {
    let header =
        chunk(b"IHDR", &[numbers(&[SIDE, SIDE]), vec![8, 0, 0, 0, interlaced.into()]].concat());
    let image: Vec<u8> =
        pixels(1, interlaced).chunks(100).flat_map(|part| chunk(b"IDAT", part)).collect();
    [b"\x89PNG\r\n\x1a\n", &header[..], before, &image, after, &chunk(b"IEND", b"")].concat()
}
