//! The library, its header and its packages have one version.

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The text in the last quotes on a manifest's first line about a version.
fn version_in(path: &str) -> String {
    let text = read(path);
    let line = text.lines().find(|line| line.trim_start_matches([' ', '"']).starts_with("version"));
    line.unwrap().rsplit('"').nth(1).unwrap().into()
}

#[test]
fn all_versions_are_equal() {
    let (version, header) = (version_in("Cargo.toml"), read("include/optpart.h"));
    for (part, number) in ["MAJOR", "MINOR", "PATCH"].iter().zip(version.split('.')) {
        assert!(header.contains(&format!("#define OPTPART_VERSION_{part} {number}\n")), "{part}");
    }
    assert!(read("meson.build").contains(&format!("version: '{version}'")), "meson.build");
    // CMake and the Python package take their crates' versions.
    for path in [
        "crates/partition/Cargo.toml",
        "crates/partition-c/Cargo.toml",
        "crates/partition-archive/Cargo.toml",
        "bindings/python/Cargo.toml",
        "bindings/js/Cargo.toml",
        "bindings/js/package.json",
        "bindings/js/package-lock.json",
    ] {
        assert_eq!(version_in(path), version, "{path}");
    }
}
