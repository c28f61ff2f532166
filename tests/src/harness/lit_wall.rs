//! Draws the materials of [`crate::lit`], in the layout that they share.

use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use super::{Gobo, Gpu, Pipeline, Target, wgpu};
use crate::lit;
use crate::wall::{HALF_SIDE, View};

/// The inputs that a test may change.
#[derive(Clone, Copy)]
pub struct LitWall {
    pub lamp: Vec3,
    pub lamp_color: Vec3,
    /// How far the normals fan out, so that the wall shows a highlight and a range of cosines.
    pub bulge: f32,
    pub texture: [u8; 3],
    pub tint: Vec3,
    pub vertex_color: Vec3,
}

impl Default for LitWall {
    fn default() -> Self {
        Self {
            lamp: Vec3::new(2.0, 1.0, 1.5),
            bulge: 0.0,
            lamp_color: Vec3::new(0.9, 0.7, 0.4),
            texture: lit::TEXTURE,
            tint: lit::TINT,
            vertex_color: lit::VERTEX_COLOR,
        }
    }
}

fn model() -> Mat4 {
    Mat4::from_rotation_translation(lit::rotation(), Vec3::new(1.0, -2.0, 0.5))
}

impl LitWall {
    /// Draws the entry point `fs`, with the lights in group 2.
    pub fn render(&self, gpu: &Gpu, wgsl: &str, gobo: &Gobo) -> Vec<Vec4> {
        let view = View::standard();
        let [camera, scene] = self.groups(gpu, &view);
        let attributes = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3, 4 => Float32x3];
        let buffers = &[Some(wgpu::VertexBufferLayout {
            array_stride: 60,
            step_mode: Default::default(),
            attributes,
        })];
        let groups = &[Some(&camera.0), Some(&scene.0), Some(gobo.layout())];
        let target = Target::new(gpu, view.size);
        let pipeline =
            Pipeline { wgsl, fragment_entry: Some("fs"), groups, buffers, ..Default::default() }
                .build(gpu, &target);

        let vertex = |[x, y]: [f32; 2]| {
            let position =
                model().inverse().transform_point3((Vec2::new(x, y) * HALF_SIDE).extend(-2.0));
            [
                position,
                Vec3::new(x * self.bulge, y * self.bulge, 1.0),
                Vec3::new(x, y, 0.0),
                Vec3::X,
                self.vertex_color,
            ]
        };
        let vertices =
            [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
                .map(vertex);
        gpu.submit(|encoder| {
            let mut pass = target.pass(encoder, true);
            pass.set_pipeline(&pipeline);
            for (group, index) in [&camera.1, &scene.1, gobo.bind_group()].into_iter().zip(0..) {
                pass.set_bind_group(index, group, &[]);
            }
            pass.set_vertex_buffer(
                0,
                gpu.buffer(bytemuck::cast_slice(&vertices), wgpu::BufferUsages::VERTEX).slice(..),
            );
            pass.draw(0..6, 0..1);
        });
        target.read(gpu)
    }

    fn groups(&self, gpu: &Gpu, view: &View) -> [(wgpu::BindGroupLayout, wgpu::BindGroup); 2] {
        use wgpu::{BindingResource as Resource, BindingType as Type};
        let uniform =
            |floats: &[f32]| gpu.buffer(bytemuck::cast_slice(floats), wgpu::BufferUsages::UNIFORM);
        let vectors =
            [view.eye(), self.lamp, self.lamp_color, self.tint].map(|v| v.extend(1.0).to_array());
        let scene = uniform(
            &[&model().to_cols_array()[..], &view.view.to_cols_array(), vectors.as_flattened()]
                .concat(),
        );
        let camera = uniform(&(view.projection * view.view).to_cols_array());
        let [color, normals] = [self.texture, lit::NORMAL_MAP].map(|[r, g, b]| {
            gpu.filled_texture(UVec2::ONE, wgpu::TextureFormat::Rgba8Unorm, &[r, g, b, 255])
        });
        // Its depth is 0, so it hides every point.
        let shadow_map = gpu.depth_layers(UVec2::ONE, 1).remove(0);
        let [sampler, comparing] = [None, Some(wgpu::CompareFunction::Less)].map(|compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor { compare, ..Default::default() })
        });

        let buffer = Type::Buffer {
            ty: Default::default(),
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let [texture, depths] =
            [Default::default(), wgpu::TextureSampleType::Depth].map(|sample_type| Type::Texture {
                sample_type,
                view_dimension: Default::default(),
                multisampled: false,
            });
        let material = vec![
            (buffer, scene.as_entire_binding()),
            (texture, Resource::TextureView(&color)),
            (Type::Sampler(wgpu::SamplerBindingType::Filtering), Resource::Sampler(&sampler)),
            (texture, Resource::TextureView(&normals)),
            (depths, Resource::TextureView(&shadow_map)),
            (Type::Sampler(wgpu::SamplerBindingType::Comparison), Resource::Sampler(&comparing)),
        ];
        [vec![(buffer, camera.as_entire_binding())], material].map(|parts| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |((ty, resource), binding)| {
                (
                    wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None },
                    wgpu::BindGroupEntry { binding, resource },
                )
            };
            let (types, entries): (Vec<_>, Vec<_>) = parts.into_iter().zip(0..).map(entry).unzip();
            let layout = gpu.layout(&types);
            let group = gpu.group(&layout, &entries);
            (layout, group)
        })
    }
}
