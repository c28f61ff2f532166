//! What a rig uploads for an image, and how much memory that takes.

use gobo_core::{Config, Resource};
use gobo_math::glam::{UVec2, UVec3};
use gobo_rig::{Image, Rig, Upload};

#[test]
fn each_level_is_the_one_above_averaged_by_area() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..60 {
        let size = UVec2::new(rng.u32(1..24), rng.u32(1..24));
        let pixels = (0..size.element_product()).flat_map(|_| [rng.f32(), 0.0, 0.0, 1.0]);
        let mut rig = Rig::new(Config::new()).unwrap();
        rig.add_image(&Image::from_rgba32f(size, pixels.collect()).unwrap()).unwrap();
        let mut levels: Vec<(UVec2, Vec<f32>)> = Vec::new();
        rig.pack_images(|upload| {
            if let Upload::Texels { region, bytes, .. } = upload {
                let red = |texel: &[u8]| half::f16::from_le_bytes([texel[0], texel[1]]).to_f32();
                levels.push((region.size, bytes.chunks(8).map(red).collect()));
            }
        });
        assert_eq!(levels.last().unwrap().1.len(), 1);
        for ((from, above), (to, level)) in levels.iter().zip(&levels[1..]) {
            assert_eq!(level.len() as u32, to.element_product());
            // On a grid that both sizes divide, every cell has the same area.
            let mut expected = vec![0.0; level.len()];
            let cells = *from * *to;
            for cell in
                (0..cells.element_product()).map(|it| UVec2::new(it % cells.x, it / cells.x))
            {
                let (source, target) = (cell / *to, cell / *from);
                expected[(target.y * to.x + target.x) as usize] +=
                    above[(source.y * from.x + source.x) as usize] / from.element_product() as f32;
            }
            assert!(
                level.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-3),
                "{from} to {to}"
            );
        }
    }
}

/// For a device that lets layers stretch.
fn roomy() -> Config {
    Config::new().with_max_texture_size(8192)
}

/// The 8-bit array's size, if it changed.
fn resized(rig: &mut Rig) -> Option<UVec3> {
    let mut size = None;
    rig.pack_images(|upload| {
        if let Upload::Resize { resource: Resource::Images, extent, .. } = upload {
            size = Some(extent);
        }
    });
    size
}

/// The array's texels over those of the images with their mipmaps.
fn waste(config: Config, sizes: &[[u32; 2]]) -> f32 {
    let mut rig = Rig::new(config).unwrap();
    sizes.iter().for_each(|&size| _ = rig.add_video(size, false).unwrap());
    let texels = resized(&mut rig).unwrap().as_vec3().element_product();
    0.75 * texels / sizes.iter().map(|[x, y]| (x * y) as f32).sum::<f32>()
}

#[test]
fn images_waste_little_of_their_array() {
    let alike = [[1025, 1025], [1025, 683], [1281, 1281], [1537, 1537], [1920, 1080], [2048, 2048]];
    let mixed = [
        vec![[64; 2], [2048; 2]],
        vec![[512; 2]; 32],
        [&[[64; 2]; 3][..], &[[1025; 2]; 16]].concat(),
        [&[[700; 2]; 4][..], &[[1024; 2]; 12]].concat(),
    ];
    for sizes in alike.map(|size| vec![size; 16]).into_iter().chain(mixed) {
        let ratios = [Config::new(), roomy()].map(|config| waste(config, &sizes));
        assert!(ratios.iter().all(|&ratio| ratio < 1.6), "{sizes:?}: {ratios:?}");
    }
}

#[test]
fn layers_stretch_to_hold_awkward_images_beside_a_large_one() {
    for side in [683, 1025, 1100] {
        let mut sizes = [vec![[side; 2]; 32], vec![[2048; 2]]].concat();
        for _ in 0..2 {
            assert!(waste(roomy(), &sizes) < 1.6, "{sizes:?}: {}", waste(roomy(), &sizes));
            sizes.reverse();
        }
    }
}

#[test]
fn arrays_hold_as_many_of_these_images_as_whole_layers_do() {
    let cut = |layers| roomy().with_max_layers(layers);
    for (config, size, count) in [
        (Config::new(), [1024, 1024], 317),
        (Config::new(), [960, 1280], 237),
        (roomy(), [1024, 1024], 317),
        (roomy(), [2048, 2048], 79),
        (roomy(), [800, 600], 595),
        (roomy(), [789, 661], 595),
        (cut(2), [1280, 640], 6),
        (cut(8), [851, 851], 22),
    ] {
        let mut rig = Rig::new(config).unwrap();
        let held = std::iter::from_fn(|| rig.add_video(size, false).ok()).count();
        assert!(held >= count, "{held} of {size:?}");
    }
}

#[test]
fn an_array_does_not_run_out_of_layers_while_they_are_small() {
    let mut rig = Rig::new(roomy()).unwrap();
    let sizes = [[771, 572], [1326, 953]].into_iter().cycle();
    let held = sizes.map_while(|size| rig.add_video(size, false).ok()).count();
    assert!(held >= 315, "{held}, and whole layers hold 315");
}

#[test]
fn a_full_array_holds_every_image_within_its_budget() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..24 {
        // Strips fit in the margins that the others leave, and so would make the layers grow.
        let sizes = [[rng.u32(1030..1400), rng.u32(600..1000)], [2048, 64], [64, 2048]];
        let mut rig = Rig::new(roomy()).unwrap();
        let mut ids = Vec::new();
        for size in sizes {
            ids.extend(std::iter::from_fn(|| rig.add_video(size, false).ok()).take(400));
        }
        let extent = resized(&mut rig).unwrap();
        assert!(4 * extent.as_dvec3().element_product() as u64 <= 1920 << 20, "{extent}");
        for level in ids.iter().flat_map(|&id| rig.image_entry(id).unwrap().levels()) {
            let end = (level.origin + level.size).extend(level.layer + 1);
            assert!(end.cmple(extent).all(), "{sizes:?}: {end} is outside {extent}");
        }
    }
}

#[test]
fn images_never_overlap_or_pass_a_limit_as_they_come_and_go() {
    let mut rng = fastrand::Rng::with_seed(5);
    let tight = roomy().with_layer_size(64).with_max_layers(6);
    for (config, longest, reach) in
        [(Config::new(), 2048, 2048), (roomy(), 2048, 4096), (tight, 64, 64)]
    {
        let budget = f64::from(config.max_layers()) * f64::from(config.layer_size().pow(2));
        let (mut rig, mut extent) = (Rig::new(config).unwrap(), UVec3::ZERO);
        let (mut live, mut refused) = (Vec::new(), 0);
        for _ in 0..500 {
            if live.len() > 60 || !live.is_empty() && rng.u8(..3) == 0 {
                rig.remove_image(live.swap_remove(rng.usize(..live.len()))).unwrap();
            } else {
                let size = [0; 2].map(|_| rng.u32(1..=longest >> rng.clone().u32(..3)));
                rig.add_video(size, false).map_or_else(|_| refused += 1, |id| live.push(id));
            }
            extent = resized(&mut rig).unwrap_or(extent);
            assert!(extent.truncate().max_element() <= reach && !extent.z.is_multiple_of(6));
            assert!(extent.as_dvec3().element_product() <= budget, "{extent}");

            let levels = live.iter().flat_map(|&id| rig.image_entry(id).unwrap().levels().take(3));
            let boxes: Vec<_> = levels
                .map(|it| (it.origin.extend(it.layer), (it.origin + it.size).extend(it.layer + 1)))
                .collect();
            for (index, (min, max)) in boxes.iter().enumerate() {
                let overlaps = |(a, b): &(UVec3, UVec3)| a.cmplt(*max).all() && min.cmplt(*b).all();
                assert!(max.cmple(extent).all() && !boxes[..index].iter().any(overlaps));
            }
        }
        assert_eq!(refused > 0, longest == 64, "only the tight budget should fill");
    }
}
