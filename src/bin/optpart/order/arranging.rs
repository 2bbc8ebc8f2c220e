//! Orders entries with the library: the innermost groups first, and then each as one item.

use super::arguments::Request;
use super::constraints;
use super::entry::Entry;
use super::groups::{self, Group, Together};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::tar_reader::Sink;
use optpart::{Model, Orderer, Param};

pub trait Contents: Sync {
    fn entries(&self) -> &[Entry];

    /// Gives an entry's bytes, as the compressor will meet them.
    fn read(&self, entry: usize, sink: Sink) -> Result<(), Failure>;

    /// About how many bytes [`read`](Self::read) gives for an entry.
    fn length(&self, entry: usize) -> u64;

    /// Exactly how many [`read_all`](Self::read_all) gives for all entries, if that is known.
    fn whole_length(&self) -> Option<u64> {
        None
    }

    /// Gives the whole archive, with its entries in this order.
    fn read_all(&self, order: &[usize], sink: Sink) -> Result<(), Failure> {
        order.iter().try_for_each(|&entry| self.read(entry, sink))
    }
}

pub fn orderer<'a>(
    request: &Request,
    model: Model,
    window: i64,
    progress: &'a Progress,
) -> Result<Orderer<'a>, Failure> {
    let mut orderer = Orderer::new(model)?;
    for (flag, param, value) in [
        ("--window", Param::Window, Some(window)),
        ("--effort", Param::Effort, request.effort),
        ("--threads", Param::Threads, Some(request.threads())),
    ] {
        let bounds = param.bounds(model);
        let set = value.map_or(Ok(()), |value| orderer.set(param, value));
        set.map_err(|_| format!("{flag} takes {} to {}", bounds.min, bounds.max))?;
    }
    orderer.on_progress(|done, total| {
        progress.show(|| format!("ordering: {}%", 100 * done / total.max(1)));
        true
    })?;
    Ok(orderer)
}

struct Arranging<'a, 'p> {
    orderer: &'a mut Orderer<'p>,
    contents: &'a dyn Contents,
    progress: &'a Progress,
    /// Sorted.
    rules: Vec<(u32, u32)>,
    order: Vec<usize>,
}

pub fn arrange(
    request: &Request,
    orderer: &mut Orderer,
    contents: &dyn Contents,
    progress: &Progress,
) -> Result<Vec<usize>, Failure> {
    let entries = contents.entries();
    let mut rules = constraints::rules(entries, request.keep_first);
    rules.sort_unstable();
    rules.dedup();
    let order = (0..entries.len()).collect();
    let mut arranging = Arranging { orderer, contents, progress, rules, order };
    let together = if request.keep_directories { Together::Every } else { Together::Needed };
    arranging.arrange(&groups::groups(entries, together))?;
    Ok(arranging.order)
}

impl Arranging<'_, '_> {
    fn arrange(&mut self, parts: &[Group]) -> Result<(), Failure> {
        parts.iter().try_for_each(|part| self.arrange(&part.parts))?;
        let [first, .., last] = parts else { return Ok(()) };
        let (start, end) = (first.entries.start, last.entries.end);
        self.orderer.reset();
        for part in parts {
            for &entry in &self.order[part.entries.clone()] {
                self.contents.read(entry, &mut |bytes| {
                    self.progress.show(|| {
                        format!("sketching: {} MB", self.orderer.stats().input / 1_000_000)
                    });
                    Ok(self.orderer.feed(bytes)?)
                })?;
            }
            self.orderer.end_item()?;
        }
        let part_of = |entry: u32| parts.partition_point(|part| part.entries.end <= entry as usize);
        let from_here = &self.rules[self.rules.partition_point(|rule| (rule.0 as usize) < start)..];
        let within = from_here
            .iter()
            .take_while(|rule| (rule.0 as usize) < end)
            .filter(|rule| (rule.1 as usize) < end);
        for (first, second) in within.map(|rule| (part_of(rule.0), part_of(rule.1))) {
            if first != second {
                self.orderer.keep_before(first, second)?;
            }
        }
        let ordered = self
            .orderer
            .finish()?
            .into_iter()
            .flat_map(|part| &self.order[parts[part].entries.clone()]);
        let ordered: Vec<usize> = ordered.copied().collect();
        self.order[start..end].copy_from_slice(&ordered);
        Ok(())
    }
}
