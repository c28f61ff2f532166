//! A host that uses `gobo-shader` alone, as one on another wgpu version or raw WebGPU would.
//!
//! It draws one frame, so it creates each resource as the first upload for it arrives. A host
//! that goes on would also replace a buffer that is too small, and copy an array that is resized.

use std::collections::HashMap;

use anyhow::{Result, bail};
use gobo_examples::{Canvas, SIZE, camera};
use gobo_shader::math::Spot;
use gobo_shader::{
    Binding, BindingKind, Camera, Config, Image, Patch, Resource, Rig, TABLE_WIDTH, Upload,
};
use wgpu::util::DeviceExt;

fn main() -> Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let has_storage = canvas.device.limits().max_storage_buffers_per_shader_stage > 0;
    let config = Config::new().with_webgl2(!has_storage);
    let mut rig = Rig::new(config.clone())?;
    let quadrants = [[255, 40, 40, 255], [40, 255, 40, 255], [40, 40, 255, 255], [255; 4]];
    let cookie = rig.add_image(&Image::from_rgba8([2, 2], quadrants.concat())?)?;
    rig.add_spot(Spot::looking_at([-2.0, 4.0, 3.0], [0.0, 0.5, -2.0]).with_cookie(cookie))?;

    let mut resources = Resources::new(config.bindings());
    rig.pack(&[Camera::new(view, projection, SIZE)], |upload| resources.apply(&canvas, upload))?;
    let (layout, group) = resources.bind(&canvas.device)?;

    let lit = Patch::new().apply(&config, "room.wgsl", include_str!("room.wgsl"))?;
    let pipeline = canvas.pipeline(&lit.wgsl, &[&camera_layout, &layout]);
    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.set_bind_group(lit.group, &group, &[]);
        pass.draw(0..9216, 0..5);
    });
    canvas.save("any_api.png")
}

struct Resources {
    bindings: Vec<Binding>,
    buffers: HashMap<Resource, wgpu::Buffer>,
    textures: HashMap<Resource, wgpu::TextureView>,
}

impl Resources {
    fn new(bindings: Vec<Binding>) -> Self {
        Self { bindings, buffers: HashMap::new(), textures: HashMap::new() }
    }

    fn kind(&self, resource: Resource) -> BindingKind {
        self.bindings.iter().find(|entry| entry.resource == resource).expect("it is bound").kind
    }

    fn apply(&mut self, canvas: &Canvas, upload: Upload) {
        match upload {
            Upload::Bytes { resource, bytes, .. } => match self.kind(resource).texel_bytes() {
                Some(texel) => self.create_table(canvas, resource, bytes, texel),
                None => self.create_buffer(canvas, resource, bytes),
            },
            Upload::Resize { resource, extent, .. } => {
                self.create_texture(canvas, resource, extent.into())
            }
            Upload::Texels { resource, region, bytes, .. } => {
                let origin =
                    wgpu::Origin3d { x: region.origin.x, y: region.origin.y, z: region.layer };
                self.write(canvas, resource, origin, region.size.into(), bytes);
            }
            other => panic!("this config never asks for {other:?}"),
        }
    }

    fn create_buffer(&mut self, canvas: &Canvas, resource: Resource, contents: &[u8]) {
        let usage = match self.kind(resource) {
            BindingKind::Uniform => wgpu::BufferUsages::UNIFORM,
            _ => wgpu::BufferUsages::STORAGE,
        };
        let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents, usage };
        self.buffers.insert(resource, canvas.device.create_buffer_init(&descriptor));
    }

    /// With no storage buffers, a table is a texture of whole rows.
    fn create_table(&mut self, canvas: &Canvas, resource: Resource, bytes: &[u8], texel: u32) {
        let rows = (bytes.len() as u32).div_ceil(TABLE_WIDTH * texel).max(1);
        let mut padded = bytes.to_vec();
        padded.resize((rows * TABLE_WIDTH * texel) as usize, 0);
        self.create_texture(canvas, resource, [TABLE_WIDTH, rows, 1]);
        self.write(canvas, resource, wgpu::Origin3d::ZERO, [TABLE_WIDTH, rows], &padded);
    }

    fn create_texture(
        &mut self,
        canvas: &Canvas,
        resource: Resource,
        [width, height, layers]: [u32; 3],
    ) {
        let texture = canvas.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: match self.kind(resource) {
                BindingKind::RowTexture => wgpu::TextureFormat::Rgba32Uint,
                BindingKind::WordTexture => wgpu::TextureFormat::R32Uint,
                BindingKind::FloatArray => wgpu::TextureFormat::Rgba16Float,
                _ => wgpu::TextureFormat::Rgba8UnormSrgb,
            },
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        });
        self.textures.insert(resource, texture.create_view(&Default::default()));
    }

    fn write(
        &self,
        canvas: &Canvas,
        to: Resource,
        origin: wgpu::Origin3d,
        [width, height]: [u32; 2],
        bytes: &[u8],
    ) {
        let bytes_per_row = Some(bytes.len() as u32 / height);
        canvas.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin, ..self.textures[&to].texture().as_image_copy() },
            bytes,
            wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }

    fn bind(&self, device: &wgpu::Device) -> Result<(wgpu::BindGroupLayout, wgpu::BindGroup)> {
        let linear = wgpu::FilterMode::Linear;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        let (mut types, mut entries) = (Vec::new(), Vec::new());
        for &Binding { binding, resource, kind, .. } in &self.bindings {
            let (ty, visibility) = (binding_type(kind)?, wgpu::ShaderStages::FRAGMENT);
            types.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None });
            let resource = match ty {
                wgpu::BindingType::Buffer { .. } => self.buffers[&resource].as_entire_binding(),
                wgpu::BindingType::Texture { .. } => {
                    wgpu::BindingResource::TextureView(&self.textures[&resource])
                }
                _ => wgpu::BindingResource::Sampler(&sampler),
            };
            entries.push(wgpu::BindGroupEntry { binding, resource });
        }
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &types,
        });
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &entries,
        });
        Ok((layout, group))
    }
}

fn binding_type(kind: BindingKind) -> Result<wgpu::BindingType> {
    let buffer =
        |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    Ok(match kind {
        BindingKind::Uniform => buffer(wgpu::BufferBindingType::Uniform),
        BindingKind::Storage => buffer(wgpu::BufferBindingType::Storage { read_only: true }),
        BindingKind::LinearSampler => {
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)
        }
        BindingKind::SrgbArray | BindingKind::FloatArray => wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2Array,
            multisampled: false,
        },
        BindingKind::RowTexture | BindingKind::WordTexture => wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        },
        other => bail!("this config never asks for {other:?}"),
    })
}
