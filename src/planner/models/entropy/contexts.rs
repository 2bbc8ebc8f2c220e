//! Windows for any order over any alphabet (Section 5).
//!
//! A block counts the (k+1)-grams that lie wholly inside it, and the k-grams that those start with.

use super::formula::{Formula, Sums};
use super::grams::{self, Numbered};
use super::mover::Movers;
use super::ranked::Ranked;
use crate::base::error::Result;
use optpart_partition::search::pruned::Windows;
use optpart_partition::search::{Cost, Node, Nodes};

/// One numbered text, and the counts of some of its blocks.
struct Counted {
    text: Text,
    movers: Movers,
}

enum Text {
    Ranked(Ranked),
    /// Just the symbols. A search that has no windows needs no more, and takes a third of the memory.
    Plain(Vec<u32>),
}

impl Counted {
    fn new(numbered: Numbered, count: usize, start: usize, formula: &Formula) -> Result<Self> {
        if count == 0 {
            // The counts of one block are kept for each of the beam's starts, and of two for its latest step.
            let movers = Movers::new(formula.beam_width + 2, numbered.alphabet)?;
            return Ok(Self { text: Text::Plain(numbered.text), movers });
        }
        let windows = Ranked::new(numbered, count, start)?;
        // The counts of two blocks are kept, one on each side of a cut that is being moved.
        Ok(Self { movers: Movers::new(2, windows.single())?, text: Text::Ranked(windows) })
    }

    fn windows(&mut self) -> &mut Ranked {
        match &mut self.text {
            Text::Ranked(windows) => windows,
            Text::Plain(_) => unreachable!("no windows were asked for"),
        }
    }

    fn sums(&mut self, wanted: std::ops::Range<usize>, steps: &[u32]) -> Sums {
        match &self.text {
            Text::Ranked(windows) => self.movers.sums(wanted, &windows.text, steps),
            Text::Plain(text) => self.movers.sums(wanted, text, steps),
        }
    }
}

pub struct Contexts<'a> {
    nodes: Nodes<'a>,
    formula: &'a Formula,
    start: usize,
    grams: Counted,
    contexts: Option<Counted>,
}

impl<'a> Contexts<'a> {
    pub fn new<T: Copy + Into<u64>>(
        text: &[T],
        nodes: Nodes<'a>,
        formula: &'a Formula,
        count: usize,
        start: Node,
    ) -> Result<Self> {
        let start = nodes.position(start);
        let (contexts, grams) = grams::contexts_and_grams(text, formula.order)?;
        let contexts =
            contexts.map(|text| Counted::new(text, count, start, formula)).transpose()?;
        Ok(Self {
            nodes,
            formula,
            start,
            grams: Counted::new(grams, count, start, formula)?,
            contexts,
        })
    }
}

impl Windows for Contexts<'_> {
    fn remove(&mut self, start: Node) {
        self.start = self.nodes.position(start);
        for counted in self.contexts.iter_mut().chain([&mut self.grams]) {
            counted.windows().remove(self.start, &self.formula.steps);
        }
    }

    fn size(&mut self, window: usize, end: Node) -> Cost {
        let (end, steps) = (self.nodes.position(end), &self.formula.steps);
        self.formula.prefetch(end - self.start);
        let grams_end = end.saturating_sub(self.formula.order);
        let contexts = self
            .contexts
            .as_mut()
            .map_or(0, |contexts| contexts.windows().size(window, grams_end, steps).total);
        self.formula.cost(
            end - self.start,
            self.grams.windows().size(window, grams_end, steps),
            contexts,
        )
    }

    fn price(&mut self, from: Node, to: Node) -> Cost {
        let (from, to, steps) =
            (self.nodes.position(from), self.nodes.position(to), &self.formula.steps);
        let grams = from..to.saturating_sub(self.formula.order).max(from);
        let contexts =
            self.contexts.as_mut().map_or(0, |contexts| contexts.sums(grams.clone(), steps).total);
        self.formula.cost(to - from, self.grams.sums(grams, steps), contexts)
    }
}
