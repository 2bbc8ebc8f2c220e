//! Calls go down the layers that docs/development.md draws.

use std::path::Path;

/// Checks that the files below `folder` name only their own part, or parts on a lower line.
fn check(folder: &str, prefix: &str, layers: &[&[&str]]) {
    for (depth, layer) in layers.iter().enumerate() {
        for part in *layer {
            for (path, text) in sources(&Path::new(folder).join(part)) {
                for other in layers[..=depth].concat().into_iter().filter(|other| other != part) {
                    // From a part's own mod.rs, `super` leads to its neighbours, and so on down.
                    let depth = path.trim_end_matches("/mod.rs").matches('/').count()
                        - folder.matches('/').count();
                    let is_named = [prefix, &"super::".repeat(depth)]
                        .iter()
                        .any(|start| names(&text, start, other.trim_end_matches(".rs")));
                    assert!(!is_named, "{path} calls {other}");
                }
            }
        }
    }
}

/// Whether `text` has a path that goes on from `prefix` to `part`, also within a list in braces.
fn names(text: &str, prefix: &str, part: &str) -> bool {
    text.split(prefix).skip(1).any(|rest| {
        let end = if rest.starts_with('{') { rest.find(';') } else { rest.find(is_separator) };
        rest[..end.unwrap_or(rest.len())].split(is_separator).any(|word| word == part)
    })
}

fn is_separator(letter: char) -> bool {
    !letter.is_alphanumeric() && letter != '_'
}

fn sources(path: &Path) -> Vec<(String, String)> {
    if path.is_file() {
        return vec![(path.display().to_string(), std::fs::read_to_string(path).unwrap())];
    }
    path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
}

#[test]
fn every_form_of_a_path_is_seen() {
    for text in [
        "use crate::order;",
        "use crate::order as o;",
        "crate::order::f()",
        "use crate::{a::b,\norder};",
    ] {
        assert!(names(text, "crate::", "order"), "{text}");
    }
    assert!(!names("use crate::orderly; use crate::base::order;", "crate::", "order"));
}

#[test]
fn calls_go_down() {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
    check(
        "src",
        "crate::",
        &[&["ffi"], &["shrink"], &["order", "planner"], &["deflate"], &["base"]],
    );
    check(
        "crates/partition/src",
        "crate::",
        &[&["partitioner", "ranges.rs"], &["search"], &["memory.rs", "params.rs"], &["error.rs"]],
    );
    check(
        "src/deflate",
        "deflate::",
        &[&["stream"], &["encode", "recut"], &["blocks", "matches"], &["format"]],
    );
    check(
        "src/planner",
        "planner::",
        &[&["rounds.rs"], &["engine", "buffer.rs"], &["models"], &["view.rs", "settings.rs"]],
    );
}
