//! GIFs, folders of frames and the generated source.

use image::codecs::gif::GifEncoder;
use image::{Delay, Frame, RgbaImage};

use crate::support::{Folder, WALL, relative_error, render};

fn primary(channel: usize) -> RgbaImage {
    RgbaImage::from_pixel(
        9,
        5,
        std::array::from_fn(|index| if index == channel || index == 3 { 255 } else { 0 }).into(),
    )
}

#[test]
fn clips_show_the_frame_for_the_time_and_loop() {
    let folder = Folder::new();
    folder.write("frames/notes.txt", "not a frame");
    (0..3).for_each(|channel| {
        primary(channel).save(folder.path(&format!("frames/{}.png", 9 + channel))).unwrap()
    });
    let frames = (0..3).map(|channel| {
        Frame::from_parts(primary(channel), 0, 0, Delay::from_numer_denom_ms(500, 1))
    });
    GifEncoder::new(std::fs::File::create(folder.path("clip.gif")).unwrap())
        .encode_frames(frames)
        .unwrap();

    for (source, frame_time) in [("frames", 1.0 / 24.0), ("clip.gif", 0.5)] {
        let scene = folder.write("scene.toml", format!("{WALL}cookie = '{source}'"));
        for frame in [1, 2, 3] {
            let centre =
                render(&scene, &["--time", &((frame as f32 + 0.5) * frame_time).to_string()])
                    [(32, 24)];
            assert_eq!(
                centre.0.map(|value| value > 1.0),
                [0, 1, 2].map(|channel| channel == frame % 3),
                "{source}"
            );
        }
    }
    let scene = folder.write("scene.toml", format!("{WALL}cookie = 'builtin:video'"));
    assert!(relative_error(&render(&scene, &["--time", "1"]), &render(&scene, &[])) > 0.1);
}
