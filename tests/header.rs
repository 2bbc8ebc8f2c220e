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
    let generated = ["planner", "recutter", "deflater", "orderer", "shrinker"].iter().fold(
        generated,
        |text, handle| {
            text.replace(
                &format!("const struct optpart_{handle} *"),
                &format!("struct optpart_{handle} *"),
            )
        },
    );
    let path = root.join("include/optpart.h");
    if std::env::var_os("OPTPART_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == generated,
        "include/optpart.h is stale: run `make header`"
    );
}
