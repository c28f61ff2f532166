#define_import_path gobo::spot

// A light's records, and the test that rejects a point from the first two rows alone.

#import gobo::bindings::{gobo_row, gobo_view, gobo_word}
#import gobo::cone::{gobo_chord_squared}
#import gobo::frame::{GoboFrame, gobo_frame_from_axes}
#import gobo::image_record::{GoboImage}
#import gobo::shadow_record::{GoboShadowLink}

const GOBO_SPOT_ROWS: u32 = #{SpotRecord::ROWS}u;

const GOBO_LAW_INVERSE_SQUARE: u32 = #{Law::InverseSquare}u;
const GOBO_LAW_POWER: u32 = #{Law::Power}u;
const GOBO_LAW_POLYNOMIAL: u32 = #{Law::Polynomial}u;
const GOBO_LAW_RANGE_SQUARED: u32 = #{Law::RangeSquared}u;
const GOBO_LAW_GLTF: u32 = #{Law::Gltf}u;
#ifdef PROJECTOR_LIGHTS
const GOBO_LAW_PERSPECTIVE: u32 = #{Law::Perspective}u;
const GOBO_LAW_PARALLEL: u32 = #{Law::Parallel}u;
#endif

#record GoboSpotBounds gobo_load_spot_bounds

// Each stage of a light calls this for itself, and the compiler keeps only the words that the stage reads.
// A record that is loaded once, and held from the first stage to the last, takes twenty registers.
#record GoboSpot gobo_load_spot by_word

#record GoboTerms gobo_load_terms

#ifdef PROFILES
#record GoboProfile gobo_load_profile

fn gobo_spot_profile(spot: GoboSpot) -> GoboProfile {
    return gobo_load_profile(spot.fixture + #{TermsRecord::ROWS}u);
}

#endif
#ifdef OPTICS || LAYERS
#record GoboExtras gobo_load_extras

fn gobo_spot_extras(spot: GoboSpot) -> GoboExtras {
    return gobo_load_extras(spot.fixture + #{TermsRecord::ROWS}u + #{ProfileRecord::ROWS}u);
}

#endif
#ifdef OPTICS || PROJECTOR_LIGHTS
// Where a spot's optics start, or a projector's lens.
fn gobo_optics_row(spot: GoboSpot) -> u32 {
    return spot.fixture + #{TermsRecord::ROWS}u + #{ProfileRecord::ROWS}u + #{ExtrasRecord::ROWS}u;
}

#endif
#ifdef OPTICS
#record GoboOptics gobo_load_optics

fn gobo_spot_optics(spot: GoboSpot) -> GoboOptics {
    return gobo_load_optics(gobo_optics_row(spot));
}

fn gobo_spot_blade(spot: GoboSpot, index: u32) -> vec3f {
    return bitcast<vec3f>(gobo_row(gobo_optics_row(spot) + #{OpticsRecord::BLADES_ROW}u + index).xyz);
}

// Each cookie of a spot with optics has a record of its own. They follow the optics.
fn gobo_first_wheel_row(spot: GoboSpot) -> u32 {
    return gobo_optics_row(spot) + select(1u, 2u, spot.has_second_cookie) * #{OpticsRecord::ROWS}u;
}

#endif
fn gobo_spot_frame(spot: GoboSpot) -> GoboFrame {
    return gobo_frame_from_axes(spot.right, spot.bounds.forward, gobo_view.handedness);
}

// Loading the light's position again is cheaper than holding three registers while a cookie is read.
fn gobo_offset_from(row: u32, position: vec3f) -> vec3f {
    return position - gobo_load_spot(row).bounds.position;
}

// The line from a light to a point.
struct GoboRay {
    row: u32, // of the light's record
    offset: vec3f,
    distance: f32,
    cone_margin: f32, // the squared chord of the outer angle, less the ray's own
    inverse_range: f32,
}

fn gobo_ray(row: u32, bounds: GoboSpotBounds, offset: vec3f) -> GoboRay {
    let d = length(offset);
    let direction = offset * (1.0 / max(d, 1e-18)); // zero at the lamp, not NaN
    return GoboRay(row, offset, d, bounds.outer - gobo_chord_squared(direction, bounds.forward), bounds.inverse_range);
}

fn gobo_reaches(ray: GoboRay) -> bool {
    // `&`, not `&&`: three cheap tests cost less than two branches.
    return (ray.cone_margin > 0.0) & (ray.distance * ray.inverse_range < 1.0) & (ray.distance > 0.0);
}
