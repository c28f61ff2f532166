//! A custom program: a photo with a depth map, which lands only on surfaces at the photo's depth.
//!
//! The photo shows an orange block before a blue wall. The block's colour stays on the block, and
//! the wall that the block hid from the photographer stays bare. It writes `depth_photo.png`.

use glam::Vec2;
use gobo::{Camera, Config, Image, Patch, Program, Projector, ProjectorShape, wgpu30::Gobo};
use gobo_examples::{Canvas, SIZE, camera};
use wgpu::util::DeviceExt;

const PROGRAM: &str = "
@group(1) @binding(0) var photo_depth: texture_2d<f32>;

fn at_photo_depth(hit: GoboHit) -> vec4f {
    let size = textureDimensions(photo_depth);
    let depth = textureLoad(photo_depth, min(vec2u(hit.uv * vec2f(size)), size - 1u), 0).x;
    let tolerance = hit.at.parameters.x;
    let agreement = 1.0 - smoothstep(0.5 * tolerance, tolerance, abs(hit.at.local.z - depth));
    return gobo_projector_texel(hit) * agreement;
}
";

const SIDE: u32 = 512;

/// The colour and depth seen from (0.4, 0.9, 3) down -Z, through a frame 1 m wide at 1 m.
fn photograph(index: u32) -> ([u8; 4], f32) {
    let ray = (Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) / SIDE as f32 - 0.5;
    let on_block = (ray * 3.0 - Vec2::new(0.0, 0.4)).abs().max_element() < 0.5;
    let stripe = if (ray.x * 24.0).rem_euclid(1.0) < 0.5 { 40 } else { 0 };
    if on_block { ([255, 120 + stripe, 20, 255], 3.0) } else { ([30, 110 + stripe, 230, 255], 6.0) }
}

fn main() -> anyhow::Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);
    let (colors, depths): (Vec<_>, Vec<_>) = (0..SIDE * SIDE).map(photograph).unzip();
    let (depth_layout, depth_group) = bind_depths(&canvas, &depths);

    let mut config = Config::new().with_group(2);
    let program =
        config.add_program(Program::new("photo.wgsl", PROGRAM).with_sampling("at_photo_depth"))?;
    let mut gobo = Gobo::new(&canvas.device, &canvas.queue, config)?;
    let photo = gobo.add_image(&Image::from_rgba8([SIDE; 2], colors.concat())?)?;
    gobo.add_projector(
        Projector::pointing([0.4, 0.9, 3.0], [0.0, 0.0, -1.0], photo)
            .with_shape(ProjectorShape::ThrowRatio { throw_ratio: 1.0 })
            .with_program(program)
            .with_parameters([0.1, 0.0, 0.0, 0.0]),
    )?;

    let lit = Patch::new().apply(gobo.config(), "room.wgsl", include_str!("room.wgsl"))?;
    let pipeline = canvas.pipeline(&lit.wgsl, &[&camera_layout, &depth_layout, gobo.layout()]);
    gobo.upload(&Camera::new(view, projection, SIZE))?;
    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.set_bind_group(1, &depth_group, &[]);
        pass.set_bind_group(2, gobo.bind_group(), &[]);
        pass.draw(0..9216, 0..5);
    });
    canvas.save("depth_photo.png")
}

fn bind_depths(canvas: &Canvas, depths: &[f32]) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::R32Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texture = canvas.device.create_texture_with_data(
        &canvas.queue,
        &descriptor,
        Default::default(),
        bytemuck::cast_slice(depths),
    );
    let sample_type = wgpu::TextureSampleType::Float { filterable: false };
    let ty = wgpu::BindingType::Texture {
        sample_type,
        view_dimension: Default::default(),
        multisampled: false,
    };
    let view = texture.create_view(&Default::default());
    canvas.single_group(wgpu::ShaderStages::FRAGMENT, ty, wgpu::BindingResource::TextureView(&view))
}
