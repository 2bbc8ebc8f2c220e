//! The committed header is what cbindgen makes of the source. `make header` rewrites it.

use std::path::Path;

#[test]
fn header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let bindings = cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap();
    let mut generated = Vec::new();
    bindings.write(&mut generated);
    // Rust shares a handle, so that a call from inside a callback is sound. To C it is not const.
    let generated = String::from_utf8(generated).unwrap();
    let generated = ["partitioner", "planner", "recutter", "deflater", "orderer", "shrinker"]
        .iter()
        .fold(generated, |text, handle| {
            text.replace(
                &format!("const struct optpart_{handle} *"),
                &format!("struct optpart_{handle} *"),
            )
        });
    let path = root.join("include/optpart.h");
    if std::env::var_os("OPTPART_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == generated,
        "include/optpart.h is stale: run `make header`"
    );
}

/// A host may have any other name for itself.
#[test]
fn every_name_in_the_header_is_ours() {
    let header = include_str!("../include/optpart.h");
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
