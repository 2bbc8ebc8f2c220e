//! Chooses the shortest of a stream as it is, recut, and encoded again.

use super::{Advance, Codecs, Stream, Summary, failed_check};
use crate::base::error::Error;
use crate::shrink::bytes::{Source, Spool};
use crate::shrink::refusal::Outcome;

/// The most times that a stream is recut in the hope of more.
const MOST_PASSES: usize = 100;

impl Codecs {
    /// Returns the shortest stream that it finds, if that is shorter than `stream`. `summary` describes
    /// `stream`. Running it on its own result finds nothing shorter.
    pub fn improve(
        &mut self,
        stream: &Stream,
        summary: &Summary,
        advance: Advance,
    ) -> Outcome<Option<Spool>> {
        let passes = self.settings.recut_passes;
        if passes > 0 {
            return self.recut_repeatedly(stream, summary, passes, advance);
        }
        let mut best = self.recut_repeatedly(stream, summary, MOST_PASSES, &mut |_| advance(0))?;
        // A new stream's matches may cross fewer flush points than the old one's did. A later run would
        // then encode it differently, so that is done here already.
        let mut tried = None;
        loop {
            let current = best.as_ref().map_or(stream.clone(), |best| stream.in_spool(best));
            let flushes = if self.keeps_flushes(stream) {
                self.summarize(&current)?.1.flushes
            } else {
                Some(Vec::new())
            };
            let Some(flushes) = flushes.filter(|flushes| tried.as_ref() != Some(flushes)) else {
                return Ok(best);
            };
            let share = u64::from(tried.is_none());
            let new = self.encode_again(&current, &flushes, &mut |done| advance(done * share))?;
            let new = self.check_and_recut(stream, new, summary, advance)?;
            if new.length() >= current.range.end - current.range.start {
                return Ok(best);
            }
            (best, tried) = (Some(new), Some(flushes));
        }
    }

    /// The shortest stream found for bytes that are stored where `stored` says.
    pub fn compress(&mut self, stored: &Stream, advance: Advance) -> Outcome<Spool> {
        let (new, summary) = self.encode_stored(stored, advance)?;
        self.check_and_recut(stored, new, &summary, advance)
    }

    /// Checks the encoder's output against `summary`, and then recuts it. It is to replace `old`.
    fn check_and_recut(
        &mut self,
        old: &Stream,
        new: Spool,
        summary: &Summary,
        advance: Advance,
    ) -> Outcome<Spool> {
        let (length, holds) = self.summarize(&old.in_spool(&new)).map_err(|refusal| {
            if refusal.is_damage() || refusal.error() == Error::TooMany {
                failed_check()
            } else {
                refusal
            }
        })?;
        if length != new.length() || !holds.has_content_of(summary) {
            return Err(failed_check());
        }
        Ok(self
            .recut_repeatedly(&old.in_spool(&new), summary, MOST_PASSES, &mut |_| advance(0))?
            .unwrap_or(new))
    }
}
