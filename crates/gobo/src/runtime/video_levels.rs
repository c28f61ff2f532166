//! Draws the mip levels of a video frame on the GPU.

use std::collections::HashMap;

use gobo_core::passes::video_wgsl;
use gobo_core::record::{Record, VideoJob};
use gobo_math::ImageId;
use gobo_rig::ImageEntry;

use super::pipeline::{self, FragmentSpec};
use super::resources::Resources;
use super::texture::{Spec, Texture};
use super::{layout, wgpu};
use crate::glam::UVec2;

/// The most that one pass shrinks a side by, so that no pixel loops over a whole frame.
const MAX_REDUCTION: u32 = 16;

#[derive(Clone, Copy)]
pub(super) struct VideoSource<'a> {
    pub texture: &'a wgpu::Texture,
    pub holds_srgb: bool,
    pub premultiplied: bool,
}

/// Made on first use, so that a host with no video pays nothing.
#[derive(Debug, Default)]
pub(super) struct Videos {
    layout: Option<wgpu::BindGroupLayout>,
    pipelines: HashMap<wgpu::TextureFormat, wgpu::RenderPipeline>,
    scratch: HashMap<ImageId, Scratch>,
}

/// A pass cannot read the array that it draws to, so each level is drawn to a texture of its own.
#[derive(Debug, Default)]
struct Scratch {
    /// The reductions of a very large frame, then the levels. Each has the bind group that reads it.
    steps: Vec<(Texture, wgpu::BindGroup)>,
    /// Where bytes are uploaded.
    staging: Option<Texture>,
    /// The last frame's texture.
    source: Option<(wgpu::Texture, wgpu::BindGroup)>,
}

impl VideoSource<'_> {
    /// How to read it, for a level whose size is yet to be filled in.
    fn job(&self) -> VideoJob {
        let format = self.texture.format();
        // An `Srgb` format is decoded as it is read.
        let srgb = self.holds_srgb && format == format.remove_srgb_suffix();
        let (straight, grey) = (!self.premultiplied, format.components() == 1);
        VideoJob { width: 0, height: 0, straight, grey, srgb }
    }

    /// The size of each texture on the way from this frame to the smallest level.
    fn steps(&self, entry: &ImageEntry) -> impl Iterator<Item = UVec2> {
        let target = entry.region().size;
        let reduce = move |size: &UVec2| {
            let reduced = (size + MAX_REDUCTION - 1) / MAX_REDUCTION;
            reduced.cmpgt(target).any().then(|| reduced.max(target))
        };
        let size = UVec2::new(self.texture.width(), self.texture.height());
        std::iter::successors(reduce(&size), reduce).chain(entry.levels().map(|level| level.size))
    }
}

impl Videos {
    pub fn forget(&mut self, id: ImageId) {
        self.scratch.remove(&id);
    }

    pub fn staging(&mut self, device: &wgpu::Device, id: ImageId, spec: Spec) -> &Texture {
        let staging = &mut self.scratch.entry(id).or_default().staging;
        staging.take_if(|texture| texture.spec != spec);
        staging.get_or_insert_with(|| Texture::new(device, spec))
    }

    /// The layout of a frame's bind group, and the pipeline that draws levels of `format`.
    pub fn compile(
        &mut self,
        Resources { device, pipeline_cache, .. }: &Resources,
        format: wgpu::TextureFormat,
    ) -> (wgpu::BindGroupLayout, wgpu::RenderPipeline) {
        let layout = &*self.layout.get_or_insert_with(|| {
            let ty = pipeline::unfiltered_texture(wgpu::TextureViewDimension::D2, false);
            pipeline::group_layout(device, &[layout::fragment_entry(0, ty)])
        });
        let pipeline = self.pipelines.entry(format).or_insert_with(|| {
            let fragment = FragmentSpec { entry: "resample", format, blend: None, samples: 1 };
            pipeline::covering(
                (device, pipeline_cache.as_ref()),
                &video_wgsl(),
                &[Some(layout)],
                fragment,
            )
        });
        (layout.clone(), pipeline.clone())
    }

    /// Records the drawing of each level, and returns them from the largest down.
    pub fn draw_levels(
        &mut self,
        resources: &Resources,
        encoder: &mut wgpu::CommandEncoder,
        (id, entry): (ImageId, &ImageEntry),
        format: wgpu::TextureFormat,
        frame: VideoSource<'_>,
    ) -> impl Iterator<Item = &Texture> + use<'_> {
        let (device, (layout, pipeline)) = (&resources.device, &self.compile(resources, format));
        let scratch = self.scratch.entry(id).or_default();
        let reads_frame = scratch.prepare(device, layout, entry, format, frame);
        let (mut source, mut job) = (&reads_frame, frame.job());
        for (step, reads_step) in &scratch.steps {
            let instance =
                VideoJob { width: step.spec.extent.x, height: step.spec.extent.y, ..job }.to_word();
            let mut pass = pipeline::color_pass(encoder, &step.view, true);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, source, &[]);
            pass.draw(0..3, instance..instance + 1);
            (source, job) =
                (reads_step, VideoJob { straight: false, grey: false, srgb: false, ..job });
        }
        let reductions = scratch.steps.len() - entry.levels().count();
        scratch.steps[reductions..].iter().map(|(level, _)| level)
    }
}

impl Scratch {
    /// Makes whatever is missing, and returns the bind group that reads `frame`.
    fn prepare(
        &mut self,
        device: &wgpu::Device,
        layout: &wgpu::BindGroupLayout,
        entry: &ImageEntry,
        format: wgpu::TextureFormat,
        frame: VideoSource<'_>,
    ) -> wgpu::BindGroup {
        use wgpu::TextureUsages as Usage;
        let read = |view: &wgpu::TextureView| {
            let resource = wgpu::BindingResource::TextureView(view);
            pipeline::group(device, layout, &[wgpu::BindGroupEntry { binding: 0, resource }])
        };
        let step = |size: UVec2| {
            let usage = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING | Usage::COPY_SRC;
            let spec = Spec { label: "gobo video level", extent: size.extend(1), format, usage };
            let texture = Texture::new(device, spec);
            let group = read(&texture.view);
            (texture, group)
        };
        if !frame.steps(entry).eq(self.steps.iter().map(|(step, _)| step.spec.extent.truncate())) {
            self.steps = frame.steps(entry).map(step).collect();
        }
        self.source.take_if(|(texture, _)| texture != frame.texture);
        let bind =
            || (frame.texture.clone(), read(&frame.texture.create_view(&Default::default())));
        self.source.get_or_insert_with(bind).1.clone()
    }
}
