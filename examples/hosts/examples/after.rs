//! `before.rs` with a textured spot, and the same WGSL.

use gobo::{Camera, Config, Image, Patch, Spot, wgpu30::Gobo};
use gobo_examples::{Canvas, SIZE, camera};

fn main() -> anyhow::Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let mut gobo = Gobo::new(&canvas.device, &canvas.queue, Config::new())?;
    let cookie = gobo.add_image(&Image::decode(include_bytes!("rose.png"))?)?;
    gobo.add_spot(Spot::looking_at([-2.0, 4.0, 3.0], [0.0, 0.5, -2.0]).with_cookie(cookie))?;

    let wgsl = include_str!("room.wgsl");
    let lit = Patch::new().apply(gobo.config(), "room.wgsl", wgsl)?;
    let pipeline = canvas.pipeline(&lit.wgsl, &[&camera_layout, gobo.layout()]);

    gobo.upload(&Camera::new(view, projection, SIZE))?;
    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.set_bind_group(lit.group, gobo.bind_group(), &[]);
        pass.draw(0..9216, 0..5);
    });
    canvas.save(concat!(env!("CARGO_BIN_NAME"), ".png"))
}
