// Single scattering toward the eye, by ray marching with equiangular sampling: one draw for each
// light, added to the host's target.

// A cookie, a shadow or a profile puts detail in a beam; without one the integrand is smooth.
const DETAILED_STEPS: f32 = 48.0;
const SMOOTH_STEPS: f32 = 12.0;

// Haze this many mean free paths beyond the lamp sends back nothing that shows.
const FADED: f32 = 8.0;

// The largest 16-bit float, so that a look straight into a lamp cannot overflow a target.
const BRIGHTEST: f32 = 65504.0;

// The difference in `depth_key`, about 15% in distance, that parts one surface from another.
const DEPTH_EDGE: f32 = 0.2;

// The view ray through a pixel.
struct ViewRay {
    start: vec3f,
    direction: vec3f,
    reach: f32, // to the surface that the pixel shows
}

// A view ray as one light sees it. Parallel light has no lamp to measure from, so the eye stands in.
struct Beam {
    closest: vec3f, // from the lamp
    direction: vec3f,
    eye: f32, // where the view ray starts
    spans: vec4f,
}

fn view_ray_through(pixel: vec2f, depth: f32) -> ViewRay {
    let ndc = gobo_ndc(pixel);
    let near_plane = gobo_linear_depth(ndc, gobo_view.near_depth);
    let start = select(near_plane, 0.0, gobo_view.perspective != 0u);
    let stride = gobo_offset(ndc, 1.0) - gobo_offset(ndc, 0.0);
    let reach = max(gobo_linear_depth(ndc, depth) - start, 0.0) * length(stride);
    return ViewRay(gobo_view.origin + gobo_offset(ndc, start), normalize(stride), select(reach, GOBO_ENDLESS, is_sky(depth)));
}

fn mean_free_path() -> f32 {
    return 1.0 / max(gobo_view.haze, 1e-6);
}

#ifdef PROJECTOR_LIGHTS
// Cuts a beam to the six planes of a projector's frustum.
fn within_lens(spot: GoboSpot, beam: Beam) -> Beam {
    let lens = gobo_spot_lens(spot);
    let start = gobo_lens_project(lens, vec4f(beam.closest, 1.0));
    let slope = gobo_lens_project(lens, vec4f(beam.direction, 0.0));
    let depth = spot.bounds.forward * mat2x3f(beam.closest, beam.direction);
    var span = gobo_clip_span(beam.spans.xy, depth.x - lens.near, depth.y);
    span = gobo_clip_span(span, lens.far - depth.x, -depth.y);
    span = gobo_clip_span(gobo_clip_span(span, start.x, slope.x), start.z - start.x, slope.z - slope.x);
    span = gobo_clip_span(gobo_clip_span(span, start.y, slope.y), start.z - start.y, slope.z - slope.y);
    return Beam(beam.closest, beam.direction, beam.eye, vec4f(select(span, beam.spans.xy, lens.tiling), 0.0, 0.0));
}

#endif
// The squared chord of a cone that holds all of the spot's light.
fn lit_outer(spot: GoboSpot) -> f32 {
#ifdef PROFILES
    if spot.has_profile {
        return min(spot.bounds.outer, gobo_spot_profile(spot).lit_outer);
    }
#endif
    return spot.bounds.outer;
}

fn beam_of(spot: GoboSpot, view_ray: ViewRay) -> Beam {
    var beam = beam_in_cone(spot, view_ray);
#ifdef PROJECTOR_LIGHTS
    if spot.law == GOBO_LAW_PARALLEL {
        let reach = min(view_ray.reach, FADED * mean_free_path());
        beam = Beam(view_ray.start - spot.bounds.position, view_ray.direction, 0.0, vec4f(0.0, reach, 0.0, 0.0));
    }
    if gobo_is_projector(spot) {
        beam = within_lens(spot, beam);
    }
#endif
    return beam;
}

fn beam_in_cone(spot: GoboSpot, view_ray: ViewRay) -> Beam {
    let bounds = spot.bounds;
    let from_lamp = view_ray.start - bounds.position;
    let eye = dot(from_lamp, view_ray.direction);
    // The second projection removes what rounding left along the ray, which matters near the lamp.
    let nearly = from_lamp - view_ray.direction * eye;
    let closest = nearly - view_ray.direction * dot(nearly, view_ray.direction);
    let range = 1.0 / max(bounds.inverse_range, 1.0 / GOBO_ENDLESS);
    let half_chord = sqrt(max(range * range - dot(closest, closest), 0.0));
    let first = max(eye, -half_chord);
    let last = min(min(eye + view_ray.reach, half_chord), max(eye, 0.0) + FADED * mean_free_path());
    let spans = gobo_cone_spans(closest, view_ray.direction, bounds.forward, lit_outer(spot));
    return Beam(closest, view_ray.direction, eye, min(max(spans, vec4f(first)), vec4f(last)));
}

// Steps crowd round the lamp only as much as its light does.
fn spacing(spot: GoboSpot, beam: Beam, span: vec2f) -> f32 {
#ifdef PROJECTOR_LIGHTS
    if gobo_is_projector(spot) {
        return max(select(length(beam.closest), min(span.y, mean_free_path()), spot.law == GOBO_LAW_PARALLEL), GOBO_LAMP_RADIUS);
    }
#endif
    let is_steep = spot.law == GOBO_LAW_INVERSE_SQUARE || spot.law == GOBO_LAW_GLTF
        || (spot.law == GOBO_LAW_POWER && gobo_load_terms(spot.fixture).falloff.x > 1.5);
    return max(length(beam.closest), select(0.1 * (span.y - span.x), GOBO_LAMP_RADIUS, is_steep));
}

// The radiance per metre from one point. The cookie is averaged over `blur` metres of the view ray.
fn scattered(row: u32, beam: Beam, along: f32, blur: f32) -> vec3f {
    let bounds = gobo_load_spot_bounds(row);
    let ray = gobo_ray(row, bounds, beam.closest + beam.direction * along);
    var radiance = vec3f(0.0);
    if gobo_reaches(ray) {
        let phase = gobo_phase(dot(gobo_to_light(ray), beam.direction), gobo_view.haze_anisotropy);
        let share = gobo_view.haze * phase * gobo_transmittance(gobo_view.haze, along - beam.eye);
        let air = GoboSurface(bounds.position + ray.offset, vec3f(0.0), beam.direction * blur, vec3f(0.0));
        radiance = gobo_unshadowed(ray, air, false) * share;
    }
    return radiance;
}

// Interleaved gradient noise (Jimenez, 2014): any few neighbouring pixels cover a step evenly.
fn jitter(pixel: vec2f) -> f32 {
    return fract(52.9829189 * fract(dot(floor(pixel), vec2f(0.06711056, 0.00583715))));
}

fn shadow_link(spot: GoboSpot) -> GoboShadowLink {
    var shadow: GoboShadowLink;
    if spot.fixture != 0u {
        shadow = gobo_load_terms(spot.fixture).shadow;
    }
    return shadow;
}

fn march(row: u32, beam: Beam, span: vec2f, pixel: vec2f) -> vec3f {
    let spot = gobo_load_spot(row);
    let shadow = shadow_link(spot);
    let has_detail = spot.cookie.width != 0u || shadow.kind != GOBO_SHADOW_NONE || spot.has_profile || spot.has_optics;
    let steps = select(SMOOTH_STEPS, DETAILED_STEPS, has_detail);
    let offset = select(0.5, jitter(pixel), has_detail);
    let miss = spacing(spot, beam, span);
    var sum = vec3f(0.0);
    for (var index = 0.0; index < steps; index += 1.0) {
        let place = gobo_equiangular(span, miss, (index + offset) / steps);
        let metres = place.y / steps;
        var visibility = 1.0;
#ifdef SHADOWS
        visibility = gobo_air_shadow(shadow, gobo_spot_frame(spot), beam.closest + beam.direction * place.x);
#endif
        if visibility > 0.0 {
            sum += scattered(row, beam, place.x, metres) * (visibility * metres);
        }
    }
    return sum;
}

// Three-point Gauss-Legendre quadrature, with no shadow and the cookie's mean colour.
fn estimate(row: u32, beam: Beam, span: vec2f) -> vec3f {
    let miss = spacing(gobo_load_spot(row), beam, span);
    var sum = vec3f(0.0);
    for (var node = -1.0; node < 2.0; node += 1.0) {
        let place = gobo_equiangular(span, miss, 0.5 + node * 0.38729833);
        let weight = select(5.0, 8.0, node == 0.0) / 18.0;
        sum += scattered(row, beam, place.x, 1e3 * (abs(place.x) + miss)) * (weight * place.y);
    }
    return sum;
}

fn exposed(radiance: vec3f) -> vec4f {
    return vec4f(min(radiance * gobo_view.exposure, vec3f(BRIGHTEST)), 0.0);
}

fn beam_light(light: u32, view_ray: ViewRay, pixel: vec2f, marched: bool) -> vec4f {
    let row = light * GOBO_SPOT_ROWS;
    let beam = beam_of(gobo_load_spot(row), view_ray);
    var sum = vec3f(0.0);
    // A count that is not constant keeps compilers from unrolling this, which would double the shader.
    for (var part = 0; part < select(1, 2, beam.spans.z < beam.spans.w); part++) {
        let span = select(beam.spans.zw, beam.spans.xy, part == 0);
        if span.x < span.y && marched {
            sum += march(row, beam, span, pixel);
        } else if span.x < span.y {
            sum += estimate(row, beam, span);
        }
    }
    return exposed(sum);
}

fn pixel_view_ray(pixel: Pixel) -> ViewRay {
    let at = sample_position(pixel);
    return view_ray_through(at, raw_depth(at, sample_of(pixel)));
}

@fragment
fn full(pixel: Pixel) -> @location(0) vec4f {
    return beam_light(pixel.light, pixel_view_ray(pixel), pixel.coordinate.xy, true);
}

@fragment
fn plain(pixel: Pixel) -> @location(0) vec4f {
    return beam_light(pixel.light, pixel_view_ray(pixel), pixel.coordinate.xy, false);
}

// The sky is left alone: endless haze would turn it black.
@fragment
fn dim(pixel: Pixel) -> @location(0) vec4f {
    let reach = pixel_view_ray(pixel).reach;
    return vec4f(select(gobo_transmittance(gobo_view.haze, reach), 1.0, reach == GOBO_ENDLESS));
}

// A half-size pixel stands for the nearest or the farthest of its four, in a checkerboard, so that
// both sides of every edge, and anything one pixel thin, have a sample close by.
fn half_view_ray(half_pixel: vec2f) -> ViewRay {
    let first = nearest_pixel(floor(half_pixel) * 2.0);
    let last = nearest_pixel(floor(half_pixel) * 2.0 + 1.0);
    let x = vec4f(first.x, last.x, first.x, last.x);
    let y = vec4f(first.y, first.y, last.y, last.y);
    let depths = vec4f(
        load_depth(first, 0u),
        load_depth(vec2f(last.x, first.y), 0u),
        load_depth(vec2f(first.x, last.y), 0u),
        load_depth(last, 0u),
    );
    let least = min(min(depths.x, depths.y), min(depths.z, depths.w));
    let most = max(max(depths.x, depths.y), max(depths.z, depths.w));
    let is_odd = ((u32(half_pixel.x) + u32(half_pixel.y)) & 1u) == 1u;
    let depth = select(least, most, is_odd);
    // The ray must be the one that has this depth, or it would pass through the surface.
    let chosen = vec4f(depths == vec4f(depth));
    let corner = vec2f(dot(chosen, x), dot(chosen, y)) / dot(chosen, chosen);
    return view_ray_through(corner + SAMPLE_POSITIONS[0], depth);
}

// Equal ratios of distance give equal differences.
fn depth_key(view_ray: ViewRay) -> f32 {
    return log2(max(view_ray.reach, 1e-4));
}

@fragment
fn half_depth(pixel: Pixel) -> @location(0) vec4f {
    return vec4f(0.0, 0.0, 0.0, depth_key(half_view_ray(pixel.coordinate.xy)));
}

@fragment
fn half_beam(pixel: Pixel) -> @location(0) vec4f {
    return beam_light(pixel.light, half_view_ray(pixel.coordinate.xy), pixel.coordinate.xy, true);
}

// Joint bilateral upsampling (Kopf et al., 2007):
// a tent over the nine nearest half-size pixels, in which those at another
// depth count for little. Two pixels may have one depth and yet lie on either side of a thin wall,
// lit and unlit. So beside anything nearer, only the closest pixels that match count.
@fragment
fn bilateral_upsample(pixel: Pixel) -> @location(0) vec4f {
    let key = depth_key(pixel_view_ray(pixel));
    let centre = 0.5 * (floor(pixel.coordinate.xy) + 0.5);
    let first = floor(0.5 * gobo_view.viewport.xy);
    let last = ceil(0.5 * (gobo_view.viewport.xy + gobo_view.viewport.zw)) - 1.0;
    var sum = vec4f(0.0);
    var closest = vec4f(0.0, 0.0, 0.0, -1.0); // its light, and its nearness
    var nearest_key = key;
    for (var index = 0; index < 9; index++) {
        let place = floor(centre) + vec2f(vec2(index % 3, index / 3) - 1);
        let texel = textureLoad(pass_input, vec2u(clamp(place, first, last)), 0);
        let light = min(texel.rgb, vec3f(BRIGHTEST));
        let tent = 1.5 - abs(place + 0.5 - centre);
        let nearness = tent.x * tent.y;
        let mismatch = 0.05 + abs(texel.a - key); // within a few percent is one surface
        sum += vec4f(light, 1.0) * (nearness / (mismatch * mismatch * mismatch));
        let nearer = vec4f(select(light, 0.5 * (light + closest.rgb), nearness == closest.w), nearness);
        closest = select(closest, nearer, (mismatch < DEPTH_EDGE) & (nearness >= closest.w));
        nearest_key = min(nearest_key, texel.a);
    }
    let is_beside_edge = (key - nearest_key > DEPTH_EDGE) & (closest.w > 0.0);
    return vec4f(select(sum.rgb / sum.a, closest.rgb, is_beside_edge), 0.0);
}
