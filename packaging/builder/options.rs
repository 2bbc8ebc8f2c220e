//! The command line. An option takes all the words up to the next option, so a caller can hand over a
//! compiler with its flags without quoting them again. An option with no words counts as not given.

use std::collections::HashMap;

const NAMES: [&str; 19] = [
    // The top of liboptpart's tree, which is only read. It is the current folder unless given.
    "--source",
    // Cargo's target folder.
    "--build",
    // Where the finished libraries go. It is `dist` among Cargo's output unless given.
    "--out",
    "--cargo",
    "--rustc",
    // Rust's name for the target. Unless it is given, the C compiler is asked.
    "--rust-target",
    // `true` if the caller knows that the target is not this machine.
    "--is-cross",
    "--cc",
    "--ar",
    "--objcopy",
    // A host project's flags for its own C. Only those that choose the machine are used.
    "--host-flags",
    // For compiling and for linking the zlib layer.
    "--cflags",
    "--ldflags",
    // Where to install. Each folder is absolute, or else taken from the prefix.
    "--prefix",
    "--bindir",
    "--includedir",
    "--libdir",
    "--mandir",
    "--docdir",
];

/// The words after each option. Those before the first have the empty name.
pub struct Options(HashMap<&'static str, Vec<String>>);

impl Options {
    pub fn parse(words: impl Iterator<Item = String>) -> Self {
        let (mut lists, mut current) = (HashMap::<_, Vec<_>>::new(), "");
        for word in words.filter(|word| !word.is_empty()) {
            match NAMES.iter().find(|name| **name == word) {
                Some(name) => current = name,
                None => lists.entry(current).or_default().push(word),
            }
        }
        Self(lists)
    }

    pub fn operands(&self) -> &[String] {
        self.words("")
    }

    pub fn words(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn word(&self, name: &str) -> Option<&str> {
        self.words(name).first().map(String::as_str)
    }

    /// A program and its first arguments.
    pub fn program(&self, name: &str, default: &str) -> Vec<String> {
        self.0.get(name).cloned().unwrap_or_else(|| vec![default.into()])
    }
}
