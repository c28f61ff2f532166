//! Devices to test on. Each wgpu version compiles this same source.

mod casters;
mod draw;
mod lit_wall;
mod material;
mod probe;
mod tour;

use std::mem::ManuallyDrop;
use std::sync::{Mutex, PoisonError};

use glam::{UVec2, Vec4};
use gobo::Config;
use gobo_drivers::Driver;

use super::{Gobo, runtime, texture_descriptor, wgpu};
pub use casters::{Casters, quad};
pub use draw::{Pipeline, Target};
pub use lit_wall::LitWall;
pub use material::Material;
pub use probe::Probe;
pub use tour::tour;

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub driver: Driver,
    pub is_gl: bool,
}

/// Those that no test is using. Each test has a device to itself, and none waits for one.
static IDLE: Mutex<Vec<Gpu>> = Mutex::new(Vec::new());

/// Runs `test` on each driver. Any wgpu validation error panics.
pub fn on_each_gpu(mut test: impl FnMut(&Gpu)) {
    let idle = || IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    for &driver in Driver::all() {
        let kept = idle().extract_if(.., |gpu| gpu.driver == driver).next();
        // Dropping a GL device would close the display under the others, so a failed test leaks it.
        let gpu = ManuallyDrop::new(kept.unwrap_or_else(|| Gpu::open(driver)));
        println!("on {driver:?}");
        test(&gpu);
        idle().push(ManuallyDrop::into_inner(gpu));
    }
}

fn is_of(driver: Driver, info: &wgpu::AdapterInfo) -> bool {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    match driver {
        Driver::System => {
            !info.name.contains("SwiftShader") && info.name.to_lowercase().contains(&wanted)
        }
        Driver::SwiftShader => info.name.contains("SwiftShader"),
        Driver::Es3 => info.driver_info.contains("ES 3.0"),
    }
}

impl Gpu {
    /// With WebGPU's default limits, or on GL with WebGL2's. A real GPU comes before a software one.
    fn open(driver: Driver) -> Self {
        let backends = match driver {
            Driver::Es3 => wgpu::Backends::GL,
            _ => wgpu::Backends::from_env().unwrap_or(wgpu::Backends::PRIMARY),
        };
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        let backend_options = descriptor.backend_options.clone().with_env();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            backend_options,
            ..descriptor
        });
        let adapters = pollster::block_on(instance.enumerate_adapters(backends));
        let found: Vec<_> = adapters.iter().map(wgpu::Adapter::get_info).collect();
        let fitting = (0..found.len()).filter(|&index| is_of(driver, &found[index]));
        let Some(index) =
            fitting.min_by_key(|&index| found[index].device_type == wgpu::DeviceType::Cpu)
        else {
            panic!("no {driver:?} driver, which `tests/run` sets up, among {found:#?}");
        };
        let is_gl = found[index].backend == wgpu::Backend::Gl;
        let required_limits =
            if is_gl { wgpu::Limits::downlevel_webgl2_defaults() } else { Default::default() };
        let required_features = adapters[index].features() & wgpu::Features::SHADER_F16;
        let descriptor =
            wgpu::DeviceDescriptor { required_limits, required_features, ..Default::default() };
        let request = adapters[index].request_device(&descriptor);
        let (device, queue) = pollster::block_on(request).unwrap();
        Self { device, queue, driver, is_gl }
    }

    pub fn has_f16(&self) -> bool {
        self.device.features().contains(wgpu::Features::SHADER_F16)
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

    /// A view of each layer of a depth array.
    pub fn depth_layers(&self, size: UVec2, layers: u32) -> Vec<wgpu::TextureView> {
        let size = wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: layers };
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
            ..texture_descriptor(size, wgpu::TextureFormat::Depth32Float)
        });
        let view = |base_array_layer| wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer,
            ..Default::default()
        };
        (0..layers).map(|layer| texture.create_view(&view(layer))).collect()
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
