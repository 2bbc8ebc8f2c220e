//! Signs that something covers a zip's compressed bytes or their offsets.

use super::end::End;
use crate::shrink::bytes::{Source, number};
use crate::shrink::refusal::{Outcome, Refusal};

const NAMES: [(&str, &str); 8] = [
    (".signature.p7s", "a NuGet signature, which covers the package's bytes"),
    ("AppxSignature.p7x", "an MSIX signature, which covers the package's bytes"),
    ("AppxBlockMap.xml", "an MSIX block map, which holds compressed sizes"),
    ("AppxMetadata/AppxBundleManifest.xml", "an MSIX bundle's manifest, which holds offsets"),
    ("META-INF/com/android/metadata", "an Android update's metadata, which holds offsets"),
    ("META-INF/content_credential.c2pa", "a C2PA manifest, which signs the directory"),
    ("@3dtilesIndex1@", "an index of the entries' offsets"),
    ("@specialIndexFileHASH128@", "an index of the entries' offsets"),
];

/// Formats that hold a zip, and sign it or record its length.
const WRAPPERS: [(&[u8], &str); 5] = [
    (b"Cr24", "a Chrome extension, whose signature covers the zip"),
    (b"\x0c\x04\x01ed25519ph", "signed with zipsign, which covers the whole zip"),
    (b"!<arch>\n", "an ar archive, which records the zip's length"),
    (b"RIFF", "a RIFF file, which records the zip's length"),
    (b"%PDF-", "a PDF, which records offsets"),
];

fn refuse_if(found: Option<&str>) -> Outcome<()> {
    found.map_or(Ok(()), |why| Err(Refusal::left_alone(why)))
}

pub fn check_entry(name: &[u8], mut extra_ids: impl Iterator<Item = u64>) -> Outcome<()> {
    refuse_if(
        NAMES
            .iter()
            .find(|known| name.eq_ignore_ascii_case(known.0.as_bytes()))
            .map(|known| known.1),
    )?;
    refuse_if(name.ends_with(b".sozip.idx").then_some("a SOZip index of compressed offsets"))?;
    refuse_if(
        extra_ids
            .any(|id| (0x14..=0x17).contains(&id))
            .then_some("it has PKWARE's certificates or signatures"),
    )
}

pub fn check_end(source: &dyn Source, end: &End) -> Outcome<()> {
    let before_directory = source.peek(end.directory.start.saturating_sub(16), 16)?;
    refuse_if(match &end.comment[..] {
        _ if before_directory == b"APK Sig Block 42" => {
            Some("its APK signing block covers the compressed bytes")
        }
        comment if comment.starts_with(b"TORRENTZIPPED-") || comment.starts_with(b"RVZSTD-") => {
            Some("a torrentzip, whose comment vouches for its exact bytes")
        }
        [.., 0xff, 0xff, low, high]
            if usize::from(u16::from_le_bytes([*low, *high])) == end.comment.len() =>
        {
            Some("its comment holds a signature of the whole file")
        }
        _ => None,
    })
}

/// For what comes before a zip that starts at `zip`.
pub fn check_stub(source: &dyn Source, zip: u64) -> Outcome<()> {
    let head = source.peek(0, zip.min(64 << 10) as usize)?;
    refuse_if(
        WRAPPERS.iter().find(|wrapper| head.starts_with(wrapper.0)).map(|wrapper| wrapper.1),
    )?;
    let field = |at: u64, width: usize| {
        (at.saturating_add(width as u64) <= head.len() as u64)
            .then(|| number(&head, at as usize, width))
    };
    refuse_if(match head[..] {
        [b'M', b'Z', ..] => windows_objection(&field, zip),
        [0x7f, b'E', b'L', b'F', class @ (1 | 2), 1, ..] => elf_objection(&field, class == 2, zip),
        [magic @ (0xce | 0xcf), 0xfa, 0xed, 0xfe, ..] => mach_objection(&field, magic == 0xcf),
        [0xca, 0xfe, 0xba, 0xbe | 0xbf, ..] => {
            Some("a universal executable, which records its parts' lengths and may be signed")
        }
        _ => None,
    })
}

/// A little-endian number at an offset of the stub, if that is there.
type Header<'a> = &'a dyn Fn(u64, usize) -> Option<u64>;

const SIGNED: &str = "a signed executable, whose signature covers the zip";
const EMBEDDED: &str = "an executable whose headers record the zip's length";

fn windows_objection(field: Header, zip: u64) -> Option<&'static str> {
    const CERTIFICATE_TABLE: u64 = 4;
    let start = field(0x3c, 4).filter(|&start| field(start, 4) == Some(0x4550))?;
    let directories = start + 24 + if field(start + 24, 2)? == 0x20b { 112 } else { 96 };
    if field(directories + 8 * CERTIFICATE_TABLE + 4, 4)? != 0 {
        return Some(SIGNED);
    }
    let sections = start + 24 + field(start + 20, 2)?;
    let end = |section: u64| {
        Some(field(sections + 40 * section + 16, 4)? + field(sections + 40 * section + 20, 4)?)
    };
    (0..field(start + 6, 2)?).map_while(end).any(|end| end > zip).then_some(EMBEDDED)
}

fn elf_objection(field: Header, wide: bool, zip: u64) -> Option<&'static str> {
    let (width, table, step, offset, size) =
        if wide { (8, 32, 54, 8, 32) } else { (4, 28, 42, 4, 16) };
    let end = |segment: u64| {
        let at =
            field(table, width)?.checked_add(segment * field(step, 2)?).filter(|&at| at < zip)?;
        Some(field(at + offset, width)?.saturating_add(field(at + size, width)?))
    };
    (0..field(step + 2, 2)?).map_while(end).any(|end| end > zip).then_some(EMBEDDED)
}

fn mach_objection(field: Header, wide: bool) -> Option<&'static str> {
    const CODE_SIGNATURE: u64 = 0x1d;
    let next = |&at: &u64| Some(at + field(at + 4, 4)?.max(8));
    let mut commands =
        std::iter::successors(Some(if wide { 32 } else { 28 }), next).take(field(16, 4)? as usize);
    commands.any(|at| field(at, 4) == Some(CODE_SIGNATURE)).then_some(SIGNED)
}
