//! Plans the input, and prices it unplanned in the same pass.

use super::arguments::{Format, Request};
use super::marks::{self, Pages};
use super::unplanned::Unplanned;
use crate::failure::Failure;
use optpart::{Error, Model, Param, Planner, Stats};
use std::fs::File;
use std::io::{self, Read};

pub struct Row {
    pub offset: u64,
    pub length: u64,
    pub bits: u64,
}

pub struct Plan {
    pub file: String,
    pub model: String,
    pub blocks: Vec<Row>,
    pub stats: Stats,
    /// The model's cost when each block is as long as it can be.
    pub unplanned_bits: u64,
    pub unplanned_blocks: u64,
}

impl Row {
    pub fn bits_per_byte(&self) -> f64 {
        self.bits as f64 / self.length.max(1) as f64
    }
}

impl Plan {
    pub fn percent_saved(&self) -> f64 {
        let saved = self.unplanned_bits as f64 - self.stats.predicted_bits as f64;
        100.0 * saved / self.unplanned_bits.max(1) as f64
    }
}

fn configured<'a>(request: &Request) -> Result<Planner<'a>, Failure> {
    let model = request.model.model();
    let mut planner = Planner::new(model);
    for (flag, param, value) in request.parameters() {
        let bounds = param.bounds(model);
        let scale = if param == Param::EpsilonPpm { 1e6 } else { 1.0 };
        let (min, max) = (bounds.min as f64 / scale, bounds.max as f64 / scale);
        planner.set(param, value).map_err(|_| format!("{flag} takes {min} to {max}"))?;
    }
    Ok(planner)
}

/// The most bytes that surely fit in one block.
fn longest_page(request: &Request, planner: &Planner) -> usize {
    let longest = planner.get(Param::MaxBlock).min(planner.get(Param::Lookahead) / 2);
    let held = match request.model.model() {
        // libbz2 keeps 19 bytes of its block free, and its first step can turn 4 bytes into 5.
        Model::Bzip2 => longest.min(100_000 * planner.get(Param::Bzip2Level) - 19) * 4 / 5,
        _ => longest,
    };
    held.max(1) as usize
}

struct Both<'a> {
    planner: Planner<'a>,
    /// `None` if the saving is not shown.
    unplanned: Option<Unplanned>,
}

impl Pages for Both<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.planner.feed(bytes).map_err(explain)?;
        Ok(self.unplanned.as_mut().map_or(Ok(()), |unplanned| unplanned.feed(bytes))?)
    }

    fn mark(&mut self) -> Result<(), Failure> {
        self.planner.mark().map_err(explain)
    }
}

fn explain(error: Error) -> Failure {
    match error {
        Error::PageTooLarge => format!("{error}; raise --max-block").into(),
        Error::TooManyPages => format!("{error}; use larger pages or a smaller --lookahead").into(),
        _ => error.into(),
    }
}

pub fn plan(request: &Request) -> Result<Plan, Failure> {
    let mut blocks = Vec::new();
    let mut planner = configured(request)?;
    planner.on_emit(|block| {
        blocks.push(Row {
            offset: block.offset,
            length: block.length as u64,
            bits: block.cost_bits,
        });
        Ok(())
    })?;
    let unplanned = Unplanned::new(request.model.model(), configured(request)?)?;
    let shows_saving = !matches!(request.format(), Format::Sizes);
    let mut both = Both { planner, unplanned: shows_saving.then_some(unplanned) };
    let input: Box<dyn Read> = match request.file.to_str() {
        Some("-") => Box::new(io::stdin().lock()),
        _ => Box::new(File::open(&request.file)?),
    };
    if request.tar {
        marks::read_tar(input, longest_page(request, &both.planner), &mut both)?;
    } else {
        marks::read_plain(input, request.delimiter.as_deref(), &mut both)?;
    }
    both.planner.finish().map_err(explain)?;
    let (stats, (unplanned_blocks, unplanned_bits)) =
        (both.planner.stats(), both.unplanned.as_mut().map_or(Ok((0, 0)), Unplanned::finish)?);
    drop(both);
    let (file, model) = (request.file.display().to_string(), request.model.name());
    Ok(Plan { file, model, blocks, stats, unplanned_bits, unplanned_blocks })
}
