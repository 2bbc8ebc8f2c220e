//! Looks in the parts of a PNG, GIF or gzip file that are copied unread, for a second format that depends on
//! where they stand. Saved web pages, for one, can be an image and a zip at once.

use super::bytes::Source;
use super::refusal::{Outcome, Refusal};
use super::zip;
use std::ops::Range;

/// Formats whose readers look at a fixed offset, and count from the file's start.
const AT_OFFSETS: [(u64, &[u8], &str); 3] = [
    (128, b"DICM", "a DICOM file"),
    (257, b"ustar", "a tar archive"),
    (32769, b"CD001\x01", "an ISO image"),
];

/// The property in XMP that points to a C2PA manifest elsewhere. Its prefix is usually `dcterms`.
pub const PROVENANCE: &[u8] = b":provenance";

pub fn points_to_a_manifest() -> Refusal {
    Refusal::left_alone("its XMP points to a C2PA manifest, which signs the compressed data")
}

/// Refuses the file if this part of it could not be moved.
pub fn check(source: &dyn Source, part: Range<u64>) -> Outcome<()> {
    match second_format(source, part)? {
        Some(format) => Err(Refusal::left_alone(format_args!(
            "it is also {format}, whose offsets depend on its layout"
        ))),
        None => Ok(()),
    }
}

fn second_format(source: &dyn Source, part: Range<u64>) -> Outcome<Option<&'static str>> {
    for (offset, magic, format) in AT_OFFSETS {
        if part.contains(&offset) && source.peek(offset, magic.len())? == magic {
            return Ok(Some(format));
        }
    }
    // A zip or a PDF that lies wholly in the part, and counts from its own start, moves with it.
    if zip::ends_in_and_starts_before(source, part.clone())? {
        return Ok(Some("a zip"));
    }
    let is_end_of_pdf =
        source.contains(part.clone(), b"\nstartxref")? && !source.contains(part, b"%PDF-")?;
    Ok(is_end_of_pdf.then_some("a PDF"))
}
