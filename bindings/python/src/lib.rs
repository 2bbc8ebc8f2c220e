//! `optpart._native`. It takes only `bytes`, which cannot change while the GIL is released; the Python
//! modules around it turn other buffers into those.

mod costs;
mod errors;
mod interpreter;
mod jobs;
mod output;
mod partition;
mod settings;
mod stream;

#[pyo3::pymodule(gil_used = false)]
mod _native {
    #[pymodule_export]
    use crate::errors::LeftAloneError;
    #[pymodule_export]
    use crate::jobs::{order, plan, shrink};
    #[pymodule_export]
    use crate::partition::{partition, partition_compiled};
    #[pymodule_export]
    use crate::stream::Stream;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
