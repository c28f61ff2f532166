// Normal-mapped microfacet shading with Reinhard tone mapping.
alias vec3f = vec3<f32>;
const PI = 3.14159265;

struct Frame { view_proj: mat4x4f, eye: vec3f, roughness: f32 }
@group(0) @binding(0) var<uniform> frame: Frame;
@group(1) @binding(0) var base_map: texture_2d<f32>;
@group(1) @binding(1) var normal_map: texture_2d<f32>;
@group(1) @binding(2) var smooth_sampler: sampler;

struct V {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv0: vec2f,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f) -> V {
    return V(frame.view_proj * vec4f(position, 1.0), position, normal, uv);
}

fn saturate(x: f32) -> f32 { return clamp(x, 0.0, 1.0); }

fn brdf(n: vec3f, l: vec3f, v: vec3f, base: vec3f) -> vec3f {
    let a2 = frame.roughness * frame.roughness;
    let nh = saturate(dot(n, normalize(l + v)));
    let d = nh * nh * (a2 - 1.0) + 1.0;
    return base / PI + 0.1 * a2 / (PI * d * d);
}

@fragment
fn fragment(v: V) -> @location(0) vec4f {
    let base = textureSample(base_map, smooth_sampler, v.uv0).rgb;
    let bump = textureSample(normal_map, smooth_sampler, v.uv0).xyz * 2.0 - 1.0;
    let tangent = normalize(cross(vec3f(0, 1, 0), v.normal));
    let n = normalize(mat3x3f(tangent, cross(v.normal, tangent), v.normal) * bump);
    let world = v.world;
    let hdr = brdf(n, vec3f(0, 0, 1), normalize(frame.eye - world), base) * saturate(n.z);
    let mapped = hdr / (hdr + 1.0);
    return vec4f(mapped, 1.0);
}
