//! The library, its header and its packages have one version.

#[test]
fn all_versions_are_equal() {
    let (version, read) =
        (env!("CARGO_PKG_VERSION"), |path| std::fs::read_to_string(path).unwrap());
    let header = read("include/optpart.h");
    for (part, number) in ["MAJOR", "MINOR", "PATCH"].iter().zip(version.split('.')) {
        assert!(header.contains(&format!("#define OPTPART_VERSION_{part} {number}\n")), "{part}");
    }
    // The crate, as it is published, has no bindings. The Python package takes its crate's version.
    if std::path::Path::new("Cargo.toml.orig").exists() {
        return;
    }
    for path in [
        "bindings/python/Cargo.toml",
        "bindings/js/Cargo.toml",
        "bindings/js/package.json",
        "bindings/js/package-lock.json",
    ] {
        let text = read(path);
        let line =
            text.lines().find(|line| line.trim_start_matches([' ', '"']).starts_with("version"));
        assert!(line.unwrap().contains(&format!("\"{version}\"")), "{path}");
    }
}
