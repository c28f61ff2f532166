//! Writes structs in WGSL's memory layout, as rows of four words.

use encase::internal::WriteInto;
use encase::{ShaderSize, StorageBuffer};

pub(super) const ROW_WORDS: usize = 4;

pub(super) const fn rows_of<T: ShaderSize>() -> usize {
    (T::SHADER_SIZE.get() as usize).div_ceil(ROW_WORDS * size_of::<u32>())
}

pub(super) fn next_row(words: &[u32]) -> u32 {
    (words.len() / ROW_WORDS) as u32
}

pub(super) fn write<T: ShaderSize + WriteInto>(words: &mut [u32], row: usize, value: &T) {
    let bytes: &mut [u8] =
        bytemuck::cast_slice_mut(&mut words[row * ROW_WORDS..][..rows_of::<T>() * ROW_WORDS]);
    StorageBuffer::new(bytes).write(value).expect("the rows hold the value");
}

pub(super) fn append<T: ShaderSize + WriteInto>(words: &mut Vec<u32>, value: &T) {
    let row = next_row(words) as usize;
    words.resize((row + rows_of::<T>()) * ROW_WORDS, 0);
    write(words, row, value);
}
