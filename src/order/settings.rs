//! The orderer's parameters.

use crate::base::error::{Error, Result};
use crate::base::params::{Model, Param};

#[derive(Clone, Copy)]
pub struct Settings {
    pub model: Model,
    pub effort: usize,
    pub threads: usize,
    window: Option<u64>,
    bzip2_level: u64,
}

impl Settings {
    pub fn new(model: Model) -> Result<Self> {
        if !matches!(model, Model::Deflate | Model::Bzip2 | Model::Lz) {
            return Err(Error::InputKind);
        }
        let (effort, threads) = (Param::Effort.initial(), Param::Threads.initial());
        Ok(Self {
            model,
            effort,
            threads,
            window: None,
            bzip2_level: Param::Bzip2Level.initial() as u64,
        })
    }

    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        param.check(self.model, value)?;
        match param {
            Param::Effort => self.effort = value as usize,
            Param::Threads => self.threads = value as usize,
            Param::Window => self.window = Some(value as u64),
            Param::Bzip2Level => self.bzip2_level = value as u64,
            _ => {}
        }
        Ok(())
    }

    /// In bytes.
    pub fn window(&self) -> u64 {
        self.window.unwrap_or(match self.model {
            Model::Bzip2 => 100_000 * self.bzip2_level,
            model => Param::Window.bounds(model).initial as u64,
        })
    }
}
