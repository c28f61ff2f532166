#define_import_path gobo::pcss

// Contact-hardening shadows, by percentage-closer soft shadows (PCSS; Fernando, 2005): find how high
// the blocker is, and filter over the penumbra that it casts.
//
// A height is the fraction of the way from the surface to the lamp. GL can only compare with a
// shadow map, so a blocker's height comes from bisection. No tap is jittered, so there is no noise.
#ifdef SOFT_SHADOWS

#import gobo::optics::{gobo_disc_point}
#import gobo::pcf::{GoboShadowPoint, gobo_filter_shadow, gobo_is_beyond_map, gobo_shadow_point, gobo_shadow_tap}
#import gobo::shadow_record::{GOBO_SHADOW_PARALLEL, GoboShadowLink, gobo_load_shadow_map}
#import gobo::shadowing::{gobo_penumbra}

const GOBO_SEARCH_TAPS: f32 = 32.0;
const GOBO_FINEST_STRIDE: f32 = 1.0 / 256.0;
const GOBO_PENUMBRA_TAPS: f32 = 48.0;

// The search stops at this many blockers. They are the nearest, whose edges matter most.
const GOBO_ENOUGH_BLOCKERS: f32 = 4.0;

// A higher blocker counts as this high, where its penumbra is already four times the lamp's size.
const GOBO_MAX_HEIGHT: f32 = 0.8;

// A tap on the way to the lamp counts what reaches this much of its own height. Anything lower
// lies behind that ray.
const GOBO_LOWEST_BLOCKER: f32 = 0.3;

// A point on a surface, in the light's frame. It may be `error` off that surface.
struct GoboReceiver {
    shadow: GoboShadowLink,
    local: vec3f,
    normal: vec3f,
    error: f32,
}

// Where a ray to the lamp lies in the map, at some height.
struct GoboLampTap {
    at: GoboShadowPoint, // on the receiver's plane
    plane: f32, // that plane's distance from the lamp there, over the receiver's
    parallel: bool,
}

// `aim` is the point on the lamp's disc, in metres.
fn gobo_lamp_tap(receiver: GoboReceiver, aim: vec2f, height: f32) -> GoboLampTap {
    let parallel = receiver.shadow.kind == GOBO_SHADOW_PARALLEL;
    let aside = vec3f(aim * gobo_penumbra(height, parallel), 0.0);
    let moved = receiver.local + aside;
    let ray = select(moved, vec3f(0.0, 0.0, moved.z), parallel);
    // As in PCF, the plane is followed only toward the light.
    let plane = clamp(1.0 - dot(receiver.normal, aside) / min(dot(receiver.normal, ray), -1e-9), 1e-4, 1.0);
    let at = gobo_shadow_point(receiver.shadow, moved + ray * (plane - 1.0), receiver.normal, receiver.error);
    return GoboLampTap(at, plane, parallel);
}

fn gobo_clamp_to_map(tap: GoboLampTap) -> GoboLampTap {
    let rect = gobo_load_shadow_map(tap.at.row).rect;
    var clamped = tap;
    clamped.at.texel = clamp(tap.at.texel, rect.xy + 0.5, rect.zw - 0.5);
    return clamped;
}

// How much of a tap holds something above both the receiver's plane and `height`.
fn gobo_blocked(tap: GoboLampTap, height: f32) -> f32 {
    let nearer = min((1.0 - height) / tap.plane, 1.0);
    let bias = (1.0 - nearer) * select(tap.at.depth / nearer, 1.0 - tap.at.depth, tap.parallel);
    return 1.0 - gobo_shadow_tap(tap.at, vec2f(0.0), bias);
}

// It bisects the root of the height, which is finest where a shadow is sharpest.
fn gobo_measure_blocker(tap: GoboLampTap, blocked: f32) -> f32 {
    var root = 0.5;
    for (var stride = 0.25; (stride >= GOBO_FINEST_STRIDE) & (root - 2.0 * stride < sqrt(GOBO_MAX_HEIGHT)); stride *= 0.5) {
        root += select(-stride, stride, gobo_blocked(tap, root * root) > 0.5 * blocked);
    }
    return min(root * root, GOBO_MAX_HEIGHT);
}

// The point of tap `index` on a lamp of unit radius, and its height. Taps at negative indices spiral up the
// cone from the receiver to the lamp's rim. The rest cover the lamp's disc at `blocker_height`.
fn gobo_tap_place(index: f32, blocker_height: f32) -> vec3f {
    let is_search = index < 0.0;
    let number = select(index, index + GOBO_SEARCH_TAPS, is_search);
    let root = max(number + 0.5, 0.0) / GOBO_SEARCH_TAPS;
    let aim = gobo_disc_point(number, select(GOBO_PENUMBRA_TAPS, number + 0.5, is_search));
    return vec3f(aim, select(blocker_height, GOBO_MAX_HEIGHT * root * root, is_search));
}

// Three stages share one loop, so that a shader has the code to find a point in the map only once.
// The first tap lies on the receiver, and takes PCF. The blocker search follows, and then the penumbra's
// taps, which replace PCF as the penumbra grows wider than its kernel.
fn gobo_pcss(receiver: GoboReceiver) -> f32 {
    var radius_in_kernels = 0.0;
    var heights = vec2f(0.0); // the blockers' weighted sum, and the sum of the weights
    var weight = 0.0; // of the penumbra's taps, against PCF
    var visibility = 0.0;
    var index = -GOBO_SEARCH_TAPS - 1.0;
    while (index < 0.0) | ((index < GOBO_PENUMBRA_TAPS) & (weight > 0.0)) {
        let radius = gobo_load_shadow_map(receiver.shadow.row).lamp_radius * select(1.0, receiver.local.z, receiver.shadow.is_sun);
        let place = gobo_tap_place(index, heights.x / max(heights.y, 1e-30));
        let tap = gobo_lamp_tap(receiver, radius * place.xy, place.z);
        if index < -GOBO_SEARCH_TAPS {
            let is_beyond = gobo_is_beyond_map(receiver.shadow, tap.at);
            radius_in_kernels = radius / (tap.at.texel_size * tap.at.softness);
            visibility = select(gobo_filter_shadow(tap.at), 1.0, is_beyond);
            // Setting these again frees their registers for PCF.
            heights = vec2f(0.0);
            weight = 0.0;
            index = select(GOBO_PENUMBRA_TAPS, -GOBO_SEARCH_TAPS, receiver.shadow.is_soft & !is_beyond);
        } else {
            let clamped = gobo_clamp_to_map(tap);
            let blocked = gobo_blocked(clamped, GOBO_LOWEST_BLOCKER * place.z);
            if index >= 0.0 {
                visibility = visibility * select(1.0, 1.0 - weight, index == 0.0) + (1.0 - blocked) * (weight / GOBO_PENUMBRA_TAPS);
            } else if blocked > 0.0 {
                heights += min(blocked, GOBO_ENOUGH_BLOCKERS - heights.y) * vec2f(gobo_measure_blocker(clamped, blocked), 1.0);
                weight = clamp(radius_in_kernels * gobo_penumbra(heights.x / heights.y, tap.parallel) - 0.5, 0.0, 1.0);
                index = select(index, -1.0, heights.y >= GOBO_ENOUGH_BLOCKERS);
            }
            index += 1.0;
        }
    }
    return clamp(visibility, 0.0, 1.0);
}
#endif
