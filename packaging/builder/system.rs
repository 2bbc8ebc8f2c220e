//! Programs and files, with errors that name them.

use std::fs;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

pub type Result<T = ()> = std::result::Result<T, String>;

/// `words` are a program and its first arguments.
pub fn command(words: &[String]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stderr(Stdio::inherit());
    command
}

/// Returns the standard output of a command that must succeed.
pub fn run(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| format!("cannot run {program}: {error}"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into()),
        false => Err(format!("{program} failed with {}", output.status)),
    }
}

pub fn about<T>(path: &Path, outcome: io::Result<T>) -> Result<T> {
    outcome.map_err(|error| format!("{}: {error}", path.display()))
}

pub fn read(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    about(path, fs::read(path)).map(|bytes| String::from_utf8_lossy(&bytes).into())
}

/// Every file in a folder and below it, in the order of their names.
pub fn files_below(folder: impl AsRef<Path>) -> Result<Vec<std::path::PathBuf>> {
    let (folder, mut files) = (folder.as_ref(), Vec::new());
    for entry in about(folder, fs::read_dir(folder))? {
        let path = about(folder, entry)?.path();
        files.extend(if path.is_dir() { files_below(path)? } else { vec![path] });
    }
    files.sort();
    Ok(files)
}

/// Permissions on Unix. They do not depend on the umask, so all users can read what is installed.
pub const DATA: u32 = 0o644;
pub const PROGRAM: u32 = 0o755;

#[cfg_attr(not(unix), allow(unused_variables))]
fn set_mode(path: &Path, mode: u32) -> Result {
    #[cfg(unix)]
    about(path, fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode)))?;
    Ok(())
}

pub fn make_folder(folder: &Path) -> Result {
    let missing = Vec::from_iter(folder.ancestors().take_while(|folder| !folder.exists()));
    about(folder, fs::create_dir_all(folder))?;
    missing.into_iter().try_for_each(|folder| set_mode(folder, PROGRAM))
}

/// Removes any file of this name, and makes its folder.
pub fn clear(path: &Path) -> Result {
    path.parent().map_or(Ok(()), make_folder)?;
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => about(path, outcome),
    }
}

/// Has `make` write a draft, and then puts that in the file's place in one step. So a failure leaves no
/// broken file that looks fresh, and a program that is using the old file is not disturbed.
pub fn replace(path: &Path, make: impl FnOnce(&Path) -> Result) -> Result {
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}", std::process::id()));
    let draft = Path::new(&draft);
    clear(draft)?;
    make(draft)
        .and_then(|()| about(path, fs::rename(draft, path)))
        .inspect_err(|_| drop(clear(draft)))
}

pub fn write(path: &Path, content: impl AsRef<[u8]>, mode: u32) -> Result {
    replace(path, |draft| {
        about(path, fs::write(draft, content)).and_then(|()| set_mode(draft, mode))
    })
}

/// The copy is newer than the original on every system, as a build tool needs it to be.
pub fn copy(from: &Path, to: &Path, mode: u32) -> Result {
    write(to, about(from, fs::read(from))?, mode)
}

/// Gives the file `name` the second name `alias`, in the same folder.
pub fn link(folder: &Path, name: &str, alias: &str) -> Result {
    let path = &folder.join(alias);
    clear(path)?;
    #[cfg(unix)]
    return about(path, std::os::unix::fs::symlink(name, path));
    #[cfg(not(unix))]
    copy(&folder.join(name), path, PROGRAM)
}
