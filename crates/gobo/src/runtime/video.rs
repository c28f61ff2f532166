//! Live images: frames from bytes or from the host's textures.

use gobo_core::check::{below, require};
use gobo_core::{Error, Resource};
use gobo_math::ImageId;
use gobo_rig::{Image, ImageEntry};

use super::texture::Spec;
use super::video_levels::VideoSource;
use super::{Gobo, wgpu};
use crate::glam::UVec2;

impl Gobo {
    /// A live 8-bit image for a spot or a projector. It is transparent until its first frame.
    ///
    /// # Errors
    /// [`Error::Full`] if the atlas is full, [`Error::Field`] if a side is 0, and [`Error::TooLarge`]
    /// if one is past the device's limit.
    pub fn add_video(&mut self, size: impl Into<UVec2>) -> Result<ImageId, Error> {
        self.rig.add_video(self.fitting_frame(size.into())?, false)
    }

    /// The same in 16-bit floats.
    ///
    /// # Errors
    /// As for [`add_video`](Self::add_video), and without [`Feature::HdrImages`](crate::Feature::HdrImages).
    pub fn add_hdr_video(&mut self, size: impl Into<UVec2>) -> Result<ImageId, Error> {
        self.rig.add_video(self.fitting_frame(size.into())?, true)
    }

    /// Shows a frame of RGBA with straight alpha, top row first: sRGB bytes, or linear `f16` for HDR.
    ///
    /// # Errors
    /// If `id` is stale or not a video's, or `size` or the length of `rgba` is not the video's.
    pub fn write_video(
        &mut self,
        id: ImageId,
        size: impl Into<UVec2>,
        rgba: &[u8],
    ) -> Result<(), Error> {
        self.write_frame(id, size.into(), rgba, false)
    }

    /// Shows an image as a frame, just as [`add_image`](Self::add_image) would show it.
    ///
    /// # Errors
    /// If `id` is stale or not a video's, the image's size is not the video's, or the image
    /// [is HDR](Image::is_hdr) and the video is not.
    pub fn write_video_image(&mut self, id: ImageId, frame: &Image) -> Result<(), Error> {
        let is_hdr = self.video_entry(id)?.resource() == Resource::HdrImages;
        require(
            is_hdr || !frame.is_hdr(),
            "frame",
            "is 16-bit, HDR or linear, but the video is 8-bit",
        )?;
        let (rgba, premultiplied) = frame.frame_bytes(is_hdr);
        self.write_frame(id, frame.size(), &rgba, premultiplied)
    }

    fn write_frame(
        &mut self,
        id: ImageId,
        size: UVec2,
        rgba: &[u8],
        premultiplied: bool,
    ) -> Result<(), Error> {
        let entry = self.video_entry(id)?;
        require(
            entry.size() == size,
            "size",
            format_args!("of the frame is {size}, but the video's is {}", entry.size()),
        )?;
        let format = self.resources.format(entry.resource());
        let expected =
            size.element_product() as usize * format.block_copy_size(None).unwrap_or(0) as usize;
        require(
            rgba.len() == expected,
            "rgba",
            format_args!("holds {} bytes, but a {format:?} frame needs {expected}", rgba.len()),
        )?;

        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let spec = Spec { label: "gobo video frame", extent: size.extend(1), format, usage };
        let staging = self.videos.staging(&self.resources.device, id, spec);
        staging.write(&self.resources.queue, Default::default(), size, rgba);
        let frame = staging.view.texture().clone();
        self.copy_frame(id, VideoSource { texture: &frame, holds_srgb: false, premultiplied })
    }

    /// Shows a frame from a texture of any float colour format, with no trip through the CPU.
    ///
    /// The copy is submitted at once, so submit whatever draws the frame first. Alpha is straight.
    /// A frame of another size is stretched to the video's, and one with one channel is grey. Its
    /// values are linear unless its format is an `Srgb` one.
    ///
    /// # Errors
    /// If `id` is stale or not a video's, or `frame` is not a 2D texture of one layer and one
    /// sample that a shader can read as floats.
    pub fn copy_video(&mut self, id: ImageId, frame: &wgpu::Texture) -> Result<(), Error> {
        self.copy_frame(id, VideoSource { texture: frame, holds_srgb: false, premultiplied: false })
    }

    /// The same for a texture that holds sRGB whatever its format, as a decoder's `Rgba8Unorm` does.
    ///
    /// # Errors
    /// As for [`copy_video`](Self::copy_video).
    pub fn copy_srgb_video(&mut self, id: ImageId, frame: &wgpu::Texture) -> Result<(), Error> {
        self.copy_frame(id, VideoSource { texture: frame, holds_srgb: true, premultiplied: false })
    }

    /// Keeps a video's picture, and frees the textures that its frames pass through, which are a
    /// third larger than it. The next frame makes them again.
    ///
    /// Use it after one [`copy_video`](Self::copy_video), to make a still image of a texture.
    ///
    /// # Errors
    /// If `id` is stale or not a video's.
    pub fn pause_video(&mut self, id: ImageId) -> Result<(), Error> {
        self.video_entry(id).map(|_| self.videos.forget(id))
    }

    fn copy_frame(&mut self, id: ImageId, frame: VideoSource<'_>) -> Result<(), Error> {
        let entry = self.video_entry(id)?;
        check_frame(frame.texture)?;
        self.rig.pack_images(|upload| self.resources.apply(upload));

        let (device, array) = (&self.resources.device, self.resources.array(entry.resource()));
        let mut encoder = device.create_command_encoder(&Default::default());
        let levels = self.videos.draw_levels(
            &self.resources,
            &mut encoder,
            (id, &entry),
            array.spec.format,
            frame,
        );
        for (level, region) in levels.zip(entry.levels()) {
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

    pub(super) fn fitting_frame(&self, size: UVec2) -> Result<UVec2, Error> {
        let limit = self.resources.device.limits().max_texture_dimension_2d;
        below("the video's longer side on this device", size.max_element(), limit + 1)
            .map(|()| size)
    }

    pub(super) fn video_entry(&self, id: ImageId) -> Result<ImageEntry, Error> {
        let entry = self.rig.image_entry(id)?;
        require(entry.is_video(), "id", "is a still image, not a video")?;
        Ok(entry)
    }
}

fn check_frame(frame: &wgpu::Texture) -> Result<(), Error> {
    let format = frame.format();
    let is_float =
        matches!(format.sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
    require(
        is_float,
        "format",
        format_args!("of the frame is {format:?}, not a float colour format"),
    )?;
    require(
        frame.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING),
        "frame",
        "lacks TEXTURE_BINDING",
    )?;
    let is_plain = frame.dimension() == wgpu::TextureDimension::D2
        && frame.depth_or_array_layers() * frame.sample_count() == 1;
    require(is_plain, "frame", "must be a 2D texture with one layer and one sample")
}
