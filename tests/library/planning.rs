//! Runs a planner and checks what holds for every plan.

use optpart::{Error, Model, Param, Planner, Stats};

pub type Params<'a> = &'a [(Param, i64)];

/// WebAssembly lacks the models that sort suffixes.
pub fn is_built(model: &Model) -> bool {
    cfg!(not(target_family = "wasm")) || !matches!(model, Model::Bzip2 | Model::BwtPages)
}

#[derive(Debug, PartialEq)]
pub struct Plan {
    pub ends: Vec<usize>,
    pub costs: Vec<u64>,
    pub stats: Stats,
}

impl Plan {
    pub fn blocks(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&from, &to)| from..to)
    }
}

/// `drive` feeds `input`, or its symbols; the blocks must tile it, with only the final one last.
pub fn try_plan<'a>(
    model: Model,
    params: Params,
    input: &[u8],
    drive: impl FnOnce(&mut Planner<'a>) -> Result<(), Error>,
) -> Result<Plan, Error> {
    let (sender, blocks) = std::sync::mpsc::channel();
    let mut planner = Planner::new(model);
    params.iter().try_for_each(|&(param, value)| planner.set(param, value))?;
    planner.on_emit(move |block| {
        let _ = sender.send((
            block.offset as usize,
            block.length,
            block.data.to_vec(),
            block.cost_bits,
            block.last,
        ));
        Ok(())
    })?;
    drive(&mut planner)?;
    planner.finish()?;
    let mut plan = Plan { ends: Vec::new(), costs: Vec::new(), stats: planner.stats() };
    let (mut content, mut ended) = (Vec::new(), false);
    for (offset, length, data, cost, last) in blocks.try_iter() {
        assert!(!ended && offset == plan.ends.last().copied().unwrap_or(0) && (length > 0 || last));
        content.extend(data);
        plan.ends.push(offset + length);
        plan.costs.push(cost);
        ended = last;
    }
    assert!(ended && content == input);
    assert_eq!(
        (plan.stats.blocks, plan.stats.predicted_bits),
        (plan.ends.len() as u64, plan.costs.iter().sum())
    );
    assert_eq!(plan.stats.input, plan.stats.emitted);
    Ok(plan)
}

pub fn plan(model: Model, params: Params, input: &[u8]) -> Plan {
    try_plan(model, params, input, |planner| planner.feed(input)).unwrap()
}

pub fn feed_pages(planner: &mut Planner, input: &[u8], marks: &[usize]) -> Result<(), Error> {
    let mut fed = 0;
    for &mark in marks {
        planner.feed(&input[fed..mark])?;
        planner.mark()?;
        fed = mark;
    }
    planner.feed(&input[fed..])
}
