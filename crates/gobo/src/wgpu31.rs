//! gobo for hosts on wgpu 31.

use ::wgpu31 as wgpu;

#[allow(clippy::duplicate_mod, reason = "one source serves every wgpu version")]
#[path = "runtime/mod.rs"]
mod runtime;

pub use runtime::*;

/// The one call that differs between wgpu versions.
fn create_texture(device: &wgpu::Device, spec: &runtime::texture::Spec) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some(spec.label),
        size: spec.size(),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: spec.format,
        usage: spec.usage,
        view_formats: &[],
        texture_binding_view_dimension: Some(spec.view_dimension()),
    })
}
