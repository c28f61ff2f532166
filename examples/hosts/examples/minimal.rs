//! A whole wgpu host with one textured spot. It writes `minimal.png`.

use gobo::{Camera, Composer, Config, Image, Spot, wgpu30::Gobo};
use gobo_examples::{Canvas, SIZE, camera};

const SHADER: &str = "
#import gobo::{surface::gobo_surface, shade::gobo_shade_lambert}

@group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let floor = array(vec3f(-40, 0, 10), vec3f(40, 0, 10), vec3f(0, 0, -40));
    return Fragment(clip_from_world * vec4f(floor[index], 1.0), floor[index]);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let surface = gobo_surface(in.position, vec3f(0, 1, 0));
    return vec4f(0.01 + gobo_shade_lambert(surface, vec3f(0.8)), 1.0);
}
";

fn main() -> anyhow::Result<()> {
    let canvas = Canvas::new()?;
    let (device, queue) = (&canvas.device, &canvas.queue);
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let mut gobo = Gobo::new(device, queue, Config::new())?;
    let cookie = gobo.add_image(&Image::decode(include_bytes!("rose.png"))?)?;
    gobo.add_spot(Spot::looking_at([0.0, 5.0, 0.5], [0.0, 0.0, -0.5]).with_cookie(cookie))?;

    let wgsl = Composer::new(gobo.config())?.compose("floor.wgsl", SHADER)?;
    let pipeline = canvas.pipeline(&wgsl, &[&camera_layout, gobo.layout()]);

    gobo.upload(&Camera::new(view, projection, SIZE))?;
    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.set_bind_group(1, gobo.bind_group(), &[]);
        pass.draw(0..3, 0..1);
    });
    canvas.save("minimal.png")
}
