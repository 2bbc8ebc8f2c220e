//! Runs the engine over one stream in *rounds*, and emits the blocks that it settles.
//!
//! A round sees the input up to a position, its *horizon*, that depends only on earlier rounds. It runs
//! once the input has passed that. So the cuts do not depend on how the input was divided among calls.

use super::Callbacks;
use super::buffer::Buffer;
use super::view::Kind;
use crate::base::error::{Error, Result};
use crate::deflate::format::writer::Place;
use crate::planner::engine::{self, Engine, Pricing, Round};
use crate::planner::host::{Block, Host, Stats};
use crate::planner::models::{self, CostModel};
use crate::planner::settings::Settings;
use optpart_partition::search::{self, Cut, DEAREST, Lengths};

pub struct Rounds {
    settings: Settings,
    lengths: Lengths,
    model: &'static dyn CostModel,
    pub buffer: Buffer,
    pricing: Pricing,
    engine: Box<dyn Engine>,
    horizon: usize,
    /// Whether it is too late for a first mark, because unmarked input has been planned since the last
    /// flush.
    past_first_page: bool,
}

impl Rounds {
    pub fn new(settings: Settings, lengths: Lengths, pricing: Pricing) -> Result<Self> {
        let engine = engine::new(&settings, pricing)?;
        let horizon = engine.stride().min(settings.lookahead);
        Ok(Self {
            settings,
            lengths,
            model: models::of(settings.model),
            buffer: Buffer::default(),
            pricing,
            engine,
            horizon,
            past_first_page: false,
        })
    }

    pub fn expect(&mut self, kind: Kind) -> Result<()> {
        if !self.model.takes(kind) || *self.buffer.kind.get_or_insert(kind) != kind {
            return Err(Error::InputKind);
        }
        if kind.longest_unit() > self.settings.max_block { Err(Error::Conflict) } else { Ok(()) }
    }

    /// Whether to hold all input back because a first mark may still come. A stream with marks must be
    /// cut nowhere else. The first mark comes within `MAX_BLOCK`, so that is the longest wait.
    fn waits_for_marks(&self) -> bool {
        !self.past_first_page && !self.buffer.is_marked() && self.model.waits_for_marks()
    }

    /// How much input must be pending for the next round to run.
    fn due(&self) -> usize {
        1 + if self.waits_for_marks() {
            self.horizon.max(self.settings.max_block)
        } else {
            self.horizon
        }
    }

    /// How much input to take before calling [`Self::catch_up`].
    pub fn wanted(&self) -> usize {
        self.due().saturating_sub(self.buffer.pending()).max(1)
    }

    pub fn mark(&mut self) -> Result<()> {
        if !self.buffer.is_marked() {
            if self.past_first_page || self.buffer.pending() > self.settings.max_block {
                return Err(Error::PageTooLarge);
            }
            self.engine = engine::new(&self.settings, self.pricing)?;
        }
        self.buffer.mark()
    }

    pub fn catch_up(&mut self, callbacks: &mut Callbacks, stats: &mut Stats) -> Result<()> {
        if self.buffer.open_page() > self.settings.max_block {
            return Err(Error::PageTooLarge);
        }
        if self.buffer.pages() > self.model.most_pages() {
            return Err(Error::TooManyPages);
        }
        while self.buffer.pending() >= self.due() {
            let (waited, emitted) = (self.waits_for_marks(), stats.emitted);
            self.next_round(callbacks, stats)?;
            self.past_first_page |= waited || stats.emitted > emitted;
        }
        Ok(())
    }

    fn next_round(&mut self, callbacks: &mut Callbacks, stats: &mut Stats) -> Result<()> {
        let round = if self.horizon == self.settings.lookahead { Round::Full } else { Round::Open };
        let freed = self.run(round, Place::Inner, callbacks, stats)?;
        if round == Round::Full && freed == 0 {
            return Err(Error::Internal);
        }
        self.horizon = (self.horizon - freed + self.engine.stride()).min(self.settings.lookahead);
        Ok(())
    }

    /// Emits all pending input. `place` says whether its last block is also the stream's.
    pub fn drain(
        &mut self,
        place: Place,
        callbacks: &mut Callbacks,
        stats: &mut Stats,
    ) -> Result<()> {
        while self.buffer.pending() > self.horizon {
            self.next_round(callbacks, stats)?;
        }
        if self.buffer.pending() > 0 {
            self.run(Round::Final, place, callbacks, stats)?;
        } else if place == Place::Last {
            self.emit(&[Cut { end: 0, cost: 0 }], Place::Last, callbacks, stats)?;
        }
        self.engine = engine::new(&self.settings, self.pricing)?;
        (self.horizon, self.past_first_page) =
            (self.engine.stride().min(self.settings.lookahead), false);
        Ok(())
    }

    /// Returns how much input the round emitted.
    fn run(
        &mut self,
        round: Round,
        place: Place,
        callbacks: &mut Callbacks,
        stats: &mut Stats,
    ) -> Result<usize> {
        let view =
            self.buffer.view(&self.settings, (round != Round::Final).then_some(self.horizon));
        let mut host = Host {
            measure: callbacks.measure.as_deref(),
            cost: callbacks.cost.as_deref(),
            progress: callbacks.progress.as_deref_mut(),
            lengths: &self.lengths,
            stats,
        };
        host.poll()?;
        if view.nodes.end() == 0 {
            return Ok(0);
        }
        let cuts = self.engine.advance(&view, round, &mut host)?;
        let Some(freed) = cuts.last().map(|cut| cut.end) else { return Ok(0) };
        self.emit(&cuts, place, callbacks, stats)?;
        self.buffer.drop_before(freed, self.settings.history);
        Ok(freed)
    }

    fn emit(
        &self,
        cuts: &[Cut],
        place: Place,
        callbacks: &mut Callbacks,
        stats: &mut Stats,
    ) -> Result<()> {
        if search::total(cuts) >= DEAREST {
            return Err(Error::Overflow);
        }
        let (view, bit) = (self.buffer.view(&self.settings, None), self.engine.bit());
        let mut from = 0;
        for (index, cut) in cuts.iter().enumerate() {
            let span = view.span(from, cut.end, 0, 0);
            let block = Block {
                data: span.data,
                symbols: span.symbols,
                tokens: span.tokens,
                length: cut.end - from,
                offset: span.offset,
                cost_bits: ((cut.cost + bit / 2) / bit) as u64,
                last: place == Place::Last && index + 1 == cuts.len(),
            };
            let bits = stats.predicted_bits.checked_add(block.cost_bits).ok_or(Error::Overflow)?;
            callbacks.deliver(&block)?;
            stats.blocks += 1;
            stats.emitted += block.length as u64;
            stats.predicted_bits = bits;
            from = cut.end;
        }
        Ok(())
    }
}
