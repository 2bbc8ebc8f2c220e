//! Shows a name as text that cannot command a terminal. The tools compile this file too, so it uses
//! nothing else of the library.

use std::fmt::{self, Display, Write};

/// Has `\xHH` for each byte of a control character, and for each that is not UTF-8.
pub struct Escaped<'a>(pub &'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escape = |formatter: &mut fmt::Formatter<'_>, bytes: &[u8]| {
            bytes.iter().try_for_each(|byte| write!(formatter, "\\x{byte:02x}"))
        };
        for chunk in self.0.utf8_chunks() {
            for letter in chunk.valid().chars() {
                let reorders = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
                if letter.is_control() || reorders {
                    escape(formatter, letter.encode_utf8(&mut [0; 4]).as_bytes())?;
                } else {
                    formatter.write_char(letter)?;
                }
            }
            escape(formatter, chunk.invalid())?;
        }
        Ok(())
    }
}
