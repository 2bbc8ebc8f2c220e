//! A plan as a strip: each block is as wide as it is long, and as high as its bits per byte.

use super::planning::Plan;
use std::io::{Result, Write};

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 260.0;
const LEFT: f64 = 56.0;
const RIGHT: f64 = WIDTH - 28.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = HEIGHT - 56.0;
/// Blocks narrower than this are drawn as one, which bounds the picture's size.
const NARROWEST: f64 = 0.5;

fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '<' | '>' | '&' => format!("&#{};", u32::from(character)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => character.into(),
    };
    text.chars().map(escape).collect()
}

/// A round step that parts `range` into at most `most` pieces.
fn tick_step(range: f64, most: f64) -> f64 {
    let decade = 10f64.powf((range / most).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|step| range / step <= most)
        .unwrap_or(10.0 * decade)
}

fn ticks(range: f64, step: f64) -> impl Iterator<Item = f64> {
    (0..=(range / step + 1e-9) as u32).map(move |index| f64::from(index) * step)
}

fn label(out: &mut impl Write, x: f64, y: f64, anchor: &str, text: &str) -> Result<()> {
    writeln!(out, r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{}</text>"#, escaped(text))
}

/// Each bar's start, end and bits per byte.
fn bars(plan: &Plan, narrowest: f64) -> Vec<(f64, f64, f64)> {
    let mut bars = Vec::new();
    let (mut start, mut bits) = (0, 0);
    for row in &plan.blocks {
        let end = row.offset + row.length;
        bits += row.bits;
        if (end - start) as f64 >= narrowest || (end == plan.stats.input && end > start) {
            bars.push((start as f64, end as f64, bits as f64 / (end - start) as f64));
            (start, bits) = (end, 0);
        }
    }
    bars
}

pub fn strip(plan: &Plan, out: &mut impl Write) -> Result<()> {
    let length = plan.stats.input.max(1) as f64;
    let bars = bars(plan, NARROWEST * length / (RIGHT - LEFT));
    let highest = bars.iter().fold(0.001, |highest, bar| bar.2.max(highest));
    let rate_step = tick_step(highest, 5.0);
    let ceiling = (highest / rate_step).ceil() * rate_step;
    let x = |offset: f64| LEFT + offset / length * (RIGHT - LEFT);
    let y = |rate: f64| BOTTOM - rate / ceiling * (BOTTOM - TOP);

    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}""#)?;
    writeln!(out, r##" font-family="sans-serif" font-size="13" fill="#222">"##)?;
    writeln!(out, r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#)?;
    let name = plan.file.rsplit('/').next().unwrap_or_default();
    let (model, blocks, saved) = (&plan.model, plan.stats.blocks, plan.percent_saved());
    label(out, LEFT, 22.0, "start", &format!("{name:.60}: bits per byte under the {model} model"))?;
    label(out, RIGHT, 22.0, "end", &format!("blocks: {blocks}, predicted saving: {saved:.2}%"))?;
    for rate in ticks(ceiling, rate_step) {
        writeln!(out, r##"<path d="M{LEFT} {:.1}H{RIGHT}" stroke="#e4e4e4"/>"##, y(rate))?;
        label(out, LEFT - 8.0, y(rate) + 4.0, "end", &format!("{}", rate as f32))?;
    }
    let (mut outline, mut cuts) = (format!("M{LEFT} {BOTTOM}"), String::new());
    for &(start, end, rate) in &bars {
        outline += &format!("V{:.1}H{:.1}", y(rate), x(end));
        if start > 0.0 {
            cuts += &format!("M{:.1} {}v10", x(start), BOTTOM + 2.0);
        }
    }
    writeln!(
        out,
        r##"<path d="{outline}V{BOTTOM}Z" fill="#a9cbf0" stroke="#0b62c4" stroke-width="0.7"/>"##
    )?;
    writeln!(out, r##"<path d="{cuts}" stroke="#c4410b" stroke-width="0.7"/>"##)?;
    label(out, LEFT - 8.0, BOTTOM + 14.0, "end", "cuts")?;
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| length >= scale).unwrap_or((1.0, "B"));
    for offset in ticks(length, tick_step(length, 10.0).max(1.0)) {
        label(
            out,
            x(offset),
            BOTTOM + 34.0,
            "middle",
            &format!("{} {unit}", (offset / scale) as f32),
        )?;
    }
    writeln!(out, "</svg>")
}
