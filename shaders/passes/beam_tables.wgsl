
// Beams from epipolar tables of running sums (after Baran et al., "A Hierarchical Volumetric Shadow
// Algorithm for Single Scattering", 2010). This follows `beams.wgsl`.
//
// Every view ray in one plane through the eye and the lamp crosses the cookie along the same line. So a
// table has a row for each such plane, and the mean tint over any stretch of a ray is a difference of
// two sums in its row. The rig gives a table only to a cone that the eye sees from outside.

const ROWS: f32 = #{BeamTable::ROWS}.0;
const COLUMNS: f32 = #{BeamTable::COLUMNS}.0; // the first is the empty sum
const TABLES_ACROSS: u32 = #{BeamTable::ACROSS}u;
const SAMPLES_PER_COLUMN: f32 = 2.0;
const RADIX: f32 = 12.0; // of the two passes that sum a row, so its square must cover the columns
const BISECTIONS: u32 = 8u;

// A plane through the eye and the lamp, where it cuts the cone.
struct Slice {
    row: f32, // from -1 to 1 between the two planes that graze the cone
    middle: vec3f, // the unit direction to the middle of the cut
    side: vec3f, // the unit direction in which view rays cross it
    tangent: f32, // of half the angle that it covers
}

fn cone_sine(bounds: GoboSpotBounds) -> f32 {
    return sqrt(bounds.outer * (1.0 - 0.25 * bounds.outer));
}

fn slice_with_normal(bounds: GoboSpotBounds, normal: vec3f) -> Slice {
    let sine = cone_sine(bounds);
    let off_plane = dot(bounds.forward, normal);
    let middle = gobo_normalize_or_zero(bounds.forward - normal * off_plane);
    let tangent = sqrt(max(sine * sine - off_plane * off_plane, 1e-12)) / (1.0 - 0.5 * bounds.outer);
    return Slice(clamp(off_plane / sine, -1.0, 1.0), middle, cross(normal, middle), tangent);
}

fn slice_of_row(bounds: GoboSpotBounds, row: f32) -> Slice {
    let to_eye = select(gobo_view.backward, normalize(gobo_view.origin - bounds.position), gobo_view.perspective != 0u);
    let square = cross(to_eye, bounds.forward);
    let sine = clamp(row, -1.0, 1.0) * cone_sine(bounds) / length(square);
    return slice_with_normal(bounds, normalize(square * sqrt(1.0 - sine * sine) + cross(square, to_eye) * sine));
}

// The unit direction to a place on the cut, which runs from 0 to 1.
fn slice_direction(slice: Slice, place: f32) -> vec3f {
    return normalize(slice.middle + slice.side * (slice.tangent * (2.0 * place - 1.0)));
}

// And back, from any offset in that direction.
fn slice_place(slice: Slice, offset: vec3f) -> f32 {
    let across = dot(offset, slice.side) / max(dot(offset, slice.middle) * slice.tangent, 1e-20);
    return clamp(0.5 + 0.5 * across, 0.0, 1.0);
}

// A draw's instance says which table is its light's.
fn table_corner(pixel: Pixel) -> vec2f {
    return vec2f(vec2u(pixel.instance % TABLES_ACROSS, pixel.instance / TABLES_ACROSS)) * vec2f(COLUMNS, ROWS);
}

// Brings any distance from the lamp between 0 and 1.
fn squeezed(bounds: GoboSpotBounds, metres: f32) -> f32 {
    return metres / (metres + typical_length(bounds));
}

fn typical_length(bounds: GoboSpotBounds) -> f32 {
    return 1.0 / max(2.0 * bounds.inverse_range, 0.1);
}

#ifdef SHADOWS
fn visibility_at(map: GoboShadowMap, local: vec3f) -> f32 {
    return gobo_shadow_tap(gobo_point_in_map(map, false, local, vec3f(0.0), 0.0), vec2f(0.0), 0.0);
}

// How far the light gets in one direction, squeezed. GL can only compare with a map, so it bisects.
fn lit_distance(spot: GoboSpot, map: GoboShadowMap, direction: vec3f) -> f32 {
    let local = gobo_to_frame(gobo_spot_frame(spot), direction) * typical_length(spot.bounds);
    var lit = 0.0;
    var stride = 0.5;
    for (var index = 0u; index < BISECTIONS; index++) {
        let trial = lit + stride;
        lit = select(lit, trial, visibility_at(map, local * (trial / (1.0 - trial))) >= 1.0);
        stride *= 0.5;
    }
    return lit;
}

#endif
// The tint from the cone, the optics and the cookie in one direction. The cookie is filtered as far as the `next` one.
fn tint_toward(light: u32, direction: vec3f, next: vec3f) -> vec3f {
    let spot = gobo_load_spot(light * GOBO_SPOT_ROWS);
    let ray = gobo_ray(light * GOBO_SPOT_ROWS, spot.bounds, direction);
    let air = GoboSurface(spot.bounds.position + direction, vec3f(0.0), next - direction, vec3f(0.0));
    return gobo_cookie_tint(gobo_spot_cone(spot, ray), ray.row, direction, air, false);
}

// The first pass: each column's share of its row's mean tint, and in alpha how far the light gets in it.
@fragment
fn tabulate(pixel: Pixel) -> @location(0) vec4f {
    let spot = gobo_load_spot(pixel.light * GOBO_SPOT_ROWS);
    let shadow = shadow_link(spot);
    let texel = floor(pixel.coordinate.xy) - table_corner(pixel);
    let pitch = vec2f(1.0 / ((COLUMNS - 1.0) * SAMPLES_PER_COLUMN), 2.0 / ROWS);
    let row = (texel.y + 0.5) * pitch.y - 1.0;
    var column = vec4f(0.0, 0.0, 0.0, 1.0);
    for (var index = 0.5; (index < SAMPLES_PER_COLUMN) & (texel.x > 0.0); index += 1.0) {
        // A row's samples are scattered by the golden ratio, so that together they cover its whole width.
        let sample = (texel.x - 1.0) * SAMPLES_PER_COLUMN + index;
        let aside = (fract(sample * 0.618034) - 0.5) * pitch.y;
        let slice = slice_of_row(spot.bounds, row + aside);
        let direction = slice_direction(slice, sample * pitch.x);
        let next = direction + slice.side * (cone_sine(spot.bounds) * pitch.y);
        column += vec4f(tint_toward(pixel.light, direction, next) * pitch.x, 0.0);
#ifdef SHADOWS
        if shadow.kind != GOBO_SHADOW_NONE {
            // A pixel reads between two rows, so each looks for casters as far as its neighbours.
            let probe = slice_direction(slice_of_row(spot.bounds, row + 2.0 * aside), sample * pitch.x);
            column.a = min(column.a, lit_distance(spot, gobo_load_shadow_map(shadow.row), probe));
        }
#endif
    }
    return column;
}

// One step of a parallel scan (Hillis and Steele, 1986): the sum of the tints, and the least distance.
fn scan(pixel: Pixel, stride: f32) -> vec4f {
    let last = max(table_corner(pixel).x, pixel.coordinate.x - stride * (RADIX - 0.5));
    var sums = vec4f(0.0, 0.0, 0.0, 1.0);
    for (var x = pixel.coordinate.x; x > last; x -= stride) {
        let column = textureLoad(pass_input, vec2i(vec2f(x, pixel.coordinate.y)), 0);
        sums = vec4f(sums.rgb + column.rgb, min(sums.a, column.a));
    }
    return sums;
}

@fragment
fn scan_near(pixel: Pixel) -> @location(0) vec4f {
    return scan(pixel, 1.0);
}

@fragment
fn scan_far(pixel: Pixel) -> @location(0) vec4f {
    return scan(pixel, RADIX);
}

// One row of a table, in texture coordinates.
struct TableRow {
    start: vec2f,
    width: f32,
}

fn table_row(pixel: Pixel, slice: Slice) -> TableRow {
    let texel = 1.0 / vec2f(textureDimensions(pass_input));
    let row = clamp((0.5 + 0.5 * slice.row) * ROWS, 0.5, ROWS - 0.5);
    return TableRow((table_corner(pixel) + vec2f(0.5, row)) * texel, (COLUMNS - 1.0) * texel.x);
}

fn sums_at(row: TableRow, place: f32) -> vec4f {
    return textureSampleLevel(pass_input, gobo_sampler, row.start + vec2f(row.width * place, 0.0), 0.0);
}

// A cut between two steps of a view ray.
struct Node {
    along: f32,
    place: f32,
    sums: vec3f,
}

// The radiance per metre of a white light with no cone, over the haze's density.
fn bare_scattered(spot: GoboSpot, beam: Beam, along: f32) -> f32 {
    let d = max(length(beam.closest + beam.direction * along), 1e-18);
    return gobo_spot_falloff(spot, d, spot.bounds.inverse_range)
        * gobo_phase(-along / d, gobo_view.haze_anisotropy)
        * gobo_transmittance(gobo_view.haze, d + along - beam.eye);
}

#ifdef SHADOWS
// The lit share of one step. With the march's dither and its number of samples, it has no more noise.
fn step_visibility(map: GoboShadowMap, closest: vec3f, direction: vec3f, ends: vec2f, dither: f32) -> f32 {
    let taps = DETAILED_STEPS / SMOOTH_STEPS;
    var sum = 0.0;
    for (var tap = 0.0; tap < taps; tap += 1.0) {
        sum += visibility_at(map, closest + direction * mix(ends.x, ends.y, (tap + dither) / taps));
    }
    return sum / taps;
}

#endif
fn look_up(spot: GoboSpot, beam: Beam, pixel: Pixel) -> vec3f {
    let span = beam.spans.xy;
    let slice = slice_with_normal(spot.bounds, gobo_normalize_or_zero(cross(beam.closest, beam.direction)));
    let row = table_row(pixel, slice);
    let first_place = slice_place(slice, beam.closest + beam.direction * span.x);
    var start = Node(span.x, first_place, sums_at(row, first_place).rgb);
#ifdef SHADOWS
    let frame = gobo_spot_frame(spot);
    let line = mat2x3f(gobo_to_frame(frame, beam.closest), gobo_to_frame(frame, beam.direction));
    let farthest = length(vec2f(length(beam.closest), max(abs(span.x), abs(span.y))));
    let shadow = shadow_link(spot);
    let may_be_shadowed = (shadow.kind != GOBO_SHADOW_NONE) & (squeezed(spot.bounds, farthest) > sums_at(row, 1.0).a);
    var map: GoboShadowMap;
    if may_be_shadowed {
        map = gobo_load_shadow_map(shadow.row);
    }
#endif

    // Equiangular steps, by turning an arm about the lamp.
    let miss = spacing(spot, beam, span);
    let angle = gobo_subtended(span, miss) / SMOOTH_STEPS;
    let half_turn = vec2f(cos(0.5 * angle), gobo_sin(0.5 * angle));
    var arm = vec2f(miss, span.x);
    var sum = vec3f(0.0);
    for (var index = 0.0; index < SMOOTH_STEPS; index += 1.0) {
        let middle = gobo_arm_crossing(span, miss, gobo_rotate(arm, half_turn));
        arm = gobo_rotate(gobo_rotate(arm, half_turn), half_turn);
        let along = gobo_arm_crossing(span, miss, arm).x;
        let place = slice_place(slice, beam.closest + beam.direction * along);
        let end = Node(along, place, sums_at(row, place).rgb);
        // A step that crosses less of the table than this would hold only rounding, and is too short to show.
        var tint = (end.sums - start.sums) / max(end.place - start.place, 1e-4);
#ifdef SHADOWS
        if may_be_shadowed {
            tint *= step_visibility(map, line[0], line[1], vec2f(start.along, end.along), jitter(pixel.coordinate.xy));
        }
#endif
        sum += tint * (middle.y * bare_scattered(spot, beam, middle.x));
        start = end;
    }
    return spot.color * (angle * gobo_view.haze) * max(sum, vec3f(0.0));
}

fn tabulated_light(pixel: Pixel, view_ray: ViewRay) -> vec4f {
    let spot = gobo_load_spot(pixel.light * GOBO_SPOT_ROWS);
    let beam = beam_in_cone(spot, view_ray);
    var radiance = vec3f(0.0);
    if beam.spans.x < beam.spans.y {
        radiance = look_up(spot, beam, pixel);
    }
    return exposed(radiance);
}

@fragment
fn full_from_table(pixel: Pixel) -> @location(0) vec4f {
    return tabulated_light(pixel, pixel_view_ray(pixel));
}

@fragment
fn half_from_table(pixel: Pixel) -> @location(0) vec4f {
    return tabulated_light(pixel, half_view_ray(pixel.coordinate.xy));
}
