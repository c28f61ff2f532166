//! Live images: each frame's mipmaps are drawn on the GPU and copied to their place in the store.

use std::collections::HashMap;

use gobo_math::ImageId;
use gobo_shader::{Error, ImageEntry};

use super::pipeline::{self, require};
use super::screen::Stage;
use super::texture::{Spec, Texture};
use super::{Gobo, layout, wgpu};
use crate::glam::UVec2;

/// Made on first use, so that a host with no video pays nothing.
#[derive(Debug, Default)]
pub(super) struct Videos {
    layout: Option<wgpu::BindGroupLayout>,
    pipelines: HashMap<Stage, wgpu::RenderPipeline>,
    pub scratch: HashMap<ImageId, Scratch>,
}

/// A pass cannot read the array that it draws to, so each level is drawn to a texture of its own.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// Each with the bind group that reads it.
    levels: Vec<(Texture, wgpu::BindGroup)>,
    /// Where bytes are uploaded.
    staging: Option<Texture>,
    /// The last frame's texture.
    source: Option<(wgpu::Texture, wgpu::BindGroup)>,
}

impl Gobo {
    /// A live 8-bit image for a spot or a projector. It is transparent until its first frame.
    pub fn add_video(&mut self, size: impl Into<UVec2>) -> Result<ImageId, Error> {
        self.rig.add_video(self.fitting_frame(size.into())?, false)
    }

    /// The same in 16-bit floats.
    pub fn add_hdr_video(&mut self, size: impl Into<UVec2>) -> Result<ImageId, Error> {
        self.rig.add_video(self.fitting_frame(size.into())?, true)
    }

    /// Shows a frame of RGBA with straight alpha, top row first: sRGB bytes, or linear `f16` for HDR.
    pub fn write_video(
        &mut self,
        id: ImageId,
        size: impl Into<UVec2>,
        rgba: &[u8],
    ) -> Result<(), Error> {
        let size = size.into();
        let format = self.resources.format(self.video_entry(id, size)?.resource());
        let expected =
            size.element_product() as usize * format.block_copy_size(None).unwrap_or(0) as usize;
        require(rgba.len() == expected, "rgba", || {
            format!("holds {} bytes, but a {format:?} frame needs {expected}", rgba.len())
        })?;

        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let spec = Spec { label: "gobo video frame", extent: size.extend(1), format, usage };
        let scratch = self.videos.scratch.entry(id).or_default();
        let staging =
            scratch.staging.get_or_insert_with(|| Texture::new(&self.resources.device, spec));
        staging.write(&self.resources.queue, Default::default(), size, rgba);
        let frame = staging.view.texture().clone();
        self.copy_video(id, &frame)
    }

    /// Shows a frame from a texture of any float colour format, with no trip through the CPU.
    ///
    /// The copy is submitted at once, so submit whatever draws the frame first. Alpha is straight.
    pub fn copy_video(&mut self, id: ImageId, frame: &wgpu::Texture) -> Result<(), Error> {
        let entry = self.video_entry(id, UVec2::new(frame.width(), frame.height()))?;
        check_frame(frame)?;
        self.rig.pack_images(|upload| self.resources.apply(upload));

        let (device, array) = (&self.resources.device, self.resources.array(entry.resource()));
        let mut encoder = device.create_command_encoder(&Default::default());
        let levels =
            self.videos.draw_levels(device, &mut encoder, (id, &entry), array.spec.format, frame);
        for ((level, _), region) in levels.iter().zip(entry.levels()) {
            array.copy_from(
                &mut encoder,
                level,
                region.origin.extend(region.layer),
                level.spec.extent,
            );
        }
        self.resources.queue.submit([encoder.finish()]);
        Ok(())
    }

    fn fitting_frame(&self, size: UVec2) -> Result<UVec2, Error> {
        let limit = self.resources.device.limits().max_texture_dimension_2d;
        layout::below("the video's longer side on this device", size.max_element(), limit + 1)
            .map(|()| size)
    }

    fn video_entry(&self, id: ImageId, size: UVec2) -> Result<ImageEntry, Error> {
        let entry = self.rig.image_entry(id)?;
        require(entry.is_video(), "id", || "is a still image, not a video".into())?;
        require(entry.size() == size, "size", || {
            format!("of the frame is {size}, but the video's is {}", entry.size())
        })?;
        Ok(entry)
    }
}

fn check_frame(frame: &wgpu::Texture) -> Result<(), Error> {
    let format = frame.format();
    let is_float =
        matches!(format.sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
    require(is_float, "format", || {
        format!("of the frame is {format:?}, not a float colour format")
    })?;
    require(frame.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING), "frame", || {
        "lacks TEXTURE_BINDING".into()
    })?;
    let is_plain = frame.dimension() == wgpu::TextureDimension::D2
        && frame.depth_or_array_layers() * frame.sample_count() == 1;
    require(is_plain, "frame", || "must be a 2D texture with one layer and one sample".into())
}

impl Videos {
    fn draw_levels(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        (id, entry): (ImageId, &ImageEntry),
        format: wgpu::TextureFormat,
        frame: &wgpu::Texture,
    ) -> &[(Texture, wgpu::BindGroup)] {
        let make_layout = || {
            pipeline::group_layout(
                device,
                &[layout::fragment_entry(0, pipeline::loaded_texture(false))],
            )
        };
        let layout = &*self.layout.get_or_insert_with(make_layout);
        let scratch = self.scratch.entry(id).or_default();
        let mut source = &scratch.prepare(device, layout, entry, format, frame);
        for (index, (level, reads_level)) in scratch.levels.iter().enumerate() {
            let stage = Stage {
                entry: if index == 0 { "first_level" } else { "next_level" },
                format,
                blend: None,
                samples: 1,
            };
            let build =
                || pipeline::covering(device, gobo_wgsl::VIDEO_PASS, &[Some(layout)], stage);
            let size = level.spec.extent.x | level.spec.extent.y << 13;
            let mut pass = pipeline::color_pass(encoder, &level.view, true);
            pass.set_pipeline(self.pipelines.entry(stage).or_insert_with(build));
            pass.set_bind_group(0, source, &[]);
            pass.draw(0..3, size..size + 1);
            source = reads_level;
        }
        &scratch.levels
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
        frame: &wgpu::Texture,
    ) -> wgpu::BindGroup {
        use wgpu::TextureUsages as Usage;
        let read = |view: &wgpu::TextureView| {
            pipeline::group(
                device,
                layout,
                &[wgpu::BindGroupEntry {
                    binding: 0,
                    resource: wgpu::BindingResource::TextureView(view),
                }],
            )
        };
        let usage = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING | Usage::COPY_SRC;
        for region in entry.levels().skip(self.levels.len()) {
            let level = Texture::new(
                device,
                Spec { label: "gobo video level", extent: region.size.extend(1), format, usage },
            );
            let group = read(&level.view);
            self.levels.push((level, group));
        }
        self.source.take_if(|(texture, _)| texture != frame);
        self.source
            .get_or_insert_with(|| (frame.clone(), read(&frame.create_view(&Default::default()))))
            .1
            .clone()
    }
}
