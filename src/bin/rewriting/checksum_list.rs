//! Reads the names in a list of checksums: GNU's and BSD's forms, Debian's, SFV and the like.
//!
//! This catches what `digests` cannot: checksums of other kinds, such as BLAKE2 and CRC-32.

/// Enough for the longest path, escaped, and a digest.
const LONGEST_LINE: usize = 10 << 10;
const LIST_WORDS: [&str; 11] =
    ["sum", "sha", "md5", "blake", "hash", "crc", "digest", "check", "sfv", "manifest", "release"];

/// What a line says.
pub enum Listed<'a> {
    /// A part of it that may be a file's name.
    Name(&'a [u8]),
    /// It has a checksum alone, which is for the file that the list is named after.
    NoName,
}

/// Any file may be given to it, piece by piece. It soon gives up where there are no checksums.
pub struct ListReader {
    line: Vec<u8>,
    /// In hexadecimal digits.
    shortest_digest: usize,
    /// Bytes since the latest checksum, and how many of those it reads before it gives up.
    idle: usize,
    patience: usize,
}

impl ListReader {
    pub fn new(file_name: &[u8]) -> Self {
        // If the file's name says that it holds checksums, even a short CRC counts, and so does one
        // after a long preamble.
        let name = String::from_utf8_lossy(file_name).to_ascii_lowercase();
        let is_promised = LIST_WORDS.iter().any(|word| name.contains(word));
        let (shortest_digest, patience) = if is_promised { (8, 1 << 20) } else { (32, 4000) };
        Self { line: Vec::new(), shortest_digest, idle: 0, patience }
    }

    pub fn has_given_up(&self) -> bool {
        self.idle > self.patience
    }

    /// A NUL ends a line too, as after `sha256sum -z`.
    pub fn read(&mut self, piece: &[u8], found: &mut impl FnMut(Listed)) {
        for &byte in piece {
            if self.has_given_up() {
                return;
            }
            self.idle += 1;
            if matches!(byte, 0 | b'\n' | b'\r') || self.has_given_up() {
                self.end_line(found);
            } else if self.line.len() < LONGEST_LINE {
                self.line.push(byte);
            }
        }
    }

    pub fn end_line(&mut self, found: &mut impl FnMut(Listed)) {
        let unescaped;
        let mut line = trim_start(&self.line);
        if let [b'\\', rest @ ..] = line {
            unescaped = unescape(rest);
            line = &unescaped;
        }
        if let Some(name) = tagged_name(line) {
            found(Listed::Name(name));
            self.idle = 0;
        } else if read_untagged(line, self.shortest_digest, found) {
            self.idle = 0;
        }
        self.line.clear();
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| is_blank(byte)).count()..]
}

fn trim_end<'a>(text: &'a [u8], dropped: &[u8]) -> &'a [u8] {
    &text[..text.iter().rposition(|byte| !dropped.contains(byte)).map_or(0, |last| last + 1)]
}

/// GNU's tools escape a name with a backslash or a line break in it, and start the line with a
/// backslash.
fn unescape(text: &[u8]) -> Vec<u8> {
    let mut bytes = text.iter().copied();
    let next = || match bytes.next()? {
        b'\\' => match bytes.next() {
            Some(b'n') => Some(b'\n'),
            Some(b'r') => Some(b'\r'),
            other => other.or(Some(b'\\')),
        },
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}

/// The name in "SHA256 (name) = digest", or in OpenSSL's "SHA256(name)= digest".
fn tagged_name(line: &[u8]) -> Option<&[u8]> {
    let tag =
        line.iter().position(|byte| is_blank(byte) || *byte == b'(').filter(|&end| end > 0)?;
    let rest = trim_start(&line[tag..]).strip_prefix(b"(")?;
    let close = rest.iter().rposition(|&byte| byte == b')')?;
    let digest = trim_start(trim_start(&rest[close + 1..]).strip_prefix(b"=")?).get(..8)?;
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    digest.iter().all(is_digit).then_some(&rest[..close])
}

/// "digest  name" or "digest *name". Others put a size between the two, or the name first. Says whether
/// the line has a digest.
fn read_untagged(line: &[u8], shortest_digest: usize, found: &mut impl FnMut(Listed)) -> bool {
    let is_digest =
        |word: &[u8]| word.len() >= shortest_digest && word.iter().all(u8::is_ascii_hexdigit);
    let before = line.split(is_blank).take_while(|word| !is_digest(word));
    let start = before.map(|word| word.len() + 1).sum();
    let Some(digest) = line.get(start..).and_then(|rest| rest.split(is_blank).next()) else {
        return false;
    };
    let after = &line[start + digest.len()..];
    let trimmed = trim_end(trim_start(after), b" \t");
    if start == 0 && matches!(trimmed, b"" | b"-") {
        found(Listed::NoName);
    }
    // A name may start or end with blanks of its own.
    let exact = match after {
        [_, b' ' | b'*', name @ ..] | [_, name @ ..] => name,
        [] => after,
    };
    let words = Vec::from_iter(trimmed.split(is_blank));
    let after_size = match words[..] {
        [size, .., name] if size.iter().all(u8::is_ascii_digit) => name,
        _ => b"",
    };
    let bare = trimmed.strip_prefix(b"*").unwrap_or(trimmed);
    let mut names = vec![exact, bare, after_size, trim_end(&line[..start], b" \t:=,")];
    names.dedup();
    names.into_iter().filter(|name| !name.is_empty()).for_each(|name| found(Listed::Name(name)));
    true
}
