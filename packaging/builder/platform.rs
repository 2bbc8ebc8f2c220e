//! What the libraries are called on each kind of system, and what a program must link with them.

use crate::system::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// The partitioner's own archive.
    Partition,
    /// The whole library, in its two forms.
    Static,
    Shared,
    /// zlib's API over our encoder, in both forms. It is made from `Static`.
    Zlib,
    Tools,
}

impl Part {
    pub const NAMED: [(&str, Self); 5] = [
        ("partition", Self::Partition),
        ("static", Self::Static),
        ("shared", Self::Shared),
        ("zlib", Self::Zlib),
        ("tools", Self::Tools),
    ];
}

pub const TOOLS: [&str; 4] = ["optgzip", "optbzip2", "optshrink", "optpart"];
pub const ZLIB_ARCHIVE: &str = "liboptpart-zlib.a";

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Elf,
    Apple,
    MinGw,
    Msvc,
}

/// A shared library's names.
pub struct SharedNames {
    /// The file that is loaded.
    pub file: String,
    /// The name that a program asks the loader for.
    pub soname: String,
    /// The name that the linker looks for. On Windows it is the import library, and elsewhere a link.
    pub linked: String,
}

pub struct Platform {
    pub family: Family,
    target: String,
    version: String,
}

impl Platform {
    pub fn new(target: &str, version: &str) -> Self {
        let family = match target {
            _ if target.contains("-windows-msvc") => Family::Msvc,
            _ if target.contains("-windows-") => Family::MinGw,
            _ if target.contains("-apple-") => Family::Apple,
            _ => Family::Elf,
        };
        Self { family, target: target.into(), version: version.into() }
    }

    pub fn is_windows(&self) -> bool {
        matches!(self.family, Family::MinGw | Family::Msvc)
    }

    fn has(&self, part: Part) -> bool {
        match part {
            // It relies on how Linux finds symbols.
            Part::Zlib => self.target.contains("-linux-") && !self.target.contains("android"),
            Part::Tools => !self.is_windows(),
            _ => true,
        }
    }

    /// The parts of these names, less those that the platform does not have.
    pub fn parts(&self, names: &[String]) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        for name in names {
            let (_, part) = Part::NAMED
                .into_iter()
                .find(|(own, _)| own == name)
                .ok_or(format!("there is no part {name}"))?;
            if self.has(part) {
                parts.push(part);
            } else if part == Part::Tools {
                eprintln!("optpart: the tools are for Unix, and are left out for {}", self.target);
            }
        }
        Ok(parts)
    }

    /// The file of the archive that a linker knows by this name.
    pub fn archive(&self, name: &str) -> String {
        if self.family == Family::Msvc { format!("{name}.lib") } else { format!("lib{name}.a") }
    }

    pub fn partition_archive(&self) -> String {
        self.archive("optpart-partition")
    }

    pub fn whole_archive(&self) -> String {
        // With MSVC, the import library has the plain name.
        self.archive(if self.family == Family::Msvc { "optpart_static" } else { "optpart" })
    }

    pub fn shared(&self, name: &str) -> SharedNames {
        let (version, major) = (&self.version, self.version.split('.').next().unwrap_or_default());
        let dll = format!("{name}.dll");
        let [file, soname, linked] = match self.family {
            Family::Elf => [&format!(".{version}"), &format!(".{major}"), ""]
                .map(|end| format!("lib{name}.so{end}")),
            Family::Apple => [&format!(".{version}"), &format!(".{major}"), ""]
                .map(|end| format!("lib{name}{end}.dylib")),
            Family::MinGw => [dll.clone(), dll, format!("lib{name}.dll.a")],
            Family::Msvc => [dll.clone(), dll, format!("{name}.lib")],
        };
        SharedNames { file, soname, linked }
    }

    /// What Rust's standard library needs, as flags for the linker.
    pub fn system_libraries(&self) -> &'static str {
        match self.family {
            Family::MinGw => "-lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp",
            Family::Msvc => "kernel32.lib ntdll.lib userenv.lib ws2_32.lib dbghelp.lib",
            _ if self.target.contains("android") => "-ldl -lm",
            _ => "-lpthread -ldl -lm",
        }
    }

    /// The values for the templates in `packaging`, which CMake and Meson read too.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (shared, zlib) = (self.shared("optpart"), self.shared("optpart-zlib"));
        let parts = Part::NAMED.iter().filter(|(_, part)| self.has(*part)).map(|(name, _)| *name);
        let drop_unused = match self.family {
            Family::Elf | Family::MinGw => "-Wl,--gc-sections",
            Family::Apple => "-Wl,-dead_strip",
            Family::Msvc => "",
        };
        vec![
            ("VERSION", self.version.clone()),
            ("RUST_TARGET", self.target.clone()),
            ("PARTS", Vec::from_iter(parts).join(" ")),
            ("PARTITION_ARCHIVE", self.partition_archive()),
            ("WHOLE_ARCHIVE", self.whole_archive()),
            ("SHARED_FILE", shared.file),
            ("SONAME", shared.soname),
            ("LINKED_FILE", shared.linked),
            ("ZLIB_ARCHIVE", ZLIB_ARCHIVE.into()),
            ("ZLIB_FILE", zlib.file),
            ("ZLIB_SONAME", zlib.soname),
            ("DROP_UNUSED", drop_unused.into()),
            ("SYSTEM_LIBRARIES", self.system_libraries().into()),
        ]
    }
}
