// The viewer's materials, and the views that explain the lights.

#import gobo::brdf::{GOBO_PI, gobo_lambert}
#import gobo::frame::{gobo_frame, gobo_normalize_or_zero, gobo_to_frame}
#import gobo::lights::{gobo_front_lights, gobo_lights, gobo_next_light, gobo_shines}
#import gobo::mapping::{GOBO_MAPPING_ANGULAR, GOBO_MAPPING_MATRIX, gobo_map, gobo_mapping_scale}
#ifdef PROJECTORS
#import gobo::projection::{GoboPaint, gobo_paint}
#import gobo::projectors::{gobo_projectors}
#endif
#import gobo::shade::{gobo_shade_blinn_phong, gobo_shade_lambert}
#import gobo::surface::{GoboSurface, gobo_surface, gobo_surface_layers}
#import gobo::view::{gobo_to_eye}

const REFLECTANCE: f32 = 0.04;
const MAX_RADIANCE: f32 = #{MAX_RADIANCE}.0 * #{MAX_RADIANCE}.0; // of the target's format

struct Globals {
    clip_from_world: mat4x4f,
    ambient: vec4f,
    // The spot whose mappings the difference view compares.
    probe_position: vec3f,
    probe_angle: f32,
    probe_forward: vec4f,
    probe_up: vec4f,
    probe_scale: vec4f, // xy takes a difference in (s, t) to a fraction of the largest one
    // The false colours of illuminance, in sRGB, and the lux of the last.
    lux_colors: array<vec4f, #{LUX_COLORS}>,
    lux_top: vec4f,
}

@group(0) @binding(0) var<uniform> globals: Globals;
@group(0) @binding(0) var<uniform> shadow_from_world: mat4x4f; // in place of `globals`, for casters
@group(2) @binding(0) var base_color: texture_2d<f32>;
@group(2) @binding(1) var base_sampler: sampler;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
}

// The rows of world_from_object, and the material.
struct Instance {
    @location(3) row_x: vec4f,
    @location(4) row_y: vec4f,
    @location(5) row_z: vec4f,
    @location(6) material: vec4f,
    @location(7) layers: u32,
}

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) @interpolate(flat, either) material: vec4f, // albedo and roughness
    @location(3) uv: vec2f,
    @location(4) @interpolate(flat, either) layers: u32,
}

fn place(vertex: Vertex, instance: Instance) -> vec3f {
    return vec4f(vertex.position, 1.0) * mat3x4f(instance.row_x, instance.row_y, instance.row_z);
}

@vertex
fn caster(vertex: Vertex, instance: Instance) -> @builtin(position) vec4f {
    return shadow_from_world * vec4f(place(vertex, instance), 1.0);
}

@vertex
fn vertex(vertex: Vertex, instance: Instance) -> Fragment {
    let position = place(vertex, instance);
    // The cofactors, unlike the inverse transpose, survive a zero scale and follow a mirror.
    let x = instance.row_x.xyz;
    let y = instance.row_y.xyz;
    let z = instance.row_z.xyz;
    let normal = gobo_normalize_or_zero(vertex.normal * mat3x3f(cross(y, z), cross(z, x), cross(x, y)));
    let clip = globals.clip_from_world * vec4f(position, 1.0);
    return Fragment(clip, position, normal, instance.material, vertex.uv, instance.layers);
}

struct Material {
    surface: GoboSurface,
    albedo: vec3f,
    alpha_squared: f32, // roughness to the fourth
#ifdef PROJECTORS
    unlit: GoboPaint,
#endif
}

fn surface_of(in: Fragment, front: bool) -> GoboSurface {
    gobo_surface_layers = in.layers;
    return gobo_surface(in.position, select(-in.normal, in.normal, front));
}

fn material(in: Fragment, front: bool) -> Material {
    let surface = surface_of(in, front);
    let roughness = max(in.material.w, 0.05); // a mirror shows a point light as nothing at all
    var albedo = in.material.rgb;
#ifdef TEXTURED
    albedo *= textureSample(base_color, base_sampler, in.uv).rgb;
#endif
#ifdef PROJECTORS
    let projected = gobo_projectors(surface);
    return Material(surface, gobo_paint(projected.lit, albedo), pow(roughness, 4.0), projected.unlit);
#else
    return Material(surface, albedo, pow(roughness, 4.0));
#endif
}

fn finish(material: Material, reflected: vec3f) -> vec4f {
    var radiance = reflected + material.albedo * globals.ambient.rgb;
#ifdef PROJECTORS
    radiance = gobo_paint(material.unlit, radiance);
#endif
    return vec4f(min(radiance, vec3f(MAX_RADIANCE)), 1.0);
}

@fragment
fn lambert(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let m = material(in, front);
    return finish(m, gobo_shade_lambert(m.surface, m.albedo));
}

@fragment
fn blinn_phong(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let m = material(in, front);
    let shininess = 2.0 / m.alpha_squared - 2.0;
    return finish(m, gobo_shade_blinn_phong(m.surface, m.albedo, vec3f(REFLECTANCE), shininess));
}

// GGX with height-correlated Smith masking and Schlick's Fresnel, times the cosine.
fn ggx_specular(normal: vec3f, to_light: vec3f, to_eye: vec3f, alpha_squared: f32) -> f32 {
    let halfway = gobo_normalize_or_zero(to_light + to_eye);
    let cosines = max(vec2f(dot(normal, to_light), dot(normal, to_eye)), vec2f(0.0, 1e-4));
    let n_dot_h = min(dot(normal, halfway), 1.0);
    let spread = n_dot_h * n_dot_h * (alpha_squared - 1.0) + 1.0;
    let masking = dot(cosines.yx, sqrt(cosines * cosines * (1.0 - alpha_squared) + alpha_squared));
    let grazing = 1.0 - dot(to_eye, halfway);
    let fresnel = mix(REFLECTANCE, 1.0, (grazing * grazing) * (grazing * grazing) * grazing);
    return alpha_squared * fresnel * cosines.x / (2.0 * GOBO_PI * spread * spread * masking);
}

// The radiance toward the eye for each lux from one light.
fn ggx_response(m: Material, to_light: vec3f, to_eye: vec3f) -> vec3f {
    let matte = gobo_lambert(m.surface.normal, to_light);
    return m.albedo * matte + ggx_specular(m.surface.normal, to_light, to_eye, m.alpha_squared);
}

@fragment
fn ggx(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let m = material(in, front);
    let to_eye = gobo_to_eye(in.position);
    var reflected = vec3f(0.0);
    var lights = gobo_front_lights(m.surface);
    lights.yields_misses = true;
    while gobo_next_light(&lights) {
        if gobo_shines(lights) { reflected += lights.color * ggx_response(m, lights.to_light, to_eye); }
    }
    return finish(m, reflected);
}

// Dark blue through red to pale yellow, as `fraction` goes from 0 to 1.
fn heat(fraction: f32) -> vec3f {
    let t = clamp(fraction, 0.0, 1.0);
    let warm = vec3f(2.5 * t * t, 2.0 * t * t * t * t * t, 0.5 * t * t * t * t * t * t * t * t);
    return warm + vec3f(0.0, 0.01, 0.25) * (1.0 - t) * (1.0 - t);
}

// Keeps shapes readable where a heat map has nothing to show.
fn clay(in: Fragment) -> f32 {
    return 0.4 + 0.6 * abs(dot(normalize(in.normal), gobo_to_eye(in.position)));
}

@fragment
fn difference(in: Fragment) -> @location(0) vec4f {
    let frame = gobo_frame(globals.probe_forward.xyz, globals.probe_up.xyz);
    let ray = gobo_to_frame(frame, gobo_normalize_or_zero(in.position - globals.probe_position));
    let angle = globals.probe_angle;
    if angle == 0.0 || ray.z <= cos(angle) {
        return vec4f(vec3f(0.02 * clay(in)), 1.0);
    }
    let angular = gobo_map(GOBO_MAPPING_ANGULAR, gobo_mapping_scale(GOBO_MAPPING_ANGULAR, angle), ray);
    let matrix = gobo_map(GOBO_MAPPING_MATRIX, gobo_mapping_scale(GOBO_MAPPING_MATRIX, angle), ray);
    return vec4f(heat(length((angular - matrix) * globals.probe_scale.xy)) * clay(in), 1.0);
}

// The spots that reach a point, that were tested against it, and that culling listed for it.
fn count_lights(in: Fragment) -> vec3f {
    var lights = gobo_lights(surface_of(in, true));
    var reaching = 0u;
    while gobo_next_light(&lights) {
        reaching += 1u;
    }
    return vec3f(vec3u(reaching, lights.tested, lights.listed));
}

@fragment
fn light_counts(in: Fragment) -> @location(0) vec4f {
    return vec4f(count_lights(in), 1.0);
}

@fragment
fn light_heat(in: Fragment) -> @location(0) vec4f {
    return vec4f(heat(log2(1.0 + count_lights(in).x) / log2(33.0)) * clay(in), 1.0);
}

// The radiance that the film shows as this sRGB colour.
fn undeveloped(srgb: vec3f) -> vec3f {
    let light = select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb <= vec3f(0.04045));
    return -log(max(1.0 - light, vec3f(1e-3)));
}

// False colour, with the value itself in alpha. That is negative, to tell it from the background's 1.
@fragment
fn illuminance(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let lux = GOBO_PI * dot(gobo_shade_lambert(surface_of(in, front), vec3f(1.0)), vec3f(0.2126, 0.7152, 0.0722));
    let last = #{LUX_COLORS}u - 1u;
    let place = min(lux / globals.lux_top.x, 1.0) * f32(last);
    let below = min(u32(place), last - 1u);
    let color = mix(globals.lux_colors[below], globals.lux_colors[below + 1u], place - f32(below)).rgb;
    return vec4f(undeveloped(select(color, vec3f(0.2 * clay(in)), lux == 0.0)), -min(lux / #{LUX_PER_ALPHA}.0, MAX_RADIANCE));
}
