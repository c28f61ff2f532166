//! The per-view uniform block.

use encase::{ShaderSize, UniformBuffer};
use glam::{Mat3, Mat4, Vec2, Vec3, Vec4};

use super::cluster::ClusterGrid;

/// The member that is renamed to say which config a shader was made for.
pub(crate) const STAMP_MEMBER: &str = "config_stamp";

crate::record! {
    /// Ray space is `(ndc.xy * w, depth)`, with depth in metres along the view axis, and `w` the depth
    /// for a perspective camera or else 1. It is linear in the offset from `origin`.
    uniform struct ViewBlock as GoboView {
        world_from_view: Mat4,
        ray_from_offset: Mat3,
        offset_from_ray: Mat3,
        /// Gives the depth, or for a perspective camera its inverse.
        depth_from_ndc: Vec4,
        /// The top left corner and the size, in pixels.
        viewport: Vec4,
        /// The eye of a perspective camera.
        origin: Vec3,
        perspective: u32,
        backward: Vec3,
        depth_per_w: f32,
        /// 1 / size of the 8-bit array, then of the HDR array.
        image_texel: Vec4,
        spot_grid: ClusterGrid,
        projector_grid: ClusterGrid,
        spot_count: u32,
        /// How many of the spots are plain. They come first.
        plain_count: u32,
        projector_count: u32,
        first_projector_row: u32,
        /// What a depth buffer holds at the far plane.
        sky_depth: f32,
        /// 1 / size of the shadow array.
        shadow_texel: Vec2,
        haze: f32,
        haze_anisotropy: f32,
        /// What a depth buffer holds at the near plane.
        near_depth: f32,
        /// -1 in a left-handed world, or else 1.
        handedness: f32,
        /// Scales the beams.
        exposure: f32,
        /// The index of the first sun among the spots, or their count if there is none.
        sun: u32,
        /// Only its name matters. Unlike a comment or a constant, that survives every WGSL linker.
        config_stamp: u32,
    }
}

impl ViewBlock {
    /// Makes `words` hold the block and nothing else.
    pub fn write_to(&self, words: &mut Vec<u32>) {
        words.clear();
        words.resize(Self::SHADER_SIZE.get() as usize / size_of::<u32>(), 0);
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(words);
        UniformBuffer::new(bytes).write(self).expect("the words hold the block");
    }
}
