//! The command line.

use crate::size::size;
use clap::{Args, ValueEnum};
use optpart::{Method, Model, Param};
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
pub enum ModelName {
    Huffman,
    Arithmetic,
    Adaptive,
    Deflate,
    Bzip2,
    #[value(alias = "bwt_pages")]
    BwtPages,
    Lz,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// Within 1 + E of the best plan
    Bounded = Method::Bounded as isize,
    /// Many times as quick, with no proof
    Fast = Method::Fast as isize,
    /// The best plan; needs a small --max-block or a large --granularity
    Exact = Method::Exact as isize,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Svg,
    /// The blocks' lengths, with commas between, as xz --block-list takes them
    Sizes,
}

#[derive(Args)]
#[command(
    after_help = "Sizes are in bytes, and may end in K, M or G. Unset parameters take the model's defaults."
)]
pub struct Request {
    /// The input, or - for standard input
    pub file: PathBuf,
    /// The compressor whose sizes are predicted
    #[arg(short, long, ignore_case = true, default_value = "deflate")]
    pub model: ModelName,
    /// What to print
    #[arg(long, default_value = "table", group = "output")]
    format: Format,
    /// The same as --format json
    #[arg(long, group = "output")]
    json: bool,
    /// The same as --format svg
    #[arg(long, group = "output")]
    svg: bool,
    /// Cut only between the members of a tar archive
    #[arg(long, conflicts_with = "delimiter")]
    pub tar: bool,
    /// Cut only after this text; \n, \t, \r, \0, \\ and \xHH are understood
    #[arg(long, value_name = "TEXT", value_parser = delimiter, allow_hyphen_values = true)]
    pub delimiter: Option<Box<[u8]>>,
    /// How the entropy models and bwt-pages search [default: bounded]
    #[arg(long, ignore_case = true)]
    method: Option<MethodName>,
    /// Stay within 1 + E of the best plan, such as 0.1
    #[arg(long, value_name = "E", value_parser = millionths)]
    epsilon: Option<i64>,
    /// Bytes of context for the entropy models
    #[arg(long, value_name = "K")]
    order: Option<i64>,
    /// The shortest block
    #[arg(long, value_name = "SIZE", value_parser = size)]
    min_block: Option<i64>,
    /// The longest block
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_block: Option<i64>,
    /// Cut only at multiples of this
    #[arg(long, value_name = "SIZE", value_parser = size)]
    granularity: Option<i64>,
    /// Bits added to each block's cost
    #[arg(long, value_name = "BITS")]
    block_overhead: Option<i64>,
    /// The most input held back undecided
    #[arg(long, value_name = "SIZE", value_parser = size)]
    lookahead: Option<i64>,
    /// How hard deflate, bzip2 and --method fast search, 1 to 9
    #[arg(long, value_name = "N")]
    effort: Option<i64>,
    /// Threads to estimate on
    #[arg(short = 'p', long, value_name = "N")]
    threads: Option<i64>,
    /// The most tokens in a deflate block
    #[arg(long, value_name = "N")]
    max_tokens: Option<i64>,
    /// bzip2's block size, 1 to 9
    #[arg(long, value_name = "N")]
    bzip2_level: Option<i64>,
}

impl ModelName {
    pub fn model(self) -> Model {
        match self {
            Self::Huffman => Model::Huffman,
            Self::Arithmetic => Model::Arithmetic,
            Self::Adaptive => Model::Adaptive,
            Self::Deflate => Model::Deflate,
            Self::Bzip2 => Model::Bzip2,
            Self::BwtPages => Model::BwtPages,
            Self::Lz => Model::Lz,
        }
    }

    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

impl Request {
    pub fn format(&self) -> Format {
        match (self.json, self.svg) {
            (true, _) => Format::Json,
            (_, true) => Format::Svg,
            _ => self.format,
        }
    }

    /// The parameters that were given, each with its flag.
    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, Param, i64)> {
        let all = [
            ("--method", Param::Method, self.method.map(|method| method as i64)),
            ("--epsilon", Param::EpsilonPpm, self.epsilon),
            ("--order", Param::Order, self.order),
            ("--min-block", Param::MinBlock, self.min_block),
            ("--max-block", Param::MaxBlock, self.max_block),
            ("--granularity", Param::Granularity, self.granularity),
            ("--block-overhead", Param::BlockOverhead, self.block_overhead),
            ("--lookahead", Param::Lookahead, self.lookahead),
            ("--effort", Param::Effort, self.effort),
            ("--threads", Param::Threads, self.threads),
            ("--max-tokens", Param::MaxTokens, self.max_tokens),
            ("--bzip2-level", Param::Bzip2Level, self.bzip2_level),
        ];
        all.into_iter().filter_map(|(flag, param, value)| Some((flag, param, value?)))
    }
}

fn millionths(text: &str) -> Result<i64, String> {
    text.parse::<f64>().map(|value| (value * 1e6).round() as i64).map_err(|error| error.to_string())
}

fn delimiter(text: &str) -> Result<Box<[u8]>, &'static str> {
    let (mut bytes, mut rest) = (Vec::new(), text.bytes());
    while let Some(byte) = rest.next() {
        bytes.push(match (byte == b'\\').then(|| rest.next()) {
            None => byte,
            Some(Some(b'n')) => b'\n',
            Some(Some(b't')) => b'\t',
            Some(Some(b'r')) => b'\r',
            Some(Some(b'0')) => 0,
            Some(Some(b'\\')) => b'\\',
            Some(Some(b'x')) => {
                let mut digit = || rest.next().and_then(|digit| char::from(digit).to_digit(16));
                digit()
                    .zip(digit())
                    .map(|(high, low)| (16 * high + low) as u8)
                    .ok_or("\\x takes two hex digits")?
            }
            Some(_) => return Err("unknown escape"),
        });
    }
    if bytes.is_empty() { Err("it is empty") } else { Ok(bytes.into()) }
}
