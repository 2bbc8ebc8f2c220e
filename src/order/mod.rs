//! Orders items so that those which share content lie close enough for the compressor to see the
//! repeat.
//!
//! Each item is reduced to a sample of its n-grams (`sketches`), and only n-grams that several items
//! share are kept (`collection`). `greedy` builds a first order, `moves` improves it, and `stretches`
//! undoes the parts that gain too little. `search` runs those steps, and `check` lets real sizes have
//! the last word.

mod check;
mod collection;
mod gap;
mod greedy;
mod lists;
mod moves;
mod reach;
mod rules;
mod search;
mod sequence;
mod series;
mod settings;
mod similarity;
mod sketches;
mod stretches;

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::params::{Model, Param};
use check::Measure;
pub use check::OrderSizes;
use collection::Collection;
use reach::Reach;
use rules::Rules;
use settings::Settings;
use sketches::Sketches;

const MOST_RULES: usize = 8 * Orderer::MAX_ITEMS;

/// What an [`Orderer`] has done so far.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OrderStats {
    /// Items ended.
    pub items: u64,
    /// Bytes fed.
    pub input: u64,
    /// After finishing: about how many bytes are new to the compressor in the given order.
    pub given_cost: u64,
    /// The same in the order returned. Compressed sizes go roughly with these two.
    pub ordered_cost: u64,
    /// After finishing: what the measure callback said of the given order and of the new one, if it
    /// was asked.
    pub sizes: Option<OrderSizes>,
}

/// Is told how much work is done and how much there is in all. It returns whether to go on.
type Progress<'a> = dyn FnMut(u64, u64) -> bool + 'a;

/// Finds an order in which items compress better. It keeps sketches of them, never the items.
///
/// The order depends on the items, the rules and the parameters other than the threads. It is the
/// given one unless another is predicted to be clearly better, and so is each long stretch of it. With
/// [`on_measure`](Self::on_measure), real sizes check that prediction. Errors last as a
/// [`Planner`](crate::Planner)'s do.
///
/// ```
/// use optpart::{Model, Orderer};
///
/// let noise = |seed: u32| (1..20_000u32).map(move |n| (n.wrapping_mul(n * seed) >> 13) as u8);
/// let mut orderer = Orderer::new(Model::Deflate)?;
/// for seed in [1001, 2003, 3005, 1001] {
///     orderer.feed(&noise(seed).collect::<Vec<_>>())?;
///     orderer.end_item()?;
/// }
/// let order = orderer.finish()?;
/// assert!(order.windows(2).any(|pair| pair == [0, 3] || pair == [3, 0]));
/// # Ok::<(), optpart::Error>(())
/// ```
pub struct Orderer<'a> {
    settings: Settings,
    pub(crate) progress: Option<Box<Progress<'a>>>,
    pub(crate) measure: Option<Box<Measure<'a>>>,
    started: Option<(Reach, Sketches)>,
    rules: Vec<(u32, u32)>,
    stats: OrderStats,
    finished: bool,
    failure: Option<Error>,
}

impl<'a> Orderer<'a> {
    /// The most items in one order.
    pub const MAX_ITEMS: usize = 2_000_000;

    /// An orderer for [`Model::Deflate`], [`Model::Bzip2`] or [`Model::Lz`].
    pub fn new(model: Model) -> Result<Self> {
        Ok(Self {
            settings: Settings::new(model)?,
            progress: None,
            measure: None,
            started: None,
            rules: Vec::new(),
            stats: OrderStats::default(),
            finished: false,
            failure: None,
        })
    }

    /// Sets [`Param::Window`], [`Param::Bzip2Level`], [`Param::Effort`] or [`Param::Threads`],
    /// before any input. Others are checked, and then ignored.
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        self.require_fresh()?;
        self.settings.set(param, value)
    }

    /// Sets what hears, now and then during [`finish`](Self::finish), how much of how much work is
    /// done. Returning `false` cancels.
    pub fn on_progress(&mut self, progress: impl FnMut(u64, u64) -> bool + 'a) -> Result<()> {
        self.require_fresh()?;
        self.progress = Some(memory::boxed(progress)?);
        Ok(())
    }

    /// Sets what returns the compressed size of all items in an order, in any unit, before any
    /// input. [`finish`](Self::finish) then returns a new order only if it is really smaller than
    /// the given one. It calls this at most twice, and with several threads both calls may run at
    /// once.
    pub fn on_measure(
        &mut self,
        measure: impl Fn(&[usize]) -> Result<u64> + Sync + 'a,
    ) -> Result<()> {
        self.require_fresh()?;
        self.measure = Some(memory::boxed(measure)?);
        Ok(())
    }

    /// Measures `order` and the order 0, 1, 2 and so on, as [`finish`](Self::finish) does. This is
    /// for a host that puts one order together from several, or that has more than one compressor
    /// to ask.
    pub fn check(
        &self,
        order: &[usize],
        measure: impl Fn(&[usize]) -> Result<u64> + Sync,
    ) -> Result<OrderSizes> {
        check::sizes(&memory::collect(0..order.len())?, order, self.settings.threads, &measure)
    }

    /// Adds bytes to the current item.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.sketching(|reach, sketches| sketches.feed(bytes, reach))?;
        self.stats.input += bytes.len() as u64;
        Ok(())
    }

    /// Ends the current item, which may be empty. Items are numbered from 0.
    pub fn end_item(&mut self) -> Result<()> {
        self.sketching(|reach, sketches| match sketches.items.len() {
            Self::MAX_ITEMS => Err(Error::TooMany),
            _ => sketches.close_item(reach),
        })?;
        self.stats.items += 1;
        Ok(())
    }

    /// Requires item `first` to come somewhere before item `second`. Both must have been ended.
    pub fn keep_before(&mut self, first: usize, second: usize) -> Result<()> {
        Error::unless_ready(self.failure, !self.finished)?;
        if first == second || first.max(second) as u64 >= self.stats.items {
            return Err(Error::Range);
        }
        let pushed = match self.rules.len() {
            MOST_RULES => Err(Error::TooMany),
            _ => memory::push(&mut self.rules, (first as u32, second as u32)),
        };
        pushed.inspect_err(|&error| self.fail(error))
    }

    /// Ends the current item unless it is empty, and returns the items' numbers in their new order.
    pub fn finish(&mut self) -> Result<Vec<usize>> {
        if self.sketching(|_, sketches| Ok(sketches.is_open()))? {
            self.end_item()?;
        }
        self.finished = true;
        self.search().inspect_err(|&error| self.fail(error))
    }

    /// Forgets the items, the rules and any failure, and keeps the parameters and the callbacks.
    pub fn reset(&mut self) {
        (self.started, self.rules, self.stats) = (None, Vec::new(), OrderStats::default());
        (self.finished, self.failure) = (false, None);
    }

    /// The figures so far.
    pub fn stats(&self) -> OrderStats {
        self.stats
    }

    pub(crate) fn fail(&mut self, error: Error) {
        (self.failure, self.started) = (Some(error), None);
    }

    pub(crate) fn require_fresh(&self) -> Result<()> {
        Error::unless_ready(self.failure, self.started.is_none() && !self.finished)
    }

    fn sketching<T>(&mut self, work: impl FnOnce(&Reach, &mut Sketches) -> Result<T>) -> Result<T> {
        Error::unless_ready(self.failure, !self.finished)?;
        let (reach, sketches) = match &mut self.started {
            Some(started) => started,
            vacant => {
                let reach = Reach::new(&self.settings);
                let sketches = Sketches::new(&reach);
                vacant.insert((reach, sketches))
            }
        };
        work(reach, sketches).inspect_err(|&error| self.fail(error))
    }

    fn search(&mut self) -> Result<Vec<usize>> {
        let (reach, sketches) = self.started.take().ok_or(Error::Internal)?;
        let rules = Rules::new(sketches.items.len(), std::mem::take(&mut self.rules))?;
        let collection = Collection::new(sketches, reach)?;
        let found = search::search(&collection, &rules, &self.settings, &mut |done, total| {
            let go_on = self.progress.as_mut().is_none_or(|progress| progress(done, total));
            if go_on { Ok(()) } else { Err(Error::Cancelled) }
        })?;
        let (order, sizes) = check::smaller(
            &found.given,
            &found.order,
            self.settings.threads,
            self.measure.as_deref(),
        )?;
        let is_kept = sizes.is_none_or(|sizes| sizes.reordered < sizes.given);
        let ordered_cost = if is_kept { found.cost } else { found.given_cost };
        self.stats = OrderStats { given_cost: found.given_cost, ordered_cost, sizes, ..self.stats };
        Ok(order)
    }
}
