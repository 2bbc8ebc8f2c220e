//! A tar in a file that can be read in any order, and where its members lie.

use super::arranging::Contents;
use super::decoding::{self, Format, MAGIC_LENGTH};
use super::entry::Entry;
use super::members::{entry, is_unknown, objection_to};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::tar_reader::{Next, Sink, TarReader};
use optpart::Orderer;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;

const BUFFER: usize = 128 << 10;

pub struct Archive {
    file: File,
    /// Where each member starts, and where the last ends.
    starts: Vec<u64>,
    end: u64,
    entries: Vec<Entry>,
    /// Why the order must stay as it is.
    pub objection: Option<&'static str>,
    pub has_end_marker: bool,
    /// The window that it was compressed with, if that was by zstd or xz.
    pub window: Option<u64>,
}

impl Archive {
    /// What is compressed, or cannot be read twice, goes to a private file that has no name.
    pub fn read(mut input: File, progress: &Progress) -> Result<Self, Failure> {
        let start = input
            .stream_position()
            .ok()
            .filter(|_| input.metadata().is_ok_and(|status| status.is_file()));
        let mut magic = Vec::new();
        (&input).take(MAGIC_LENGTH).read_to_end(&mut magic)?;
        let raw = BufReader::with_capacity(BUFFER, magic.chain(&input));
        let (plain, start): (Box<dyn Read>, _) = match Format::of(&magic) {
            Some(format) => (format.decode(raw)?, None),
            None => (Box::new(raw), start),
        };
        let in_temporary =
            |error| format!("a temporary file in {}: {error}", std::env::temp_dir().display());
        let file = if start.is_some() {
            input.try_clone()?
        } else {
            tempfile::tempfile().map_err(in_temporary)?
        };
        let mut spool = start.is_none().then(|| BufWriter::with_capacity(BUFFER, &file));
        let mut sink = |bytes: &[u8]| -> Result<(), Failure> {
            Ok(spool
                .as_mut()
                .map_or(Ok(()), |spool| spool.write_all(bytes))
                .map_err(in_temporary)?)
        };
        let mut reader = TarReader::new(plain);
        let listed = list(&mut reader, &mut sink, progress).map_err(|error| {
            match decoding::unread_format(&magic) {
                Some(format) => format!("is in {format} format; give a tar that is plain, or compressed with gzip, bzip2, xz or zstd").into(),
                None if error.is::<io::Error>() => format!("{error}, at offset {} of the tar", reader.offset).into(),
                None => error,
            }
        });
        let Listing { entries, mut starts, objection, has_end_marker } = listed?;
        spool.map_or(Ok(()), |mut spool| spool.flush()).map_err(in_temporary)?;
        let base = start.unwrap_or(0);
        starts.iter_mut().for_each(|start| *start += base);
        let window = Format::of(&magic).and_then(|format| format.window(&magic));
        Ok(Self {
            file,
            starts,
            end: base + reader.offset,
            entries,
            objection,
            has_end_marker,
            window,
        })
    }

    fn copy_range(&self, range: Range<u64>, sink: Sink) -> Result<(), Failure> {
        let mut buffer = vec![0; (range.end - range.start).min(BUFFER as u64) as usize];
        for offset in range.clone().step_by(BUFFER) {
            let piece = &mut buffer[..(range.end - offset).min(BUFFER as u64) as usize];
            self.file
                .read_exact_at(piece, offset)
                .map_err(|error| format!("reading the tar again: {error}"))?;
            sink(piece)?;
        }
        Ok(())
    }
}

impl Contents for Archive {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn length(&self, entry: usize) -> u64 {
        self.starts[entry + 1] - self.starts[entry]
    }

    fn whole_length(&self) -> Option<u64> {
        Some(self.end - self.starts[0])
    }

    fn read_all(&self, order: &[usize], sink: Sink) -> Result<(), Failure> {
        for run in order.chunk_by(|a, b| a + 1 == *b) {
            self.copy_range(self.starts[run[0]]..self.starts[run[run.len() - 1] + 1], sink)?;
        }
        self.copy_range(self.starts[self.entries.len()]..self.end, sink)
    }

    fn read(&self, entry: usize, sink: Sink) -> Result<(), Failure> {
        self.copy_range(self.starts[entry]..self.starts[entry + 1], sink)
    }
}

struct Listing {
    entries: Vec<Entry>,
    starts: Vec<u64>,
    objection: Option<&'static str>,
    has_end_marker: bool,
}

fn list(
    reader: &mut TarReader<impl Read>,
    sink: Sink,
    progress: &Progress,
) -> Result<Listing, Failure> {
    let (mut entries, mut starts, mut objection) = (Vec::<Entry>::new(), vec![0], None);
    let mut follows_unknown = false;
    let has_end_marker = loop {
        progress.show(|| format!("reading: {} MB", reader.offset / 1_000_000));
        let member = match reader.next(sink)? {
            Next::Member(member) => member,
            Next::EndMarker => break true,
            Next::EndOfInput if entries.is_empty() => {
                return Err("not a tar archive: it ends at offset 0".into());
            }
            Next::EndOfInput => break false,
        };
        if entries.len() == Orderer::MAX_ITEMS {
            return Err(
                format!("has over {} members, which is the limit", Orderer::MAX_ITEMS).into()
            );
        }
        objection = objection.or(objection_to(&member, entries.len()));
        starts.push(reader.offset);
        // What is not known may describe the member before it or the one after.
        let is_unknown = is_unknown(&member);
        if let Some(before) = entries.last_mut() {
            before.is_barrier |= is_unknown;
        }
        entries.push(entry(member, std::mem::replace(&mut follows_unknown, is_unknown)));
    };
    let mut buffer = vec![0; BUFFER];
    while let count @ 1.. = reader.input.read(&mut buffer)? {
        if buffer[..count].iter().any(|&byte| byte != 0) {
            objection = Some("something follows its end marker");
        }
        reader.offset += count as u64;
        sink(&buffer[..count])?;
    }
    Ok(Listing { entries, starts, objection, has_end_marker })
}
