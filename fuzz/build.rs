//! Compiles the zlib layer and its differential test, for that target alone: the others use zlib itself.

fn main() -> std::io::Result<()> {
    let mut build = cc::Build::new();
    for entry in std::fs::read_dir("../bindings/zlib")? {
        build.files(Some(entry?.path()).filter(|path| path.extension() == Some("c".as_ref())));
    }
    build.file("../tests/zlib/differential.c").include("../include").define("FUZZING", None);
    for object in build.compile_intermediates() {
        println!("cargo::rustc-link-arg-bin=zlib={}", object.display());
    }
    println!("cargo::rerun-if-changed=../bindings/zlib\ncargo::rerun-if-changed=../tests/zlib");
    Ok(())
}
