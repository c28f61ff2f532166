//! gobo's binding description in wgpu's terms.

use gobo_core::check::{below, require};
use gobo_core::{BindingKind, Config, Error};

use super::wgpu;

pub(super) fn fit_config(config: Config, limits: &wgpu::Limits) -> Result<Config, Error> {
    config.validate()?;
    let bindings = config.bindings();
    let last_binding = config.first_binding() + bindings.len() as u32 - 1;
    below("`group` on this device", config.group(), limits.max_bind_groups)?;
    below("the last binding on this device", last_binding, limits.max_bindings_per_bind_group)?;

    require(
        !config.view_in_storage() || limits.max_storage_buffers_per_shader_stage > 0,
        "view_in_storage",
        "needs storage buffers, which this device lacks",
    )?;

    let storage = bindings.iter().filter(|entry| entry.kind == BindingKind::Storage).count();
    let webgl2 = config.webgl2() || storage > limits.max_storage_buffers_per_shader_stage as usize;
    let max_texture_size = limits.max_texture_dimension_2d.max(1);
    let [layer_size, shadow_size] = [config.layer_size(), config.max_shadow_resolution()]
        .map(|side| side.min(1 << max_texture_size.ilog2()));
    let config = config.with_layer_size(layer_size).with_max_shadow_resolution(shadow_size);
    let config = config.with_max_texture_size(max_texture_size);
    let [images, shadows] = [config.max_layers(), config.max_shadow_layers()]
        .map(|layers| layers.min(limits.max_texture_array_layers));
    Ok(config.with_webgl2(webgl2).with_max_layers(images).with_max_shadow_layers(shadows))
}

pub(super) fn entries(config: &Config) -> Vec<wgpu::BindGroupLayoutEntry> {
    let bindings = config.bindings().into_iter();
    bindings.map(|entry| fragment_entry(entry.binding, binding_type(entry.kind))).collect()
}

pub(super) fn fragment_entry(binding: u32, ty: wgpu::BindingType) -> wgpu::BindGroupLayoutEntry {
    wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::FRAGMENT,
        ty,
        count: None,
    }
}

fn binding_type(kind: BindingKind) -> wgpu::BindingType {
    use wgpu::TextureSampleType as Sample;
    use wgpu::TextureViewDimension::{D2, D2Array};
    let buffer =
        |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let texture = |sample_type, view_dimension| wgpu::BindingType::Texture {
        sample_type,
        view_dimension,
        multisampled: false,
    };
    match kind {
        BindingKind::Uniform => buffer(wgpu::BufferBindingType::Uniform),
        BindingKind::Storage => buffer(wgpu::BufferBindingType::Storage { read_only: true }),
        BindingKind::RowTexture | BindingKind::WordTexture => texture(Sample::Uint, D2),
        BindingKind::SrgbArray | BindingKind::FloatArray => {
            texture(Sample::Float { filterable: true }, D2Array)
        }
        BindingKind::LinearSampler => {
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)
        }
        BindingKind::DepthArray => texture(Sample::Depth, D2Array),
        BindingKind::ComparisonSampler => {
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Comparison)
        }
        other => unreachable!("gobo's crates are pinned to this version, which has no {other:?}"),
    }
}

pub(super) fn texture_format(kind: BindingKind) -> Option<wgpu::TextureFormat> {
    match kind {
        BindingKind::RowTexture => Some(wgpu::TextureFormat::Rgba32Uint),
        BindingKind::WordTexture => Some(wgpu::TextureFormat::R32Uint),
        BindingKind::SrgbArray => Some(wgpu::TextureFormat::Rgba8UnormSrgb),
        BindingKind::FloatArray => Some(wgpu::TextureFormat::Rgba16Float),
        BindingKind::DepthArray => Some(wgpu::TextureFormat::Depth32Float),
        _ => None,
    }
}
