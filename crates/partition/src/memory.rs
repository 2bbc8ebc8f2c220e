//! Vectors that fail with an error when memory runs out, where `Vec`'s own methods would abort the
//! host. Every vector grows through these functions, or into capacity that they have reserved.

use crate::error::Result;
use alloc::vec::Vec;

pub fn reserve<T>(vector: &mut Vec<T>, additional: usize) -> Result<()> {
    if vector.capacity() - vector.len() < additional {
        vector.try_reserve(additional)?;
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

pub fn copied<T: Copy>(values: &[T]) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    extend(&mut vector, values).map(|()| vector)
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
