//! `after.rs` with shadows. The host draws its own casters. It writes `shadows.png`.

use gobo::{Camera, Config, Feature, Image, Patch, Shadow, Spot, wgpu30::Gobo};
use gobo_examples::{Canvas, SIZE, camera};

fn main() -> anyhow::Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let mut gobo = Gobo::new(&canvas.device, &canvas.queue, Config::new().with(Feature::Shadows))?;
    let cookie = gobo.add_image(&Image::decode(include_bytes!("rose.png"))?)?;
    let spot = Spot::looking_at([-3.0, 3.0, 2.0], [0.4, 0.5, -1.0]).with_cookie(cookie);
    gobo.add_spot(spot.with_shadow(Shadow::new()))?;

    let wgsl = include_str!("room.wgsl");
    let lit = Patch::new().apply(gobo.config(), "room.wgsl", wgsl)?;
    let pipeline = canvas.pipeline(&lit.wgsl, &[&camera_layout, gobo.layout()]);
    // The material's own vertex stage, with gobo's matrix where the camera's would be.
    let casters =
        canvas.pipeline_for(wgsl, &[gobo.shadow_layout()], None, gobo.shadow_depth_stencil());

    gobo.upload(&Camera::new(view, projection, SIZE))?;
    let mut encoder = canvas.device.create_command_encoder(&Default::default());
    gobo.draw_shadows(&mut encoder, |pass, shadow| {
        pass.set_pipeline(&casters);
        pass.set_bind_group(0, shadow.bind_group, &[]);
        pass.draw(0..9216, 0..5);
    });
    canvas.queue.submit([encoder.finish()]);

    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.set_bind_group(lit.group, gobo.bind_group(), &[]);
        pass.draw(0..9216, 0..5);
    });
    canvas.save("shadows.png")
}
