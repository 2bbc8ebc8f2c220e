//! What the tools write, and who can read it.

use crate::folder::Folder;
use crate::programs::{command, installed, pipe};
use crate::{OPTBZIP2, OPTGZIP, data, stock};

fn samples() -> [Vec<u8>; 5] {
    [vec![], vec![7], vec![0; 300_000], data::random(1, 140_000), data::mixed(1, 1_200_000, 7000)]
}

#[test]
fn optgzip_writes_one_member_whatever_the_threads() {
    for input in samples() {
        for settings in [
            "-1",
            "-6 --effort=7",
            "-10",
            "--rsyncable",
            "--host=libdeflate -7",
            "--host=zlib -9",
            "--host=zlib -2 --rsyncable",
        ] {
            let [one, three] = [1, 3].map(|threads| {
                pipe(&mut command(OPTGZIP, &format!("-p{threads} {settings}")), &input)
            });
            assert!(one == three && stock::gunzip(&one) == input, "{settings}");
            assert!(pipe(&mut command(OPTGZIP, "-d"), &one) == input);
        }
    }
}

#[test]
fn optgzip_can_leave_what_would_not_shrink() {
    let (text, noise) = (data::words(1, 5000), data::random(1, 5000));
    let folder = Folder::with(&[("empty", b""), ("noise", &noise), ("text", &text)]);
    folder.expect(OPTGZIP, "$Z -krv --if-smaller .", 0, "noise:\twould not shrink");
    assert_eq!(folder.names(), "empty noise text text.gz");
    // The older version's .gz goes, but only with leave to overwrite it.
    folder.expect(OPTGZIP, "cp noise text; $Z -k --if-smaller text", 2, "already exists");
    assert_eq!(stock::gunzip(&folder.read("text.gz")), text);
    folder.expect(OPTGZIP, "$Z -f --if-smaller text", 0, "");
    assert!(folder.names() == "empty noise text" && folder.read("text") == noise);
    // The .gz that goes has been listed already, by the walk or by the shell.
    for names in ["-r .", "*"] {
        folder.expect(OPTGZIP, &format!("echo old >text.gz; $Z -kf --if-smaller {names}"), 0, "");
        assert_eq!(folder.names(), "empty noise text");
    }
    folder.expect(OPTGZIP, "$Z -kf --if-smaller missing.gz", 1, "No such file");
    for others in ["-c text", "<text", "text -", "-d text", "--recut text"] {
        let script = format!("$Z --if-smaller {others}");
        assert!(folder.expect(OPTGZIP, &script, 1, "only for compressing files").is_empty());
    }
}

#[test]
fn optgzip_gains_from_its_cuts_and_says_how_much() {
    let input = data::mixed(2, 600_000, 6000);
    let folder = Folder::with(&[("a", &input)]);
    for host in ["zlib", "libdeflate", "optpart"] {
        let output = folder.run(OPTGZIP, &format!("$Z -9nvc --host={host} a"));
        let said = String::from_utf8(output.stderr).unwrap();
        let gain: f64 = said.split(['(', '%']).nth(2).unwrap().parse().unwrap();
        assert!(
            gain > 0.5 && gain < 30.0 && output.stdout.len() < stock::deflate(&input, 9).len(),
            "{said}"
        );
    }
    folder.expect(OPTGZIP, "$Z -13 a", 1, "-1 to -12");
    folder.expect(OPTGZIP, "$Z --host=zlib -12 a", 1, "-9 with zlib");
    folder.expect(OPTGZIP, "$Z --effort=0 a", 1, "from 1 to 9");
    assert_eq!(folder.run(OPTGZIP, "$Z -c -1 -2 a").stdout, folder.run(OPTGZIP, "$Z -2c a").stdout);
}

#[test]
fn rsyncable_output_recovers_from_a_change() {
    let page =
        |seed| [data::random(seed, 150 * usize::from(seed % 3 == 0)), vec![0; 4000]].concat();
    let row = |number| {
        format!("{{\n{0:30}\"id\": {number},\n{0:30}\"state\": \"open\"\n}},\n", "").into_bytes()
    };
    for input in [
        data::words(3, 900_000),
        (0..500).flat_map(page).collect(),
        (0..20_000).flat_map(row).collect(),
    ] {
        let changed = [&input[..1000], b"!", &input[1000..]].concat();
        for host in ["--host=zlib", "--host=libdeflate", "--host=optpart"] {
            let [before, after] = [&input, &changed]
                .map(|input| pipe(command(OPTGZIP, "--rsyncable").arg(host), input));
            let same = before
                .iter()
                .rev()
                .zip(after.iter().rev())
                .skip(8)
                .take_while(|(a, b)| a == b)
                .count();
            assert!(same > before.len() * 9 / 10, "{host}: {same} of {}", before.len());
        }
    }
}

#[test]
fn optbzip2_finds_the_short_blocks_that_counters_want() {
    let input: Vec<u8> =
        (0..120_000).flat_map(|number| format!("{number}\n").into_bytes()).collect();
    let [low, high] = ["-1", "-9"].map(|level| pipe(&mut command(OPTBZIP2, level), &input).len());
    assert!(high <= low + low / 100, "{high} against {low}");
}

#[test]
fn optbzip2_is_one_stream_and_never_larger_than_bzip2() {
    let fours = data::random(4, 50_000).iter().flat_map(|&byte| [byte; 4]).collect();
    let mut inputs = vec![
        vec![],
        vec![7],
        vec![0; 12_000_000],
        data::random(4, 250_000),
        fours,
        b"abc".repeat(36_000),
    ];
    inputs.extend([99_980, 99_981, 99_982, 99_983, 199_963].map(|length| data::words(5, length)));
    inputs.push(data::mixed(5, 2_400_000, 40_000));
    for input in inputs {
        let theirs = stock::bzip2(&input, 1);
        for effort in [5, 7].into_iter().take(if input.len() < 200_000 { 2 } else { 1 }) {
            let output = pipe(&mut command(OPTBZIP2, &format!("-1 --effort={effort}")), &input);
            assert!(
                output.len() <= theirs.len() && stock::bunzip2(&output, input.len()) == input,
                "{}",
                input.len()
            );
        }
    }
}

#[test]
fn optbzip2_gains_alike_on_any_threads() {
    let input = data::mixed(6, 1_000_000, 150_000);
    let [one, three] = ["-p1", "-p3"].map(|threads| pipe(&mut command(OPTBZIP2, threads), &input));
    assert!(one == three && (one.len() as f64) < 0.99 * stock::bzip2(&input, 9).len() as f64);
}

#[test]
fn other_decoders_read_the_output() {
    let java = "class Read { public static void main(String[] names) throws Exception {
        new java.util.zip.GZIPInputStream(System.in).transferTo(System.out); System.out.flush(); } }";
    let gzip_readers = [
        "gzip -dc",
        "libdeflate-gzip -dc",
        "7zz x -tgzip -si -so",
        "python3 -c 'import gzip, sys; sys.stdout.buffer.write(gzip.decompress(sys.stdin.buffer.read()))'",
        "node -e 'process.stdin.pipe(require(\"zlib\").createGunzip()).pipe(process.stdout)'",
        "java Read.java",
    ];
    let bzip2_readers = ["bzip2 -dc", "lbzip2 -dc", "7zz x -tbzip2 -si -so"];
    let (folder, inputs) = (Folder::with(&[("Read.java", java.as_bytes())]), samples());
    for (tool, readers) in [(OPTGZIP, &gzip_readers[..]), (OPTBZIP2, &bzip2_readers)] {
        // All samples in a row give one stream with every kind of block.
        for (input, level) in crate::sampling::some_of([
            (inputs.concat(), "-3"),
            (inputs.concat(), "-11"),
            (vec![], "-3"),
        ]) {
            let output = pipe(&mut command(tool, level), &input);
            for reader in
                readers.iter().filter(|reader| installed(reader.split(' ').next().unwrap()))
            {
                assert!(pipe(&mut folder.shell(tool, reader), &output) == input, "{reader}");
            }
        }
    }
}

#[test]
fn other_formats_are_named() {
    let folder = Folder::with(&[("a.Z", b"\x1f\x9d\x90abc"), ("b.gz", b"PK\x03\x04abc")]);
    for tool in [(OPTGZIP, 1), (OPTBZIP2, 2)] {
        folder.expect(tool.0, "$Z -d a.Z", tool.1, "compress (.Z) format");
        folder.expect(tool.0, "$Z -d <b.gz", tool.1, "zip format");
    }
    folder.expect(OPTGZIP, "$Z -dcf a.Z", 1, "compress (.Z) format");
    // GNU gzip would decode the second part, so it is not garbage to drop.
    folder.expect(OPTGZIP, "echo a | $Z | cat - a.Z >b.gz; $Z -d b.gz", 1, "compress (.Z)");
    assert_eq!(folder.names(), "a.Z b.gz");
}

#[test]
fn help_fits_a_screen() {
    for tool in [OPTGZIP, OPTBZIP2, crate::OPTSHRINK] {
        let help = String::from_utf8(pipe(&mut command(tool, "--help"), b"")).unwrap();
        assert!(
            (10..24).contains(&help.lines().count()) && help.lines().all(|line| line.len() <= 80),
            "{help}"
        );
    }
}

#[test]
#[ignore = "takes minutes"]
fn a_pipe_of_over_4_gib_comes_back_in_bounded_memory() {
    for tool in [OPTGZIP, OPTBZIP2] {
        let script =
            "head -c 4300000000 /dev/zero | (ulimit -v 400000; $Z -p1 --effort=1) | $Z -d | cksum";
        let expected =
            Folder::with(&[]).expect(tool, "head -c 4300000000 /dev/zero | cksum", 0, "");
        assert_eq!(Folder::with(&[]).expect(tool, script, 0, ""), expected);
    }
}
