//! The shrinker's parameters.

use crate::base::error::Result;
use crate::base::params::{Model, Param};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub level: usize,
    pub effort: usize,
    pub threads: usize,
    pub recut_passes: usize,
    pub drop_flushes: bool,
    pub force: bool,
    pub repack: bool,
    pub deferred_clear: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            level: Param::Level.bounds(Model::Deflate).max as usize,
            effort: Param::Effort.initial(),
            threads: Param::Threads.initial(),
            recut_passes: Param::RecutPasses.initial(),
            drop_flushes: false,
            force: false,
            repack: false,
            deferred_clear: false,
        }
    }
}

impl Settings {
    pub fn set(&mut self, param: Param, value: i64) -> Result<()> {
        param.check(Model::Deflate, value)?;
        match param {
            Param::Level => self.level = value as usize,
            Param::Effort => self.effort = value as usize,
            Param::Threads => self.threads = value as usize,
            Param::RecutPasses => self.recut_passes = value as usize,
            Param::DropFlushes => self.drop_flushes = value == 1,
            Param::Force => self.force = value == 1,
            Param::Repack => self.repack = value == 1,
            Param::DeferredClear => self.deferred_clear = value == 1,
            _ => {}
        }
        Ok(())
    }
}
