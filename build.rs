//! Names the shared library and the vectors that the target always has, and compiles the C tools into
//! archives that their binaries link.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Cargo hands these arguments to every cdylib that depends on the crate too, so they are given
    // only to builds started in this folder, whose .cargo/config.toml sets the variable. The
    // bindings are built here too.
    println!("cargo::rerun-if-env-changed=OPTPART_SONAME");
    if env::var_os("OPTPART_SONAME").is_some() && cfg!(not(feature = "rust-only")) {
        name_shared_library();
    }
    name_vectors();
    #[cfg(feature = "tools")]
    tools::compile();
}

fn name_vectors() {
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    for (architecture, vectors) in [("aarch64", "neon"), ("wasm32", "simd128")] {
        println!("cargo::rustc-check-cfg=cfg({vectors})");
        let is_enabled = target("FEATURE").split(',').any(|feature| feature == vectors);
        if is_enabled && target("ARCH") == architecture && target("ENDIAN") == "little" {
            println!("cargo::rustc-cfg={vectors}");
        }
    }
}

fn name_shared_library() {
    let major = env!("CARGO_PKG_VERSION_MAJOR");
    if env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/liboptpart.{major}.dylib");
    } else if env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,liboptpart.so.{major}");
    }
}

#[cfg(feature = "tools")]
mod tools {
    use std::path::PathBuf;
    use std::{env, fs};

    /// Where the -sys crates put the compressors that they built. Those of the system need no path.
    fn host_paths(names: &[&str]) -> Vec<String> {
        let lists = names.iter().filter_map(|name| env::var(name).ok());
        lists
            .flat_map(|list| list.split([',', ';']).map(String::from).collect::<Vec<_>>())
            .collect()
    }

    fn sources(folder: &str) -> Vec<PathBuf> {
        let folder = format!("c-examples/{folder}");
        println!("cargo::rerun-if-changed={folder}");
        let entries = fs::read_dir(folder).expect("the C sources are in the package").flatten();
        let mut files: Vec<_> = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension() == Some("c".as_ref()))
            .collect();
        files.sort();
        files
    }

    pub fn compile() {
        if env::var_os("CARGO_CFG_UNIX").is_none() {
            return println!("cargo::warning=The tools are for Unix. Only the library will work.");
        }
        println!("cargo::rerun-if-changed=include/optpart.h");
        println!("cargo::rerun-if-env-changed=CFLAGS");
        let includes = host_paths(&[
            "DEP_Z_INCLUDE",
            "DEP_BZIP2_INCLUDE",
            "DEP_LIBDEFLATE_INCLUDE",
            "DEP_ZSTD_INCLUDE",
        ]);
        for folder in ["common", "optgzip", "optbzip2"] {
            cc::Build::new()
                .files(sources(folder))
                .includes(["include", "c-examples/common"])
                .includes(&includes)
                .std("c99")
                .define("_GNU_SOURCE", None)
                .define("_FILE_OFFSET_BITS", "64")
                .warnings_into_errors(cfg!(feature = "dev"))
                // Only the tools link the archives, not the library.
                .cargo_metadata(false)
                .compile(&format!("{folder}_c"));
        }
        println!("cargo::rustc-link-search=native={}", env::var("OUT_DIR").expect("cargo sets it"));
        if cfg!(feature = "dev") {
            let roots = host_paths(&[
                "DEP_Z_ROOT",
                "DEP_BZIP2_ROOT",
                "DEP_LIBDEFLATE_ROOT",
                "DEP_ZSTD_ROOT",
            ]);
            println!("cargo::rustc-env=OPTPART_HOST_INCLUDES={}", includes.join(","));
            println!("cargo::rustc-env=OPTPART_HOST_ROOTS={}", roots.join(","));
        }
    }
}
