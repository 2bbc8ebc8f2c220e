//! A planner's parameters, and how they combine.

use crate::base::error::{Error, Result};
use crate::base::params::{Method, Model, Param, lz_overhead};
use optpart_partition::search::Lengths;

/// What the host has set.
pub struct Config {
    pub model: Model,
    /// The lengths that the host's format allows.
    pub lengths: Lengths,
    chosen: [Option<i64>; Param::ALL.len()],
}

/// The values in force for one stream.
#[derive(Clone, Copy)]
pub struct Settings {
    pub model: Model,
    pub method: Method,
    pub epsilon_ppm: i64,
    pub order: usize,
    pub min_block: usize,
    pub max_block: usize,
    pub usual_block: usize,
    pub granularity: usize,
    pub overhead_bits: i64,
    pub lookahead: usize,
    pub effort: usize,
    pub threads: usize,
    pub max_tokens: usize,
    pub bzip2_level: usize,
    pub history: usize,
}

impl Config {
    pub fn new(model: Model) -> Self {
        Self { model, lengths: Lengths::default(), chosen: [None; Param::ALL.len()] }
    }

    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        param.check(self.model, value)?;
        self.chosen[param as usize] = Some(value);
        Ok(())
    }

    /// The value that the host has chosen, or else the default. Some defaults follow other parameters.
    pub fn get(&self, param: Param) -> i64 {
        let longest = self.lengths.longest().map(|length| length as i64);
        let implied = |param| longest.filter(|_| param == Param::MaxBlock);
        let chosen = |param: Param| self.chosen[param as usize].or(implied(param));
        let initial = param.bounds(self.model).initial;
        chosen(param).unwrap_or_else(|| match param {
            Param::Lookahead => initial.max(4 * chosen(Param::MaxBlock).unwrap_or(0)),
            Param::MaxBlock => chosen(Param::Lookahead)
                .map_or(initial, |lookahead| (lookahead / 4).clamp(1, initial)),
            Param::UsualBlock => self.get(Param::MaxBlock),
            Param::Granularity => initial.min(self.get(Param::MaxBlock) / 2).max(1),
            Param::BlockOverhead if self.model == Model::Lz => {
                lz_overhead(self.get(Param::MaxBlock))
            }
            _ => initial,
        })
    }

    pub fn settings(&self) -> Result<Settings> {
        let size = |param| self.get(param) as usize;
        let lookahead = size(Param::Lookahead);
        let max_block = size(Param::MaxBlock).min(lookahead / 2);
        // Limit the blocks in one lookahead, so that the sum of their overheads cannot overflow a cost.
        let most_blocks = (1 << 41) / (self.get(Param::BlockOverhead) + 1024) as u64;
        let lookahead = (lookahead as u64).min(most_blocks * max_block as u64) as usize;
        let (min_block, granularity) = (size(Param::MinBlock), size(Param::Granularity));
        let usual_block = size(Param::UsualBlock).min(max_block);
        let is_usual_too_long = size(Param::UsualBlock) > size(Param::MaxBlock);
        if min_block.next_multiple_of(granularity) > usual_block || is_usual_too_long {
            return Err(Error::Conflict);
        }
        Ok(Settings {
            model: self.model,
            method: Method::ALL[size(Param::Method)],
            epsilon_ppm: self.get(Param::EpsilonPpm),
            order: size(Param::Order),
            min_block,
            max_block,
            usual_block,
            granularity,
            overhead_bits: self.get(Param::BlockOverhead),
            lookahead,
            effort: size(Param::Effort),
            threads: size(Param::Threads),
            max_tokens: size(Param::MaxTokens),
            bzip2_level: size(Param::Bzip2Level),
            history: size(Param::History),
        })
    }
}
