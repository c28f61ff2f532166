//! The render passes in which the host draws its shadow casters.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gobo_core::Resource;
use gobo_core::passes::SHADOW_CLEAR_PASS;
use gobo_rig::{LightId, ShadowMap};

use super::caster_uniforms::CasterUniforms;
use super::resources::Resources;
use super::{pipeline, wgpu};

/// One shadow map to draw casters into. The pass's viewport is already set to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShadowView<'a> {
    /// The light that it is for, so that a lamp's own housing can be left out, say.
    pub light: LightId,
    /// Its matrix, and a frustum to cull with.
    pub map: &'a ShadowMap,
    /// A uniform at binding 0, in [`shadow_layout`](super::Gobo::shadow_layout), that starts with that matrix.
    ///
    /// A shader may declare it as a `mat4x4f`, or as a struct of up to 16 KiB whose other members
    /// are zero. [`set_caster_uniforms`](super::Gobo::set_caster_uniforms) fills those in,
    /// and can move the matrix.
    pub bind_group: &'a wgpu::BindGroup,
}

#[derive(Debug)]
pub(super) struct ShadowPass {
    pub uniforms: CasterUniforms,
    /// A view of each layer of the current array.
    layers: Vec<wgpu::TextureView>,
    clear: Option<wgpu::RenderPipeline>,
    /// Whether an encoder with maps in it was dropped.
    lost: Arc<AtomicBool>,
}

/// Rides in an encoder's callback, which wgpu drops uncalled if the encoder is never submitted.
struct Receipt(Option<Arc<AtomicBool>>);

impl Receipt {
    fn sign(mut self) {
        self.0 = None;
    }
}

impl Drop for Receipt {
    fn drop(&mut self) {
        self.0.as_ref().inspect(|lost| lost.store(true, Ordering::Relaxed));
    }
}

impl ShadowPass {
    pub fn new(device: &wgpu::Device) -> Self {
        let uniforms = CasterUniforms::new(device);
        Self { uniforms, layers: Vec::new(), clear: None, lost: Arc::default() }
    }

    /// Whether maps were recorded and never submitted, since the last call.
    pub fn were_lost(&self) -> bool {
        self.lost.swap(false, Ordering::Relaxed)
    }

    /// The pipeline that clears one map.
    pub fn compile(&mut self, resources: &Resources) -> wgpu::RenderPipeline {
        self.clear.get_or_insert_with(|| clear_pipeline(resources)).clone()
    }

    /// Opens a pass on each layer that holds any of `maps`, which must be ordered by layer.
    pub fn draw(
        &mut self,
        resources: &Resources,
        encoder: &mut wgpu::CommandEncoder,
        maps: &[ShadowMap],
        mut draw_casters: impl FnMut(&mut wgpu::RenderPass<'_>, ShadowView<'_>),
    ) {
        let receipt = Receipt(Some(self.lost.clone()));
        encoder.on_submitted_work_done(move || receipt.sign());
        self.view_layers(resources.array(Resource::ShadowMaps).view.texture());
        self.uniforms.trim(maps.len());
        let clear = &self.compile(resources);
        for layer in maps.chunk_by(|a, b| a.region.layer == b.region.layer) {
            let target = &self.layers[layer[0].region.layer as usize];
            let mut pass = depth_pass(encoder, target, layer[0].whole_layer);
            for map in layer {
                let bind_group = self.uniforms.write(&resources.device, &resources.queue, map);
                enter(&mut pass, map, clear);
                draw_casters(&mut pass, ShadowView { light: map.light, map, bind_group });
            }
        }
    }

    fn view_layers(&mut self, array: &wgpu::Texture) {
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

pub(super) fn depth_state(compare: wgpu::CompareFunction) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format: wgpu::TextureFormat::Depth32Float,
        depth_write_enabled: Some(true),
        depth_compare: Some(compare),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

fn clear_pipeline(Resources { device, pipeline_cache, .. }: &Resources) -> wgpu::RenderPipeline {
    let module = pipeline::module(device, SHADOW_CLEAR_PASS);
    let depth_stencil = Some(depth_state(wgpu::CompareFunction::Always));
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        depth_stencil,
        ..pipeline::descriptor(&module, None, pipeline_cache.as_ref())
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
