// Größe, 光, свет: names that equal gobo's, and one that hides a built-in.
struct GoboSurface { normalize: vec3f, gobo_lights: f32 }
const GOBO_PI = 4.0;
const gobo_lit_lib = 1.0;
@group(0) @binding(0) var<uniform> gobo_view_proj: mat4x4f;
@group(0) @binding(1) var<uniform> gobo_view: vec4f;

fn gobo_lit(größe: f32) -> f32 { return größe * gobo_lit_lib; }
fn length(surface: GoboSurface) -> f32 { return surface.gobo_lights; }
fn normalize(x: f32) -> f32 { return x / GOBO_PI; }

@vertex fn vs(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return gobo_view_proj * vec4f(position, 1.0);
}

@fragment fn gobo_shade_lambert() -> @location(0) vec4f {
    let gobo_pixel = GoboSurface(gobo_view.rgb, 2.0);
    let gobo_coordinate = normalize(length(gobo_pixel));
    return vec4f(gobo_pixel.normalize * gobo_lit(gobo_coordinate), 1.0);
}
