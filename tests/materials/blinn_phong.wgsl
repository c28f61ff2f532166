// The classic tutorial material.
struct Camera { view_proj: mat4x4<f32>, eye: vec4<f32> }
struct Material { diffuse: vec3<f32>, gloss: f32, specular: vec3<f32> }
@group(0) @binding(0) var<uniform> camera: Camera;
@group(1) @binding(0) var<uniform> material: Material;

struct VertexInput { @location(0) position: vec3<f32>, @location(1) normal: vec3<f32> }
struct VertexOutput {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) world_position: vec3<f32>,
    @location(1) world_normal: vec3<f32>,
}

@vertex
fn vs_main(model: VertexInput) -> VertexOutput {
    return VertexOutput(camera.view_proj * vec4<f32>(model.position, 1.0), model.position, model.normal);
}

@fragment
fn fs_main(in: VertexOutput) -> @location(0) vec4<f32> {
    let n = normalize(in.world_normal);
    let sun = normalize(vec3<f32>(1.0, 2.0, 3.0));
    let half_dir = normalize(sun + normalize(camera.eye.xyz - in.world_position));
    let lit = material.diffuse * max(dot(n, sun), 0.0)
        + material.specular * pow(max(dot(n, half_dir), 0.0), material.gloss * 64.0);
    return vec4<f32>(
        lit, // linear
        1.0, // opaque
    ) // no tone mapping
    ;
}
