//! Reads a tar archive's members as they lie, each with its pax, long-name and sparse records.

use crate::failure::Failure;
use std::io::{self, Read};
use tar::Header;

pub const RECORD: usize = 512;
/// The most of a long name or of pax records that is held to be read.
const LONGEST_EXTENSION: u64 = 16 << 20;

const MOST_KEYS: usize = 4096;

/// Takes the bytes as they are read.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), Failure>;

#[derive(Default)]
pub struct Member {
    /// The header's type flag.
    pub kind: u8,
    pub mode: u32,
    pub path: Vec<u8>,
    pub link: Vec<u8>,
    /// Whether readers differ on its name or its length, or it changes those of later members.
    pub doubtful: bool,
    /// Of its pax records that have a value.
    pub keys: Vec<Vec<u8>>,
}

pub enum Next {
    Member(Member),
    /// The first record of zeros, or what there is of it, which has been read.
    EndMarker,
    EndOfInput,
}

pub struct TarReader<R> {
    pub input: R,
    pub offset: u64,
}

#[derive(Default)]
struct Extensions {
    path: Option<Vec<u8>>,
    sparse_path: Option<Vec<u8>>,
    link: Option<Vec<u8>>,
    size: Option<u64>,
    doubtful: bool,
    keys: Vec<Vec<u8>>,
}

impl<R: Read> TarReader<R> {
    pub fn new(input: R) -> Self {
        Self { input, offset: 0 }
    }

    pub fn next(&mut self, sink: Sink) -> Result<Next, Failure> {
        let (start, mut extensions) = (self.offset, Extensions::default());
        loop {
            let (at, record) = (self.offset, self.record(sink)?);
            let is_end = record.iter().all(|&byte| byte == 0);
            if is_end && at == start && (at > 0 || record.len() % RECORD == 0) {
                return Ok(if record.is_empty() { Next::EndOfInput } else { Next::EndMarker });
            }
            if record.len() < RECORD && at > 0 {
                return Err(self.truncated());
            }
            let header = (record.len() == RECORD).then(|| Header::from_byte_slice(&record));
            let header = header.filter(|header| checks_out(header)).ok_or_else(|| damaged(at))?;
            let kind = header.entry_type().as_byte();
            let blank = header.as_old().size.iter().all(|byte| b"\0 ".contains(byte));
            let size = if blank { 0 } else { header.entry_size().map_err(|_| damaged(at))? };
            if !b"LKxXg".contains(&kind) {
                return self.member(header, size, extensions, sink).map(Next::Member);
            }
            if size > LONGEST_EXTENSION {
                return Err(
                    format!("the header at offset {at} has over 16 MiB of extensions").into()
                );
            }
            let mut content = Vec::new();
            self.content(size, &mut |bytes| {
                content.extend_from_slice(bytes);
                sink(bytes)
            })?;
            content.truncate(size as usize);
            extensions.add(kind, &content);
            if kind == b'g' && at == start {
                let Extensions { path, link, size, doubtful, keys, .. } = extensions;
                let doubtful = doubtful || path.is_some() || link.is_some() || size.is_some();
                return Ok(Next::Member(Member { kind, doubtful, keys, ..Member::default() }));
            }
            extensions.doubtful |= kind == b'g';
        }
    }

    fn member(
        &mut self,
        header: &Header,
        size: u64,
        extensions: Extensions,
        sink: Sink,
    ) -> Result<Member, Failure> {
        let kind = header.entry_type().as_byte();
        let mut more_sparse_records =
            kind == b'S' && header.as_gnu().is_some_and(|gnu| gnu.is_extended());
        while more_sparse_records {
            let record = self.record(sink)?;
            more_sparse_records = *record.get(504).ok_or_else(|| self.truncated())? != 0;
        }
        let size = extensions.size.unwrap_or(size);
        // As in GNU tar, a directory or a hard link has no content, whatever its header says.
        let empty = kind == b'5' || (kind == b'1' && extensions.size.is_none());
        self.content(if empty { 0 } else { size }, sink)?;
        Ok(Member {
            kind,
            mode: header.mode().unwrap_or(0),
            path: extensions
                .sparse_path
                .or(extensions.path)
                .unwrap_or_else(|| header.path_bytes().into()),
            link: extensions
                .link
                .or_else(|| header.link_name_bytes().map(Vec::from))
                .unwrap_or_default(),
            doubtful: extensions.doubtful || (size > 0 && b"12346".contains(&kind)),
            keys: extensions.keys,
        })
    }

    /// The next record, or what is left of one.
    fn record(&mut self, sink: Sink) -> Result<Vec<u8>, Failure> {
        let mut record = Vec::with_capacity(RECORD);
        self.offset += self.input.by_ref().take(RECORD as u64).read_to_end(&mut record)? as u64;
        sink(&record)?;
        Ok(record)
    }

    fn content(&mut self, size: u64, sink: Sink) -> Result<(), Failure> {
        let mut left = size.saturating_add(RECORD as u64 - 1) / RECORD as u64 * RECORD as u64;
        let mut buffer = vec![0; left.min(64 << 10) as usize];
        while left > 0 {
            let wanted = left.min(buffer.len() as u64) as usize;
            let count = match self.input.read(&mut buffer[..wanted]) {
                Ok(0) => return Err(self.truncated()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count?,
            };
            sink(&buffer[..count])?;
            (self.offset, left) = (self.offset + count as u64, left - count as u64);
        }
        Ok(())
    }

    fn truncated(&self) -> Failure {
        format!("the tar archive ends inside a member, at offset {}", self.offset).into()
    }
}

impl Extensions {
    fn add(&mut self, kind: u8, content: &[u8]) {
        let text = |bytes: &[u8]| bytes.split(|&byte| byte == 0).next().map(Vec::from);
        let mut name = |field: &mut Option<Vec<u8>>, bytes: &[u8]| {
            self.doubtful |= bytes.is_empty() || std::mem::replace(field, text(bytes)).is_some();
        };
        match kind {
            b'L' => return name(&mut self.path, content),
            b'K' => return name(&mut self.link, content),
            _ => {}
        }
        let mut rest = content;
        while let Some((key, value)) = pax_record(&mut rest) {
            match key {
                b"path" => name(&mut self.path, value),
                b"GNU.sparse.name" => name(&mut self.sparse_path, value),
                b"linkpath" => name(&mut self.link, value),
                b"size" => self.size = decimal(value),
                _ => {}
            }
            if !value.is_empty() && self.keys.len() < MOST_KEYS {
                self.keys.push(key.into());
            }
        }
        self.doubtful |= self.keys.len() == MOST_KEYS;
        self.doubtful |= rest.iter().any(|&byte| byte != 0);
    }
}

fn decimal(digits: &[u8]) -> Option<u64> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// Takes "length key=value\n" by its length, since a value may hold a newline.
fn pax_record<'a>(rest: &mut &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
    let space = rest.iter().position(|&byte| byte == b' ')?;
    let (record, after) = rest.split_at_checked(decimal(&rest[..space])?.try_into().ok()?)?;
    let pair = record.get(space + 1..)?.strip_suffix(b"\n")?;
    let equals = pair.iter().position(|&byte| byte == b'=')?;
    *rest = after;
    Some((&pair[..equals], &pair[equals + 1..]))
}

fn damaged(offset: u64) -> Failure {
    format!("not a tar archive, or a damaged one: no valid header at offset {offset}").into()
}

/// Old tars summed signed bytes.
fn checks_out(header: &Header) -> bool {
    let bytes = header.as_bytes();
    let summed = || bytes[..148].iter().chain(b"        ").chain(&bytes[156..]);
    let sums: [i64; 2] = [
        summed().map(|&byte| i64::from(byte)).sum(),
        summed().map(|&byte| i64::from(byte as i8)).sum(),
    ];
    header.cksum().is_ok_and(|stored| sums.contains(&stored.into()))
}

/// Whether these are a tar's first bytes. A member's name can look like any other format's signature.
pub fn starts(bytes: &[u8]) -> bool {
    bytes.get(..RECORD).is_some_and(|record| checks_out(Header::from_byte_slice(record)))
}
