//! The command-line tools, as their users meet them.

#[path = "../common/containers.rs"]
mod containers;
#[path = "../common/data.rs"]
mod data;
#[path = "../common/gifs.rs"]
mod gifs;
#[path = "../common/programs.rs"]
mod programs;
#[path = "../common/sampling.rs"]
mod sampling;
#[path = "../common/stock.rs"]
mod stock;

mod faults;
mod folder;
mod formats;
mod order;
mod order_check;
mod order_squashfs;
mod originals;
mod plan_command;
mod recut;
mod shrink;
mod shrink_folders;
mod shrink_gif;
mod shrink_png;
mod shrink_repack;
mod shrink_zip;
mod tars;
mod terminal;

const OPTGZIP: &str = env!("CARGO_BIN_EXE_optgzip");
const OPTBZIP2: &str = env!("CARGO_BIN_EXE_optbzip2");
const OPTSHRINK: &str = env!("CARGO_BIN_EXE_optshrink");
const OPTPART: &str = env!("CARGO_BIN_EXE_optpart");
