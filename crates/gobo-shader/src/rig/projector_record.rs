//! A projector as the shader reads it.

use encase::ShaderType;
use glam::{UVec3, Vec3, Vec4, Vec4Swizzles};
use gobo_math::{ProgramId, Projector};

use crate::ImageEntry;

/// Rows of 16 bytes, in the order that `projector.wgsl` needs them.
#[derive(Clone, Copy, Debug, ShaderType)]
pub(super) struct ProjectorRecord {
    position: Vec3,
    near: f32,

    forward: Vec3,
    far: f32,

    /// Homogeneous u, v and their divisor, from the offset to a point.
    uv_from_offset: [Vec4; 3],

    image: UVec3,
    /// The blend in four bits, four flags, then the program.
    modes: u32,

    crop: Vec4,

    opacity: f32,
    intensity: f32,
    edge_falloff: f32,
    pub shadow: u32,

    right: Vec3,

    parameters: Vec4,
}

impl ProjectorRecord {
    pub fn new(projector: &Projector, image: &ImageEntry, custom_mapping: bool) -> Self {
        let (frame, perspective) = (projector.frame(), projector.shape.is_perspective());
        let uv_from_lens = projector.uv_from_lens(image.aspect());
        let in_world = |row: Vec3| match perspective {
            true => frame.to_world(row).extend(0.0),
            false => frame.to_world(row.with_z(0.0)).extend(row.z),
        };
        let flags = [projector.lit, projector.back_faces, perspective, custom_mapping];
        let flag_bits: u32 =
            flags.into_iter().zip(4..).map(|(flag, bit)| u32::from(flag) << bit).sum();
        let program = projector.program.map_or(0, ProgramId::to_bits) as u32;
        Self {
            position: projector.position,
            near: projector.near,
            forward: frame.forward,
            far: projector.far,
            uv_from_offset: [0, 1, 2].map(|row| in_world(uv_from_lens.row(row))),
            image: image.words(),
            modes: projector.blend as u32 | flag_bits | program << 8,
            crop: Vec4::from((projector.crop.xy(), projector.crop.zw() - projector.crop.xy())),
            opacity: projector.opacity,
            intensity: projector.intensity,
            edge_falloff: projector.edge_falloff,
            shadow: 0,
            right: frame.right,
            parameters: projector.parameters,
        }
    }
}
