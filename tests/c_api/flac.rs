//! The FLAC host against stock flac and ffmpeg.

use crate::programs::{command, installed, pipe, run};
use crate::{Link, Program};
use std::io::Write;

/// Drum beats: bursts of noise that die away, over a quiet tone.
fn samples(count: usize, channels: usize, depth: u32) -> Vec<u8> {
    let (mut random, mut loudness, mut bytes) = (fastrand::Rng::with_seed(1), 0.0, Vec::new());
    for at in 0..count {
        loudness = if random.u32(..5000) == 0 { 0.8 } else { loudness * 0.997 };
        for channel in 0..channels {
            let tone = (at as f64 * (0.02 + 0.3 * loudness) * (channel + 1) as f64).sin();
            let value = 0.1 * tone + loudness * (random.f64() - 0.5);
            let sample = (value * f64::from(1u32 << (depth - 1))) as i32;
            bytes.extend(&sample.to_le_bytes()[..depth as usize / 8]);
        }
    }
    bytes
}

/// A folder with `in.flac`, which stock flac has written with a seek table, padding and a tag.
fn encoded(raw: &[u8], format: (usize, u32, u32)) -> tempfile::TempDir {
    encoded_with("", raw, format)
}

fn encoded_with(
    more: &str,
    raw: &[u8],
    (channels, depth, rate): (usize, u32, u32),
) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.raw"), raw).unwrap();
    let format = format!("--channels={channels} --bps={depth} --sample-rate={rate}");
    let flags =
        format!("-s8 -S 500x -T TITLE=Beats --endian=little --sign=signed {format} {more} in.raw");
    pipe(command("flac", &flags).current_dir(folder.path()), b"");
    folder
}

fn host() -> Option<Program> {
    // The library's own package installs the header.
    let has_library = installed("flac") && std::path::Path::new("/usr/include/FLAC").exists();
    assert!(has_library || std::env::var_os("OPTPART_TEST_ALL").is_none(), "libFLAC is missing");
    has_library.then(|| Program::build("c-examples/flac_host.c", Link::Static, Some("-lFLAC")))
}

#[test]
fn planned_frames_hold_the_same_samples_and_tags() {
    let Some(host) = host() else { return };
    let formats = [(2, 16, 44100), (1, 8, 11025), (6, 24, 96000), (2, 16, 37000)];
    for (count, format) in
        [600_000, 5, 40_001, 0, 256, 4609].into_iter().zip(formats.into_iter().cycle())
    {
        let raw = samples(count, format.0, format.1);
        let folder = encoded(&raw, format);
        let input = std::fs::read(folder.path().join("in.flac")).unwrap();
        for flags in ["", "-m"] {
            let output = pipe(&mut host.command(flags), &input);
            assert!(count < 100_000 || output.len() < input.len() * 99 / 100, "{}", output.len());
            std::fs::write(folder.path().join("out.flac"), output).unwrap();
            let run = |program, flags: &str| {
                pipe(command(program, flags).current_dir(folder.path()), b"")
            };
            let decode = "-sdc --force-raw-format --endian=little --sign=signed";
            assert!(run("flac", &format!("{decode} out.flac")) == raw);
            if count > 1000 {
                // This goes by the new seek table.
                let rest = run("flac", &format!("{decode} --skip={} out.flac", count / 3));
                assert!(rest == raw[raw.len() / count * (count / 3)..]);
            }
            let [old, new] = ["in", "out"].map(|name| {
                run("metaflac", &format!("--show-md5sum --export-tags-to=- {name}.flac"))
            });
            assert_eq!(old, new);
            if count > 0 && format.1 > 8 && installed("ffmpeg") {
                let flags = format!(
                    "-v error -xerror -err_detect crccheck+explode -i out.flac -f s{}le -",
                    format.1
                );
                assert!(run("ffmpeg", &flags) == raw);
            }
        }
    }
}

/// The host's output for stock flac's file, that file's length, and what the host has said.
fn recoded(
    host: &Program,
    folder: &tempfile::TempDir,
    change: impl Fn(&mut [u8]),
) -> (Vec<u8>, usize, String) {
    let mut input = std::fs::read(folder.path().join("in.flac")).unwrap();
    change(&mut input);
    let outcome = run(&mut host.command(""), &input);
    let said = String::from_utf8_lossy(&outcome.stderr).into_owned();
    assert!(outcome.status.success(), "{said}");
    pipe(&mut command("flac", "-st -"), &outcome.stdout);
    assert_eq!(said.contains("longer than the input"), outcome.stdout.len() > input.len());
    (outcome.stdout, input.len(), said)
}

#[test]
fn low_bits_that_are_zero_are_planned_for() {
    let Some(host) = host() else { return };
    let mut rng = fastrand::Rng::with_seed(2);
    let mut raw = samples(200 * 512, 2, 16);
    for stretch in raw.chunks_mut(4 * 512) {
        let mask = 0xffu8 << rng.u32(..8);
        stretch.iter_mut().step_by(2).for_each(|low| *low &= mask);
    }
    for rate in [44100, 96000] {
        let (output, before, _) =
            recoded(&host, &encoded_with("-b 512", &raw, (2, 16, rate)), |_| {});
        assert!(output.len() < before + before / 100, "{} from {before}", output.len());
    }
    // No frame of the host's starts where these do.
    let mut raw = samples(100 * 576, 1, 16);
    raw.chunks_mut(2 * 576)
        .step_by(2)
        .for_each(|stretch| stretch.iter_mut().step_by(2).for_each(|low| *low = 0));
    assert!(
        recoded(&host, &encoded_with("-b 576", &raw, (1, 16, 44100)), |_| {}).2.contains("longer")
    );
}

#[test]
fn what_flac_takes_is_taken_and_an_unusual_channel_mask_is_named() {
    let Some(host) = host() else { return };
    let (raw, format) = (samples(30_000, 2, 16), (2, 16, 44100));
    let folder = encoded(&raw, format);
    let usual = recoded(&host, &folder, |_| {}).0;
    for least in [0, 16, 30_000 % 4096u16] {
        let change = |file: &mut [u8]| file[8..10].copy_from_slice(&least.to_be_bytes());
        assert!(recoded(&host, &folder, change).0 == usual, "{least}");
    }
    for (mask, is_unusual) in [("0x0003", false), ("0x0030", true)] {
        let folder =
            encoded_with(&format!("-T WAVEFORMATEXTENSIBLE_CHANNEL_MASK={mask}"), &raw, format);
        assert_eq!(recoded(&host, &folder, |_| {}).2.contains("streamable subset"), is_unusual);
    }
    let input = std::fs::read(folder.path().join("in.flac")).unwrap();
    for length in (input.len() / 2..input.len()).step_by(997) {
        let said = run(&mut host.command(""), &input[..length]).stderr;
        assert!(String::from_utf8_lossy(&said).contains("damaged"), "{length}");
    }
}

#[test]
fn what_cannot_be_carried_over_is_refused_with_its_reason() {
    let Some(host) = host() else { return };
    let folder = encoded(&samples(30_000, 2, 16), (2, 16, 44100));
    let good = std::fs::read(folder.path().join("in.flac")).unwrap();
    let changed = |at: usize| [&good[..at], &[good[at] ^ 1], &good[at + 1..]].concat();
    let with_block = |block: &[u8]| [&good[..42], block, &good[42..]].concat();
    for (input, reason) in [
        (Vec::new(), "ends before"),
        (b"RIFF and so on".to_vec(), "not FLAC"),
        ([b"ID3\x04", &good[..]].concat(), "ID3"),
        ([&good[..], b"TAG a title"].concat(), "no frame"),
        (good[..good.len() - 9].to_vec(), "cut short"),
        (changed(30), "MD5"),
        (changed(good.len() - 1), "damaged"),
        (with_block(b"\x02\0\0\x04ABCD"), "application"),
        (with_block(b"\x33\0\0\0"), "unknown type"),
    ] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&input).unwrap();
        let outcome = host.command("").stdin(file.reopen().unwrap()).output().unwrap();
        let message = String::from_utf8_lossy(&outcome.stderr);
        assert!(message.contains(reason), "{reason}: {message}");
        assert_eq!((outcome.status.code(), outcome.stdout.len()), (Some(1), 0));
    }
}
