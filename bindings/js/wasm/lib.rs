//! The functions that `src/engine.ts` calls. Each writes a whole result, or reports a failure.
#![cfg(target_family = "wasm")]

#[cfg(not(target_feature = "simd128"))]
compile_error!("RUSTFLAGS replaces the flags in .cargo/config.toml: add -Ctarget-feature=+simd128");

mod host;

use host::{Input, Output};
use optpart::{Encoder, Error, Param, Shrinker};
use std::io;

#[unsafe(no_mangle)]
extern "C" fn compress(length: f64, level: i32, effort: i32, framing: i32) {
    let mut encoder = Encoder::new(Output);
    let outcome = [(Param::Level, level), (Param::Effort, effort), (Param::Framing, framing)]
        .into_iter()
        .try_for_each(|(param, value)| encoder.set(param, value.into()))
        .map_err(io::Error::other)
        .and_then(|()| io::copy(&mut Input::new(length), &mut encoder))
        .and_then(|_| encoder.finish());
    drop(encoder);
    if let Err(error) = outcome {
        let error = error.downcast().unwrap_or(Error::Internal);
        host::fail(error, &error.to_string());
    }
}

#[unsafe(no_mangle)]
extern "C" fn shrink(length: f64, level: i32, effort: i32) {
    let mut shrinker = Shrinker::new();
    let outcome = [(Param::Level, level), (Param::Effort, effort)]
        .into_iter()
        .try_for_each(|(param, value)| shrinker.set(param, value.into()))
        .map_err(Into::into)
        .and_then(|()| shrinker.shrink(Input::new(length), Output));
    drop(shrinker);
    if let Err(refusal) = outcome {
        host::fail(refusal.error(), &refusal.to_string());
    }
}
