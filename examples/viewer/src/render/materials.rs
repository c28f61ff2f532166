//! The pipelines that draw objects, made when first needed.

use std::collections::HashMap;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3, Vec4};
use gobo::wgpu30::Gobo;
use gobo::{Composer, Config};

use super::difference::Difference;
use super::groups::{bind_group, group_layout};
use super::objects::{VERTEX_BUFFERS, buffer};
use super::targets::depth_state;
use super::{lux, textures};
use crate::scene::Scene;

/// `Globals` in `scene.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Globals {
    clip_from_world: Mat4,
    ambient: Vec4,
    probe: [Vec4; 4],
    lux_colors: [Vec4; lux::COLORS.len()],
    lux_top: Vec4,
}

impl Globals {
    pub fn new(clip_from_world: Mat4, scene: &Scene, difference: Option<&Difference>) -> Self {
        let probe =
            difference.map_or([Vec4::ZERO; 4], |Difference { spot, cookie_size, texels }| {
                let scale = cookie_size.as_vec2() / (2.0 * texels.max(f32::EPSILON));
                let frame = spot.frame();
                [
                    spot.position.extend(spot.outer_angle),
                    frame.forward.extend(0.0),
                    frame.up.extend(0.0),
                    Vec4::from((scale, 0.0, 0.0)),
                ]
            });
        Self {
            clip_from_world,
            ambient: Vec3::from(scene.environment.ambient).extend(0.0),
            probe,
            lux_colors: lux::shader_colors(),
            lux_top: Vec4::splat(lux::top(scene)),
        }
    }
}

pub struct Materials {
    device: wgpu::Device,
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
    format: wgpu::TextureFormat,
    /// By fragment entry point, and by whether back faces are culled.
    pipelines: HashMap<(&'static str, bool), wgpu::RenderPipeline>,
    pub caster: wgpu::RenderPipeline,
    pub globals: wgpu::Buffer,
    pub globals_group: wgpu::BindGroup,
}

impl Materials {
    pub fn new(
        device: &wgpu::Device,
        (gobo, config): (&Gobo, &Config),
        format: wgpu::TextureFormat,
        textured: bool,
    ) -> Result<Self> {
        let mut composer = Composer::new(config)?;
        composer.define(
            "MAX_RADIANCE",
            if format == wgpu::TextureFormat::Rgba16Float { 255 } else { i32::MAX },
        );
        composer.define("LUX_COLORS", lux::COLORS.len() as i32);
        composer.define("LUX_PER_ALPHA", lux::LUX_PER_ALPHA.into());
        if config.has(gobo::Feature::Projectors) {
            composer.define("PROJECTORS", 1);
        }
        if textured {
            composer.define("TEXTURED", 1);
        }
        let wgsl = composer.compose("scene.wgsl", include_str!("../shaders/scene.wgsl"))?;
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("scene"),
            source: wgpu::ShaderSource::Wgsl(wgsl.into()),
        });
        let globals_layout = group_layout(device, [UNIFORM]);
        let layout = pipeline_layout(
            device,
            &[Some(&globals_layout), Some(gobo.layout()), Some(&textures::layout(device))],
        );
        let caster_layout = pipeline_layout(device, &[Some(gobo.shadow_layout())]);
        let caster = device.create_render_pipeline(&descriptor(
            &module,
            &caster_layout,
            "caster",
            gobo.shadow_depth_stencil(),
        ));
        let globals = buffer(
            device,
            &[Globals::zeroed()],
            wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
        );
        let globals_group = bind_group(device, &globals_layout, [globals.as_entire_binding()]);
        Ok(Self {
            device: device.clone(),
            module,
            layout,
            format,
            pipelines: HashMap::new(),
            caster,
            globals,
            globals_group,
        })
    }

    pub fn pipeline(&mut self, entry: &'static str, cull: bool) -> &wgpu::RenderPipeline {
        self.pipelines.entry((entry, cull)).or_insert_with(|| {
            let mut descriptor = descriptor(&self.module, &self.layout, "vertex", depth_state());
            let targets = &[Some(self.format.into())];
            descriptor.primitive.cull_mode = cull.then_some(wgpu::Face::Back);
            descriptor.fragment = Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                targets,
            });
            self.device.create_render_pipeline(&descriptor)
        })
    }
}

fn descriptor<'a>(
    module: &'a wgpu::ShaderModule,
    layout: &'a wgpu::PipelineLayout,
    entry: &'a str,
    depth: wgpu::DepthStencilState,
) -> wgpu::RenderPipelineDescriptor<'a> {
    wgpu::RenderPipelineDescriptor {
        label: Some(entry),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            buffers: &VERTEX_BUFFERS,
        },
        fragment: None,
        primitive: Default::default(),
        depth_stencil: Some(depth),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    }
}

pub fn pipeline_layout(
    device: &wgpu::Device,
    bind_group_layouts: &[Option<&wgpu::BindGroupLayout>],
) -> wgpu::PipelineLayout {
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts,
        ..Default::default()
    })
}

pub const UNIFORM: wgpu::BindingType = wgpu::BindingType::Buffer {
    ty: wgpu::BufferBindingType::Uniform,
    has_dynamic_offset: false,
    min_binding_size: None,
};
