//! The ORC host, whose files pyarrow reads back.

use crate::block_costs::numbers;
use crate::programs::{command, has_python_module, installed, pipe, run};
use crate::{Link, Program};
use fastrand::Rng;

const READER: &str = "import io, sys, pyarrow.orc
column = pyarrow.orc.read_table(io.BytesIO(sys.stdin.buffer.read()))['value']
assert column.type == 'int32' and column.null_count == 0
sys.stdout.buffer.write(b''.join(n.to_bytes(4, 'little', signed=True) for n in column.to_pylist()))";

fn bytes(column: impl IntoIterator<Item = i32>) -> Vec<u8> {
    column.into_iter().flat_map(i32::to_le_bytes).collect()
}

/// Stretches for each encoding at every width, with the extremes of the type among them.
fn every_kind_of_run(rng: &mut Rng) -> Vec<i32> {
    let mut column = vec![i32::MIN, i32::MAX, i32::MAX, i32::MAX, 0, i32::MIN, i32::MIN, i32::MIN];
    for _ in 0..400 {
        let mut of_any_width = || rng.i32(..) >> rng.u32(..32);
        let (mut value, size, outlier) = (of_any_width(), of_any_width(), of_any_width());
        let (kind, rarity, longest) = (rng.u32(..4), 2 << rng.u32(..9), 4 << rng.u32(..9));
        for _ in 0..rng.u32(1..longest) {
            let noise = rng.i32(size.min(0)..=size.max(0));
            value = value.saturating_add([0, size, noise, 0][kind as usize]);
            let extra = if rng.u32(..rarity) == 0 { outlier } else { noise };
            column.push(value.saturating_add(if kind == 3 { extra } else { 0 }));
        }
    }
    column
}

#[test]
fn pyarrow_reads_every_kind_of_run_and_planned_cuts_are_shorter() {
    let host = Program::build("c-examples/orc_host.c", Link::Shared, Some("-DWITH_ZSTD -lzstd"));
    let has_reader = installed("python3") && has_python_module("pyarrow");
    let written = |flags: &str, column: &[u8]| {
        let file = pipe(&mut host.command(flags), column);
        assert!(!has_reader || pipe(command("python3", "-c").arg(READER), &file) == column);
        file.len()
    };
    let mut rng = Rng::with_seed(1);
    written("", &bytes(every_kind_of_run(&mut rng)));
    // The second has two stripes.
    for column in [vec![], bytes((0..1_100_000).map(|row| row / 900))] {
        written("-z", &column);
    }
    let table = bytes(numbers(&mut rng, 2000).into_iter().map(|number| number as i32));
    let [usual, planned, best] = ["-u", "", "-x"].map(|flags| written(flags, &table));
    assert!(best <= planned && planned <= best + best / 50 && planned < usual - usual / 20);
}

#[test]
fn a_part_of_a_number_is_an_error() {
    let host = Program::build("c-examples/orc_host.c", Link::Shared, None);
    let output = run(&mut host.command(""), &[1; 7]);
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("32-bit integers"));
}
