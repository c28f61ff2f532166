//! The CPU time and memory to edit, pack and cull many lights, and to add images.

#![allow(clippy::disallowed_methods, reason = "a benchmark needs a clock")]

use std::time::Instant;

use fastrand::Rng;
use gobo_core::{Config, Resource};
use gobo_math::Spot;
use gobo_math::glam::camera::rh::{
    proj::directx::perspective_infinite_reverse, view::look_at_mat4,
};
use gobo_math::glam::{UVec2, Vec3};
use gobo_rig::{Camera, Image, Rig, Upload};

fn camera() -> Camera {
    let view = look_at_mat4(Vec3::new(0.0, 9.0, 11.0), Vec3::NEG_Z, Vec3::Y);
    Camera::new(
        view,
        perspective_infinite_reverse(45_f32.to_radians(), 16.0 / 9.0, 0.1),
        [1280, 720],
    )
}

/// Lights over a hall, as in `spots-1024`, narrowed so that any number of them cover it equally.
fn hall(count: usize) -> Vec<Spot> {
    let mut rng = Rng::with_seed(1);
    let mut spread = |half: f32| half * (2.0 * rng.f32() - 1.0);
    let angle = (14_f32.to_radians().tan() * (1024.0 / count as f32).sqrt()).atan();
    let spot = |_| {
        let position = Vec3::new(spread(14.0), 5.0 + spread(1.0), spread(12.0) - 6.0);
        let aim = Vec3::new(spread(3.0), -position.y, spread(3.0));
        Spot::pointing(position, aim).with_outer_angle(angle).with_range(12.0)
    };
    (0..count).map(spot).collect()
}

/// Changes the spot with this index in this frame, or leaves it.
type Edit = fn(&mut Spot, usize, usize) -> bool;

const EDITS: [(&str, Edit); 3] = [
    ("all move", |spot, _, frame| sway(&mut spot.position.x, frame)),
    ("all change colour", |spot, _, frame| sway(&mut spot.color.x, frame)),
    ("one moves", |spot, index, frame| index == frame && sway(&mut spot.position.x, frame)),
];

fn sway(value: &mut f32, frame: usize) -> bool {
    *value += (frame as f32).sin() * 0.3;
    true
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The median milliseconds of a frame, and the most bytes that the rig held.
fn edit_lights(count: usize, edit: Edit) -> (f64, u64) {
    let (spots, mut times) = (hall(count), Vec::with_capacity(301));
    let memory = allocation_counter::measure(|| {
        let mut rig = Rig::new(Config::new()).unwrap();
        let ids: Vec<_> = spots.iter().map(|&spot| rig.add_spot(spot).unwrap()).collect();
        for frame in 1..=times.capacity() {
            let start = Instant::now();
            for (index, (&id, mut spot)) in ids.iter().zip(spots.iter().copied()).enumerate() {
                if edit(&mut spot, index, frame) {
                    rig.set_spot(id, spot).unwrap();
                }
            }
            rig.pack(&[camera()], |upload| _ = std::hint::black_box(upload)).unwrap();
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    });
    (median(times), memory.bytes_max)
}

/// The median milliseconds to add an image of noise, 2048 px a side, whose alpha is at least `alpha`.
fn add_image(alpha: u8) -> f64 {
    let (mut rig, mut rng) = (Rig::new(Config::new()).unwrap(), Rng::with_seed(3));
    let add = |_| {
        let pixel = |_| [rng.u8(..), rng.u8(..), rng.u8(..), rng.u8(alpha..)];
        let image = Image::from_rgba8([2048; 2], (0..1 << 22).flat_map(pixel).collect()).unwrap();
        let start = Instant::now();
        rig.add_image(&image).unwrap();
        rig.pack_images(|upload| _ = std::hint::black_box(upload));
        start.elapsed().as_secs_f64() * 1e3
    };
    median((0..9).map(add).collect())
}

/// The MiB of the images with their mipmaps, and of the array that holds them.
fn store_images(sizes: impl Iterator<Item = UVec2>) -> (f64, f64) {
    let mut rig = Rig::new(Config::new().with_max_texture_size(8192)).unwrap();
    let (mut own, mut array) = (0.0, 0.0);
    for size in sizes {
        own += f64::from(4 * size.element_product()) * 4.0 / 3.0;
        rig.add_video(size, false).unwrap(); // placed as an image is, with no pixels to make
        rig.pack_images(|upload| {
            if let Upload::Resize { resource: Resource::Images, extent, .. } = upload {
                array = extent.as_dvec3().element_product() * 4.0;
            }
        });
    }
    (own / f64::from(1 << 20), array / f64::from(1 << 20))
}

/// The ratios of those two, in order, for sets of up to four sizes that hold over 20 MiB.
fn store_random_sets() -> Vec<f64> {
    let mut rng = Rng::with_seed(4);
    let mut store = || {
        let size = |_| UVec2::new(rng.u32(64..=2048), rng.u32(64..=2048));
        let sizes: Vec<UVec2> = (0..4).map(size).collect();
        let kinds = rng.usize(1..=4);
        store_images((0..rng.usize(4..50)).map(|_| sizes[rng.usize(..kinds)]))
    };
    let sets = std::iter::repeat_with(&mut store).filter(|&(own, _)| own > 20.0).take(200);
    let mut ratios: Vec<f64> = sets.map(|(own, array)| array / own).collect();
    ratios.sort_by(f64::total_cmp);
    ratios
}

fn main() {
    for count in [800, 1024, 8000] {
        for (name, edit) in EDITS {
            let (ms, bytes) = edit_lights(count, edit);
            let mib = bytes as f64 / f64::from(1 << 20);
            println!("{count} spots, {name}: {ms:.3} ms, {mib:.1} MiB");
        }
    }
    println!("a 2048 px image: {:.0} ms, or {:.0} ms with alpha", add_image(255), add_image(0));
    let mut rng = Rng::with_seed(2);
    let mut side = || (16.0 * 128_f32.powf(rng.f32().powi(2))) as u32;
    let mixes: [(&str, Vec<UVec2>); 6] = [
        ("1,024 of 256 px", vec![UVec2::splat(256); 1024]),
        (
            "1,024 with sides from 16 to 2,048 px",
            (0..1024).map(|_| UVec2::new(side(), side())).collect(),
        ),
        (
            "8 of 1080p among 1,016 of 64 px",
            (0..1024)
                .map(|i| if i % 128 == 0 { UVec2::new(1920, 1080) } else { UVec2::splat(64) })
                .collect(),
        ),
        ("16 of 1,025 px", vec![UVec2::splat(1025); 16]),
        (
            "those and one of 2048 px",
            [vec![UVec2::splat(1025); 16], vec![UVec2::splat(2048)]].concat(),
        ),
        (
            "one of 2048 px, then 32 of 1,366 px",
            [vec![UVec2::splat(2048)], vec![UVec2::splat(1366); 32]].concat(),
        ),
    ];
    for (name, sizes) in mixes {
        let (own, array) = store_images(sizes.into_iter());
        println!("{name}: {own:.0} MiB in {array:.0} MiB, ratio {:.2}", array / own);
    }
    let ratios = store_random_sets();
    let [median, most, worst] = [100, 180, 199].map(|rank| ratios[rank]);
    println!("200 random sets: median {median:.2}, 90th percentile {most:.2}, worst {worst:.2}");
}
