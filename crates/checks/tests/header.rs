//! The committed headers are what cbindgen makes of the source. `make header` rewrites them.

use cbindgen::{Builder, Config};

const SHARED_SOURCES: [&str; 2] =
    ["crates/partition/src/error.rs", "crates/partition/src/params.rs"];

fn generate(config: Config, source: &str) -> String {
    let builder = SHARED_SOURCES.iter().fold(Builder::new(), Builder::with_src);
    let mut generated = Vec::new();
    builder.with_config(config).with_src(source).generate().unwrap().write(&mut generated);
    // Rust shares a handle, so that a call from inside a callback is sound. To C it is not const.
    let handles = ["partitioner", "planner", "recutter", "deflater", "orderer", "shrinker"];
    let text = handles.iter().fold(String::from_utf8(generated).unwrap(), |text, handle| {
        text.replace(
            &format!("const struct optpart_{handle} *"),
            &format!("struct optpart_{handle} *"),
        )
    });
    with_short_comments(&text)
}

/// cbindgen gives a comment of one line three lines.
fn with_short_comments(text: &str) -> String {
    let (mut lines, mut joined) = (&Vec::from_iter(text.lines())[..], String::new());
    while let Some(line) = lines.first() {
        let is_short = line.trim() == "/**" && lines[2].trim() == "*/";
        joined += &match is_short {
            true => format!("{line}{} */\n", &lines[1].trim()[1..]),
            false => format!("{line}\n"),
        };
        lines = &lines[if is_short { 3 } else { 1 }..];
    }
    joined
}

/// Moves the parameters and the errors behind the functions, which a reader wants first. No function names
/// those enums, since they are passed as `int`.
fn with_long_lists_last(header: &str) -> String {
    let mut paragraphs = Vec::from_iter(header.split("\n\n"));
    for name in ["} optpart_param;", "} optpart_error;"] {
        let list =
            paragraphs.remove(paragraphs.iter().position(|text| text.ends_with(name)).unwrap());
        paragraphs.insert(paragraphs.len() - 1, list);
    }
    paragraphs.join("\n\n")
}

#[test]
fn headers_are_current() {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
    let mut whole = Config::from_file("cbindgen.toml").unwrap();
    let own = Config::from_file("crates/partition-c/cbindgen.toml").unwrap();
    let (header, include_guard, after_includes) =
        (own.header, own.include_guard, own.after_includes);
    let mut small = Config { header, include_guard, after_includes, ..whole.clone() };
    whole.export.exclude.extend(own.export.include.clone());
    small.export.include = own.export.include;
    small.export.exclude = own.export.exclude;
    let small = with_long_lists_last(&generate(small, "crates/partition-c/src/lib.rs"));
    // A copy, and not an #include, so that a project which has copied optpart.h alone can still do so.
    whole.after_includes =
        Some(format!("\n{}", small[small.find("#ifndef").unwrap()..].trim_end()));
    let whole = generate(whole, "src/lib.rs");

    for (path, generated) in [("include/optpart_partition.h", small), ("include/optpart.h", whole)]
    {
        if std::env::var_os("OPTPART_WRITE_HEADER").is_some() {
            std::fs::write(path, &generated).unwrap();
        }
        let is_current = std::fs::read_to_string(path).unwrap() == generated;
        assert!(is_current, "{path} is stale: run `make header`");
    }
}

/// A host may have any other name for itself.
#[test]
fn every_name_in_the_header_is_ours() {
    let header = include_str!("../../../include/optpart.h");
    let uncommented =
        header.split("/*").map(|part| part.split_once("*/").map_or(part, |split| split.1));
    let code =
        String::from_iter(uncommented).replace("// __cplusplus", "").replace("// extern \"C\"", "");
    let code = Vec::from_iter(code.lines().filter(|line| !line.starts_with("#include"))).join("\n");
    let of_c = "C INT64_MAX __cplusplus char const define endif enum extern ifdef ifndef int int64_t \
                size_t struct typedef uint16_t uint32_t uint64_t uint8_t void";
    let (mut in_parentheses, mut in_struct, mut before, mut ours) = (0, false, "", 0);
    for piece in code.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_') {
        let name =
            piece.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
        // The names of parameters and fields belong to their function or their struct.
        let is_local =
            (in_parentheses > 0 || in_struct) && piece.ends_with([',', ')', ';']) && before != "(";
        if name.starts_with("optpart_") || name.starts_with("OPTPART_") {
            ours += 1;
        } else if name.starts_with(|letter: char| !letter.is_ascii_digit()) && !is_local {
            assert!(of_c.split(' ').any(|word| word == name), "the header has the name {name}");
        }
        in_parentheses += i32::from(piece.ends_with('(')) - i32::from(piece.ends_with(')'));
        in_struct =
            (in_struct || piece.ends_with('{') && before == "struct") && !piece.ends_with('}');
        before = match name {
            "struct" | "enum" | "extern" => name,
            _ if piece.ends_with('(') => "(",
            _ if before == "struct" && !piece.ends_with([';', ',', ')']) => before,
            _ => "",
        };
    }
    assert!(ours > 200);
}
