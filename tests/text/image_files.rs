//! Every image format, under any name.

use std::io::Cursor;

use glam::{UVec2, Vec2, Vec3};
use gobo::Image;
use gobo::math::Texels;
use gobo_tests::assert_close;
use image::{DynamicImage, ImageFormat, RgbImage};

const GREY: f32 = 0.2159;

/// The picture that `tests/images/make` writes too.
fn picture() -> DynamicImage {
    let colors = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [128; 3]];
    RgbImage::from_fn(32, 16, |x, y| colors[(y / 8 * 2 + x / 16) as usize].into()).into()
}

fn encode(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn every_file() -> Vec<(String, Vec<u8>)> {
    use ImageFormat::{Bmp, Gif, Hdr, Jpeg, OpenExr, Png, Tga, WebP};
    let mut linear = picture().into_rgb32f();
    linear.iter_mut().filter(|value| (0.1..0.9).contains(*value)).for_each(|value| *value = GREY);
    let written = [Png, Jpeg, WebP, Gif, Tga, Bmp].map(|format| (picture(), format)).into_iter();
    let deep = [
        (picture().into_rgba16().into(), Png),
        (linear.clone().into(), Hdr),
        (linear.into(), OpenExr),
    ];
    let written =
        written.chain(deep).map(|(image, format)| (format!("{format:?}"), encode(&image, format)));
    let kept = [
        "palette.png",
        "interlaced.png",
        "progressive.jpg",
        "cmyk.jpg",
        "turned.jpg",
        "lossy.webp",
        "palette.bmp",
    ];
    let read = |name: &str| {
        std::fs::read(format!("{}/images/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    written.chain(kept.map(|name| (name.to_owned(), read(name)))).collect()
}

#[test]
fn every_format_is_found_by_content_and_reads_upright() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in every_file() {
        println!("{name}");
        std::fs::write(folder.path().join("WRONG.PNG"), bytes).unwrap();
        let image = Image::open(folder.path().join("WRONG.PNG")).unwrap();
        assert_eq!(image.size(), UVec2::new(32, 16));
        for (index, expected) in
            [Vec3::X, Vec3::Y, Vec3::Z, Vec3::splat(GREY)].into_iter().enumerate()
        {
            let uv = Vec2::new((index % 2) as f32, (index / 2) as f32) * 0.6 + 0.2;
            assert_close(image.sample(uv).truncate(), expected, 0.04);
        }
    }
}

#[test]
fn grey_images_keep_their_alpha() {
    let translucent = image::GrayAlphaImage::from_pixel(2, 2, [128, 51].into());
    for (image, alpha) in [
        (DynamicImage::from(translucent), 0.2),
        (image::GrayImage::from_pixel(2, 2, [128].into()).into(), 1.0),
    ] {
        for image in [image.clone(), image.into_luma_alpha16().into()] {
            let texel =
                Image::decode(&encode(&image, ImageFormat::Png)).unwrap().sample(Vec2::ZERO);
            assert!(texel.abs_diff_eq(Vec3::splat(GREY).extend(1.0) * alpha, 1e-3), "{texel}");
        }
    }
}

#[test]
fn a_cut_or_corrupted_file_never_panics() {
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(12), 0);
    for (_, bytes) in every_file() {
        for round in 0..60 {
            let (mut broken, at) = (bytes.clone(), rng.usize(..bytes.len()));
            if round % 3 == 0 {
                broken.truncate(at)
            } else {
                broken[at] ^= 1 << rng.u8(..8)
            }
            match Image::decode(&broken) {
                Ok(image) => assert!(image.sample(Vec2::splat(0.5)).is_finite()),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 200, "{refused}");
}
