//! A host that uses `gobo-shader` alone, as one on another wgpu version or raw WebGPU would.
//!
//! It draws one frame, so it creates each resource as the first upload for it arrives. A host
//! that goes on would also replace a buffer that is too small, and copy an array that is resized.

use std::collections::HashMap;

use anyhow::{Result, bail};
use gobo_examples::{Canvas, SIZE, camera};
use gobo_shader::math::Spot;
use gobo_shader::{Binding, BindingKind, Camera, Config, Image, Patch, Resource, Rig, Upload};
use wgpu::util::DeviceExt;

fn main() -> Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let config = Config::new();
    let mut rig = Rig::new(config.clone())?;
    let quadrants = [[255, 40, 40, 255], [40, 255, 40, 255], [40, 40, 255, 255], [255; 4]];
    let cookie = rig.add_image(&Image::from_rgba8([2, 2], quadrants.concat())?)?;
    rig.add_spot(Spot::looking_at([-2.0, 4.0, 3.0], [0.0, 0.5, -2.0]).with_cookie(cookie))?;

    let mut resources = Resources::default();
    rig.pack(&[Camera::new(view, projection, SIZE)], |upload| resources.apply(&canvas, upload))?;
    let (layout, group) = resources.bind(&canvas.device, &config.bindings())?;

    let lit =
        Patch::new().with_albedo("paint").apply(&config, "room.wgsl", include_str!("room.wgsl"))?;
    let pipeline = canvas.pipeline(&lit.wgsl, &[&camera_layout, &layout]);
    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.set_bind_group(lit.group, &group, &[]);
        pass.draw(0..108, 0..1);
    });
    canvas.save("any_api.png")
}

#[derive(Default)]
struct Resources {
    buffers: HashMap<Resource, wgpu::Buffer>,
    arrays: HashMap<Resource, wgpu::TextureView>,
}

impl Resources {
    fn apply(&mut self, Canvas { device, queue, .. }: &Canvas, upload: Upload) {
        match upload {
            Upload::Bytes { resource, bytes, .. } => {
                let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::STORAGE;
                let descriptor =
                    wgpu::util::BufferInitDescriptor { label: None, contents: bytes, usage };
                self.buffers.insert(resource, device.create_buffer_init(&descriptor));
            }
            Upload::Resize { resource, extent, .. } => {
                self.arrays.insert(resource, create_array(device, resource, extent.into()));
            }
            Upload::Texels { resource, region, bytes, .. } => {
                let origin =
                    wgpu::Origin3d { x: region.origin.x, y: region.origin.y, z: region.layer };
                let bytes_per_row = Some(bytes.len() as u32 / region.size.y);
                queue.write_texture(
                    wgpu::TexelCopyTextureInfo {
                        origin,
                        ..self.arrays[&resource].texture().as_image_copy()
                    },
                    bytes,
                    wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() },
                    wgpu::Extent3d {
                        width: region.size.x,
                        height: region.size.y,
                        depth_or_array_layers: 1,
                    },
                );
            }
            other => panic!("this config never asks for {other:?}"),
        }
    }

    fn bind(
        &self,
        device: &wgpu::Device,
        bindings: &[Binding],
    ) -> Result<(wgpu::BindGroupLayout, wgpu::BindGroup)> {
        let linear = wgpu::FilterMode::Linear;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        let (mut types, mut entries) = (Vec::new(), Vec::new());
        for &Binding { binding, resource, kind, .. } in bindings {
            let (ty, visibility) = (binding_type(kind)?, wgpu::ShaderStages::FRAGMENT);
            types.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None });
            let resource = match ty {
                wgpu::BindingType::Buffer { .. } => self.buffers[&resource].as_entire_binding(),
                wgpu::BindingType::Texture { .. } => {
                    wgpu::BindingResource::TextureView(&self.arrays[&resource])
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
        other => bail!("this config never asks for {other:?}"),
    })
}

fn create_array(
    device: &wgpu::Device,
    resource: Resource,
    [width, height, layers]: [u32; 3],
) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: match resource {
            Resource::HdrImages => wgpu::TextureFormat::Rgba16Float,
            _ => wgpu::TextureFormat::Rgba8UnormSrgb,
        },
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}
