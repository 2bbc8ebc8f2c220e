//! Checks a new order of a tar or of a list by real sizes, with as little work as will settle it.

use super::arguments::Request;
use super::arranging::Contents;
use super::compressor::{Compressor, Program};
use super::judge::{Judge, Measurer};
use super::sample;
use super::verdict::Measurement;
use crate::failure::Failure;
use crate::progress::Progress;
use optpart::Orderer;

/// libdeflate has only deflate's whole window, so it cannot stand in for one of this size or less.
const SMALL_DEFLATE_WINDOW: u64 = 16 << 10;

pub struct Check<'a> {
    pub contents: &'a dyn Contents,
    pub order: &'a [usize],
    pub progress: &'a Progress,
}

impl Check<'_> {
    /// `follower` is what will compress the result. If `-o` does that, the result must be no larger
    /// than in the given order, so nothing stands in for the whole measurement.
    pub fn run(
        &self,
        orderer: &Orderer,
        request: &Request,
        follower: Compressor,
        is_output: bool,
    ) -> Result<Vec<Measurement>, Failure> {
        if let Some(command) = &request.check {
            return Ok(vec![self.whole(orderer, Judge::Command(command))?]);
        }
        let quick = match follower.program {
            _ if is_output => None,
            // libdeflate takes a tenth of zlib's time.
            Program::Zlib | Program::Optgzip if follower.reach() > SMALL_DEFLATE_WINDOW => {
                Some(self.whole(orderer, Judge::Compressor(Compressor::new(Program::Libdeflate)))?)
            }
            _ => self.sampled(orderer, follower)?,
        };
        Ok(vec![match quick.filter(Measurement::is_clear_gain) {
            Some(clear) => clear,
            None => self.whole(orderer, Judge::Compressor(follower))?,
        }])
    }

    fn whole(&self, orderer: &Orderer, judge: Judge) -> Result<Measurement, Failure> {
        let (contents, measurer) = (self.contents, Measurer::new(judge, self.progress));
        Measurement::take(judge.to_string(), orderer, self.order, |order| {
            measurer.size(&|sink| contents.read_all(order, sink), contents.whole_length())
        })
    }

    /// Measures two samples: one that favours the given order, and one that favours the new. Returns
    /// their sum, unless the new order loses in the first. That is what shows numbered files losing
    /// their sequence, which the second can hide.
    fn sampled(
        &self,
        orderer: &Orderer,
        follower: Compressor,
    ) -> Result<Option<Measurement>, Failure> {
        let given = Vec::from_iter(0..self.order.len());
        let lengths = Vec::from_iter(given.iter().map(|&entry| self.contents.length(entry)));
        let stretches = |order| sample::stretches(order, &lengths, follower.reach());
        let Some((of_given, of_new)) = stretches(&given).zip(stretches(self.order)) else {
            return Ok(None);
        };
        let first = self.part(orderer, Judge::Compressor(follower), &of_given)?;
        if first.saving() < 0.0 {
            return Ok(None);
        }
        Ok(Some(first.plus(&self.part(orderer, Judge::Compressor(follower), &of_new)?)))
    }

    /// Measures only the entries of `sample`, which rise.
    fn part(
        &self,
        orderer: &Orderer,
        judge: Judge,
        sample: &[usize],
    ) -> Result<Measurement, Failure> {
        let ranks = self.order.iter().filter_map(|entry| sample.binary_search(entry).ok());
        let (contents, measurer) = (self.contents, Measurer::new(judge, self.progress));
        Measurement::take(
            format!("{judge} on a sample"),
            orderer,
            &Vec::from_iter(ranks),
            |ranks| {
                let order = Vec::from_iter(ranks.iter().map(|&rank| sample[rank]));
                measurer.size(&|sink| contents.read_all(&order, sink), None)
            },
        )
    }
}
