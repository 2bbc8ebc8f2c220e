//! Sizes on the command line.

/// Reads a number of bytes. A suffix K, M or G multiplies it by 2^10, 2^20 or 2^30.
pub fn size(text: &str) -> Result<i64, String> {
    let scaled = [(['k', 'K'], 1 << 10), (['m', 'M'], 1 << 20), (['g', 'G'], 1 << 30)];
    let found =
        scaled.into_iter().find_map(|(unit, scale)| Some((text.strip_suffix(unit)?, scale)));
    let (digits, scale) = found.unwrap_or((text, 1));
    digits
        .parse::<i64>()
        .map(|value| value.saturating_mul(scale))
        .map_err(|error| error.to_string())
}
