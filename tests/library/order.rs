//! Ordering against brute force, and against zlib's real sizes.

use crate::{data, stock};
use fastrand::Rng;
use optpart::{Error, Model, Orderer, Param};

fn order(
    items: &[Vec<u8>],
    rules: &[(usize, usize)],
    (model, threads): (Model, i64),
    piece: usize,
) -> Vec<usize> {
    let mut orderer = Orderer::new(model).unwrap();
    orderer.set(Param::Threads, threads).unwrap();
    orderer.set(Param::Effort, 9).unwrap();
    for item in items {
        item.chunks(piece).for_each(|piece| orderer.feed(piece).unwrap());
        orderer.end_item().unwrap();
    }
    rules.iter().for_each(|&(first, second)| orderer.keep_before(first, second).unwrap());
    orderer.finish().unwrap()
}

fn size(items: &[Vec<u8>], order: &[usize]) -> usize {
    stock::deflate(&order.iter().flat_map(|&item| items[item].clone()).collect::<Vec<_>>(), 4).len()
}

/// Each is made of a few of some shared parts.
fn related(rng: &mut Rng, count: usize, (parts, length): (u64, usize)) -> Vec<Vec<u8>> {
    (0..count)
        .map(|_| (0..4).flat_map(|_| data::random(rng.u64(..parts), length)).collect())
        .collect()
}

#[test]
fn a_few_items_come_near_the_best_of_all_orders() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..4 {
        let items = related(&mut rng, 5, (12, 6000));
        let all =
            (0..5usize.pow(5)).map(|number| [1, 5, 25, 125, 625].map(|unit| number / unit % 5));
        let best = all
            .filter(|order| (0..5).all(|item| order.contains(&item)))
            .map(|order| size(&items, &order))
            .min()
            .unwrap();
        let ours = size(&items, &order(&items, &[], (Model::Deflate, 1), 1 << 20));
        assert!(ours <= best + best / 200, "{ours} against {best}");
    }
}

#[test]
fn rules_hold_and_neither_threads_nor_pieces_matter() {
    let mut rng = Rng::with_seed(2);
    for model in crate::sampling::some_of([Model::Deflate, Model::Bzip2, Model::Lz]) {
        let (mut items, mut hidden) = (related(&mut rng, 300, (200, 300)), Vec::from_iter(0..300));
        items[7].clear();
        rng.shuffle(&mut hidden);
        let pair = |first: usize| (hidden[first], hidden[rng.usize(first + 1..300)]);
        let rules: Vec<_> = (0..299).step_by(2).map(pair).collect();
        let found = order(&items, &rules, (model, 1), 1 << 20);
        assert_eq!(found, order(&items, &rules, (model, 3), 77));
        let place = |item| found.iter().position(|&other| other == item).unwrap();
        assert!(found.len() == 300 && (0..300).all(|item| found.contains(&item)));
        assert!(rules.iter().all(|&(first, second)| place(first) < place(second)));
        assert!(size(&items, &found) < size(&items, &Vec::from_iter(0..300)) * 9 / 10);
    }
}

#[test]
fn unrelated_items_keep_the_given_order() {
    let items: Vec<_> = (0..50).map(|seed| data::random(seed, 3000)).collect();
    assert!(order(&items, &[], (Model::Deflate, 1), 1000).is_sorted());
}

#[test]
fn the_item_past_the_limit_is_refused() {
    let mut orderer = Orderer::new(Model::Deflate).unwrap();
    (0..Orderer::MAX_ITEMS).for_each(|_| orderer.end_item().unwrap());
    assert_eq!(orderer.end_item(), Err(Error::TooMany));
}

#[test]
fn a_numbered_series_stays_as_it_is_beside_items_that_move() {
    let mut rng = Rng::with_seed(3);
    let record = |number: usize| {
        let mut bytes = format!("data/{number:05}.json").into_bytes();
        bytes.resize(100, 0);
        bytes.extend(format!(r#"{{"id": {number}, "value": {}}}"#, rng.u32(..1_000_000)).bytes());
        bytes.resize(1024, 0);
        bytes
    };
    let series = Vec::from_iter((0..1000).map(record));
    let items = [related(&mut rng, 40, (60, 2000)), series].concat();
    for model in crate::sampling::some_of([Model::Deflate, Model::Bzip2, Model::Lz]) {
        assert!(order(&items[40..], &[], (model, 1), 300).is_sorted());
        let found = order(&items, &[], (model, 1), 300);
        let breaks = found.windows(2).filter(|pair| pair[1] > 40 && pair[0] + 1 != pair[1]).count();
        assert!(breaks <= 2 && !found.is_sorted(), "{model:?}: {breaks}");
    }
}

#[test]
fn real_sizes_decide_between_the_new_order_and_the_given_one() {
    let items = related(&mut Rng::with_seed(3), 12, (12, 6000));
    let finish = |measure: &(dyn Fn(&[usize]) -> Result<u64, Error> + Sync)| {
        let mut orderer = Orderer::new(Model::Deflate).unwrap();
        orderer.on_measure(measure).unwrap();
        for item in &items {
            orderer.feed(item).and_then(|()| orderer.end_item()).unwrap();
        }
        // The given order breaks this rule, so what it falls back on is not 0, 1, 2.
        orderer.keep_before(1, 0).unwrap();
        orderer.finish().map(|order| (order, orderer.stats()))
    };
    let given = Vec::from_iter([1, 0].into_iter().chain(2..12));
    let (order, stats) = finish(&|order| Ok(size(&items, order) as u64)).unwrap();
    let sizes = stats.sizes.unwrap();
    assert_eq!([sizes.given, sizes.reordered], [&given, &order].map(|o| size(&items, o) as u64));
    assert!(sizes.reordered < sizes.given && stats.ordered_cost < stats.given_cost);

    let (order, stats) = finish(&|_| Ok(1000)).unwrap();
    assert_eq!((order, stats.ordered_cost), (given, stats.given_cost));
    assert_eq!(finish(&|_| Err(Error::Callback)), Err(Error::Callback));
}
