//! The per-view uniform block, `GoboView` in `types.wgsl`.

use encase::ShaderType;
use glam::{Vec3, Vec4};

#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub(super) struct ViewUniform {
    pub origin: Vec3,
    pub perspective: u32,
    pub backward: Vec3,
    pub spot_count: u32,
    pub image_texel: Vec4,
}
