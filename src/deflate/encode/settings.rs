//! The encoder's parameters.

use super::Strategy;
use crate::base::error::Result;
use crate::base::params::{Model, Param};
use crate::deflate::format::framing::Framing;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub level: usize,
    pub effort: usize,
    pub strategy: Strategy,
    pub threads: usize,
    pub framing: Framing,
    pub window_bits: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            level: Param::Level.initial(),
            effort: Param::Effort.initial(),
            strategy: Strategy::Default,
            threads: Param::Threads.initial(),
            framing: Framing::Raw,
            window_bits: Param::WindowBits.initial(),
        }
    }
}

impl Settings {
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        param.check(Model::Deflate, value)?;
        match param {
            Param::Level => self.level = value as usize,
            Param::Effort => self.effort = value as usize,
            Param::Strategy => self.strategy = Strategy::ALL[value as usize],
            Param::Threads => self.threads = value as usize,
            Param::Framing => self.framing = Framing::ALL[value as usize],
            Param::WindowBits => self.window_bits = value as usize,
            _ => {}
        }
        Ok(())
    }
}
