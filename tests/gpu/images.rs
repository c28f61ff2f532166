//! The image atlas: colour, mipmaps, growth and free space.

use glam::{Vec3, Vec4};
use gobo::{Config, Error, Falloff, Feature, Image, ImageId, SpotId};
use gobo_tests::wgpu30::{Gobo, Gpu, Probe, on_each_gpu};
use gobo_tests::{ON_AXIS, assert_close, image, solid, standard_spot, wide_camera};

/// One spot of unit brightness, so that a probe reads its cookie's texels.
pub struct Lightbox<'a> {
    pub gobo: Gobo,
    pub probe: Probe<'a>,
    spot: SpotId,
}

impl<'a> Lightbox<'a> {
    pub fn new(gpu: &'a Gpu, config: Config) -> Self {
        let mut gobo = gpu.gobo(config);
        let spot = standard_spot().with_intensity(1.0).with_falloff(Falloff::RangeSquared);
        Self { probe: Probe::lights(gpu, &gobo), spot: gobo.add_spot(spot).unwrap(), gobo }
    }

    pub fn show(&mut self, cookie: Option<ImageId>) {
        self.gobo
            .set_spot(self.spot, self.gobo.spot(self.spot).unwrap().with_cookie(cookie))
            .unwrap();
    }

    /// Near the four edges and at the centre, for every mip level.
    #[track_caller]
    pub fn assert_shows(&mut self, cookie: ImageId, expected: Vec3, tolerance: f32) {
        self.show(Some(cookie));
        let points = [Vec3::ZERO, Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y]
            .map(|side| ON_AXIS + side * 1.996);
        let pixels = (0..12).map(|level| 0.003 * 2_f32.powi(level));
        let inputs = pixels.flat_map(|pixel| {
            points.map(|p| [p.extend(0.0), Vec4::X * pixel, Vec4::Y * pixel, Vec4::Z])
        });
        self.gobo.upload(&wide_camera()).unwrap();
        for got in self.probe.run(&self.gobo, &inputs.collect::<Vec<_>>()) {
            assert_close(got.truncate(), expected, tolerance);
        }
        self.show(None);
    }

    pub fn add(&mut self, image: &Image) -> ImageId {
        self.gobo.add_image(image).unwrap()
    }
}

fn checker(side: u32) -> Image {
    image([side; 2], |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] })
}

fn primary(index: u32) -> ([u8; 3], Vec3) {
    let on = [1, 2, 4].map(|bit| (index % 7 + 1) & bit != 0);
    (on.map(|on| u8::from(on) * 255), on.map(f32::from).into())
}

#[test]
fn a_footprint_between_two_levels_blends_them() {
    on_each_gpu(|gpu| {
        let mut lightbox = Lightbox::new(gpu, Config::new());
        let checks = lightbox.add(&checker(64));
        lightbox.show(Some(checks));
        // The centre of a white texel, which the next level has as grey.
        let texel = 4.0 / 64.0;
        let point = ON_AXIS + Vec3::new(0.5, -0.5, 0.0) * texel;
        for level in [0.0, 0.25, 0.5, 0.75, 1.0] {
            let got =
                lightbox.probe.on_wall(&mut lightbox.gobo, &[point], texel * f32::exp2(level));
            assert_close(got[0], Vec3::splat(1.0 - 0.5 * level), 0.01);
        }
    });
}

#[test]
fn every_depth_decodes_to_linear_light() {
    on_each_gpu(|gpu| {
        let mut lightbox = Lightbox::new(gpu, Config::new());
        let unlit = [f32::NAN, -1.0, f32::INFINITY, 1.0];
        for (image, expected) in [
            (solid([5, 3], [128; 3]), 0.2159),
            (solid([5, 3], [128; 3]).linear(), 0.5020),
            (image([2, 2], |_, _| [255, 255, 255, 128]), 0.5020),
            (Image::from_rgba16([1, 1], vec![32_896, 32_896, 32_896, 65_535]).unwrap(), 0.2159),
            (Image::from_rgba32f([1, 1], vec![40.0, 40.0, 40.0, 1.0]).unwrap(), 40.0),
            (Image::from_rgba32f([1, 1], unlit.to_vec()).unwrap(), 0.0),
        ] {
            let id = lightbox.add(&image);
            lightbox.assert_shows(id, Vec3::splat(expected), 0.003);
        }
    });
}

#[test]
fn neighbours_never_bleed() {
    on_each_gpu(|gpu| {
        for anisotropy in [1, 16] {
            let mut lightbox = Lightbox::new(gpu, Config::new().with_anisotropy(anisotropy));
            let sizes = [[256, 256], [16, 16], [23, 37], [1, 50], [301, 2], [1, 1], [255, 129]];
            let ids = [0, 6, 1, 2, 3, 4, 5].into_iter().zip(sizes).map(|(index, size)| {
                (lightbox.add(&solid(size, primary(index).0)), primary(index).1)
            });
            for (id, color) in ids.collect::<Vec<_>>() {
                lightbox.assert_shows(id, color, 0.003);
            }
        }
    });
}

#[test]
fn neighbours_do_not_bleed_where_the_layers_are_cut_to_fit() {
    on_each_gpu(|gpu| {
        let mut lightbox = Lightbox::new(gpu, gobo_tests::lean_config());
        let sizes = [[1025, 1025], [23, 37], [301, 2], [255, 129], [16, 16], [1, 50], [1, 1]];
        let ids = [0, 6, 1, 2, 3, 4, 5]
            .into_iter()
            .zip(sizes)
            .map(|(index, size)| (lightbox.add(&solid(size, primary(index).0)), primary(index).1));
        for (id, color) in ids.collect::<Vec<_>>() {
            lightbox.assert_shows(id, color, 0.003);
        }
        assert!(lightbox.gobo.image_bytes() < 9 << 20, "{}", lightbox.gobo.image_bytes());
    });
}

#[test]
fn a_fine_checker_averages_to_half_under_every_mapping() {
    on_each_gpu(|gpu| {
        // The second is larger than a layer, and so is scaled down first.
        for (side, anisotropy) in [(512, 1), (1500, 8)] {
            let mut lightbox =
                Lightbox::new(gpu, Config::new().with_layer_size(512).with_anisotropy(anisotropy));
            let cookie = lightbox.add(&checker(side));
            assert_eq!(lightbox.gobo.image_entry(cookie).unwrap().region().size.x, 512);
            for mapping in gobo_tests::random::MAPPINGS {
                let spot = lightbox
                    .gobo
                    .spot(lightbox.spot)
                    .unwrap()
                    .with_cookie(cookie)
                    .with_mapping(mapping);
                lightbox.gobo.set_spot(lightbox.spot, spot).unwrap();
                let points: Vec<_> = (0..500)
                    .map(|i| ON_AXIS + Vec3::new(1.0, 0.7, 0.0) * (i as f32 * 0.006 - 1.5))
                    .collect();
                for got in lightbox.probe.on_wall(&mut lightbox.gobo, &points, 0.04) {
                    assert_close(got, Vec3::splat(0.5), 0.02);
                }
            }
        }
    });
}

#[test]
fn anisotropy_keeps_stripes_that_trilinear_blurs() {
    on_each_gpu(|gpu| {
        let [trilinear, anisotropic] = [1, 16].map(|anisotropy| {
            let mut lightbox = Lightbox::new(gpu, Config::new().with_anisotropy(anisotropy));
            let stripes = lightbox
                .add(&image([64, 64], |x, _| if x / 4 % 2 == 0 { [255; 4] } else { [0; 4] }));
            lightbox.show(Some(stripes));
            lightbox.gobo.upload(&wide_camera()).unwrap();
            let on_stripe = Vec4::new(0.125, 0.0, -2.0, 0.0);
            lightbox.probe.run(&lightbox.gobo, &[[on_stripe, Vec4::X * 0.01, Vec4::Y, Vec4::Z]])[0]
                .x
        });
        assert!((trilinear - 0.5).abs() < 0.02 && anisotropic > 0.98, "{trilinear}, {anisotropic}");
    });
}

#[test]
fn arrays_of_any_layer_count_sample_rightly_fresh_or_grown() {
    on_each_gpu(|gpu| {
        for (upload_each, linear) in [(false, false), (true, false), (true, true)] {
            let mut lightbox = Lightbox::new(gpu, Config::new().with_layer_size(16));
            let mut added = Vec::new();
            for index in 0..13 {
                // Each fills a layer; the height keeps them distinct.
                let image = solid([16, 16 - index / 7], primary(index).0);
                added.push((
                    lightbox.add(&if linear { image.linear() } else { image }),
                    primary(index).1,
                ));
                if upload_each || [0, 1, 5, 6, 11].contains(&index) {
                    added.iter().for_each(|&(id, color)| lightbox.assert_shows(id, color, 0.003));
                }
            }
            let grown = lightbox.gobo.image_bytes();
            added.drain(1..).for_each(|(id, _)| lightbox.gobo.remove_image(id).unwrap());
            lightbox.assert_shows(added[0].0, added[0].1, 0.003);
            assert!(lightbox.gobo.image_bytes() < grown / 4, "the array must shrink");
        }
    });
}

#[test]
fn a_layer_stretches_only_where_the_device_allows() {
    on_each_gpu(|gpu| {
        let mut lightbox = Lightbox::new(gpu, gobo_tests::lean_config());
        let mut reach = 0;
        let ids = [0, 1, 2, 3].map(|index| {
            let id = lightbox.add(&solid([1100 + index, 1100], primary(index).0));
            lightbox.assert_shows(id, primary(index).1, 0.003);
            let region = lightbox.gobo.image_entry(id).unwrap().region();
            reach = reach.max((region.origin + region.size).max_element());
            id
        });
        (0..).zip(ids).for_each(|(index, id)| lightbox.assert_shows(id, primary(index).1, 0.003));
        assert_eq!(reach > 2048, gpu.device.limits().max_texture_dimension_2d >= 4096);
    });
}

#[test]
fn room_is_reused_and_stale_handles_stay_stale() {
    on_each_gpu(|gpu| {
        let mut lightbox = Lightbox::new(gpu, Config::new().with_layer_size(16).with_max_layers(7));
        let numbered = |index: u32| {
            image([16, 16], |x, y| {
                let [r, g, b] = primary(index).0;
                [r, g, b, 255 - u8::from(x + 16 * y == index)]
            })
        };
        let mut live: Vec<_> = (0..4).map(|index| lightbox.add(&numbered(index))).collect();
        for index in 4..104 {
            assert!(matches!(lightbox.gobo.add_image(&numbered(index)), Err(Error::Full { .. })));
            let stale = live.remove(0);
            lightbox.gobo.remove_image(stale).unwrap();
            live.push(lightbox.add(&numbered(index)));
            assert!(matches!(lightbox.gobo.image_entry(stale), Err(Error::StaleHandle(_))));
        }
        lightbox.assert_shows(live[3], primary(103).1, 0.01);
    });
}

#[test]
fn equal_images_are_stored_once_until_the_last_handle_goes() {
    on_each_gpu(|gpu| {
        let mut lightbox = Lightbox::new(gpu, Config::new());
        let [a, b] = [(); 2].map(|()| lightbox.add(&solid([8, 4], [0, 255, 0])));
        let turned = lightbox.add(&solid([4, 8], [0, 255, 0]));
        let entry = |id| lightbox.gobo.image_entry(id).unwrap();
        assert!(entry(a) == entry(b) && entry(a) != entry(turned));
        lightbox.show(Some(b));
        assert!(matches!(lightbox.gobo.remove_image(b), Err(Error::InUse(_))));
        lightbox.gobo.remove_image(a).unwrap();
        lightbox.add(&solid([8, 4], [255, 0, 0]));
        lightbox.assert_shows(b, Vec3::Y, 0.003);
    });
}

#[test]
fn an_entry_says_where_its_image_lies() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new());
        let ids: Vec<_> = (0..300)
            .map(|index| gobo.add_image(&solid([5 + index, 40], primary(index).0)).unwrap())
            .collect();
        let input = |&id| {
            let layer = gobo.image_entry(id).unwrap().region().layer;
            [gobo.image_uv_rect(id).unwrap(), Vec4::splat(layer as f32), Vec4::ZERO, Vec4::ZERO]
        };
        let inputs: Vec<_> = ids.iter().map(input).collect();
        gobo.upload(&wide_camera()).unwrap();
        let body = "return textureSampleLevel(gobo_images, gobo_sampler, mix(a.xy, a.zw, 0.85), u32(b.x), 0.0);";
        for (got, index) in Probe::new(gpu, &gobo, body).run(&gobo, &inputs).into_iter().zip(0..) {
            assert_close(got.truncate(), primary(index).1, 0.003);
        }
    });
}

#[test]
fn bad_images_are_named() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new().without(Feature::HdrImages));
        let deep = gobo.add_image(&solid([1, 1], [0; 3]).linear());
        assert!(matches!(deep, Err(Error::FeatureOff { feature: Feature::HdrImages, .. })));
        gobo.add_image(&solid([Image::MAX_SIDE, 1], [0; 3])).unwrap();
    });
    assert!(Image::from_rgba8([2, 2], vec![0; 15]).unwrap_err().to_string().contains("need 16"));
    assert!(Image::from_rgba8([0, 2], vec![]).is_err());
    assert!(Image::open("no/such.png").unwrap_err().to_string().starts_with("no/such.png"));
    assert!(matches!(Image::decode(b"not an image"), Err(Error::Malformed { .. })));
    // A TGA header that claims 20,000 by 20,000 pixels, and nothing after it.
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x20, 0x4e, 0x20, 0x4e, 32, 8];
    assert!(matches!(Image::decode(&header), Err(Error::TooLarge { size: 20_000, .. })));
}
