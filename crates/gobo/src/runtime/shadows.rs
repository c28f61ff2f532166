//! Hands the host each shadow map that needs drawing.

use gobo_shader::{Resource, ShadowMap};

use super::{Gobo, pipeline, wgpu};
use crate::glam::{Mat4, Vec3};

/// One shadow map to draw casters into. The pass's viewport is already set to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShadowView<'a> {
    /// Its matrix, and a frustum to cull with.
    pub map: &'a ShadowMap,
    /// That matrix as a uniform `mat4x4f` at binding 0, in [`Gobo::shadow_layout`].
    pub bind_group: &'a wgpu::BindGroup,
}

#[derive(Debug)]
pub(super) struct Shadows {
    layout: wgpu::BindGroupLayout,
    /// One for each map of the busiest frame so far.
    matrices: Vec<(wgpu::Buffer, wgpu::BindGroup)>,
    /// A view of each layer of the current array.
    layers: Vec<wgpu::TextureView>,
    clear: Option<wgpu::RenderPipeline>,
}

impl Gobo {
    /// The depth state for a pipeline that draws casters. It needs no colour target and no bias.
    pub fn shadow_depth_stencil(&self) -> wgpu::DepthStencilState {
        depth_state(wgpu::CompareFunction::GreaterEqual)
    }

    /// The layout of [`ShadowView::bind_group`].
    pub fn shadow_layout(&self) -> &wgpu::BindGroupLayout {
        &self.shadows.layout
    }

    /// Says that casters have moved, appeared or gone, anywhere.
    pub fn casters_moved(&mut self) {
        self.rig.casters_moved();
    }

    /// The same within a sphere, which must hold both where they were and where they are.
    pub fn casters_moved_within(&mut self, centre: impl Into<Vec3>, radius: f32) {
        self.rig.casters_moved_within(centre, radius);
    }

    /// Calls `draw_casters` for each map that is out of date and in view, and returns their number.
    ///
    /// Call it once, straight after [`upload`](Self::upload), and submit `encoder` before or with
    /// the passes that are lit. Set your pipeline and bind groups anew in each call.
    pub fn draw_shadows(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        mut draw_casters: impl FnMut(&mut wgpu::RenderPass<'_>, ShadowView<'_>),
    ) -> usize {
        let (maps, shadows, resources) =
            (self.rig.take_shadow_maps(), &mut self.shadows, &self.resources);
        if maps.is_empty() {
            return 0;
        }
        shadows.prepare(
            &resources.device,
            resources.array(Resource::ShadowMaps).view.texture(),
            maps.len(),
        );
        let clear = &*shadows.clear.get_or_insert_with(|| clear_pipeline(&resources.device));
        let mut matrices = shadows.matrices.iter();
        for layer in maps.chunk_by(|a, b| a.region.layer == b.region.layer) {
            let mut pass = depth_pass(
                encoder,
                &shadows.layers[layer[0].region.layer as usize],
                layer[0].whole_layer,
            );
            for (map, (buffer, bind_group)) in layer.iter().zip(&mut matrices) {
                let bytes = map.clip_from_world.to_cols_array().map(f32::to_le_bytes);
                resources.queue.write_buffer(buffer, 0, bytes.as_flattened());
                enter(&mut pass, map, clear);
                draw_casters(&mut pass, ShadowView { map, bind_group });
            }
        }
        maps.len()
    }

    /// The GPU memory that the shadow maps take, as of the last upload.
    pub fn shadow_bytes(&self) -> u64 {
        self.resources.bytes_of(&[Resource::ShadowMaps])
    }
}

impl Shadows {
    pub fn new(device: &wgpu::Device) -> Self {
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let entry = wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
            ty,
            count: None,
        };
        Self {
            layout: pipeline::group_layout(device, &[entry]),
            matrices: Vec::new(),
            layers: Vec::new(),
            clear: None,
        }
    }

    fn prepare(&mut self, device: &wgpu::Device, array: &wgpu::Texture, maps: usize) {
        if self.layers.first().is_none_or(|view| view.texture() != array) {
            let dimension = Some(wgpu::TextureViewDimension::D2);
            let view = |base_array_layer| {
                array.create_view(&wgpu::TextureViewDescriptor {
                    dimension,
                    base_array_layer,
                    ..Default::default()
                })
            };
            self.layers = (0..array.depth_or_array_layers()).map(view).collect();
        }
        while self.matrices.len() < maps {
            let buffer = device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("gobo shadow matrix"),
                size: size_of::<Mat4>() as u64,
                usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            });
            let group = pipeline::group(
                device,
                &self.layout,
                &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }],
            );
            self.matrices.push((buffer, group));
        }
    }
}

/// Confines drawing to one map, and clears it unless its whole layer was.
fn enter(pass: &mut wgpu::RenderPass<'_>, map: &ShadowMap, clear: &wgpu::RenderPipeline) {
    let (origin, size) = (map.region.origin, map.region.size);
    pass.set_viewport(origin.x as f32, origin.y as f32, size.x as f32, size.y as f32, 0.0, 1.0);
    pass.set_scissor_rect(origin.x, origin.y, size.x, size.y);
    if !map.whole_layer {
        pass.set_pipeline(clear);
        pass.draw(0..3, 0..1);
    }
}

fn depth_state(compare: wgpu::CompareFunction) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format: wgpu::TextureFormat::Depth32Float,
        depth_write_enabled: Some(true),
        depth_compare: Some(compare),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

fn clear_pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let module = pipeline::module(device, gobo_wgsl::SHADOW_CLEAR_PASS);
    let depth_stencil = Some(depth_state(wgpu::CompareFunction::Always));
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        depth_stencil,
        ..pipeline::descriptor(&module, None)
    })
}

fn depth_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    clear: bool,
) -> wgpu::RenderPass<'a> {
    let load = if clear { wgpu::LoadOp::Clear(0.0) } else { wgpu::LoadOp::Load };
    let depth_ops = Some(wgpu::Operations { load, store: wgpu::StoreOp::Store });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("gobo shadows"),
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
