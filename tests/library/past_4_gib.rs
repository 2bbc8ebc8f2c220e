//! Offsets and lengths that a 32-bit address cannot hold. With 64 bits these run only when asked for.

use crate::containers::fields;
use crate::{data, stock};
use optpart::{Encoder, Framing, Model, Orderer, Param, Planner, Recutter, Shrinker};
use std::io::{self, Read, Seek, SeekFrom, Write};

const PIECE: usize = 1 << 20;
const ZEROS: u64 = (1 << 32) + 3 * PIECE as u64;

fn feed_zeros(mut take: impl FnMut(&[u8])) {
    let zeros = vec![0; PIECE];
    (0..ZEROS / PIECE as u64).for_each(|_| take(&zeros));
}

#[test]
#[cfg_attr(target_pointer_width = "64", ignore)]
fn a_stream_is_encoded_and_recut() {
    let (mut encoder, text) = (Encoder::new(Vec::new()), data::words(1, 100_000));
    encoder.set(Param::Level, 1).unwrap();
    encoder.set(Param::Framing, Framing::Gzip as i64).unwrap();
    feed_zeros(|zeros| encoder.write_all(zeros).unwrap());
    // Flushed messages carry their hash chains on by their offsets.
    for message in text.chunks(5000) {
        encoder.write_all(message).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap();
    assert_eq!(encoder.stats().input, ZEROS + text.len() as u64);

    let (gzip, mut recutter) = (encoder.into_inner(), Recutter::new());
    let mut recut = gzip[..10].to_vec();
    let mut write = |bytes: &[u8]| recut.write_all(bytes).map_err(|_| optpart::Error::Callback);
    let end = 10 + recutter.feed(&gzip[10..], &mut write).unwrap();
    recutter.finish(&mut write).unwrap();
    recut.extend(&gzip[end..]);
    // The decoder checks the trailer's checksum and length.
    let (mut decoder, mut rest) = (flate2::read::GzDecoder::new(&recut[..]), Vec::new());
    feed_zeros(|_| decoder.read_exact(&mut vec![0; PIECE]).unwrap());
    decoder.read_to_end(&mut rest).unwrap();
    assert!(rest == text);
}

#[test]
#[cfg_attr(target_pointer_width = "64", ignore)]
fn cuts_keep_to_their_grid() {
    // No power of two, so that an offset that lost its high bits would be off the grid.
    const STEP: u64 = 100_000;
    let (mut ends, mut planner) = (Vec::new(), Planner::new(Model::Arithmetic));
    planner.set(Param::Granularity, STEP as i64).unwrap();
    planner
        .on_emit(|block| {
            ends.push(block.offset + block.length as u64);
            Ok(())
        })
        .unwrap();
    feed_zeros(|zeros| planner.feed(zeros).unwrap());
    let change = ZEROS.next_multiple_of(STEP);
    planner.feed(&vec![0; (change - ZEROS) as usize]).unwrap();
    planner.feed(&data::random(1, STEP as usize)).and_then(|()| planner.finish()).unwrap();
    drop(planner);
    assert!(ends.iter().all(|end| end % STEP == 0) && ends.ends_with(&[change, change + STEP]));
}

#[test]
#[cfg_attr(target_pointer_width = "64", ignore)]
fn an_item_is_ordered() {
    let (mut orderer, shared) = (Orderer::new(Model::Deflate).unwrap(), data::random(1, 20_000));
    feed_zeros(|zeros| orderer.feed(zeros).unwrap());
    for item in [&shared, &data::random(2, 90_000), &shared] {
        orderer.feed(item).and_then(|()| orderer.end_item()).unwrap();
    }
    let order = orderer.finish().unwrap();
    assert!(order.windows(2).any(|pair| pair == [0, 2]), "{order:?}");
    assert_eq!(orderer.stats().input, ZEROS + 130_000);
}

/// A file that has [`ZEROS`] zeros between two parts.
struct Sparse {
    head: Vec<u8>,
    tail: Vec<u8>,
    position: u64,
}

impl Sparse {
    fn tail_start(&self) -> u64 {
        self.head.len() as u64 + ZEROS
    }
}

impl Read for Sparse {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.tail_start().checked_sub(self.position) {
            Some(left) if left > ZEROS => (&self.head[self.position as usize..]).read(buffer),
            Some(left @ 1..) => io::repeat(0).take(left).read(buffer),
            _ => (&self.tail[(self.position - self.tail_start()) as usize..]).read(buffer),
        }?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Sparse {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.position = match place {
            SeekFrom::Start(position) => position,
            SeekFrom::End(0) => self.tail_start() + self.tail.len() as u64,
            _ => return Err(io::ErrorKind::Unsupported.into()),
        };
        Ok(self.position)
    }
}

/// Keeps only the tail of what is written.
impl Write for Sparse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let skipped = self.tail_start().saturating_sub(self.position).min(bytes.len() as u64);
        self.tail.extend(&bytes[skipped as usize..]);
        self.position += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A zip of the zeros, stored, and then of `text`, deflated as `stream`.
fn zip64(zeros_crc: u32, text: &[u8], stream: &[u8]) -> Sparse {
    let wide = |values: &[u64]| Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
    let records = |method: usize, crc: u32, sizes: [u64; 2], offset: u64| {
        let common = fields(&[(45, 4), (method, 2), (0x5021_0000, 4), (crc as usize, 4)]);
        let common = [common, vec![0xff; 8], fields(&[(1, 2)])].concat();
        let name = vec![b'a' + method as u8];
        let local = [fields(&[(20, 2)]), name.clone(), fields(&[(1, 2), (16, 2)]), wide(&sizes)];
        let central = [
            [fields(&[(28, 4), (0, 8)]), vec![0xff; 4], name].concat(),
            [fields(&[(1, 2), (24, 2)]), wide(&sizes), wide(&[offset])].concat(),
        ];
        (
            [b"PK\x03\x04", &common[..], &local.concat()].concat(),
            [b"PK\x01\x02\x2d\0", &common[..], &central.concat()].concat(),
        )
    };
    let (head, first) = records(0, zeros_crc, [ZEROS; 2], 0);
    let offset = head.len() as u64 + ZEROS;
    let (local, second) =
        records(8, crc32fast::hash(text), [text.len() as u64, stream.len() as u64], offset);
    let (start, size) =
        (offset + (local.len() + stream.len()) as u64, (first.len() + second.len()) as u64);
    let end = [
        [
            b"PK\x06\x06",
            &fields(&[(44, 8), (45, 2), (45, 2), (0, 8)])[..],
            &wide(&[2, 2, size, start]),
        ]
        .concat(),
        [&b"PK\x06\x07\0\0\0\0"[..], &wide(&[start + size]), &[1, 0, 0, 0]].concat(),
        [&b"PK\x05\x06\0\0\0\0"[..], &[0xff; 12], &[0, 0]].concat(),
    ];
    Sparse { head, tail: [&local, stream, &first, &second, &end.concat()].concat(), position: 0 }
}

#[test]
#[cfg_attr(target_pointer_width = "64", ignore)]
fn a_zip_is_shrunk() {
    let (mut crc, text) = (crc32fast::Hasher::new(), data::words(1, 9000));
    feed_zeros(|zeros| crc.update(zeros));
    let crc = crc.finalize();
    let old = zip64(crc, &text, &stock::deflate(&text, 1));
    let mut new = Sparse { head: old.head.clone(), tail: Vec::new(), position: 0 };
    let stats = Shrinker::new().shrink(old, &mut new).unwrap();
    let stream = &new.tail[new.head.len()..];
    let (content, length) = stock::inflate(stream).unwrap();
    assert!(stats.output < stats.input && content == text);
    assert!(new.tail == zip64(crc, &text, &stream[..length]).tail);
}
