//! Devices to test on. Each wgpu version compiles this same source.

mod casters;
mod draw;
mod material;
mod probe;

use std::sync::{LazyLock, Mutex, PoisonError};

use glam::{UVec2, Vec4};
use gobo::Config;

use super::{Gobo, texture_descriptor, wgpu};
pub use casters::{Casters, quad};
pub use draw::{Pipeline, Target};
pub use material::Material;
pub use probe::Probe;

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub is_gl: bool,
}

/// The platform's main backend with WebGPU's default limits, and on Linux GL with WebGL2's.
static GPUS: LazyLock<Vec<Mutex<Gpu>>> = LazyLock::new(|| {
    let main = Gpu::open(wgpu::Backends::PRIMARY, wgpu::Limits::default());
    let gl = cfg!(target_os = "linux")
        .then(|| Gpu::open(wgpu::Backends::GL, wgpu::Limits::downlevel_webgl2_defaults()));
    std::iter::once(main).chain(gl).map(Mutex::new).collect()
});

/// Runs `test` on each backend. Any wgpu validation error panics.
pub fn on_each_gpu(mut test: impl FnMut(&Gpu)) {
    for gpu in GPUS.iter() {
        let gpu = gpu.lock().unwrap_or_else(PoisonError::into_inner);
        println!("on {:?}", gpu.device.adapter_info().backend);
        test(&gpu);
    }
}

impl Gpu {
    fn open(backends: wgpu::Backends, required_limits: wgpu::Limits) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))
            .unwrap_or_else(|error| {
                panic!("no {backends:?} driver; `tests/run` sets one up: {error}")
            });
        let required_features = adapter.features() & wgpu::Features::SHADER_F16;
        let descriptor =
            wgpu::DeviceDescriptor { required_limits, required_features, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        Self { device, queue, is_gl: backends == wgpu::Backends::GL }
    }

    pub fn gobo(&self, config: Config) -> Gobo {
        Gobo::new(&self.device, &self.queue, config).unwrap()
    }

    pub fn texture(
        &self,
        size: UVec2,
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        let size = wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        let descriptor = wgpu::TextureDescriptor {
            sample_count: samples,
            usage,
            ..texture_descriptor(size, format)
        };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    pub fn filled_texture(
        &self,
        size: UVec2,
        format: wgpu::TextureFormat,
        bytes: &[u8],
    ) -> wgpu::TextureView {
        let view = self.texture(
            size,
            format,
            1,
            wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        );
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(bytes.len() as u32 / size.y),
            ..Default::default()
        };
        self.queue.write_texture(
            view.texture().as_image_copy(),
            bytes,
            layout,
            view.texture().size(),
        );
        view
    }

    pub fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        use wgpu::util::{BufferInitDescriptor, DeviceExt};
        self.device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
    }

    pub fn layout(&self, entries: &[wgpu::BindGroupLayoutEntry]) -> wgpu::BindGroupLayout {
        self.device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries })
    }

    pub fn group(
        &self,
        layout: &wgpu::BindGroupLayout,
        entries: &[wgpu::BindGroupEntry],
    ) -> wgpu::BindGroup {
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
    }

    /// Records commands and submits them together.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    /// The pixels of a 16- or 32-bit float texture, which must hold no NaN.
    pub fn read(&self, view: &wgpu::TextureView) -> Vec<Vec4> {
        let texture = view.texture();
        let texel = texture.format().block_copy_size(None).unwrap();
        let stride = (texture.width() * texel).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = &self.buffer(&vec![0; (stride * texture.height()) as usize], usage);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
        self.submit(|encoder| {
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
        });
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();

        let decode = |bytes: &[u8]| match texel {
            16 => bytemuck::pod_read_unaligned(bytes),
            _ => Vec4::from(
                bytemuck::pod_read_unaligned::<[u16; 4]>(bytes)
                    .map(|bits| half::f16::from_bits(bits).to_f32()),
            ),
        };
        let bytes = buffer.get_mapped_range(..).unwrap();
        let rows = bytes.chunks(stride as usize);
        let pixels: Vec<Vec4> = rows
            .flat_map(|row| row.chunks(texel as usize).take(texture.width() as usize).map(decode))
            .collect();
        assert!(pixels.iter().all(|pixel| pixel.is_finite()), "a pixel is not finite");
        pixels
    }
}
