//! The wgpu boilerplate of gobo's own passes.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use super::wgpu;

/// A fragment entry point, and what it draws to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FragmentSpec {
    pub entry: &'static str,
    pub format: wgpu::TextureFormat,
    pub blend: Option<wgpu::BlendState>,
    pub samples: u32,
}

/// Runs `work`, and returns what wgpu would otherwise have panicked with.
pub(super) fn catch<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> Result<T, String> {
    // A browser answers too late to wait for. It does not panic, and a scope would hide its message.
    if device.adapter_info().backend == wgpu::Backend::BrowserWebGpu {
        return Ok(work());
    }
    let outer = device.push_error_scope(wgpu::ErrorFilter::Internal);
    let inner = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let value = work();
    let errors = [inner, outer].map(|scope| {
        match pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(error) => error,
            Poll::Pending => None,
        }
    });
    errors.into_iter().flatten().next().map_or(Ok(value), |error| Err(error.to_string()))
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

/// A texture of any float or depth format.
pub(super) fn unfiltered_texture(
    view_dimension: wgpu::TextureViewDimension,
    multisampled: bool,
) -> wgpu::BindingType {
    let sample_type = wgpu::TextureSampleType::Float { filterable: false };
    wgpu::BindingType::Texture { sample_type, view_dimension, multisampled }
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
    cache: Option<&'a wgpu::PipelineCache>,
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
        cache,
    }
}

pub(super) fn covering(
    (device, cache): (&wgpu::Device, Option<&wgpu::PipelineCache>),
    wgsl: &str,
    groups: &[Option<&wgpu::BindGroupLayout>],
    fragment: FragmentSpec,
) -> wgpu::RenderPipeline {
    let module = &module(device, wgsl);
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: groups,
        ..Default::default()
    });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment.entry),
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState {
                blend: fragment.blend,
                ..fragment.format.into()
            })],
        }),
        multisample: wgpu::MultisampleState { count: fragment.samples, ..Default::default() },
        ..descriptor(module, Some(&layout), cache)
    })
}
