//! A plain wgpu program. `after.rs` is the same one with a textured spot, and the same WGSL.

use gobo_examples::{Canvas, camera};

fn main() -> anyhow::Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let wgsl = include_str!("room.wgsl");
    let pipeline = canvas.pipeline(wgsl, &[&camera_layout]);

    canvas.draw(|pass| {
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &camera_group, &[]);
        pass.draw(0..9216, 0..5);
    });
    canvas.save(concat!(env!("CARGO_BIN_NAME"), ".png"))
}
