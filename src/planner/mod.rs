//! The streaming planner: takes input, and hands it back in blocks.
//!
//! `buffer` holds the input that is not yet decided, and `rounds` runs a search over it whenever
//! enough has arrived. An `engine` joins that search to one of the `models`, which says what a
//! block costs. The searches themselves are in the crate `optpart-partition`.

mod buffer;
pub mod engine;
pub mod host;
pub mod models;
mod rounds;
pub mod settings;
pub mod view;

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::{Model, Param};
use crate::deflate::format::Token;
use crate::deflate::format::writer::Place;
use crate::planner::host::{Block, CostCallback, Measure, Progress, Stats};
use engine::Pricing;
use rounds::Rounds;
use settings::Config;
use view::{Kind, Span};

type Emit<'a> = dyn FnMut(&Block) -> Result<()> + 'a;

#[derive(Default)]
pub(crate) struct Callbacks<'a> {
    pub emit: Option<Box<Emit<'a>>>,
    pub measure: Option<Box<Measure<'a>>>,
    pub cost: Option<Box<CostCallback<'a>>>,
    pub progress: Option<Box<Progress<'a>>>,
    /// Where blocks end, during [`Planner::cuts`].
    ends: Option<Vec<u64>>,
}

impl Callbacks<'_> {
    fn deliver(&mut self, block: &Block) -> Result<()> {
        if let Some(ends) = &mut self.ends {
            memory::push(ends, block.offset + block.length as u64)?;
        }
        self.emit.as_mut().map_or(Ok(()), |emit| emit(block))
    }
}

/// Plans one stream at a time: set it up, feed it, finish it.
///
/// The cuts depend on the input and the parameters only, and may improve between releases. A call
/// that is refused for its order or its value changes nothing. After any other error the planner
/// keeps returning that error until [`reset`](Self::reset).
///
/// ```
/// use optpart::{Model, Param, Planner};
///
/// let mut lengths = Vec::new();
/// let mut planner = Planner::new(Model::Deflate);
/// planner.set(Param::MaxBlock, 100_000)?;
/// planner.on_emit(|block| Ok(lengths.push(block.length)))?;
/// planner.feed(&[7; 250_000])?;
/// planner.finish()?;
/// drop(planner);
/// assert_eq!(lengths.iter().sum::<usize>(), 250_000);
/// # Ok::<(), optpart::Error>(())
/// ```
pub struct Planner<'a> {
    config: Config,
    callbacks: Callbacks<'a>,
    rounds: Option<Rounds>,
    stats: Stats,
    finished: bool,
    failure: Option<Error>,
}

impl<'a> Planner<'a> {
    /// A planner with the model's default parameters.
    pub fn new(model: Model) -> Self {
        let (config, callbacks, stats) =
            (Config::new(model), Callbacks::default(), Stats::default());
        Self { config, callbacks, rounds: None, stats, finished: false, failure: None }
    }

    /// Sets a parameter, before any input.
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        self.require_fresh()?;
        self.config.set(param, value)
    }

    /// The parameter's value: the one set, or else its default given the others.
    pub fn get(&self, param: Param) -> i64 {
        self.config.get(param)
    }

    /// Sets what is called with each block, in order, on the caller's thread. Its error stops the plan.
    pub fn on_emit(&mut self, emit: impl FnMut(&Block) -> Result<()> + 'a) -> Result<()> {
        self.callbacks()?.emit = Some(memory::boxed(emit)?);
        Ok(())
    }

    /// Sets what gives a span's real size in bits, or `None` if it does not fit in one block. The
    /// model then only proposes cuts. With several threads it is called concurrently.
    pub fn on_measure(
        &mut self,
        measure: impl Fn(&Span) -> Result<Option<u64>> + Sync + 'a,
    ) -> Result<()> {
        self.callbacks()?.measure = Some(memory::boxed(measure)?);
        Ok(())
    }

    /// Sets what gives a quick estimate of a span's size in bits, or `None` if it does not fit in
    /// one block. It is for [`Model::Host`], and is called on the caller's thread, many times for
    /// each place to cut.
    ///
    /// [`Param::Method`] says how cuts are sought under it. With [`on_measure`](Self::on_measure)
    /// too, those cuts are only proposed, and real sizes decide.
    pub fn on_cost(&mut self, cost: impl Fn(&Span) -> Result<Option<u64>> + 'a) -> Result<()> {
        if !self.takes_a_cost() {
            return Err(Error::Argument);
        }
        self.callbacks()?.cost = Some(memory::boxed(cost)?);
        Ok(())
    }

    /// Allows only blocks of these lengths, or all again if there are none. It is for
    /// [`on_cost`](Self::on_cost), and conflicts with [`on_measure`](Self::on_measure).
    ///
    /// The last block, and one before a flush, must have one of the lengths too. The plan is then exact
    /// under any [`Param::Method`], in one call for each length and place to cut. Unless it is set,
    /// [`Param::MaxBlock`] is the longest of them.
    pub fn set_lengths(&mut self, lengths: impl IntoIterator<Item = usize>) -> Result<()> {
        if !self.takes_a_cost() {
            return Err(Error::Argument);
        }
        let most = Param::MaxBlock.bounds(self.config.model).max as usize;
        self.require_fresh()?;
        self.config.lengths.set(lengths, most)
    }

    /// Sets what is called now and then during long work. Returning `false` cancels the plan.
    pub fn on_progress(&mut self, progress: impl FnMut(&Stats) -> bool + 'a) -> Result<()> {
        self.callbacks()?.progress = Some(memory::boxed(progress)?);
        Ok(())
    }

    /// Adds bytes to the stream, and emits the blocks that they settle.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.take(Kind::Bytes, bytes.len(), |rounds, taken| {
            let count = (bytes.len() - taken).min(rounds.wanted());
            rounds.buffer.push_bytes(&bytes[taken..][..count]).map(|()| count)
        })
    }

    /// Adds symbols of any alphabet, for the `Huffman`, `Arithmetic`, `Adaptive` and `Host` models.
    pub fn feed_symbols(&mut self, symbols: &[u32]) -> Result<()> {
        self.take(Kind::Symbols, symbols.len(), |rounds, taken| {
            let count = (symbols.len() - taken).min(rounds.wanted());
            rounds.buffer.push_symbols(&symbols[taken..][..count]).map(|()| count)
        })
    }

    /// Adds items that are only counted, for the `Host` model. The caller keeps each until its block is
    /// emitted, and finds those of a span or a block by its `offset` and `length`.
    pub fn feed_count(&mut self, items: usize) -> Result<()> {
        self.take(Kind::Counted, items, |rounds, taken| {
            let count = (items - taken).min(rounds.wanted());
            rounds.buffer.push_counted(count);
            Ok(count)
        })
    }

    /// Adds the host's own LZ77 parse, for the `Deflate` model. Cuts then fall between tokens.
    pub fn feed_tokens(&mut self, tokens: &[Token]) -> Result<()> {
        self.take(Kind::Tokens, tokens.len(), |rounds, taken| {
            let wanted = rounds.wanted();
            rounds.buffer.push_tokens(&tokens[taken..], wanted)
        })
    }

    /// Allows a cut after the input so far. A stream with marks is cut nowhere else.
    pub fn mark(&mut self) -> Result<()> {
        self.attempt(|rounds, _, _| rounds.mark())
    }

    /// Forces a cut after the input so far, and emits every block before it.
    pub fn flush(&mut self) -> Result<()> {
        self.attempt(|rounds, callbacks, stats| rounds.drain(Place::Inner, callbacks, stats))
    }

    /// Emits the rest. If nothing is pending, the last block is an empty one.
    pub fn finish(&mut self) -> Result<()> {
        self.attempt(|rounds, callbacks, stats| rounds.drain(Place::Last, callbacks, stats))?;
        (self.finished, self.rounds) = (true, None);
        Ok(())
    }

    /// Plans `bytes` as a whole stream and returns where each block ends. No emit callback is needed.
    pub fn cuts(&mut self, bytes: &[u8]) -> Result<Vec<u64>> {
        self.require_fresh()?;
        self.callbacks.ends = Some(Vec::new());
        let outcome = self.feed(bytes).and_then(|()| self.finish());
        let ends = self.callbacks.ends.take().unwrap_or_default();
        outcome.map(|()| ends)
    }

    /// Forgets the stream and any failure, and keeps the parameters and callbacks.
    pub fn reset(&mut self) {
        (self.rounds, self.stats, self.finished, self.failure) =
            (None, Stats::default(), false, None);
        self.callbacks.ends = None;
    }

    /// The figures for this stream so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    pub(crate) fn callbacks(&mut self) -> Result<&mut Callbacks<'a>> {
        self.require_fresh().map(|()| &mut self.callbacks)
    }

    pub(crate) fn fail(&mut self, error: Error) {
        (self.failure, self.rounds) = (Some(error), None);
    }

    fn require(&self, in_order: bool) -> Result<()> {
        Error::unless_ready(self.failure, in_order)
    }

    fn require_fresh(&self) -> Result<()> {
        self.require(self.rounds.is_none() && !self.finished)
    }

    fn takes_a_cost(&self) -> bool {
        models::of(self.config.model).takes_a_cost()
    }

    /// Takes `length` units of input. `push` is told how many have been taken, and returns how many
    /// more it takes.
    fn take(
        &mut self,
        kind: Kind,
        length: usize,
        push: impl Fn(&mut Rounds, usize) -> Result<usize>,
    ) -> Result<()> {
        self.attempt(|rounds, callbacks, stats| {
            let mut taken = 0;
            while taken < length {
                rounds.expect(kind)?;
                taken += push(rounds, taken)?;
                stats.input = stats.emitted + rounds.buffer.pending() as u64;
                rounds.catch_up(callbacks, stats)?;
            }
            Ok(())
        })
    }

    fn attempt(
        &mut self,
        work: impl FnOnce(&mut Rounds, &mut Callbacks<'a>, &mut Stats) -> Result<()>,
    ) -> Result<()> {
        self.require(!self.finished)?;
        let needs_costs = self.takes_a_cost() && self.callbacks.cost.is_none();
        let rounds = match &mut self.rounds {
            Some(rounds) => rounds,
            vacant => {
                let measured = self.callbacks.measure.is_some();
                let has_sink = self.callbacks.emit.is_some() || self.callbacks.ends.is_some();
                if !has_sink || (needs_costs && !measured) {
                    return Err(Error::NoCallback);
                }
                let pricing = if measured { Pricing::Measured } else { Pricing::Model };
                let (settings, lengths) = (self.config.settings()?, &self.config.lengths);
                if !lengths.allow_any(settings.min_block, settings.max_block)
                    || (measured && !lengths.allow_all())
                {
                    return Err(Error::Conflict);
                }
                vacant.insert(Rounds::new(settings, lengths.try_clone()?, pricing)?)
            }
        };
        work(rounds, &mut self.callbacks, &mut self.stats).inspect_err(|&error| self.fail(error))
    }
}
