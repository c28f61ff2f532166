//! The wgpu boilerplate of gobo's own passes.

use gobo_math::FieldError;
use gobo_shader::Error;

use super::screen::Stage;
use super::wgpu;

pub(super) fn require(
    holds: bool,
    field: &'static str,
    problem: impl FnOnce() -> String,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(FieldError::new(field, problem()).into()) }
}

pub(super) fn group_layout(
    device: &wgpu::Device,
    entries: &[wgpu::BindGroupLayoutEntry],
) -> wgpu::BindGroupLayout {
    device
        .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some("gobo"), entries })
}

pub(super) fn group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    entries: &[wgpu::BindGroupEntry<'_>],
) -> wgpu::BindGroup {
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("gobo"), layout, entries })
}

/// A 2D texture of any float or depth format, for `textureLoad`.
pub(super) fn loaded_texture(multisampled: bool) -> wgpu::BindingType {
    let sample_type = wgpu::TextureSampleType::Float { filterable: false };
    wgpu::BindingType::Texture {
        sample_type,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled,
    }
}

/// Weighs the source and the target colour, and keeps the target's alpha.
pub(super) fn color_blend([src_factor, dst_factor]: [wgpu::BlendFactor; 2]) -> wgpu::BlendState {
    let color =
        wgpu::BlendComponent { src_factor, dst_factor, operation: wgpu::BlendOperation::Add };
    let alpha = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::Zero,
        dst_factor: wgpu::BlendFactor::One,
        ..color
    };
    wgpu::BlendState { color, alpha }
}

pub(super) fn color_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    clear: bool,
) -> wgpu::RenderPass<'a> {
    let load =
        if clear { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("gobo"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops,
        })],
        ..Default::default()
    })
}

pub(super) fn module(device: &wgpu::Device, wgsl: &str) -> wgpu::ShaderModule {
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some("gobo"),
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    })
}

/// A pipeline with no buffers and no fragment stage yet, whose vertex stage is `cover`.
pub(super) fn descriptor<'a>(
    module: &'a wgpu::ShaderModule,
    layout: Option<&'a wgpu::PipelineLayout>,
) -> wgpu::RenderPipelineDescriptor<'a> {
    wgpu::RenderPipelineDescriptor {
        label: Some("gobo"),
        layout,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("cover"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: None,
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    }
}

pub(super) fn covering(
    device: &wgpu::Device,
    wgsl: &str,
    groups: &[Option<&wgpu::BindGroupLayout>],
    stage: Stage,
) -> wgpu::RenderPipeline {
    let module = &module(device, wgsl);
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: groups,
        ..Default::default()
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(stage.entry),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { blend: stage.blend, ..stage.format.into() })],
        }),
        multisample: wgpu::MultisampleState { count: stage.samples, ..Default::default() },
        ..descriptor(module, Some(&layout))
    })
}
