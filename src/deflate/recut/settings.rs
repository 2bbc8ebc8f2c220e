//! The recutter's parameters.

use crate::base::error::Result;
use crate::base::params::{Model, Param};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub effort: usize,
    pub threads: usize,
    pub drop_flushes: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            effort: Param::Effort.initial(),
            threads: Param::Threads.initial(),
            drop_flushes: false,
        }
    }
}

impl Settings {
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        param.check(Model::Deflate, value)?;
        match param {
            Param::Effort => self.effort = value as usize,
            Param::Threads => self.threads = value as usize,
            Param::DropFlushes => self.drop_flushes = value == 1,
            _ => {}
        }
        Ok(())
    }
}
