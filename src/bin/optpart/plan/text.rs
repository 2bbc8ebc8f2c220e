//! A plan as a table, as JSON or as a list of lengths.

use super::planning::Plan;
use serde_json::json;
use std::io::{Result, Write};

pub fn table(plan: &Plan, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{:>14} {:>12} {:>14} {:>10}", "offset", "length", "bits", "bits/byte")?;
    for row in &plan.blocks {
        writeln!(
            out,
            "{:>14} {:>12} {:>14} {:>10.3}",
            row.offset,
            row.length,
            row.bits,
            row.bits_per_byte()
        )?;
    }
    writeln!(out, "\n{} bytes of input, priced by the {} model", plan.stats.input, plan.model)?;
    for (name, bits, blocks) in [
        ("longest blocks", plan.unplanned_bits, plan.unplanned_blocks),
        ("planned blocks", plan.stats.predicted_bits, plan.stats.blocks),
    ] {
        writeln!(out, "{name}: {} bytes in {blocks}", bits.div_ceil(8))?;
    }
    writeln!(out, "predicted saving: {:.2}%", plan.percent_saved())
}

/// xz reads a length of 0 as "all the rest", which suits an empty input.
pub fn sizes(plan: &Plan, out: &mut impl Write) -> Result<()> {
    for (index, row) in plan.blocks.iter().enumerate() {
        write!(out, "{}{}", if index > 0 { "," } else { "" }, row.length)?;
    }
    writeln!(out)
}

pub fn json(plan: &Plan, out: &mut impl Write) -> Result<()> {
    writeln!(out, "{{\n  \"file\": {},\n  \"model\": {},", json!(plan.file), json!(plan.model))?;
    for (name, value) in [
        ("length", plan.stats.input),
        ("predicted_bits", plan.stats.predicted_bits),
        ("unplanned_bits", plan.unplanned_bits),
        ("forced_cuts", plan.stats.forced_cuts),
    ] {
        writeln!(out, "  \"{name}\": {value},")?;
    }
    writeln!(out, "  \"saving_percent\": {:.4},\n  \"blocks\": [", plan.percent_saved())?;
    for (index, row) in plan.blocks.iter().enumerate() {
        let comma = if index + 1 < plan.blocks.len() { "," } else { "" };
        writeln!(
            out,
            "    {{\"offset\": {}, \"length\": {}, \"bits\": {}}}{comma}",
            row.offset, row.length, row.bits
        )?;
    }
    writeln!(out, "  ]\n}}")
}
