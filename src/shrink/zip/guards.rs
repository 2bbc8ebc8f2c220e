//! Signs that something covers a zip's compressed bytes or their offsets.

use super::end::End;
use crate::shrink::bytes::Source;
use crate::shrink::job::Job;
use crate::shrink::refusal::{Outcome, Refusal};

const NAMES: [(&str, &str); 9] = [
    (".phar/signature.bin", "a PHP phar's signature, which covers the archive's bytes"),
    (".signature.p7s", "a NuGet signature, which covers the package's bytes"),
    ("AppxSignature.p7x", "an MSIX signature, which covers the package's bytes"),
    ("AppxBlockMap.xml", "an MSIX block map, which holds compressed sizes"),
    ("AppxMetadata/AppxBundleManifest.xml", "an MSIX bundle's manifest, which holds offsets"),
    ("META-INF/com/android/metadata", "an Android update's metadata, which holds offsets"),
    ("META-INF/content_credential.c2pa", "a C2PA manifest, which signs the directory"),
    ("@3dtilesIndex1@", "an index of the entries' offsets"),
    ("@specialIndexFileHASH128@", "an index of the entries' offsets"),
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

/// Plain text is harmless in the zip's comment, and so is the commit that `git archive` puts there.
pub fn check_comment(job: &Job, comment: &[u8]) -> Outcome<()> {
    const SHORTEST_DIGEST: usize = 32;
    let text = &comment[..comment.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let is_commit = text.len() == 40 && text.iter().all(u8::is_ascii_hexdigit);
    let is_binary = text.iter().any(|byte| *byte < b' ' && !b"\t\n\x0c\r\x1a\x1b".contains(byte));
    let has_digest = text
        .split(|byte| !byte.is_ascii_alphanumeric() && !b"+/".contains(byte))
        .any(|word| word.len() >= SHORTEST_DIGEST && word.iter().any(u8::is_ascii_digit));
    match is_binary || has_digest && !is_commit {
        true => job.suspect("its comment may hold a signature or a checksum"),
        false => Ok(()),
    }
}
