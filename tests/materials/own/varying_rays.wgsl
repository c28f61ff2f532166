// The vertex stage hands on both rays, and the light's points away from the lamp.
struct Scene { model: mat4x4f, view: mat4x4f, eye: vec4f, lamp: vec4f, lamp_color: vec4f, tint: vec4f }
@group(0) @binding(0) var<uniform> view_projection: mat4x4f;
@group(1) @binding(0) var<uniform> scene: Scene;
struct Out { @builtin(position) clip: vec4f, @location(0) n: vec3f, @location(1) incoming: vec3f, @location(2) outgoing: vec3f }
@vertex fn vs(@location(0) position: vec3f, @location(1) normal: vec3f) -> Out {
    let p = scene.model * vec4f(position, 1.0);
    return Out(view_projection * p, (scene.model * vec4f(normal, 0.0)).xyz, p.xyz - scene.lamp.xyz, scene.eye.xyz - p.xyz);
}
@fragment fn fs(in: Out) -> @location(0) vec4f {
    let n = normalize(in.n);
    let ray = normalize(in.incoming);
    let shine = pow(max(dot(reflect(ray, n), normalize(in.outgoing)), 0.0), 10.0);
    let lit = scene.tint.rgb * max(dot(n, -ray), 0.0) + 0.3 * shine;
    return vec4f(0.03 * scene.tint.rgb + scene.lamp_color.rgb * lit / dot(in.incoming, in.incoming), 1.0);
}
