//! Scenes whose images nearly fill the atlas.

use image::{Rgb, RgbImage};

use crate::support::{Folder, WALL, render};

#[test]
fn images_that_fit_only_in_whole_layers_are_drawn() {
    // Under WebGL2's limits, the default packing runs out of layers at the 90th of these.
    let sizes = [(1169, 778), (1373, 1258), (1088, 1492)];
    let (folder, mut scene) = (Folder::new(), WALL.replace("intensity = 100", "intensity = 0"));
    for (index, (width, height)) in (0..92).zip(sizes.into_iter().cycle()) {
        let (color, intensity) = if index < 91 { ([index, 0, 0], 0) } else { ([0, 255, 0], 100) };
        let row = color.repeat(width as usize);
        let image = RgbImage::from_raw(width, height, row.repeat(height as usize)).unwrap();
        image.save(folder.path(&format!("{index}.png"))).unwrap();
        scene += &format!(
            "[[spot]]\nposition = [0, 0, 0]\ntarget = [0, 0, -2]\nouter_angle = 45\n\
             intensity = {intensity}\ncookie = '{index}.png'\n"
        );
    }
    let image = render(&folder.write("scene.toml", scene), &["--limits", "webgl2"]);
    let Rgb([red, green, _]) = *image.get_pixel(32, 24);
    assert!(green > 1.0 && red == 0.0, "{red}, {green}");
}
