#define_import_path gobo::image

// Filtered reads from the image atlas. Texels are linear and premultiplied.
//
//     let texel = gobo_sample_image(image, gobo_lookup(image, uv, uv_dx, uv_dy, vec2(false)));

#import gobo::bindings::{gobo_images, gobo_sampler, gobo_view}
#ifdef HDR_IMAGES
#import gobo::bindings::{gobo_hdr_images}
#endif
#import gobo::image_record::{GoboImage, gobo_image_size, gobo_unpack_atlas_place}
#import gobo::mip::{GoboFootprint, gobo_footprint, gobo_mip_offset, gobo_mip_size}
#ifdef OPTICS
#import gobo::optics::{gobo_disc_point}
#endif

// Defocus is gathered from this many taps on a disc.
const GOBO_BLUR_TAPS: u32 = 24u;

fn gobo_level_size(image: GoboImage, level: u32) -> vec2f {
    return vec2f(gobo_mip_size(gobo_image_size(image), level));
}

// One bilinear sample. `texel` is measured from the level's top left corner.
fn gobo_read_level(image: GoboImage, level: u32, texel: vec2f) -> vec4f {
    let place = gobo_unpack_atlas_place(select(image.tail, image.base, level == 0u));
    let at = texel + vec2f(vec2u(place.x, place.y) + gobo_mip_offset(gobo_image_size(image), level));
#ifdef HDR_IMAGES
    if image.hdr {
        return textureSampleLevel(gobo_hdr_images, gobo_sampler, at * gobo_view.image_texel.zw, place.layer, 0.0);
    }
#endif
    return textureSampleLevel(gobo_images, gobo_sampler, at * gobo_view.image_texel.xy, place.layer, 0.0);
}

// Where and how to read an image.
struct GoboLookup {
    uv: vec2f,
    footprint: GoboFootprint,
    wraps: vec2<bool>, // whether the image repeats across, and down
    disc: vec2f, // the radius of defocus in (u, v), or 0
}

// One of the bilinear samples that make up a filtered one.
struct GoboTap {
    texel: vec2f,
    weight: f32,
    is_last: bool, // of its level
}

fn gobo_lookup(image: GoboImage, uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, wraps: vec2<bool>) -> GoboLookup {
    let size = vec2f(gobo_image_size(image));
    var footprint = gobo_footprint(uv_dx * size, uv_dy * size, #{ANISOTROPY}.0);
    footprint.level = min(footprint.level, f32(image.last_mip));
    return GoboLookup(uv, footprint, wraps, vec2f(0.0));
}

// Stopping at the outermost texel centres keeps neighbours from bleeding in. Within half a texel of
// a seam, the rest of the weight goes to corners 1 to 3, at the opposite edges.
fn gobo_tap(uv: vec2f, size: vec2f, wraps: vec2<bool>, corner: u32) -> GoboTap {
    var tap = GoboTap(clamp(uv * size, vec2f(0.5), size - 0.5), 1.0, true);
    let beyond = abs(uv * size - tap.texel);
    if any(wraps & (beyond > vec2f(0.0))) {
        let is_opposite = vec2((corner & 1u) != 0u, corner > 1u);
        let shares = select(vec2f(0.0), beyond, wraps);
        let weights = select(1.0 - shares, shares, is_opposite);
        tap = GoboTap(select(tap.texel, size - tap.texel, is_opposite), weights.x * weights.y, corner == 3u);
    }
    return tap;
}

// One loop over the disc's taps, two levels and their four corners, which has the code for only one read.
fn gobo_looped_levels(image: GoboImage, centre: vec2f, lookup: GoboLookup) -> vec4f {
    let level = lookup.footprint.level;
    let is_blurred = lookup.disc.x > 0.0;
    var sum = vec4f(0.0);
    var index = 0u;
    // The test comes first, since Mesa 22 can add to `sum` once more for a pixel that has left by a `break`.
    while index < select(8u, 8u * GOBO_BLUR_TAPS, is_blurred) {
        var uv = centre;
#ifdef OPTICS
        if is_blurred {
            uv += lookup.disc * gobo_disc_point(f32(index / 8u), f32(GOBO_BLUR_TAPS));
        }
#endif
        let mip = u32(level) + index / 4u % 2u;
        let tap = gobo_tap(select(uv, fract(uv), lookup.wraps), gobo_level_size(image, mip), lookup.wraps, index % 4u);
        sum += tap.weight * (1.0 - abs(level - f32(mip))) * gobo_read_level(image, mip, tap.texel);
        // Passes over the corners and the level that have no weight.
        index = (index | select(0u, select(7u, 3u, f32(mip) < level), tap.is_last)) + 1u;
    }
    return sum * select(1.0, 1.0 / f32(GOBO_BLUR_TAPS), is_blurred);
}

fn gobo_read_clamped(image: GoboImage, level: u32, uv: vec2f) -> vec4f {
    return gobo_read_level(image, level, gobo_tap(uv, gobo_level_size(image, level), vec2(false), 0u).texel);
}

// The same with no loop, for a sharp image that does not wrap. It runs fewer instructions, and is longer.
fn gobo_mix_levels(image: GoboImage, uv: vec2f, level: f32) -> vec4f {
    var texel = gobo_read_clamped(image, u32(level), uv);
    if fract(level) > 0.0 {
        texel = mix(texel, gobo_read_clamped(image, u32(level) + 1u, uv), fract(level));
    }
    return texel;
}

fn gobo_trilinear(image: GoboImage, uv: vec2f, lookup: GoboLookup, is_unrolled: bool) -> vec4f {
    if is_unrolled {
        return gobo_mix_levels(image, uv, lookup.footprint.level);
    }
    return gobo_looped_levels(image, uv, lookup);
}

// Anisotropic filtering as GPUs do it: trilinear taps along the footprint's longer side.
// Callers pass a constant for `is_unrolled`, so that each gets only one form of the code.
fn gobo_filter(image: GoboImage, lookup: GoboLookup, is_unrolled: bool) -> vec4f {
#ifdef ANISOTROPIC
    let taps = lookup.footprint.taps;
    let side = lookup.footprint.axis / vec2f(gobo_image_size(image));
    var sum = vec4f(0.0);
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        sum += gobo_trilinear(image, lookup.uv + side * (tap / taps - 0.5), lookup, is_unrolled);
    }
    return sum / taps;
#else
    return gobo_trilinear(image, lookup.uv, lookup, is_unrolled);
#endif
}

fn gobo_sample_image(image: GoboImage, lookup: GoboLookup) -> vec4f {
    return gobo_filter(image, lookup, false);
}
