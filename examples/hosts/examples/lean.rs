//! `after.rs` with a shader that has only the code that its lights need. It writes `lean.png`.

use gobo::{Camera, Config, Image, Optics, Patch, Spot, wgpu30::Gobo};
use gobo_examples::{Canvas, SIZE, camera};

fn main() -> anyhow::Result<()> {
    let canvas = Canvas::new()?;
    let (view, projection) = camera();
    let (camera_layout, camera_group) = canvas.matrix_group(projection * view);

    let mut gobo = Gobo::new(&canvas.device, &canvas.queue, Config::new())?;
    let cookie = gobo.add_image(&Image::decode(include_bytes!("rose.png"))?)?;
    let spot = Spot::looking_at([-2.0, 4.0, 3.0], [0.0, 0.5, -2.0]).with_cookie(cookie);
    let lamp = gobo.add_spot(spot)?;

    let build = |gobo: &Gobo| {
        println!("compiling for {:?}", gobo.features_in_use());
        let lit =
            Patch::new().apply(&gobo.config_in_use(), "room.wgsl", include_str!("room.wgsl"))?;
        let pipeline = canvas.pipeline(&lit.wgsl, &[&camera_layout, gobo.layout()]);
        anyhow::Ok((gobo.features_in_use(), pipeline))
    };
    let (mut compiled, mut pipeline) = build(&gobo)?;

    // The cookie starts to turn in the second frame, which needs `Feature::Optics`.
    for rotation in [0.0, 0.2, 0.4] {
        gobo.set_spot(lamp, spot.with_optics(Optics::new().with_rotation(rotation)))?;
        gobo.upload(&Camera::new(view, projection, SIZE))?;
        if !compiled.includes(gobo.features_in_use()) {
            (compiled, pipeline) = build(&gobo)?;
        }
        canvas.draw(|pass| {
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &camera_group, &[]);
            pass.set_bind_group(1, gobo.bind_group(), &[]);
            pass.draw(0..9216, 0..5);
        });
    }
    canvas.save("lean.png")
}
