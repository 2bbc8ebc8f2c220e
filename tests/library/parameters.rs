//! Holds the table of parameters, in the header and in the manual, to what the handles do.

use crate::{containers, data, gifs};
use optpart::{
    Encoder, Error, Flush, Model, Orderer, Param, Partitioner, Planner, Recutter, Shrinker, Span,
};
use std::cell::Cell;
use std::io::{Cursor, Write};

type Params<'a> = &'a [(Param, i64)];

#[derive(Clone, Copy)]
struct Row<'a> {
    param: Param,
    min: i64,
    max: i64,
    /// `None` if it follows another parameter, or the orderer's model.
    default: Option<i64>,
    used_by: &'a str,
}

fn table(text: &str) -> Vec<&str> {
    let lines = text.lines().map(|line| line.trim_start_matches([' ', '*']));
    let from_its_head = lines.skip_while(|line| !line.starts_with("| parameter      | unit"));
    from_its_head.take_while(|line| line.starts_with('|')).collect()
}

/// The name that C has for a Rust variant: `MaxBlock` is `MAX_BLOCK`.
fn c_name(variant: impl std::fmt::Debug) -> String {
    let spaced =
        |letter: char| if letter.is_uppercase() { format!("_{letter}") } else { letter.into() };
    format!("{variant:?}").chars().map(spaced).collect::<String>()[1..].to_uppercase()
}

fn number(text: &str) -> Option<i64> {
    let (digits, unit) = text.split_once(' ').unwrap_or((text, ""));
    let power = ["", "Ki", "Mi", "Gi"].iter().position(|&known| known == unit)?;
    let value = if text == "NO_LIMIT" { i64::MAX } else { digits.replace(',', "").parse().ok()? };
    Some(value << (10 * power))
}

fn rows() -> Vec<Row<'static>> {
    let mut rows = Vec::<Row>::new();
    for line in &table(include_str!("../../include/optpart.h"))[2..] {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        let named = Param::ALL.into_iter().find(|param| c_name(param) == cells[1]);
        let param = if cells[1].is_empty() { rows[rows.len() - 1].param } else { named.unwrap() };
        let (min, max) = cells[3].split_once(" to ").unwrap();
        let (min, max) = (number(min).unwrap(), number(max).unwrap());
        rows.push(Row { param, min, max, default: number(cells[4]), used_by: cells[5] });
    }
    rows
}

/// The row that applies to a handle with these names, if it uses the parameter.
fn row_for(names: &[&str], param: Param) -> Option<Row<'static>> {
    let names_it = |list: &str| list.split([' ', ',']).any(|word| names.contains(&word));
    rows().into_iter().rfind(|row| {
        row.param == param
            && row.used_by.strip_prefix("all").map_or(names_it(row.used_by), |but| !names_it(but))
    })
}

/// `run` gives a handle the parameters, and returns all that it makes of a fixed input. `works` has a value
/// for each parameter whose lowest and highest values do not show on that input.
fn check(names: &[&str], works: Params, run: impl Fn(Params) -> Result<Vec<u8>, Error>) {
    let plain = run(&[]).unwrap();
    let (mut lowest, mut highest) = (Vec::new(), Vec::new());
    for param in Param::ALL {
        let Some(Row { min, max, default, .. }) = row_for(names, param) else {
            let bounds = param.bounds(Model::Deflate);
            lowest.push((param, bounds.min));
            highest.push((param, bounds.max));
            continue;
        };
        for outside in [Some(min - 1), max.checked_add(1)].into_iter().flatten() {
            assert_eq!(run(&[(param, outside)]), Err(Error::Range), "{names:?}, {param:?}");
        }
        // Threads never change the result, so only their range can be checked.
        let values =
            works.iter().filter(|pair| pair.0 == param).map(|pair| pair.1).chain([min, max]);
        let changes = |value| run(&[(param, value)]).is_ok_and(|output| output != plain);
        assert!(param == Param::Threads || values.into_iter().any(changes), "{names:?}, {param:?}");
        if !names.contains(&"planner") {
            let with_default = run(&Vec::from_iter(default.map(|value| (param, value))));
            assert!(with_default.as_ref() == Ok(&plain), "{names:?}, {param:?}");
        }
    }
    for unused in [lowest, highest] {
        assert!(run(&unused).as_ref() == Ok(&plain), "{names:?} uses one of {unused:?}");
    }
}

fn bytes(numbers: impl IntoIterator<Item = u64>) -> Vec<u8> {
    numbers.into_iter().flat_map(u64::to_le_bytes).collect()
}

/// The length of a block times the width of its widest byte.
fn packed(block: &[u8]) -> Option<u64> {
    Some(30 + block.len() as u64 * u64::from(block.iter().max()?.max(&1).ilog2()))
}

#[test]
fn the_manual_has_the_headers_table_and_that_has_the_planners_bounds() {
    let header = table(include_str!("../../include/optpart.h"));
    assert_eq!(table(include_str!("../../docs/hosts.md")), header);
    for (model, names) in planners() {
        for row in Param::ALL.into_iter().filter_map(|param| row_for(&names, param)) {
            let (bounds, planner) = (row.param.bounds(model), Planner::new(model));
            let default = row.default.unwrap_or(planner.get(Param::MaxBlock));
            assert_eq!(
                (row.min, row.max, default),
                (bounds.min, bounds.max, planner.get(row.param))
            );
        }
    }
}

fn planners() -> impl Iterator<Item = (Model, [&'static str; 3])> {
    Model::ALL.into_iter().map(|model| {
        let is_entropy = matches!(model, Model::Huffman | Model::Arithmetic | Model::Adaptive);
        (model, ["planner", if is_entropy { "entropy" } else { "planner" }, c_name(model).leak()])
    })
}

#[test]
fn of_the_partitioner() {
    let input = data::mixed(1, 600, 30);
    check(&["partitioner"], &[], |params| {
        let mut partitioner = Partitioner::new();
        params.iter().try_for_each(|&(param, value)| partitioner.set(param, value))?;
        partitioner.partition(input.len(), |from, to| Ok(packed(&input[from..to])))?;
        Ok(bytes([partitioner.stats().cost, partitioner.stats().calls]))
    });
}

#[test]
fn of_the_planners() {
    use Param::*;
    for (model, names) in planners() {
        // bzip2's lowest level has blocks of 100,000 bytes.
        let (length, longest, step) =
            if model == Model::Bzip2 { (140_000, 140_000, 1000) } else { (12_000, 3000, 20) };
        let input = data::mixed(2, length, length / 30);
        let run = |params: Params, is_measured: bool| -> Result<Vec<u8>, Error> {
            // A search that is set to work harder often finds the same plan, but calls the host more often.
            let calls = Cell::new(0);
            let count = || calls.replace(calls.get() + 1) < u64::MAX;
            let mut planner = Planner::new(model);
            planner.on_progress(|_| count())?;
            // Without this, `LZ` would make every block of so short an input as long as it can be.
            let cheap_cuts = (model == Model::Lz).then_some((BlockOverhead, 100));
            let base = [(MaxBlock, longest), (Granularity, step)].into_iter().chain(cheap_cuts);
            base.chain(params.iter().copied())
                .try_for_each(|(param, value)| planner.set(param, value))?;
            if model == Model::Host {
                planner.on_cost(|span| Ok(packed(span.data).filter(|_| count())))?;
            }
            let size =
                |span: &Span| Ok(packed(span.data).map(|size| size + span.history.len() as u64));
            is_measured.then(|| planner.on_measure(size)).transpose()?;
            let (ends, stats) = (planner.cuts(&input)?, planner.stats());
            Ok(bytes(ends.into_iter().chain([
                stats.predicted_bits,
                stats.measure_bytes,
                calls.get(),
            ])))
        };
        let works = [
            (MinBlock, longest - step),
            (MaxBlock, longest / 4),
            (Granularity, longest / 2),
            (UsualBlock, longest / 4),
            (Lookahead, longest / 2),
            (EpsilonPpm, 10_000_000),
            (Method, 1),
            (Effort, 9),
        ];
        check(&names, &works, |params| Ok([run(params, false)?, run(params, true)?].concat()));
    }
}

#[test]
fn of_the_orderer() {
    let item = |item: u64| [item % 13, 50 + item % 17].map(|seed| data::words(seed, 2500)).concat();
    let items = Vec::from_iter((0..60).map(item));
    check(&["orderer"], &[], |params| {
        let mut orderer = Orderer::new(Model::Bzip2)?;
        params.iter().try_for_each(|&(param, value)| orderer.set(param, value))?;
        items.iter().try_for_each(|item| orderer.feed(item).and_then(|()| orderer.end_item()))?;
        let order = orderer.finish()?;
        Ok(bytes(order.iter().map(|&item| item as u64).chain([orderer.stats().ordered_cost])))
    });
}

/// Deflate with a flush point after every 30,000 bytes.
fn encoded(input: &[u8], params: Params) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(Vec::new());
    params.iter().try_for_each(|&(param, value)| encoder.set(param, value))?;
    for piece in input.chunks(30_000) {
        encoder.write_all(piece).and_then(|()| encoder.flush_with(Flush::Sync)).unwrap();
    }
    encoder.finish().unwrap();
    Ok(encoder.into_inner())
}

#[test]
fn of_the_encoder_and_the_recutter() {
    let input = data::mixed(3, 60_000, 2000);
    check(&["encoder"], &[], |params| encoded(&input, params));
    let deflate = encoded(&input, &[(Param::Level, 1)]).unwrap();
    check(&["recutter"], &[], |params| {
        let (mut recutter, mut output) = (Recutter::new(), Vec::new());
        params.iter().try_for_each(|&(param, value)| recutter.set(param, value))?;
        let mut write = |bytes: &[u8]| output.write_all(bytes).map_err(|_| Error::Callback);
        recutter.feed(&deflate, &mut write).and_then(|_| recutter.finish(&mut write))?;
        Ok(output)
    });
}

#[test]
fn of_the_shrinker() {
    let gzip = encoded(&data::mixed(4, 35_000, 2000), &[(Param::Level, 1), (Param::Framing, 2)]);
    let zip = containers::plain(&[containers::entry(b"a", 1, 0)]);
    let commented =
        crate::stock::gzip(&data::words(1, 3000), 1, flate2::GzBuilder::new().comment("a"));
    let frame = gifs::Frame { pixels: data::words(1, 30_000), ..gifs::frame(1, (200, 150), 8) };
    let files = [gzip.unwrap(), zip, commented, gifs::gif(b"", &[frame])];
    check(&["shrinker"], &[(Param::RecutPasses, 1)], |params| {
        let (mut shrinker, mut output) = (Shrinker::new(), Vec::new());
        params.iter().try_for_each(|&(param, value)| shrinker.set(param, value))?;
        for file in &files {
            let is_refused = shrinker.shrink(Cursor::new(file), &mut output).is_err();
            output.push(is_refused.into());
        }
        Ok(output)
    });
}

#[test]
fn of_the_stream() {
    for param in Param::ALL {
        let set = |value| optpart::internals::set_on_a_stream(param, value);
        match row_for(&["stream"], param) {
            Some(Row { min, max, .. }) => {
                let answers = [min - 1, min, max, max + 1].map(set);
                assert_eq!(answers, [Err(Error::Range), Ok(()), Ok(()), Err(Error::Range)]);
            }
            None => assert_eq!(set(param.bounds(Model::Deflate).initial), Err(Error::Argument)),
        }
    }
}
