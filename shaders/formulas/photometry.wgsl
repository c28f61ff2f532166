#define_import_path gobo::photometry

// The angles by which an IES table is indexed.
//
//     let angles = gobo_photometric_angles(GOBO_TYPE_C, direction, 0.0);
#ifdef PROFILES

#import gobo::mapping::{gobo_atan2}

const GOBO_TYPE_C: u32 = #{PhotometricType::C}u;
const GOBO_TYPE_B: u32 = #{PhotometricType::B}u;
const GOBO_TYPE_A: u32 = #{PhotometricType::A}u;

// Vertical and horizontal, in degrees, for a direction in the light's frame. Type C's horizontal
// angle is brought into the 360° that starts at `first_horizontal`.
fn gobo_photometric_angles(kind: u32, v: vec3f, first_horizontal: f32) -> vec2f {
    let is_c = kind == GOBO_TYPE_C;
    let is_b = kind == GOBO_TYPE_B;
    // The distance from the axis that the table's planes turn about.
    let radius = length(vec2f(select(v.x, v.y, is_b), select(v.z, v.y, is_c)));
    let vertical = gobo_atan2(select(v.y, radius, is_c), select(v.z, radius, kind == GOBO_TYPE_A));
    let horizontal = gobo_atan2(select(v.x, v.y, is_c), select(select(v.z, radius, is_b), v.x, is_c));
    let angles = degrees(vec2f(vertical, horizontal));
    let wrapped = first_horizontal + 360.0 * fract((angles.y - first_horizontal) / 360.0);
    return vec2f(angles.x, select(angles.y, wrapped, is_c));
}
#endif
