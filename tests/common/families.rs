//! Families of regular data with random parameters: binary records, image rows, lines of text and
//! periods. Each seed gives one member, so a search for the encoder's worst input is a loop.

use fastrand::Rng;

type Family = fn(&mut Rng, usize) -> Vec<u8>;
const FAMILIES: [(&str, Family); 4] =
    [("records", records), ("image", image), ("lines", lines), ("periods", periods)];

/// The family's name, and `length` bytes.
pub fn member(seed: u64, length: usize) -> (&'static str, Vec<u8>) {
    let (name, family) = FAMILIES[seed as usize % FAMILIES.len()];
    let mut bytes = family(&mut Rng::with_seed(seed), length);
    bytes.truncate(length);
    (name, bytes)
}

/// From 1 to `most`, with each power of two about as likely.
fn scale(rng: &mut Rng, most: usize) -> usize {
    let top = most.min(2 << rng.u32(..=most.ilog2()));
    rng.usize(top.div_ceil(2)..=top)
}

/// Below `count`. The greater the skew, the more often it is small.
fn skewed(rng: &mut Rng, count: usize, skew: u32) -> usize {
    (0..=skew).map(|_| rng.usize(..count)).min().unwrap()
}

type Numbers = Box<dyn FnMut(&mut Rng) -> i64>;

/// A column: constant, counting, cycling, drifting, noisy, sparse, or from a few values.
fn numbers(rng: &mut Rng) -> Numbers {
    let mut value = (scale(rng, 1 << 30) as i64 - 1) * rng.i64(0..2);
    let (step, period, skew) = (scale(rng, 1000) as i64, 1 + scale(rng, 500), rng.u32(..4));
    let choices = Vec::from_iter((0..1 + scale(rng, 40)).map(|_| scale(rng, 1 << 30) as i64));
    let (kind, mut count) = (rng.u8(..10), 0);
    Box::new(move |rng| {
        count += 1;
        match kind {
            0 => value,
            1 | 2 => value + count as i64,
            3 => value + step * count as i64,
            4 => value + (count % period) as i64,
            5 => value + (count / period) as i64,
            6 => {
                value += rng.i64(-step..=step).max(-value);
                value
            }
            7 => value + rng.i64(0..=step),
            8 => step * rng.i64(1..100) * i64::from(rng.usize(..period.min(30)) == 0),
            _ => choices[skewed(rng, choices.len(), skew)],
        }
    })
}

fn records(rng: &mut Rng, length: usize) -> Vec<u8> {
    let big_endian = rng.u8(..3) == 0;
    let mut fields = Vec::from_iter(
        (0..scale(rng, 12))
            .map(|_| (numbers(rng), rng.u8(..8), scale(rng, 40) * usize::from(rng.u8(..5) == 0))),
    );
    let mut bytes = Vec::new();
    while bytes.len() < length {
        for (numbers, form, padding) in &mut fields {
            let (value, start) = (numbers(rng), bytes.len());
            match form {
                0 => bytes.extend((value as f32).to_le_bytes()),
                1 => bytes.extend((value as f64).to_le_bytes()),
                2 => bytes.extend((value as f64 / 8.0).to_le_bytes()),
                _ => bytes.extend(&value.to_le_bytes()[..[1, 2, 4, 4, 8][*form as usize - 3]]),
            }
            if big_endian {
                bytes[start..].reverse();
            }
            bytes.resize(bytes.len() + *padding, 0);
        }
    }
    bytes
}

/// As in a PNG: each row has a filter's number, and then differences from the left or from above.
fn image(rng: &mut Rng, length: usize) -> Vec<u8> {
    let (width, channels, filter) = (16 + scale(rng, 1500), rng.usize(1..=4), rng.u8(..5) % 3);
    let (across, down, kind) = (scale(rng, 64), scale(rng, 64), rng.u8(..8));
    let palette = Vec::from_iter((0..1 + scale(rng, 60)).map(|_| rng.u32(..).to_le_bytes()));
    let (is_grey, is_opaque) = (rng.u8(..4) == 0, rng.bool());
    let noisy_one_in = if rng.bool() { usize::MAX } else { scale(rng, 300) };
    let (mut bytes, mut above, mut colour) = (Vec::new(), vec![0; width * channels], 0);
    let cells = Vec::from_iter((0..4096).map(|_| skewed(rng, palette.len(), 2)));
    for y in 0..length / (width * channels) + 1 {
        let mut row = Vec::new();
        for x in 0..width {
            let (column, band) = (x / across, y / down);
            colour = if rng.usize(..across) == 0 { skewed(rng, palette.len(), 1) } else { colour };
            let radius = (x.abs_diff(width / 2).pow(2) + y.abs_diff(40).pow(2)).isqrt();
            let mut pixel = match kind {
                0 => [column as u8, palette[0][0], !(column as u8), 255],
                1 => [column as u8, band as u8, (column + band) as u8, 255],
                2 => palette[(column + band) % 2],
                3 => palette[(x + y * down / 8) / across % palette.len()],
                4 => palette[cells[(column + 61 * band) % cells.len()]],
                5 => palette[radius / across % palette.len()],
                6 => palette[colour],
                _ => palette[0].map(|shade| shade.wrapping_add((radius / across) as u8)),
            };
            if rng.usize(..noisy_one_in) == 0 {
                pixel = pixel.map(|shade| shade.wrapping_add(rng.u8(..4)));
            }
            if is_grey {
                pixel = [pixel[0]; 4];
            }
            pixel[3] |= 255 * u8::from(is_opaque);
            row.extend(&pixel[..channels]);
        }
        bytes.push(filter);
        bytes.extend(row.iter().enumerate().map(|(at, byte): (usize, &u8)| match filter {
            0 => *byte,
            1 => byte.wrapping_sub(at.checked_sub(channels).map_or(0, |left| row[left])),
            _ => byte.wrapping_sub(above[at]),
        }));
        above = row;
    }
    bytes
}

fn alphabet(rng: &mut Rng) -> Vec<u8> {
    let mut letters = Vec::from_iter(b'0'..=b'z');
    rng.shuffle(&mut letters);
    letters.truncate(1 + scale(rng, 63));
    letters
}

fn lines(rng: &mut Rng, length: usize) -> Vec<u8> {
    let (letters, skew) = (alphabet(rng), rng.u32(..3));
    let word = |rng: &mut Rng, length| {
        Vec::from_iter((0..length).map(|_| letters[skewed(rng, letters.len(), skew)]))
    };
    let longest = 2 + scale(rng, 20);
    let vocabulary = Vec::from_iter((0..1 + scale(rng, 2000)).map(|_| {
        let length = rng.usize(2..=longest);
        word(rng, length)
    }));
    let (separator, has_labels) = (rng.choice(*b" ,\t;").unwrap(), rng.bool());
    let mut fields = Vec::from_iter((0..scale(rng, 12)).map(|_| {
        let label = scale(rng, 40) * usize::from(has_labels);
        (word(rng, label), numbers(rng), rng.u8(..8), scale(rng, 70))
    }));
    let mut bytes = Vec::new();
    while bytes.len() < length {
        for (label, numbers, form, width) in &mut fields {
            let value = numbers(rng);
            bytes.extend(&*label);
            match form {
                0 | 1 => bytes.extend(value.to_string().bytes()),
                2 => bytes.extend(format!("{value:08x}").bytes()),
                3 => bytes.extend(format!("{value:width$}").bytes()),
                4 => bytes.extend(format!("{}.{:02}", value / 100, value % 100).bytes()),
                5 => bytes.extend(word(rng, *width)),
                _ => bytes.extend(&vocabulary[skewed(rng, vocabulary.len(), skew)]),
            }
            bytes.push(separator);
        }
        *bytes.last_mut().unwrap() = b'\n';
    }
    bytes
}

/// A few blocks, of runs or of letters, that come again and again with small changes.
fn periods(rng: &mut Rng, length: usize) -> Vec<u8> {
    let (letters, longest_run) = (alphabet(rng), scale(rng, 40).pow(rng.u32(..2)));
    let (period, changes_one_in, changes_last) =
        (1 + scale(rng, 5000), 4 * scale(rng, 2000), rng.bool());
    let mut blocks = Vec::from_iter((0..scale(rng, 16)).map(|_| {
        let runs = std::iter::repeat_with(|| {
            vec![letters[rng.usize(..letters.len())]; rng.usize(1..=longest_run)]
        });
        Vec::from_iter(runs.flatten().take(period))
    }));
    let mut bytes = Vec::new();
    while bytes.len() < length {
        let chosen = skewed(rng, blocks.len(), 1);
        for byte in &mut blocks[chosen] {
            let new = if rng.usize(..changes_one_in) == 0 {
                letters[rng.usize(..letters.len())]
            } else {
                *byte
            };
            bytes.push(new);
            *byte = if changes_last { new } else { *byte };
        }
    }
    bytes
}
