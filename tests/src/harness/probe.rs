//! Runs a few lines of WGSL on a list of inputs, in the fragment stage, which WebGL2 has too.

use glam::{UVec2, Vec3, Vec4};
use gobo::Composer;

use super::{Gobo, Gpu, Pipeline, Target, wgpu};

/// Inputs in each row of the target.
const WIDTH: usize = 256;

const SUM_OF_LIGHTS: &str = "
    var lights = gobo_lights(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz));
    var sum = vec3f(0.0);
    while gobo_next_light(&lights) {
        sum += lights.color;
    }
    return vec4f(sum, 0.0);";

pub struct Probe<'a> {
    gpu: &'a Gpu,
    layout: wgpu::BindGroupLayout,
    pipeline: wgpu::RenderPipeline,
}

impl<'a> Probe<'a> {
    /// `body` takes `a`, `b`, `c` and `d`, returns a `vec4f`, and may use the plain WGSL library.
    pub fn new(gpu: &'a Gpu, gobo: &Gobo, body: &str) -> Self {
        Self::from_wgsl(gpu, gobo, &(shader(body) + &gobo.config().wgsl().unwrap()))
    }

    /// The same through naga_oil.
    pub fn importing(gpu: &'a Gpu, gobo: &Gobo, imports: &str, body: &str) -> Self {
        let source = format!("{imports}\n{}", shader(body));
        Self::from_wgsl(
            gpu,
            gobo,
            &Composer::new(gobo.config()).unwrap().compose("probe.wgsl", &source).unwrap(),
        )
    }

    /// Sums the lights at position `a` with normal `d`, for a pixel with sides `b` and `c`.
    pub fn lights(gpu: &'a Gpu, gobo: &Gobo) -> Self {
        Self::new(gpu, gobo, SUM_OF_LIGHTS)
    }

    fn from_wgsl(gpu: &'a Gpu, gobo: &Gobo, wgsl: &str) -> Self {
        let layout = gpu.layout(&[wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty: wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Float { filterable: false },
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            count: None,
        }]);
        let groups = &[Some(&layout), Some(gobo.layout())];
        let pipeline =
            Pipeline { wgsl, groups, ..Default::default() }.build(gpu, &target(gpu, UVec2::ONE));
        Self { gpu, layout, pipeline }
    }

    /// With the lights as they were last uploaded.
    pub fn run(&self, gobo: &Gobo, inputs: &[[Vec4; 4]]) -> Vec<Vec4> {
        let size = UVec2::new(inputs.len().min(WIDTH) as u32, inputs.len().div_ceil(WIDTH) as u32);
        let mut padded = inputs.to_vec();
        padded.resize(size.element_product() as usize, inputs[0]);
        let data = self.gpu.filled_texture(
            size * UVec2::new(4, 1),
            wgpu::TextureFormat::Rgba32Float,
            bytemuck::cast_slice(&padded),
        );
        let group = self.gpu.group(
            &self.layout,
            &[wgpu::BindGroupEntry {
                binding: 0,
                resource: wgpu::BindingResource::TextureView(&data),
            }],
        );
        let target = target(self.gpu, size);
        self.gpu.submit(|encoder| {
            let mut pass = target.pass(encoder, true);
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.set_bind_group(1, gobo.bind_group(), &[]);
            pass.draw(0..3, 0..1);
        });
        target.read(self.gpu)[..inputs.len()].to_vec()
    }

    /// Uploads, then runs on a wall that faces +Z with pixels `pixel` metres wide.
    pub fn on_wall(&self, gobo: &mut Gobo, points: &[Vec3], pixel: f32) -> Vec<Vec3> {
        gobo.upload(&crate::wide_camera()).unwrap();
        let input =
            |point: &Vec3| [point.extend(0.0), Vec4::X * pixel, Vec4::NEG_Y * pixel, Vec4::Z];
        self.run(gobo, &points.iter().map(input).collect::<Vec<_>>())
            .iter()
            .map(|value| value.truncate())
            .collect()
    }

    /// Uploads, then runs at one point with no filtering.
    pub fn at(&self, gobo: &mut Gobo, point: impl Into<Vec3>) -> Vec3 {
        self.on_wall(gobo, &[point.into()], 0.0)[0]
    }
}

fn shader(body: &str) -> String {
    format!(
        "@group(0) @binding(0) var inputs: texture_2d<f32>;
        fn input(pixel: vec4f, index: u32) -> vec4f {{
            return textureLoad(inputs, vec2u(u32(pixel.x) * 4u + index, u32(pixel.y)), 0);
        }}
        @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {{
            return vec4f(vec2f(vec2u(i & 1u, i >> 1u)) * 4.0 - 1.0, 0.5, 1.0);
        }}
        fn body(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {{
            {body}
        }}
        @fragment fn probe(@builtin(position) p: vec4f) -> @location(0) vec4u {{
            return bitcast<vec4u>(body(input(p, 0u), input(p, 1u), input(p, 2u), input(p, 3u)));
        }}\n"
    )
}

/// Floats leave as their bits, since not every GL driver draws to 32-bit floats.
fn target(gpu: &Gpu, size: UVec2) -> Target {
    Target::with(gpu, size, wgpu::TextureFormat::Rgba32Uint, 1, false)
}
