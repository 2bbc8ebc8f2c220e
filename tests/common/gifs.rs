//! GIF files, built field by field, and a plain decoder that notes how their codes are used.
#![allow(dead_code)]

use fastrand::Rng;
use std::collections::HashMap;

#[derive(Clone)]
pub struct Frame {
    pub width: usize,
    pub height: usize,
    pub code_size: u8,
    /// Those that are coded, which may be more or fewer than the frame has room for.
    pub pixels: Vec<u8>,
    pub is_interlaced: bool,
    /// A clear code comes after every so many codes.
    pub clear_after: usize,
    pub has_first_clear: bool,
    pub has_end_code: bool,
}

/// Bands of flat colour, patterns and noise. Its table is cleared early, which leaves something to gain.
pub fn frame(seed: u64, (width, height): (usize, usize), code_size: u8) -> Frame {
    let (mut rng, mut pixels, top) = (Rng::with_seed(seed), Vec::new(), (1u16 << code_size) - 1);
    while pixels.len() < width * height {
        let period = rng.usize(1..9);
        let pattern = Vec::from_iter((0..period).map(|_| rng.u16(..=top) as u8));
        let noise = [0, 2, 30][rng.usize(..3)];
        let band = 0..rng.usize(1..width * height / 2 + 2);
        pixels.extend(band.map(|at| {
            pattern[if rng.u8(..100) < noise { rng.usize(..period) } else { at % period }]
        }));
    }
    pixels.truncate(width * height);
    Frame {
        width,
        height,
        code_size,
        pixels,
        is_interlaced: false,
        clear_after: 200,
        has_first_clear: true,
        has_end_code: true,
    }
}

impl Frame {
    fn codes(&self) -> Vec<usize> {
        let (clear, mut table) = (1 << self.code_size, HashMap::new());
        let mut codes = Vec::from_iter(self.has_first_clear.then_some(clear));
        let (mut string, mut since_clear) = (None, 0);
        for pixel in self.pixels.iter().map(|&pixel| usize::from(pixel)) {
            let Some(known) = string.replace(pixel) else { continue };
            if let Some(&longer) = table.get(&(known, pixel)) {
                string = Some(longer);
                continue;
            }
            codes.push(known);
            since_clear += 1;
            if since_clear == self.clear_after {
                codes.push(clear);
                (table, since_clear) = Default::default();
            } else if clear + 2 + table.len() < 4096 {
                table.insert((known, pixel), clear + 2 + table.len());
            }
        }
        codes.into_iter().chain(string).chain(self.has_end_code.then_some(clear + 1)).collect()
    }

    fn bytes(&self) -> Vec<u8> {
        let (mut widths, mut bits) = (Widths::new(self.code_size), Vec::new());
        for code in self.codes() {
            bits.extend((0..widths.width).map(|bit| (code >> bit & 1) as u8));
            widths.follow(code);
        }
        let data = Vec::from_iter(
            bits.chunks(8).map(|bits| bits.iter().rfold(0, |byte, bit| 2 * byte + bit)),
        );
        let size = [self.width, self.height].map(|side| (side as u16).to_le_bytes()).concat();
        let flags = [u8::from(self.is_interlaced) << 6, self.code_size];
        [&b"\x21\xf9\x04\x04\x07\0\0\0\x2c\0\0\0\0"[..], &size, &flags, &sub_blocks(&data)].concat()
    }
}

/// Follows the width of the codes, as the specification describes it.
struct Widths {
    code_size: u8,
    width: u8,
    entries: usize,
    is_first: bool,
}

impl Widths {
    fn new(code_size: u8) -> Self {
        Self { code_size, width: code_size + 1, entries: (1 << code_size) + 2, is_first: true }
    }

    fn follow(&mut self, code: usize) {
        if code == 1 << self.code_size {
            *self = Self::new(self.code_size);
            return;
        }
        self.entries += usize::from(!std::mem::take(&mut self.is_first) && self.entries < 4096);
        self.width += u8::from(self.entries == 1 << self.width && self.width < 12);
    }
}

pub fn sub_blocks(data: &[u8]) -> Vec<u8> {
    data.chunks(200).flat_map(|part| [&[part.len() as u8], part].concat()).chain([0]).collect()
}

pub fn application(name: &[u8; 11], data: &[u8]) -> Vec<u8> {
    [b"\x21\xff\x0b", &name[..], &sub_blocks(data)].concat()
}

/// `blocks` come before the first frame.
pub fn gif(blocks: &[u8], frames: &[Frame]) -> Vec<u8> {
    let side =
        |of: fn(&Frame) -> usize| (frames.iter().map(of).max().unwrap_or(1) as u16).to_le_bytes();
    let palette =
        Vec::from_iter((0..=255u8).flat_map(|index| [index, index.wrapping_mul(7), !index]));
    let frames = Vec::from_iter(frames.iter().flat_map(Frame::bytes));
    let (width, height) = (side(|frame| frame.width), side(|frame| frame.height));
    [b"GIF89a", &width[..], &height, b"\xf7\0\0", &palette, blocks, &frames, b";"].concat()
}

#[derive(Debug, Default, PartialEq)]
pub struct Read {
    /// Every byte that is not in a frame's sub-blocks.
    pub rest: Vec<u8>,
    pub pixels: Vec<Vec<u8>>,
    /// Whether a string was coded with a full table.
    pub defers: bool,
    /// Whether each frame starts with a clear code, and ends with an end code that follows a string.
    pub is_tidy: bool,
}

/// For files that have a global palette of 256 colours and no local ones.
pub fn read(file: &[u8]) -> Read {
    let mut at = 13 + 768;
    let mut read = Read { rest: file[..at].into(), is_tidy: true, ..Read::default() };
    while let Some(&kind @ (0x21 | 0x2c)) = file.get(at) {
        let (start, head, mut data) = (at, if kind == 0x2c { 11 } else { 2 }, Vec::new());
        at += head;
        while let length @ 1.. = usize::from(file[at]) {
            data.extend(&file[at + 1..][..length]);
            at += 1 + length;
        }
        at += 1;
        read.rest.extend(&file[start..if kind == 0x2c { start + head } else { at }]);
        if kind == 0x2c {
            let side = |at: usize| usize::from(file[at]) + 256 * usize::from(file[at + 1]);
            read.decode(&data, file[start + 10], side(start + 5) * side(start + 7));
        }
    }
    read.rest.extend(&file[at..]);
    read
}

impl Read {
    fn decode(&mut self, data: &[u8], code_size: u8, count: usize) {
        let (clear, mut widths, mut at) = (1 << code_size, Widths::new(code_size), 0);
        let (mut pixels, mut codes) = (Vec::new(), Vec::new());
        // Each string is a part of the pixels: what an earlier code gave, and one more.
        let mut starts = Vec::new();
        while at + usize::from(widths.width) <= 8 * data.len() && codes.last() != Some(&(clear + 1))
        {
            let bits = (at..at + usize::from(widths.width))
                .map(|bit| usize::from(data[bit / 8] >> (bit % 8) & 1));
            let code = bits.rfold(0, |code, bit| 2 * code + bit);
            if code == clear {
                starts.clear();
            } else if code != clear + 1 && pixels.len() < count {
                self.defers |= widths.entries == 4096;
                starts.push(pixels.len());
                match code.checked_sub(clear + 2) {
                    None => pixels.push(code as u8),
                    Some(index) => {
                        (starts[index]..=starts[index + 1]).for_each(|at| pixels.push(pixels[at]))
                    }
                }
            }
            at += usize::from(widths.width);
            codes.push(code);
            widths.follow(code);
        }
        self.is_tidy &= codes.first() == Some(&clear)
            && codes.ends_with(&[clear + 1])
            && !codes.ends_with(&[clear, clear + 1]);
        pixels.truncate(count);
        self.pixels.push(pixels);
    }
}
