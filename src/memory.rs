//! Allocation that fails with an error instead of aborting the host.

use crate::error::Result;

/// Small vectors are allocated infallibly, so each large allocation proves that this much is left.
const HEADROOM: usize = 4 << 20;
const LARGE: usize = 64 << 10;

pub fn check_headroom() -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(HEADROOM)?;
    std::hint::black_box(&mut probe);
    Ok(())
}

pub fn reserve<T>(vector: &mut Vec<T>, additional: usize) -> Result<()> {
    if vector.capacity() - vector.len() < additional {
        vector.try_reserve(additional)?;
        if vector.capacity() * size_of::<T>() >= LARGE {
            check_headroom()?;
        }
    }
    Ok(())
}

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    reserve(&mut vector, capacity)?;
    Ok(vector)
}

pub fn resize<T: Clone>(vector: &mut Vec<T>, length: usize, value: T) -> Result<()> {
    reserve(vector, length.saturating_sub(vector.len()))?;
    vector.resize(length, value);
    Ok(())
}

pub fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    resize(&mut vector, length, value)?;
    Ok(vector)
}

pub fn push<T>(vector: &mut Vec<T>, value: T) -> Result<()> {
    reserve(vector, 1)?;
    vector.push(value);
    Ok(())
}

pub fn extend<T: Copy>(vector: &mut Vec<T>, values: &[T]) -> Result<()> {
    reserve(vector, values.len())?;
    vector.extend_from_slice(values);
    Ok(())
}

pub fn collect<T>(values: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let values = values.into_iter();
    let (least, most) = values.size_hint();
    let mut vector = with_capacity(least)?;
    if most == Some(least) {
        vector.extend(values);
    } else {
        for value in values {
            push(&mut vector, value)?;
        }
    }
    Ok(vector)
}
