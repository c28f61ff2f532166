//! How a view is cut into clusters, and what each cluster lists.

use glam::{UVec2, Vec2, Vec4};

use super::declare::Record;

crate::record! {
    /// One light on a cluster's list, with the steps of depth that it spans in that tile.
    struct ClusterEntry as GoboClusterEntry {
        index: u32 as 13 bits,
        first_step: u32 as 9 bits,
        last_step: u32 as 9 bits,
    }
}

crate::record! {
    /// How one view is cut into clusters, for one list of lights.
    uniform struct ClusterGrid as GoboGrid {
        /// Across the viewport. The last column and row may stick out.
        tiles: Vec2,
        columns: u32,
        tile_pixels: u32,
        depth_offset: f32,
        first_depth: f32,
        steps_per_bit: f32,
        /// From a step of depth to its slice.
        slice_shift: u32,
        /// Where the clusters' list starts begin, in words.
        table: u32,
        /// The cluster that lists every light, for points outside the view.
        everything: u32,
        viewport: UVec2,
    }
}

impl ClusterEntry {
    /// The most lights in one list.
    pub const MAX_LIGHTS: usize = Self::LAYOUT.bit_field("index").count() as usize;
}

impl ClusterGrid {
    /// Depth is measured in this many steps. A slice is a power of two of them.
    pub const STEPS: u32 = ClusterEntry::LAYOUT.bit_field("last_step").count();
    pub const LAST_STEP: u32 = Self::STEPS - 1;

    pub fn tile_count(&self) -> u32 {
        self.columns * self.viewport.y.div_ceil(self.tile_pixels)
    }

    /// The twin of `gobo_depth_step`, for four depths.
    #[inline]
    pub fn depth_steps(&self, depths: Vec4) -> [u32; 4] {
        let first = Vec4::splat(self.first_depth);
        let bits = (depths + self.depth_offset).max(first).to_array().map(f32::to_bits);
        let past_first =
            Vec4::from(bits.map(|bits| (bits - self.first_depth.to_bits()) as i32 as f32));
        let steps = (past_first * self.steps_per_bit).min(Vec4::splat(Self::LAST_STEP as f32));
        // On a CPU, adding 2²³ rounds as WGSL's `round` does, and leaves the result in the low bits.
        (steps + 8_388_608.0).to_array().map(|step| step.to_bits() & Self::LAST_STEP)
    }
}
