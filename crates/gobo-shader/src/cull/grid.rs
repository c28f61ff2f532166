//! The size of the tiles and the spacing of the depth slices, chosen anew for each view.

use encase::ShaderType;
use glam::{UVec2, Vec2, Vec4};

use super::extent::Extent;
use crate::camera::Rays;

/// Depth is measured in this many steps. A slice is a power of two of them.
pub(super) const STEPS: u32 = 512;

/// Tiles are multiples of this many pixels, so that a GPU's groups of pixels seldom straddle two.
const TILE_UNIT: f32 = 4.0;
const MIN_TILE: f32 = 16.0;

/// The tile rays that one view may test. This is what makes CPU time linear in the lights.
const TESTS_PER_VIEW: f32 = 16_384.0;
const TESTS_PER_LIGHT: f32 = 68.0;

/// The steps cover at most this ratio of depths. The first and last take in whatever lies beyond.
const MAX_DEPTH_RATIO: f32 = 256.0;

/// The steps end this many times deeper than the deepest light, however far its light goes on.
const REACH: f32 = 8.0;

/// `GoboGrid` in `types.wgsl`.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub(crate) struct Grid {
    /// Across the viewport; the last column and row may stick out.
    pub(super) tiles: Vec2,
    pub(super) columns: u32,
    pub(super) tile_pixels: u32,

    depth_offset: f32,
    first_depth: f32,
    steps_per_bit: f32,
    /// From a step to its slice.
    pub(super) slice_shift: u32,

    /// Where the clusters' list starts begin, in words.
    pub(super) table: u32,
    /// The cluster that lists everything, for points outside the view.
    pub(super) everything: u32,
    pub(super) viewport: UVec2,
}

impl Grid {
    /// A grid with its tiles and steps settled, but not yet its slices.
    pub(super) fn fit<'a>(
        extents: impl ExactSizeIterator<Item = &'a Extent> + Clone,
        rays: &Rays,
        viewport: UVec2,
    ) -> Self {
        let tile_pixels = tile_pixels(extents.clone(), viewport);
        let (nearest, farthest) = depth_range(extents, rays.perspective);
        // Without perspective, moving the range to [r, 2r] makes the steps even.
        let depth_offset = if rays.perspective { 0.0 } else { farthest - 2.0 * nearest };
        let [first, last] =
            [nearest, farthest].map(|depth| (depth + depth_offset).max(f32::MIN_POSITIVE));
        Self {
            tiles: viewport.as_vec2() / tile_pixels as f32,
            columns: viewport.x.div_ceil(tile_pixels),
            tile_pixels,
            depth_offset,
            first_depth: first,
            steps_per_bit: STEPS as f32
                / last.to_bits().saturating_sub(first.to_bits()).max(1) as f32,
            viewport,
            ..Self::default()
        }
    }

    pub(super) fn tile_count(&self) -> u32 {
        self.columns * self.viewport.y.div_ceil(self.tile_pixels)
    }

    /// A float's bits grow like its logarithm, and are the same on every GPU, as `log2` is not.
    #[inline]
    pub(super) fn depth_steps(&self, depths: Vec4) -> [u32; 4] {
        let first = Vec4::splat(self.first_depth);
        let bits = (depths + self.depth_offset).max(first).to_array().map(f32::to_bits);
        let past_first =
            Vec4::from(bits.map(|bits| (bits - self.first_depth.to_bits()) as i32 as f32));
        // Adding 2²³ leaves the nearest whole number in the low bits, with no slow conversion.
        let steps =
            (past_first * self.steps_per_bit).min(Vec4::splat((STEPS - 1) as f32)) + 8_388_608.0;
        steps.to_array().map(|step| step.to_bits() & (STEPS - 1))
    }
}

/// The smallest tile that keeps the number of tests within the budget.
fn tile_pixels<'a>(extents: impl ExactSizeIterator<Item = &'a Extent>, viewport: UVec2) -> u32 {
    if extents.len() == 0 {
        return viewport.max_element();
    }
    let budget = TESTS_PER_VIEW + TESTS_PER_LIGHT * extents.len() as f32;
    let sizes =
        extents.map(|extent| extent.pixels(viewport)).map(|(first, end)| end.saturating_sub(first));
    let (area, border) = sizes.chain([viewport]).fold((0.0, 0.0), |(area, border), size| {
        (area + size.as_vec2().element_product(), border + size.as_vec2().element_sum())
    });
    // A rectangle covers about `area / side² + border / side` tiles.
    let side = (border + (border * border + 4.0 * budget * area).sqrt()) / (2.0 * budget);
    ((side.max(MIN_TILE) / TILE_UNIT).ceil() * TILE_UNIT) as u32
}

fn depth_range<'a>(extents: impl Iterator<Item = &'a Extent>, perspective: bool) -> (f32, f32) {
    let (mut nearest, mut farthest, mut deepest) = (f32::MAX, f32::MIN, 1.0_f32);
    for extent in extents {
        (nearest, farthest) = (nearest.min(extent.nearest), farthest.max(extent.farthest));
        deepest = deepest.max(extent.source.abs());
    }
    let limit = REACH * deepest;
    let farthest = farthest.clamp(-limit, limit);
    let floor = if perspective { farthest / MAX_DEPTH_RATIO } else { -limit };
    (nearest.min(farthest).max(floor), farthest)
}
