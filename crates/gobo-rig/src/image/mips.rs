//! Builds mipmaps in linear, premultiplied light. Rows stream through every level, so that no smaller
//! level is held as floats.

use glam::{UVec2, Vec4};
use gobo_math::mip::{last_mip, mip_offset, mip_size};

use super::resample::shrink;
use super::{Image, Storage};

/// The encoded texels of each level, largest first.
pub(crate) type MipChain = Vec<Vec<u8>>;

impl Image {
    pub(crate) fn mip_chain(&self, size: UVec2) -> MipChain {
        let storage = self.storage();
        let level = |level| Level::below(mip_size(size, level), storage);
        let mut smaller: Vec<Level> = (0..last_mip(size)).map(level).collect();
        let mut base = storage.buffer(size);
        if size == self.size {
            let mut row = vec![Vec4::ZERO; size.x as usize];
            for y in 0..size.y {
                self.read_row(y, &mut row);
                match self.srgb8_row(y) {
                    Some(samples) => self.append_premultiplied(samples, &mut base),
                    None => storage.encode(&row, &mut base),
                }
                feed(&mut smaller, y, &row);
            }
        } else {
            let texels = shrink(self.size, size, |y, row| self.read_row(y, row));
            for (row, y) in texels.chunks(size.x as usize).zip(0..) {
                storage.encode(row, &mut base);
                feed(&mut smaller, y, row);
            }
        }
        std::iter::once(base).chain(smaller.into_iter().map(|level| level.bytes)).collect()
    }
}

/// A level that is being made by a box filter, which keeps the mean exactly.
struct Level {
    /// The size of the level above.
    from: UVec2,
    storage: Storage,
    /// For each column.
    weights: Vec<[f32; 3]>,
    /// The row above, at this level's width.
    narrowed: Vec<Vec4>,
    /// This level's unfinished row.
    sum: Vec<Vec4>,
    bytes: Vec<u8>,
}

impl Level {
    fn below(from: UVec2, storage: Storage) -> Self {
        let size = mip_size(from, 1);
        let row = vec![Vec4::ZERO; size.x as usize];
        let weights = (0..size.x).map(|column| box_weights(from.x, column)).collect();
        Self {
            from,
            storage,
            weights,
            narrowed: row.clone(),
            sum: row,
            bytes: storage.buffer(size),
        }
    }

    fn narrow(&mut self, row: &[Vec4]) {
        match row.len() {
            1 => self.narrowed[0] = row[0],
            width if width.is_multiple_of(2) => {
                for (texel, pair) in self.narrowed.iter_mut().zip(row.chunks_exact(2)) {
                    *texel = 0.5 * (pair[0] + pair[1]);
                }
            }
            _ => {
                let taps = row.windows(3).step_by(2).zip(&self.weights);
                for (texel, (three, &[a, b, c])) in self.narrowed.iter_mut().zip(taps) {
                    *texel = three[0] * a + three[1] * b + three[2] * c;
                }
            }
        }
    }

    fn add(&mut self, weight: f32) {
        self.sum.iter_mut().zip(&self.narrowed).for_each(|(sum, texel)| *sum += *texel * weight);
    }
}

/// Gives the first of `levels` row `y` of the level above it, and passes on any row that this completes.
fn feed(levels: &mut [Level], y: u32, row: &[Vec4]) {
    let Some((level, rest)) = levels.split_first_mut() else { return };
    level.narrow(row);
    // Where the height is odd, a row is shared by two of this level's.
    let targets = y.saturating_sub(1) / 2..(y / 2 + 1).min(mip_size(level.from, 1).y);
    for target in targets {
        let (weights, tap) = (box_weights(level.from.y, target), (y - 2 * target) as usize);
        if weights[tap] > 0.0 {
            level.add(weights[tap]);
            if weights.get(tap + 1).is_none_or(|&next| next == 0.0) {
                level.storage.encode(&level.sum, &mut level.bytes);
                feed(rest, target, &level.sum);
                level.sum.fill(Vec4::ZERO);
            }
        }
    }
}

/// The shares of texels `2 * target` and on, when a side is halved and rounded down.
fn box_weights(side: u32, target: u32) -> [f32; 3] {
    match side {
        1 => [1.0, 0.0, 0.0],
        _ if side.is_multiple_of(2) => [0.5, 0.5, 0.0],
        _ => [side / 2 - target, side / 2, target + 1].map(|share| share as f32 / side as f32),
    }
}

/// The rectangle that holds every level but the first.
pub(crate) fn tail_size(size: UVec2) -> UVec2 {
    let ends = (1..=last_mip(size)).map(|level| mip_offset(size, level) + mip_size(size, level));
    ends.fold(UVec2::ONE, UVec2::max)
}

/// A size scaled down until its longer side is at most `limit`.
pub(crate) fn size_within(size: UVec2, limit: u32) -> UVec2 {
    let longer = size.max_element().max(limit);
    ((size * limit + longer / 2) / longer).max(UVec2::ONE)
}
